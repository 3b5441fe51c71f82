//! Walks a piece of code to find the variables that it takes from outside, and the ways in which it may end.
//!
//! Where the meaning of tokens is unknown, the answers err on the side of "may". A name wrongly counted can cause a
//! compile error, but never a wrong value.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Pat, Token};

use super::exits;
use super::format::captured_names;
use super::literals::string;
use super::reading::{Dialect, whole};
use crate::cursor::Cursor;
use crate::lean::Gather;
use crate::written::{Facts, Mention, unraw};

/// What a standard macro does with its arguments. None of these returns from the function that it stands in.
enum Standard {
    /// Evaluates them. The one at this position is a format string.
    Formats(usize),
    /// `vec!`.
    Vector,
    /// `matches!`.
    Matches,
    /// Does not evaluate them.
    Quotes,
}

fn standard(name: &str) -> Option<Standard> {
    Some(match name {
        "eprint" | "eprintln" | "format" | "format_args" | "panic" | "print" | "println" => Standard::Formats(0),
        "todo" | "unimplemented" | "unreachable" => Standard::Formats(0),
        "assert" | "debug_assert" | "write" | "writeln" => Standard::Formats(1),
        "assert_eq" | "assert_ne" | "debug_assert_eq" | "debug_assert_ne" => Standard::Formats(2),
        "column" | "dbg" | "env" | "file" | "line" | "module_path" => Standard::Formats(usize::MAX),
        "vec" => Standard::Vector,
        "matches" => Standard::Matches,
        "cfg" | "concat" | "stringify" => Standard::Quotes,
        _ => return None,
    })
}

/// It also rewrites the `return`s of what it walks, as [`exits`] says.
#[derive(Default)]
pub struct Walker {
    pub facts: Facts,
    /// The local variables in scope.
    pub locals: Vec<Ident>,
    /// The outer variables that are assigned to, once for each time.
    pub assigned: Vec<String>,
    /// Whether `return` and `?` here leave a closure or an `async` block, and not the action.
    is_enclosed: bool,
}

impl Walker {
    /// The names that a pattern binds.
    pub fn bound_by(pattern: &mut Pat) -> Vec<Ident> {
        let mut walker = Walker::default();
        walker.visit_pat_mut(pattern);
        walker.locals
    }

    pub fn expression(&mut self, code: &mut Expr) {
        self.visit_expr_mut(code);
    }

    /// Walks tokens whose meaning is unknown.
    pub fn tokens(&mut self, tokens: &mut TokenStream) {
        if self.scan(tokens.clone()) && !self.is_enclosed {
            self.facts.returns = true;
            *tokens = exits::rewrite_in_tokens(tokens.clone());
        }
    }

    /// Takes each word for a variable and each string for a format string. Returns whether there is a `return`.
    fn scan(&mut self, tokens: TokenStream) -> bool {
        let (trees, mut returns) = (tokens.into_iter().into_vec(), false);
        for (at, tree) in trees.iter().enumerate() {
            let before = |count: usize| Cursor::new(&trees[at.saturating_sub(count)..at], tree.span());
            let after = Cursor::new(&trees[at + 1..], tree.span());
            match tree {
                TokenTree::Group(group) => returns |= self.scan(group.stream()),
                TokenTree::Literal(literal) => self.format_string(string(&trees[at..=at]), literal.span(), &[]),
                TokenTree::Punct(sign) => self.facts.fails |= sign.as_char() == '?' && !self.is_enclosed,
                TokenTree::Ident(word) if word == "return" => {
                    returns = true;
                    self.facts.fails |= after.ident().is_some_and(|next| next == "Err") && !self.is_enclosed;
                }
                TokenTree::Ident(name) if after.run("") == "!" => {
                    self.facts.may_fail |= standard(&name.to_string()).is_none() && !self.is_enclosed;
                }
                TokenTree::Ident(_) if before(2).sees("::") || before(1).sees("'") => {}
                TokenTree::Ident(_) if before(1).sees(".") && !before(2).sees("..") => {}
                TokenTree::Ident(name) => {
                    let is_outer =
                        self.mention(unraw(name), name.span(), after.group(Delimiter::Parenthesis).is_some());
                    self.assigned.extend((is_outer && after.run("") == "=").then(|| unraw(name)));
                }
            }
        }
        returns
    }

    /// Notes the use of a name, and returns whether it comes from outside.
    fn mention(&mut self, name: String, span: Span, called: bool) -> bool {
        let is_outer = !self.locals.iter().any(|local| unraw(local) == name && same_hygiene(local.span(), span));
        self.facts.names.extend(is_outer.then_some(Mention { name, span, called }));
        is_outer
    }

