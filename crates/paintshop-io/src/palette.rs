//! How a page shows each color: its look, and a short label for readers who cannot tell colors apart.

use std::collections::HashSet;

use paintshop_model::{Color, Instance};
use serde::Serialize;

use crate::swatch::Swatch;

/// How a page shows one color.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(crate) struct ColorStyle {
    pub(crate) name: String,
    /// Up to three characters, which no other color has.
    pub(crate) label: String,
    /// Its look, and that of text on it, as in CSS.
    pub(crate) fill: String,
    pub(crate) ink: String,
    /// How many cars have it.
    pub(crate) cars: usize,
}

/// The style of each color of an instance, whose cars have these `colors`.
pub(crate) fn of_colors(instance: &Instance, colors: &[Color]) -> Vec<ColorStyle> {
    let mut cars = vec![0; instance.color_count()];
    for color in colors {
        cars[color.index()] += 1;
    }
    let swatches = labels(instance).into_iter().zip(Swatch::of_colors(instance));
    let style = |(color, (label, swatch)): (Color, (String, Swatch))| ColorStyle {
        name: instance.color_name(color).into(),
        label,
        fill: format!("#{:06x}", swatch.fill()),
        ink: format!("#{:06x}", swatch.text_color()),
        cars: cars[color.index()],
    };
    instance.colors().zip(swatches).map(style).collect()
}

/// Whether a text fits on a car: three letters do, or two of the wide characters of Chinese, Japanese and Korean.
fn is_short(text: &str) -> bool {
    const FIRST_WIDE: char = '\u{2e80}';
    text.chars().count() <= if text.contains(|c| c >= FIRST_WIDE) { 2 } else { 3 }
}

/// A short name is its own label. A longer one gets the first that is free of: its initials, its first letter with a
/// later one, and a number.
fn labels(instance: &Instance) -> Vec<String> {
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
