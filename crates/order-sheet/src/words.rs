//! Looks headers and cells up in `words.toml`.

use std::collections::HashMap;
use std::sync::LazyLock;

use user_files::internal::table::fold_accents;

/// A longer text is no header and no label.
const MAX_BYTES: usize = 200;

/// [`begins_with_word`] looks this far into a text.
const MAX_PREFIX_BYTES: usize = 40;
/// The scripts of China, Japan and Korea begin at this character.
pub(crate) const FIRST_CJK: char = '\u{2e80}';

/// How a header matches a word, from the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Match {
    Exact,
    /// With a word before or after it, as in "Color code".
    WithAffix,
    /// As one part of the text, as in "Farbe / Color".
    Part,
}

/// Where a word stands in its list. The least is the likeliest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entry {
    /// Whether it often means something else.
    pub(crate) is_doubtful: bool,
    pub(crate) how: Match,
    /// Its place among the words of its language.
    rank: usize,
    /// Whether it says that it is about the paint shop, as "Paint sequence" does.
    pub(crate) is_specific: bool,
}

impl Entry {
    /// Whether two headers are the same word, or words of two languages that are equally likely.
    pub(crate) fn is_same_word(self, other: Self) -> bool {
        self.rank == other.rank
    }
}

/// The words of each list, by their [`word_key`].
static LISTS: LazyLock<HashMap<String, HashMap<String, Entry>>> = LazyLock::new(|| {
    let lists: toml::Table = include_str!("words.toml").parse().expect("a test reads this file");
    let words = |languages: &toml::Value| {
        let mut words = HashMap::new();
        for language in languages.as_table().into_iter().flat_map(toml::Table::values) {
            for (rank, word) in language.as_str().unwrap_or_default().split(", ").enumerate() {
                let [is_doubtful, is_specific] =
                    ['?', '!'].map(|mark| word.len() > 1 && word.starts_with(mark));
                let entry = Entry { is_doubtful, how: Match::Exact, rank, is_specific };
                words.entry(word_key(word)).or_insert(entry);
            }
        }
        words
    };
    lists.iter().map(|(name, languages)| (name.clone(), words(languages))).collect()
});

/// The form in which texts are compared: their letters and digits, or else the signs that they are.
pub fn word_key(text: &str) -> String {
    let text = fold_accents(text);
    match text.replace(|c: char| !c.is_alphanumeric(), "") {
        letters if !letters.is_empty() => letters,
        _ if text == "#" => "no".into(),
        _ => text.replace('\u{fe0f}', ""),
    }
}

/// Whether the whole text is a word of the list.
pub fn is_word(list: &str, text: &str) -> bool {
    text.len() <= MAX_BYTES && LISTS[list].contains_key(&word_key(text))
}

/// Whether the text begins with a word of the list, as "Total of the day" does.
pub fn begins_with_word(list: &str, text: &str) -> bool {
    let start = &text[..text.floor_char_boundary(MAX_PREFIX_BYTES)];
    // Chinese and Japanese set no space after a word, so one can end after any second character.
    let ends_word = |at, c: char| !c.is_alphabetic() || c >= FIRST_CJK && at > FIRST_CJK.len_utf8();
    start.char_indices().any(|(at, c)| ends_word(at, c) && is_word(list, &text[..at]))
        || start == text && is_word(list, text)
}

/// What is left of a text beside a word of the list at its start or end, as the "2" of "Booth 2". The text
/// is taken without its spaces.
pub(crate) fn beside_word(list: &str, text: &str) -> Vec<String> {
    let key = if text.len() <= MAX_BYTES { word_key(text) } else { String::new() };
    let splits =
        key.char_indices().map(|(at, _)| key.split_at(at)).flat_map(|(a, b)| [(a, b), (b, a)]);
    splits
        .filter(|(word, _)| LISTS[list].contains_key(*word))
        .map(|(_, rest)| rest.into())
        .collect()
}

/// The keys that a header can be read as: whole, without an affix, and each part of "Farbe / Color (code)".
pub struct Variants(Vec<(String, Match)>);

impl Variants {
    /// The variants of a header.
    pub fn of(header: &str) -> Self {
        let mut variants = Self(Vec::new());
        if header.len() <= MAX_BYTES {
            variants.add(header, Match::Exact);
            let parts = header.split(['/', '(', ')', '[', ']', '（', '）', '\n', '|']);
            parts.filter(|&part| part != header).for_each(|part| variants.add(part, Match::Part));
        }
        variants
    }

    fn add(&mut self, text: &str, how: Match) {
        let key = word_key(text);
        for (front, back) in key.char_indices().skip(1).map(|(at, _)| key.split_at(at)) {
            for (word, affix) in [(front, back), (back, front)] {
                // A stem of one or two letters would be found in too many other words.
                if word.len() > 2 && LISTS["affix"].contains_key(affix) {
                    self.0.push((word.to_owned(), how.max(Match::WithAffix)));
                }
            }
        }
        self.0.push((key, how));
    }

    /// The likeliest entry of a list that the header can be read as.
    pub(crate) fn entry_in(&self, list: &str) -> Option<Entry> {
        let words = &LISTS[list];
        self.0.iter().filter_map(|&(ref key, how)| Some(Entry { how, ..*words.get(key)? })).min()
    }

    /// Whether the header can be read as a word of the list.
    pub fn is_in(&self, list: &str) -> bool {
        self.entry_in(list).is_some()
    }
}

#[cfg(test)]
mod tests {
    use strum::IntoEnumIterator;

    use super::*;
    use crate::role::Role;

    #[test]
    fn no_word_is_sure_of_two_roles() {
        let mut roles = HashMap::new();
        for role in Role::iter() {
            for (word, _) in LISTS[&role.to_string()].iter().filter(|(_, entry)| !entry.is_doubtful)
            {
                assert_eq!(roles.insert(word, role), None, "{word}");
            }
        }
        for (list, other) in [("yes", "no"), ("painted", "waiting"), ("cancelled", "waiting")] {
            assert!(LISTS[list].keys().all(|word| !LISTS[other].contains_key(word)));
        }
    }
}
