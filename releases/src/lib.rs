//! For each release, a program that uses every item which that release documents. If this crate
//! does not build, a user's program does not either. `releases/add` writes the modules, and they
//! are never edited.

#![allow(unused, non_snake_case, clippy::all, reason = "the modules are generated")]

#[rustfmt::skip]
#[path = "../ed6fb02/api.rs"]
mod release_ed6fb02;

#[rustfmt::skip]
#[path = "../7a128f7/api.rs"]
mod release_7a128f7;
