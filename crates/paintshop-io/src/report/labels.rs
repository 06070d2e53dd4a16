//! A short label for each color, for readers who cannot tell the colors apart.

use std::collections::HashSet;

use paintshop_model::Instance;

/// Different labels of up to three characters: a short name itself, else its initials or its first
/// letter with a later one, else a number.
pub(super) fn of_colors(instance: &Instance) -> Vec<String> {
    let is_short = |name: &str| name.chars().count() <= 3;
    let names = || instance.colors().map(|color| instance.color_name(color));
    let mut taken: HashSet<String> =
        names().filter(|name| is_short(name)).map(str::to_uppercase).collect();
    let label = |name: &str| {
        if is_short(name) {
            return name.to_owned();
        }
        let words = || name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let initials: String = words().filter_map(|word| word.chars().next()).take(2).collect();
        let letters: Vec<char> = words().flat_map(str::chars).take(40).collect();
        let pairs = letters.iter().skip(1).map(|later| format!("{}{later}", letters[0]));
        let candidates = Some(initials)
            .filter(|_| words().count() > 1)
            .into_iter()
            .chain(pairs)
            .chain((1..).map(|number: u32| number.to_string()));
        candidates
            .map(|label| label.to_uppercase())
            .find(|label| taken.insert(label.clone()))
            .unwrap_or_default()
    };
    names().map(label).collect()
}
