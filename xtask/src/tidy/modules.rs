//! Reads a crate's files, and notes the paths that each one names. Test code is left out.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Context;
use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{Attribute, Item, ItemMacro, ItemMod, ItemUse, UsePath, UseTree, Visibility};

/// A path, segment by segment.
pub(super) type Segments = Vec<String>;
/// Each module that has a file, by its path from the crate's root.
pub(super) type Modules = BTreeMap<Segments, Module>;

#[derive(Default)]
pub(super) struct Module {
    /// The paths that its code imports or spells out.
    pub(super) used: Vec<Segments>,
    /// The paths that it only passes on with `pub use`.
    pub(super) exported: Vec<Segments>,
    /// How many of its items are `#[doc(hidden)]`, apart from exported macros.
    pub(super) hidden: usize,
    /// Whether one of those is a module `internal` at the top of the file.
    pub(super) hides_internal: bool,
    children: Vec<String>,
}

/// The modules of the crate whose root is this file.
pub(super) fn read(root: &Path) -> anyhow::Result<Modules> {
    let mut modules = Modules::new();
    let mut open = vec![(Segments::new(), root.to_owned())];
    while let Some((name, file)) = open.pop() {
        let parse = || anyhow::Ok(Module::parse(&std::fs::read_to_string(&file)?)?);
        let module = parse().with_context(|| file.display().to_string())?;
        for child in &module.children {
            let name = [&name[..], std::slice::from_ref(child)].concat();
            let place = root.with_file_name(name.join("/"));
            let file = place.with_extension("rs");
            open.push((name, if file.exists() { file } else { place.join("mod.rs") }));
        }
        modules.insert(name, module);
    }
    Ok(modules)
}

impl Module {
    pub(super) fn parse(source: &str) -> syn::Result<Self> {
        let file = syn::parse_file(source)?;
        let hides_internal = file.items.iter().any(|item| match item {
            Item::Mod(item) => item.ident == "internal" && has(&item.attrs, "doc(hidden)"),
            _ => false,
        });
        let mut module = Self { hides_internal, ..Self::default() };
        module.visit_file(&file);
        Ok(module)
    }
}

impl Visit<'_> for Module {
    fn visit_attribute(&mut self, attribute: &Attribute) {
        self.hidden += usize::from(has(std::slice::from_ref(attribute), "doc(hidden)"));
    }

    fn visit_item_macro(&mut self, item: &ItemMacro) {
        if !has(&item.attrs, "macro_export") {
            visit::visit_item_macro(self, item);
        }
    }

    fn visit_item_mod(&mut self, item: &ItemMod) {
        // A module with a path of its own is a release's record, and no source of ours.
        let has_path = item.attrs.iter().any(|attribute| attribute.path().is_ident("path"));
        if !has_path && !has(&item.attrs, "cfg(test)") {
            if item.content.is_none() {
                self.children.push(item.ident.to_string());
            }
            visit::visit_item_mod(self, item);
        }
    }

    fn visit_item_use(&mut self, item: &ItemUse) {
        item.attrs.iter().for_each(|attribute| self.visit_attribute(attribute));
        let is_private = matches!(item.vis, Visibility::Inherited);
        if is_private { &mut self.used } else { &mut self.exported }.extend(paths(&item.tree));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.used.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    /// `pub(in crate::line)` imports nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}
}

/// Whether one of the attributes reads `wanted`, spaces aside.
fn has(attributes: &[Attribute], wanted: &str) -> bool {
    attributes.iter().any(|one| one.meta.to_token_stream().to_string().replace(' ', "") == wanted)
}

/// Every path of a `use`, with its braces multiplied out.
fn paths(tree: &UseTree) -> Vec<Segments> {
    match tree {
        UseTree::Path(UsePath { ident, tree, .. }) => {
            paths(tree).into_iter().map(|rest| [vec![ident.to_string()], rest].concat()).collect()
        }
        UseTree::Name(leaf) => vec![vec![leaf.ident.to_string()]],
        UseTree::Rename(leaf) => vec![vec![leaf.ident.to_string()]],
        UseTree::Glob(_) => vec![Segments::new()],
        UseTree::Group(group) => group.items.iter().flat_map(paths).collect(),
    }
}
