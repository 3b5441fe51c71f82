//! Rewrites the `return`s of an action that may fail, whose function returns a `Result` around its value.
//!
//! `return x` gives the action's value. So does `return Err(…)` if that value is a `Result`, and otherwise it gives the
//! action's error. rustc tells the two apart, so the spelling of the type does not matter.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
use syn::Expr;
use syn::parse::Parse;

use super::fragments::{ours, regroup};
use super::reading::element;
use crate::cursor::Cursor;
use crate::lean::Gather;

/// Rewrites a `return` that leaves the action. Returns whether it is a `return Err(…)`.
pub fn rewrite(exit: &mut syn::ExprReturn) -> bool {
    let span = ours(exit.return_token.span);
    let is_error = exit.expr.as_deref().is_some_and(is_error);
    let operand = exit.expr.as_ref().map_or_else(|| unit(span), ToTokens::to_token_stream);
    let result =
        if is_error { quote_spanned!(span=> __exit.err(#operand)) } else { quote_spanned!(span=> __ll1::Ok(#operand)) };
    exit.expr = Some(Box::new(Expr::Verbatim(result)));
    is_error
}

/// Rewrites the `return`s among tokens whose meaning is unknown, as the arguments of most macros are.
///
/// One may leave the action, or a closure that the macro puts around it, so the new form serves for both.
pub fn rewrite_in_tokens(tokens: TokenStream) -> TokenStream {
    let trees = tokens.into_iter().into_vec();
    let (mut cursor, mut rewritten) = (Cursor::new(&trees, Span::call_site()), TokenStream::new());
    // After an operand that cannot be read, the rest of its statement is not tried, which keeps the time linear.
    let mut gave_up = false;
    while let [tree] = cursor.take(1).rest {
        gave_up &= !cursor.sees(",") && !cursor.sees(";");
        match tree {
            TokenTree::Group(group) => {
                // The braces of `{ return }` show that the word is not just a token for the macro to match.
                let inner = group.stream().into_iter().into_vec();
                let inner = match &inner[..] {
                    [TokenTree::Ident(word)] if word == "return" => {
                        quote_spanned!(ours(word.span())=> #word __ll1::returned(()))
                    }
                    _ => rewrite_in_tokens(group.stream()),
                };
                regroup(group, inner).to_tokens(&mut rewritten);
            }
            TokenTree::Ident(word) if word == "return" && trees.len() > 1 && !gave_up => {
                let (span, start) = (ours(word.span()), cursor);
                let operand = if cursor.is_empty() || cursor.sees(",") || cursor.sees(";") {
                    Some(unit(span))
                } else {
                    element(&mut cursor, Expr::parse).map(|_| rewrite_in_tokens(cursor.since(start).stream()))
                };
                gave_up = operand.is_none();
                word.to_tokens(&mut rewritten);
                rewritten.extend(operand.map(|operand| quote_spanned!(span=> __ll1::returned(#operand))));
            }
            _ => tree.to_tokens(&mut rewritten),
        }
    }
    rewritten
}

fn unit(span: Span) -> TokenStream {
    quote_spanned!(span=> ())
}

/// Whether `operand` is `Err(…)` or `Result::Err(…)`.
fn is_error(operand: &Expr) -> bool {
    match operand {
        Expr::Group(syn::ExprGroup { expr, .. }) | Expr::Paren(syn::ExprParen { expr, .. }) => is_error(expr),
        Expr::Call(call) => {
            let Expr::Path(function) = &*call.func else { return false };
            let mut names = function.path.segments.iter().rev().map(|segment| &segment.ident);
            names.next().is_some_and(|last| last == "Err") && names.next().is_none_or(|owner| owner == "Result")
        }
        _ => false,
    }
}
