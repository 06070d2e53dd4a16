//! Holds each crate to one hidden module, so that what is promised and what is not are told apart by path.

use super::modules::Modules;

/// A fault for each module that hides anything but the crate's `internal` module or an exported macro.
pub(super) fn faults(modules: &Modules) -> impl Iterator<Item = String> {
    let rule = "only `pub mod internal` at the crate's root and exported macros may be";
    modules.iter().filter_map(move |(path, module)| {
        let count = module.hidden - usize::from(path.is_empty() && module.hides_internal);
        (count > 0).then(|| format!("/{} has {count} #[doc(hidden)] items; {rule}", path.join("/")))
    })
}

#[cfg(test)]
mod tests {
    use super::super::modules::{Module, Modules};

    fn is_refused(module: &str, source: &str) -> bool {
        let path = module.split_terminator('/').map(String::from).collect();
        super::faults(&Modules::from([(path, Module::parse(source).unwrap())])).count() > 0
    }

    #[test]
    fn the_internal_module_and_exported_macros_may_be_hidden() {
        assert!(!is_refused("", "#[doc(hidden)] pub mod internal { pub use crate::a::A; }"));
        assert!(!is_refused("", "#[doc(hidden)] pub mod internal;"));
        assert!(!is_refused("a", "#[doc(hidden)] #[macro_export] macro_rules! m { () => {} }"));
    }

    #[test]
    fn any_other_hidden_item_is_refused() {
        for (module, source) in [
            ("", "#[doc(hidden)] pub use a::A;"),
            ("", "#[doc(hidden)] pub mod table;"),
            ("", "#[doc(hidden)] pub mod internal { #[doc(hidden)] pub struct A; }"),
            ("", "pub mod a { #[doc(hidden)] pub mod internal {} }"),
            ("a", "#[doc(hidden)] pub mod internal {}"),
            ("a", "impl A { #[doc(hidden)] pub fn f() {} }"),
            ("a", "#[doc(hidden)] macro_rules! m { () => {} }"),
        ] {
            assert!(is_refused(module, source), "{source}");
        }
    }
}
