//! A short label for each color, for readers who cannot tell the colors apart.

use std::collections::HashSet;

use paintshop_model::Instance;

/// Distinct labels of up to three characters. A short name is its own label. A longer one gets the first
/// that is free of: its initials, its first letter with a later one, and a number.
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
        let initials = (words().count() > 1).then_some(initials);
        let numbers = (1..).map(|number: u32| number.to_string());
        let candidates = initials.into_iter().chain(pairs).chain(numbers);
        let mut candidates = candidates.map(|label| label.to_uppercase());
        candidates.find(|label| taken.insert(label.clone())).unwrap_or_default()
    };
    names().map(label).collect()
}
