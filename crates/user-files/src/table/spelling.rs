//! Treats names that differ only in case or spacing as one.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::Diagnostic;
use crate::error::excerpt;

/// Merges past this number are counted and not listed.
const MAX_NOTES: usize = 10;
/// A name of this many letters is checked for typing errors.
const WORD_LETTERS: std::ops::Range<usize> = 4..30;
/// A misspelt name has one wrong letter, or two if it is longer than this.
const LETTERS_PER_TYPO: usize = 6;
/// Zero-width spaces, marks of the writing direction, and the soft hyphen.
const INVISIBLE: [char; 6] = ['\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}', '\u{feff}', '\u{ad}'];

/// Whether Unicode normalization leaves a character as it is. Most cells have only such characters, and
/// skip that slow step.
fn is_normalized(character: char) -> bool {
    matches!(character, ' '..='~' | '\u{4e00}'..='\u{9fff}')
}

/// Whether a trimmed text is what a database or pandas writes for an empty cell.
pub fn is_null(text: &str) -> bool {
    matches!(
        text,
        "NULL" | "null" | "Null" | "(null)" | "[NULL]" | "\\N" | "NaN" | "nan" | "NaT" | "<NA>"
    )
}

/// The text without invisible characters, extra spaces or surrounding quotes. Such quotes remain when
/// a CSV file has a space after its separator. A text that [`is_null`] becomes empty.
pub fn clean(text: &str) -> Cow<'_, str> {
    let trimmed = text.trim();
    let unquoted = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let text = unquoted.map_or(trimmed, str::trim);
    if is_null(text) {
        return "".into();
    }
    let has_two_spaces = text.as_bytes().windows(2).any(|pair| pair == b"  ");
    if text.chars().all(is_normalized) && !has_two_spaces {
        return text.into();
    }
    let visible: String = text.nfc().filter(|c| !INVISIBLE.contains(c)).collect();
    visible.split_whitespace().collect::<Vec<_>>().join(" ").into()
}

/// The form in which two spellings of one name are equal.
pub fn fold(text: &str) -> String {
    if text.chars().all(is_normalized) {
        return clean(text).to_ascii_lowercase();
    }
    // Upper case comes first, so that WEISS equals weiß. East Asian keyboards also type full-width ASCII.
    let narrow = |letter: char| match letter {
        '！'..='～' => char::from((u32::from(letter) - 0xfee0) as u8),
        _ => letter,
    };
    clean(text).to_uppercase().to_lowercase().chars().map(narrow).collect()
}

/// The [`fold`]ed text without its accents, so that a word is recognized however it was typed.
pub fn fold_accents(text: &str) -> String {
    let text = fold(text);
    if text.chars().all(is_normalized) {
        return text;
    }
    let letters = text.nfkd().filter(|c| !('\u{300}'..='\u{36f}').contains(c));
    letters.map(|c| if c == 'ł' { 'l' } else { c.to_ascii_lowercase() }).collect()
}

/// Whether a name is so like another that it is probably meant for it. Codes differ in their digits on
/// purpose, so those are alike only if they differ in punctuation or leading zeros.
pub fn is_misspelling(name: &str, other: &str) -> bool {
    let [name, other] = [name, other].map(|text| {
        excerpt(&fold_accents(text))
            .replace(|c: char| !c.is_alphanumeric(), "")
            .trim_start_matches('0')
            .to_owned()
    });
    if [&name, &other].iter().any(|text| text.contains(char::is_numeric)) {
        return name == other;
    }
    let letters = name.chars().count().min(other.chars().count());
    strsim::damerau_levenshtein(&name, &other) <= letters.div_ceil(LETTERS_PER_TYPO).min(2)
        && letters > 2
}

/// The words that differ from this one in the order of two neighboring letters, and sort before it. Short
/// words and those with digits have none, since they are codes.
fn transpositions(word: &str) -> impl Iterator<Item = String> {
    let is_word =
        WORD_LETTERS.contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_lowercase());
    let pairs = (1..word.len()).filter(move |&at| is_word && word[at..=at] < word[at - 1..at]);
    pairs.map(|at| [&word[..at - 1], &word[at..=at], &word[at - 1..at], &word[at + 1..]].concat())
}

/// The first spelling of each name, and the other spellings seen.
#[derive(Clone, Default)]
pub struct Spellings {
    first: HashMap<String, String>,
    merged: BTreeSet<(String, String)>,
}

impl Spellings {
    /// The first spelling of the name in `cell`.
    pub fn unify(&mut self, cell: &str) -> &str {
        let first = self.first.entry(fold(cell)).or_insert_with(|| clean(cell).into_owned());
        // Several spaces after a name only fill its column, as in SAP's lists.
        let typed = if cell.ends_with("  ") { cell.trim() } else { cell.trim_start() };
        if first != typed {
            self.merged.insert((first.clone(), cell.to_owned()));
        }
        first
    }

    /// Adds a note for each spelling that was read as another, and for names that differ only
    /// in a final punctuation mark or in the order of two letters.
    pub fn report(&self, kind: &str, notes: &mut Vec<Diagnostic>) {
        for (first, other) in self.merged.iter().take(MAX_NOTES) {
            notes.push(Diagnostic::note(format!("{other:?} is read as the {kind} {first:?}")));
        }
        let near_duplicates = self.first.iter().filter_map(|(folded, name)| {
            let bare = folded.strip_suffix(['.', ',', ';', '?', '!']).map(str::to_owned);
            let mut variants = bare.into_iter().chain(transpositions(folded));
            let other = variants.find_map(|variant| self.first.get(&variant))?;
            Some(format!("{name:?} and {other:?} are taken for two {kind}s"))
        });
        let sorted = BTreeSet::from_iter(near_duplicates);
        notes.extend(sorted.iter().take(MAX_NOTES).map(Diagnostic::warning));
        if self.merged.len() > MAX_NOTES {
            let more = self.merged.len() - MAX_NOTES;
            notes.push(Diagnostic::note(format!("{more} more spellings of a {kind} are merged")));
        }
    }
}
