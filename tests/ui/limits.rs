//! Notation that is too deep or expands too far is refused at a stated limit.

mod brackets {
    ll1::grammar! { S -> ((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((())))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))); }
}

mod generic_arguments {
    ll1::grammar! {
        S -> P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<P<"a">>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>>;
        P<X> -> ( X );
    }
}

mod instances {
    ll1::grammar! {
        S -> A<"a">;
        A<X> -> B<P<X, "0">> B<P<X, "1">> B<P<X, "2">> B<P<X, "3">> B<P<X, "4">> B<P<X, "5">>;
        B<X> -> C<P<X, "0">> C<P<X, "1">> C<P<X, "2">> C<P<X, "3">> C<P<X, "4">> C<P<X, "5">>;
        C<X> -> D<P<X, "0">> D<P<X, "1">> D<P<X, "2">> D<P<X, "3">> D<P<X, "4">> D<P<X, "5">>;
        D<X> -> E<P<X, "0">> E<P<X, "1">> E<P<X, "2">> E<P<X, "3">> E<P<X, "4">> E<P<X, "5">>;
        E<X> -> F<P<X, "0">> F<P<X, "1">> F<P<X, "2">> F<P<X, "3">> F<P<X, "4">> F<P<X, "5">>;
        F<X> -> X;
        P<X, Y> -> X Y;
    }
}

fn main() {}
