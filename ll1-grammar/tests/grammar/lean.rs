//! The stand-ins for `std` agree with it.

use ll1_grammar::lean::{sort, sort_by_key};

#[test]
fn sorts_as_std_does() {
    // Every list of up to five digits in base 5, so each permutation and each pattern of ties.
    for (len, number) in (0..=5).flat_map(|len| (0..5u32.pow(len)).map(move |number| (len, number))) {
        let values: Vec<_> = (0..len).map(|at| (number / 5u32.pow(at) % 5, len - at)).collect();
        let (mut ours, mut theirs) = (values.clone(), values.clone());
        sort_by_key(&mut ours, |value| value.0);
        theirs.sort_by_key(|value| value.0);
        assert_eq!(ours, theirs, "by key: {values:?}");
        sort(&mut ours);
        theirs.sort();
        assert_eq!(ours, theirs, "{values:?}");
    }
}
