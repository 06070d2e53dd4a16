//! Finds modules that import each other, directly or by way of others.
//!
//! A name counts for the module that defines it, whoever passes it on. A folder counts as one module
//! to everything outside it, and inside it `mod.rs` is a module like the others.

use std::collections::{BTreeMap, BTreeSet};

use pathfinding::directed::strongly_connected_components::strongly_connected_components;

use super::modules::{Modules, Segments};

/// Imports that may close a circle. An instance holds its plant rules, and each rule's one file has
/// its setter, its getter and its check, all of which need the instance.
const EXEMPT: [[&str; 2]; 2] = [["instance", "rules"], ["builder", "rules"]];

/// Each circle, as the names of its modules.
pub(super) fn find(modules: &Modules) -> Vec<String> {
    let mut imports: BTreeMap<Segments, BTreeSet<Segments>> = BTreeMap::new();
    for (user, module) in modules {
        for home in module.used.iter().map(|path| home(modules, user, path)) {
            // Each side counts as its folder or file just below the place where the two part.
            let shared = user.iter().zip(&home).take_while(|(a, b)| a == b).count();
            let side = |path: &Segments| path[..path.len().min(shared + 1)].to_vec();
            if !EXEMPT.contains(&[&side(user).join("/"), &side(&home).join("/")]) {
                imports.entry(side(user)).or_default().insert(side(&home));
            }
        }
    }
    let users: Vec<Segments> = imports.keys().cloned().collect();
    let imported = |user: &Segments| imports.get(user).cloned().unwrap_or_default();
    let circles =
        strongly_connected_components(&users, imported).into_iter().filter(|all| all.len() > 1);
    let names = |circle: Vec<Segments>| {
        let names: BTreeSet<String> =
            circle.iter().map(|path| format!("/{}", path.join("/"))).collect();
        Vec::from_iter(names).join(", ")
    };
    circles.map(names).collect()
}

/// The module that defines what `path` names in the module `user`; that module itself if the path
/// leads to another crate.
fn home(modules: &Modules, user: &Segments, path: &Segments) -> Segments {
    let mut place = user.clone();
    for segment in path {
        let child = [&place[..], std::slice::from_ref(segment)].concat();
        match segment.as_str() {
            "crate" => place.clear(),
            "super" => drop(place.pop()),
            "self" => {}
            _ if modules.contains_key(&child) => place = child,
            _ => {
                let mut exported = modules[&place].exported.iter();
                let source = exported.find(|other| other.last() == Some(segment) && *other != path);
                return source.map_or(place.clone(), |source| home(modules, &place, source));
            }
        }
    }
    place
}

#[cfg(test)]
mod tests {
    use super::super::modules::Module;

    fn circles(files: &[(&str, &str)]) -> Vec<String> {
        let module = |&(name, source): &(&str, &str)| {
            (name.split_terminator('/').map(String::from).collect(), Module::parse(source).unwrap())
        };
        super::find(&files.iter().map(module).collect())
    }

    #[test]
    fn a_circle_is_found_through_exports_folders_and_spelled_out_paths() {
        let root = ("", "pub use a::A; pub use b::B;");
        assert!(circles(&[root, ("a", "use crate::B;"), ("b", "")]).is_empty());
        assert_eq!(circles(&[root, ("a", "use crate::B;"), ("b", "use crate::{A};")]), ["/a, /b"]);
        let spelled = ("a/inner", "fn f() { crate::b::g() }");
        assert_eq!(circles(&[root, ("a", ""), spelled, ("b", "use super::a::A;")]), ["/a, /b"]);
        let child = ("a/inner", "use super::A;");
        assert_eq!(circles(&[("", ""), ("a", "use self::inner::I;"), child]), ["/a, /a/inner"]);
    }

    #[test]
    fn tests_and_exports_close_no_circle() {
        let tested = ("b", "#[cfg(test)] mod tests { use crate::a::A; }");
        assert!(circles(&[("", ""), ("a", "use crate::b::B;"), tested]).is_empty());
        let child = ("a/inner", "use super::A;");
        assert!(circles(&[("", ""), ("a", "pub use self::inner::I;"), child]).is_empty());
    }
}
