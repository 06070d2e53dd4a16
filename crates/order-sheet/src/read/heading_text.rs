//! Tells from its text whether a heading names a day or a line, and which.

use user_files::internal::table::{Moment, find_date};

use crate::role::Role;
use crate::words::{begins_with_word, beside_word, is_word, word_key};

/// A text with more words is a remark, even if it names a weekday or a line.
const MAX_WORDS: usize = 6;
/// The word for a line and its name are at most this many words, as in "Paint line North".
const MAX_LINE_WORDS: usize = 3;

/// What the heading of a day or a line says, in a form that is equal for two headings of the same one.
pub(super) fn key(role: Role, text: &str) -> Option<String> {
    let words =
        Vec::from_iter(text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()));
    // Without its year, only a date that stands alone is one, since "Batch 1/3" is not.
    let date_alone = || Moment::read_any_order(text)?.day.filter(|_| count_words(text) == 0);
    if role == Role::Day
        && let Some(date) = find_date(text).or_else(date_alone)
    {
        return Some(date.to_string());
    }
    if words.is_empty() || count_words(text) > MAX_WORDS {
        return None;
    }
    if role == Role::Day {
        let is_number =
            |rest: &String| !rest.is_empty() && rest.chars().all(|c| c.is_ascii_digit());
        let weekday = begins_with_word("weekday", words[0]).then(|| word_key(words[0]));
        // Two weeks can each have a Monday, which their dates then tell apart.
        let is_of_the_day =
            |word: &&&str| !begins_with_word("line", word) && !is_word("place", word);
        let date =
            words.iter().take_while(is_of_the_day).flat_map(|word| word.matches(char::is_numeric));
        let weekday = weekday.map(|name| name + &String::from_iter(date));
        return weekday.or_else(|| beside_word("day", text).into_iter().find(is_number));
    }
    let phrases = (1..=MAX_LINE_WORDS).flat_map(|length| words.windows(length));
    let names = phrases.filter_map(|phrase| {
        // Within one word only a number can follow, as in "Line2". Otherwise "Lines" would be the line S.
        let is_name = |rest: &String| {
            let is_word = phrase.iter().any(|word| word_key(word) == *rest);
            !rest.is_empty() && (is_word || rest.contains(char::is_numeric)) && is_line_name(rest)
        };
        let name = beside_word("line", &phrase.concat()).into_iter().find(is_name)?;
        Some((word_key(&phrase.concat()).starts_with(&name), name))
    });
    // A name after the word wins over one before it, which in "17.03.2027 Booth 1" is the year.
    names.min_by_key(|&(is_before, _)| is_before).map(|(_, name)| name)
}

/// The number of words in a text, apart from its numbers.
pub(super) fn count_words(text: &str) -> usize {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).count()
}

/// Whether a text is the heading of a day or of a line.
pub(super) fn is_known(text: &str) -> bool {
    key(Role::Day, text).or_else(|| key(Role::Line, text)).is_some()
}

/// Whether a value is like "2", "B", "L1", "Booth A" or "North", and unlike "Sport", "GT Line" or
/// an order's item 10.
pub(super) fn is_line_name(name: &str) -> bool {
    let (digits, letters): (String, String) =
        word_key(name).chars().partition(char::is_ascii_digit);
    let is_short = if digits.is_empty() {
        letters.len() == 1
    } else {
        !digits.ends_with('0') && letters.chars().count() <= 2 || is_word("line", &letters)
    };
    is_short || is_word("line_name", name) || begins_with_word("line", name)
}