    fn format_string(&mut self, text: Option<String>, span: Span, named_arguments: &[String]) {
        for name in text.as_deref().map(captured_names).unwrap_or_default() {
            if !named_arguments.iter().any(|named| named == name) {
                self.mention(name.to_owned(), span, false);
            }
        }
    }

    /// The outer variable that a place such as `*x.field[1]` lies in.
    fn variable_of(&self, place: &Expr) -> Option<String> {
        match place {
            Expr::Path(path) => path.path.get_ident().filter(|name| !self.locals.contains(name)).map(unraw),
            Expr::Field(syn::ExprField { base: inner, .. })
            | Expr::Index(syn::ExprIndex { expr: inner, .. })
            | Expr::Unary(syn::ExprUnary { expr: inner, .. })
            | Expr::Reference(syn::ExprReference { expr: inner, .. })
            | Expr::Paren(syn::ExprParen { expr: inner, .. })
            | Expr::Group(syn::ExprGroup { expr: inner, .. }) => self.variable_of(inner),
            _ => None,
        }
    }

    /// Walks something whose locals end with it.
    fn scoped(&mut self, walk: &mut dyn FnMut(&mut Self)) {
        let (locals, is_enclosed) = (self.locals.len(), self.is_enclosed);
        walk(self);
        self.locals.truncate(locals);
        self.is_enclosed = is_enclosed;
    }

    fn call(&mut self, call: &mut syn::ExprCall) {
        if let Expr::Path(syn::ExprPath { qself: None, path, .. }) = &*call.func {
            if let Some(name) = path.get_ident() {
                self.mention(unraw(name), name.span(), true);
            }
            // The functions of `std::mem` that move a value out of a variable.
            if path
                .segments
                .last()
                .is_some_and(|last| ["replace", "swap", "take"].iter().any(|name| last.ident == name))
            {
                let moved = call.args.iter().filter_map(|argument| self.variable_of(argument)).into_vec();
                self.facts.rebuilds.extend(moved);
            }
        } else {
            self.visit_expr_mut(&mut call.func);
        }
        call.args.iter_mut().for_each(|argument| self.visit_expr_mut(argument));
    }

