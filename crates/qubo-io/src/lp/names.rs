//! Names that every solver's LP reader takes.

use foldhash::{HashMap, HashSet};

use super::tokens::starts_file;

/// CPLEX takes names of up to 255 letters, and a suffix may follow.
const LONGEST: usize = 240;

/// The names, changed where a reader would refuse one, and all different.
pub(super) fn safe(names: Vec<String>) -> Vec<String> {
    let cleaned: Vec<String> = names.iter().map(|name| clean(name)).collect();
    // A name that needs no change has the first claim to it.
    let unchanged = names.iter().zip(&cleaned).filter(|(name, clean)| name == clean);
    let own: HashSet<&String> = unchanged.map(|(name, _)| name).collect();
    let mut taken = HashSet::default();
    let mut tries = HashMap::<String, usize>::default();
    let unique = |(name, clean): (&String, &String)| {
        let mut candidate = clean.clone();
        while (candidate != *name && own.contains(&candidate)) || !taken.insert(candidate.clone()) {
            let number = tries.entry(clean.clone()).or_insert(1);
            *number += 1;
            candidate = format!("{clean}_{number}");
        }
        candidate
    };
    names.iter().zip(&cleaned).map(unique).collect()
}

fn clean(name: &str) -> String {
    let letter = |letter: char| match letter {
        '[' => '(',
        ']' => ')',
        _ if letter.is_ascii_alphanumeric() || "_(),.#@!$%&?{}~".contains(letter) => letter,
        _ => '_',
    };
    let lower = name.to_lowercase();
    let name: String = name.chars().take(LONGEST).map(letter).collect();
    // Some readers take a keyword for a keyword wherever it stands, and read a number wherever one could start.
    let is_word =
        starts_file(&name) || ["free", "subject", "such", "s.t"].contains(&lower.as_str());
    let is_exponent =
        lower.strip_prefix('e').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let is_number = is_exponent || lower.starts_with("inf") || lower.starts_with("nan");
    let starts_well = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    if is_word || is_number || !starts_well { format!("_{name}") } else { name }
}
