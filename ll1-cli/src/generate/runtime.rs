//! The runtime crate as the items of one module, which can stand anywhere in a crate of any edition.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, Item, ItemMod, UseTree};

use super::paths::Moves;

/// Each file of the runtime, with its path under `src/`.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/runtime.rs"));

pub fn items() -> TokenStream {
    let items = module(read("lib.rs").expect("the runtime has a root"), "", 0);
    quote! {
        extern crate core;
        /// What edition 2021 added to the prelude.
        mod prelude {
            pub use super::core::convert::{TryFrom, TryInto};
            pub use super::core::iter::FromIterator;
        }
        #items
    }
}

fn read(path: &str) -> Option<Vec<Item>> {
    let (_, text) = FILES.iter().find(|(name, _)| *name == path)?;
    Some(syn::parse_file(text).expect("the runtime compiles").items)
}

/// The items of a module that lies `depth` levels under the root, and has its children in `folder`.
fn module(items: Vec<Item>, folder: &str, depth: usize) -> TokenStream {
    let parents = std::iter::repeat_n(quote!(super), depth);
    let root = if depth == 0 { quote!(self) } else { quote!(#(#parents)::*) };
    let (core, alloc) = (quote!(#root::core), quote!(#root::alloc));
    let moves = Moves::new(&[(quote!(crate), &root), (quote!(core), &core), (quote!(alloc), &alloc)]);
    let items = items.into_iter().map(|item| match item {
        // Tests, and what only cargo features add.
        Item::Mod(ItemMod { attrs, .. }) | Item::Const(syn::ItemConst { attrs, .. }) if attrs.iter().any(is_cfg) => {
            quote!()
        }
        Item::Mod(ItemMod { attrs, vis, ident, content, .. }) => {
            let path = format!("{folder}{ident}");
            let items = content.map(|(_, items)| items).or_else(|| read(&format!("{path}.rs")));
            let items = items.or_else(|| read(&format!("{path}/mod.rs"))).expect("each module has a file");
            let (items, attrs) = (module(items, &(path + "/"), depth + 1), attrs.iter().filter(|attr| is_outer(attr)));
            quote!(#(#attrs)* #vis mod #ident { #items })
        }
        // In edition 2015, an import starts at the root of the crate.
        Item::Use(syn::ItemUse { attrs, vis, tree: UseTree::Path(path), .. })
            if !["crate", "core", "alloc", "self", "super"].iter().any(|known| path.ident == known) =>
        {
            quote!(#(#attrs)* #vis use self::#path;)
        }
        item => moves.apply(item.into_token_stream()),
    });
    quote!(use #root::prelude::*; #(#items)*)
}

fn is_cfg(attribute: &Attribute) -> bool {
    attribute.path().is_ident("cfg")
}

fn is_outer(attribute: &Attribute) -> bool {
    matches!(attribute.style, syn::AttrStyle::Outer)
}