    /// Walks the arguments of a standard macro, and gives them with their `return`s rewritten.
    fn standard_arguments(&mut self, kind: Standard, tokens: TokenStream) -> syn::Result<TokenStream> {
        match kind {
            Standard::Quotes => Ok(tokens),
            Standard::Vector => {
                let mut array = whole(quote!([#tokens]), Dialect::Code, Expr::parse)?;
                self.visit_expr_mut(&mut array);
                let Some(TokenTree::Group(brackets)) = array.into_token_stream().into_iter().next() else {
                    return Ok(tokens);
                };
                Ok(brackets.stream())
            }
            Standard::Matches => {
                let (mut value, mut pattern, mut guard) = whole(tokens, Dialect::Code, matches_arguments)?;
                self.visit_expr_mut(&mut value);
                self.scoped(&mut |walker| {
                    walker.visit_pat_mut(&mut pattern);
                    guard.iter_mut().for_each(|guard| walker.visit_expr_mut(guard));
                });
                let guard = guard.iter();
                Ok(quote!(#value, #pattern #(if #guard)*))
            }
            Standard::Formats(position) => {
                let mut arguments = whole(tokens, Dialect::Code, Punctuated::<Expr, Token![,]>::parse_terminated)?;
                let mut named = Vec::new();
                for (at, argument) in arguments.iter_mut().enumerate() {
                    match argument {
                        Expr::Assign(assignment) if at > position => {
                            named.push(assignment.left.to_token_stream().to_string().replace("r#", ""));
                            self.visit_expr_mut(&mut assignment.right);
                        }
                        _ => self.visit_expr_mut(argument),
                    }
                }
                let mut format = arguments.get(position);
                while let Some(Expr::Group(group)) = format {
                    format = Some(&group.expr);
                }
                if let Some(Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. })) = format {
                    self.format_string(Some(text.value()), text.span(), &named);
                }
                Ok(arguments.into_token_stream())
            }
        }
    }
}

impl VisitMut for Walker {
    fn visit_expr_mut(&mut self, code: &mut Expr) {
        match code {
            Expr::Path(syn::ExprPath { qself: None, path, .. }) => {
                path.get_ident().inspect(|name| _ = self.mention(unraw(name), name.span(), false));
            }
            Expr::Call(call) => self.call(call),
            Expr::Assign(assignment) => {
                self.assigned.extend(self.variable_of(&assignment.left));
                visit_mut::visit_expr_assign_mut(self, assignment);
            }
            Expr::Try(attempt) => {
                self.facts.fails |= !self.is_enclosed;
                self.visit_expr_mut(&mut attempt.expr);
            }
            Expr::Return(exit) => {
                visit_mut::visit_expr_return_mut(self, exit);
                if !self.is_enclosed {
                    self.facts.returns = true;
                    self.facts.fails |= exits::rewrite(exit);
                }
            }
            Expr::Closure(_) | Expr::Async(_) | Expr::Const(_) => self.scoped(&mut |walker| {
                walker.is_enclosed = true;
                visit_mut::visit_expr_mut(walker, code);
            }),
            Expr::Let(test) => {
                self.visit_expr_mut(&mut test.expr);
                self.visit_pat_mut(&mut test.pat);
            }
            Expr::If(choice) => {
                self.scoped(&mut |walker| {
                    walker.visit_expr_mut(&mut choice.cond);
                    walker.visit_block_mut(&mut choice.then_branch);
                });
                choice.else_branch.iter_mut().for_each(|(_, otherwise)| self.visit_expr_mut(otherwise));
            }
            Expr::While(_) => self.scoped(&mut |walker| visit_mut::visit_expr_mut(walker, code)),
            Expr::ForLoop(repeat) => self.scoped(&mut |walker| {
                walker.visit_expr_mut(&mut repeat.expr);
                walker.visit_pat_mut(&mut repeat.pat);
                walker.visit_block_mut(&mut repeat.body);
            }),
            Expr::Verbatim(tokens) => self.tokens(tokens),
            _ => visit_mut::visit_expr_mut(self, code),
        }
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        self.scoped(&mut |walker| visit_mut::visit_block_mut(walker, block));
    }

    fn visit_arm_mut(&mut self, arm: &mut syn::Arm) {
        self.scoped(&mut |walker| visit_mut::visit_arm_mut(walker, arm));
    }

    fn visit_local_mut(&mut self, local: &mut syn::Local) {
        local.init.iter_mut().for_each(|init| self.visit_local_init_mut(init));
        // A `let` that `cfg` may take away hides nothing for certain.
        if !local.attrs.iter().any(|attribute| attribute.path().is_ident("cfg")) {
            self.visit_pat_mut(&mut local.pat);
        }
    }

    fn visit_pat_ident_mut(&mut self, pattern: &mut syn::PatIdent) {
        self.locals.push(pattern.ident.clone());
        visit_mut::visit_pat_ident_mut(self, pattern);
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        let kind = call.path.segments.last().and_then(|last| standard(&last.ident.to_string()));
        self.facts.may_fail |= kind.is_none() && !self.is_enclosed;
        match kind.map(|kind| self.standard_arguments(kind, call.tokens.clone())) {
            Some(Ok(rewritten)) => call.tokens = rewritten,
            _ => self.tokens(&mut call.tokens),
        }
    }

    /// Of all items, only a macro can see the variables around it.
    fn visit_item_mut(&mut self, item: &mut syn::Item) {
        match item {
            syn::Item::Macro(item) if item.ident.is_some() => self.tokens(&mut item.mac.tokens),
            syn::Item::Macro(item) => self.visit_macro_mut(&mut item.mac),
            _ => {}
        }
    }

    fn visit_attribute_mut(&mut self, _: &mut syn::Attribute) {}

    fn visit_path_mut(&mut self, _: &mut syn::Path) {}

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}
}

fn matches_arguments(input: ParseStream) -> syn::Result<(Expr, Pat, Option<Expr>)> {
    let (value, _, pattern) = (input.parse()?, input.parse::<Token![,]>()?, Pat::parse_multi_with_leading_vert(input)?);
    let guard = if input.parse::<Option<Token![if]>>()?.is_some() { Some(input.parse()?) } else { None };
    input.parse::<Option<Token![,]>>()?;
    Ok((value, pattern, guard))
}

/// Whether names at these places can be one variable: a local of a `macro_rules!` hides nothing that its caller wrote.
///
/// Stable Rust shows which expansion a span belongs to only in its debug form, as in `#3 bytes(10..12)`.
fn same_hygiene(a: Span, b: Span) -> bool {
    let expansion = |span: Span| format!("{span:?}").strip_prefix('#')?.split(' ').next().map(String::from);
    expansion(a) == expansion(b)
}
