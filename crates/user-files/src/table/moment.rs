//! Reads dates and times in the usual European and East Asian notations.
//!
//! A text is split into numbers, words and signs. The time of day is found and removed first, and what
//! remains must be a date or hold no number.

use super::spelling::fold_accents;

/// The seconds of a day.
pub const DAY_SECONDS: i64 = 86_400;
/// The year of a date that has none, if the caller knows none either. It is a leap year, so every
/// date exists.
const ANY_YEAR: u32 = 2000;
/// How each month's name begins in the European languages that are read.
const MONTHS: [&str; 12] = [
    "jan ene gen led sty",
    "feb fev uno lut",
    "mar maer mrz bre",
    "apr avr abr dub kwi",
    "may mai mag kve maj",
    "jun juin giu cerven cervna cze",
    "jul juil lug cervenc cervenec lip",
    "aug aou ago srp sie",
    "sep set zar wrz",
    "oct okt ott out rij paz",
    "nov lis",
    "dec dez dic pro gru",
];
/// A longer text is no date or time.
const MAX_BYTES: usize = 80;
const MORNING: [&str; 5] = ["am", "a", "午前", "上午", "오전"];
const AFTERNOON: [&str; 5] = ["pm", "p", "午後", "下午", "오후"];

/// Which comes first in a date such as 03/04/2027.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// It is 3 April.
    DayFirst,
    /// It is 4 March.
    MonthFirst,
}

/// A date, a time of day, or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moment {
    /// The date, as Excel counts days.
    pub day: Option<i64>,
    /// The year, if it is written.
    pub year: Option<u32>,
    /// The seconds since midnight.
    pub second: Option<i64>,
    /// The seconds ahead of UTC, if a zone is written.
    pub zone: Option<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Token<'a> {
    /// Its value, and how many digits it has.
    Number(u64, usize),
    Word(&'a str),
    Sign(char),
}
use Token::{Number, Sign, Word};

fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let class = |c: char| (c.is_ascii_digit(), c.is_alphabetic());
        let length = match class(first) {
            (false, false) => first.len_utf8(),
            own => rest.find(|c| class(c) != own).unwrap_or(rest.len()),
        };
        let (token, after) = rest.split_at(length);
        tokens.push(match class(first) {
            (true, _) => Number(token.parse().unwrap_or(u64::MAX), length),
            (_, true) => Word(token),
            _ => Sign(first),
        });
        rest = after.trim_start();
    }
    tokens
}

impl Moment {
    /// Reads a cell. `year` is for a date that lacks its own. Extra words, such as a weekday,
    /// are ignored, but with an extra number the cell is no date.
    pub fn read(text: &str, order: DateOrder, year: Option<u32>) -> Option<Self> {
        if let Some(moment) = Self::read_iso(text) {
            return Some(moment);
        }
        let text = (text.len() < MAX_BYTES).then(|| fold_accents(text))?;
        let mut tokens = tokens(&text);
        if let [Number(_, 5)] | [Number(_, 5), Sign('.' | ','), Number(..)] = tokens[..]
            && let Some(moment) = text.replace(',', ".").parse().ok().and_then(Self::of_day_count)
        {
            return Some(moment);
        }
        let (second, zone) = take_time(&mut tokens)?;
        let is_number = |token: &Token| matches!(token, Number(..));
        let Some(first_number) = tokens.iter().position(is_number) else {
            return second.is_some().then_some(Self { day: None, year: None, second, zone });
        };
        // The date starts at the first number, or at the name of a month before it.
        let date_from = |start| Some((start, date_at(&tokens[start..], order)?));
        let (start, ([own_year, month, day], length)) = (0..=first_number).find_map(date_from)?;
        if tokens[start + length..].iter().any(is_number) {
            return None;
        }
        let own_year = u32::try_from(own_year).ok().filter(|&year| year > 0);
        let day = day_number(own_year.or(year).unwrap_or(ANY_YEAR), month, day)?;
        Some(Self { day: Some(day), year: own_year, second, zone })
    }

    /// Reads `2027-03-16` or `2027-03-16 14:05:00`. Every date of a workbook is such a text, so this
    /// shortcut saves most of the time that reading its dates takes.
    fn read_iso(text: &str) -> Option<Self> {
        const FORM: &[u8] = b"0000-00-00 00:00:00";
        let fits =
            |(own, &form): (u8, &u8)| if form == b'0' { own.is_ascii_digit() } else { own == form };
        if ![10, FORM.len()].contains(&text.len()) || !text.bytes().zip(FORM).all(fits) {
            return None;
        }
        let number =
            |start: usize, digits: usize| text.get(start..start + digits)?.parse::<u32>().ok();
        let year = number(0, 4)?;
        let day = day_number(year, number(5, 2)?.into(), number(8, 2)?.into())?;
        let second = match [11, 14, 17].map(|start| number(start, 2)) {
            [Some(hour @ ..24), Some(minute @ ..60), Some(second @ ..60)] => {
                Some(3600 * hour + 60 * minute + second)
            }
            [None, ..] => None,
            _ => return None,
        };
        Some(Self { day: Some(day), year: Some(year), second: second.map(i64::from), zone: None })
    }

    /// A spreadsheet's own count of days, from a cell that has lost its format. It is taken for one only
    /// from 1982 to 2119.
    pub fn of_day_count(days: f64) -> Option<Self> {
        let second =
            (days.fract() > 0.0).then(|| (days.fract() * DAY_SECONDS as f64).round() as i64);
        let moment = Self { day: Some(days as i64), year: None, second, zone: None };
        (30_000.0..80_000.0).contains(&days).then_some(moment)
    }

    /// Reads a cell with the day first, or else with the month first.
    pub fn read_any_order(text: &str) -> Option<Self> {
        Self::read(text, DateOrder::DayFirst, None)
            .or_else(|| Self::read(text, DateOrder::MonthFirst, None))
    }

    /// The seconds since Excel's first day, or since midnight if it has no date.
    pub fn seconds(self) -> i64 {
        self.day.unwrap_or(0) * DAY_SECONDS + self.second.unwrap_or(0)
    }

    /// The [`seconds`](Self::seconds) in the time zone of `other`, if both have one written.
    pub fn seconds_in_zone_of(self, other: Self) -> i64 {
        self.seconds() - self.zone.zip(other.zone).map_or(0, |(own, other)| own - other)
    }

    /// The [`seconds`](Self::seconds) of each cell that can be read, for each order of dates that reads
    /// the most cells.
    pub fn seconds_of_each(cells: &[impl AsRef<str>]) -> Vec<Vec<Option<i64>>> {
        let each = |order| {
            Vec::from_iter(
                cells.iter().map(|cell| Some(Self::read(cell.as_ref(), order, None)?.seconds())),
            )
        };
        // Only a date such as 03/04/2027 can have the month first.
        let first = cells.iter().map(AsRef::as_ref).find(|cell| !cell.is_empty());
        let has_slashes =
            first.is_some_and(|cell| cell.contains(['/', '-']) && !cell.starts_with("20"));
        let mut readings = vec![each(DateOrder::DayFirst)];
        readings.extend(has_slashes.then(|| each(DateOrder::MonthFirst)));
        let count = |reading: &Vec<Option<i64>>| reading.iter().flatten().count();
        let most = readings.iter().map(count).max();
        readings.retain(|reading| Some(count(reading)) == most);
        readings
    }
}

/// The first date with a year anywhere in a text, such as a heading.
pub fn find_date(text: &str) -> Option<i64> {
    let text = fold_accents(&text[..text.floor_char_boundary(200)]);
    let tokens = tokens(&text);
    let mut readings =
        (0..tokens.len()).flat_map(|at| [(at, DateOrder::DayFirst), (at, DateOrder::MonthFirst)]);
    readings.find_map(|(at, order)| {
        let ([year, month, day], _) = date_at(&tokens[at..], order)?;
        day_number(u32::try_from(year).ok()?, month, day)
    })
}

/// A date as Excel counts days: 1 January 1900 is day 1, and the last year is 9999. Excel takes 1900 for
/// a leap year.
pub(super) fn day_number(year: u32, month: u64, day: u64) -> Option<i64> {
    // Programs give this date to a time of day that has none.
    if (year, month, day) == (1899, 12, 31) {
        return Some(0);
    }
    let leap_years_to = |year: u32| year / 4 - year / 100 + year / 400 + u32::from(year >= 1900);
    let years_before = (1900..=9999).contains(&year).then(|| year - 1900)?;
    let february = 28 + leap_years_to(year) - leap_years_to(year - 1);
    let lengths = [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let (&length, months_before) = lengths.get(..usize::try_from(month).ok()?)?.split_last()?;
    let leap_days = leap_years_to(year - 1) - leap_years_to(1899);
    let days_before = 365 * years_before + leap_days + months_before.iter().sum::<u32>();
    (1..=u64::from(length)).contains(&day).then(|| i64::from(days_before) + day as i64)
}

/// Removes the time of day from the tokens, and returns it with its zone. None if it cannot be one.
fn take_time(tokens: &mut Vec<Token>) -> Option<(Option<i64>, Option<i64>)> {
    let is = |words: [&str; 5], word: &str| words.iter().any(|own| fold_accents(own) == word);
    let is_half = |word: &str| is(MORNING, word) || is(AFTERNOON, word);
    let is_hour = |word: &str| is(["h", "uhr", "時", "时", "시"], word) || word == "点";
    // In 20270316140500 and 20270316 1405, the digits after the date are the time.
    let compact = match tokens[..] {
        [Number(stamp, digits @ (12 | 14))] => {
            let unit = 10u64.pow(digits as u32 - 8);
            Some((vec![Number(stamp / unit, 8)], stamp % unit, digits - 8))
        }
        [Number(_, 8), Number(time, digits @ (4 | 6))]
        | [Number(_, 8), Word("t") | Sign('_' | '-'), Number(time, digits @ (4 | 6))] => {
            Some((vec![tokens[0]], time, digits))
        }
        [_, Sign(_), _, Sign(_), Number(..), Number(time, digits @ (4 | 6))] => {
            Some((tokens[..5].to_vec(), time, digits))
        }
        _ => None,
    };
    if let Some((date, time, digits)) = compact {
        let time = if digits == 4 { time * 100 } else { time };
        let [hour, minute, second] =
            [time / 10_000, time / 100, time].map(|part| Number(part % 100, 2));
        *tokens = [date, vec![hour, Sign(':'), minute, Sign(':'), second]].concat();
    }
    let found = (0..tokens.len()).find_map(|at| {
        let (time, length) = match tokens[at..] {
            [Number(h, ..=2), Sign(':'), Number(m, 2), Sign(':'), Number(s, 2), ..] => {
                let has_fraction = matches!(tokens[at + 5..], [Sign('.' | ','), Number(..), ..]);
                ([h, m, s], if has_fraction { 7 } else { 5 })
            }
            [Number(h, ..=2), Sign(':'), Number(m, 2), ..] => ([h, m, 0], 3),
            [Number(h, ..=2), Word(word), Number(m, ..=2), ..] if is_hour(word) => ([h, m, 0], 3),
            [Number(h, ..=2), Sign('.'), Number(m, 2), Word(word), ..]
                if is_hour(word) || word.len() > 1 && is_half(word) =>
            {
                ([h, m, 0], 3)
            }
            [Number(h, ..=2), Word(word), ..] if is_hour(word) || ["am", "pm"].contains(&word) => {
                ([h, 0, 0], 1)
            }
            _ => return None,
        };
        Some((at, time, length))
    });
    let Some((at, [mut hour, minute, second], mut length)) = found else {
        return Some((None, None));
    };
    // English sets the half of the day after the time, and East Asian languages before it.
    let after = tokens.get(at + length).copied();
    let before = at.checked_sub(1).map(|before| tokens[before]);
    let says = |words: [&str; 5]| {
        matches!(after, Some(Word(word)) if is(words, word))
            || matches!(before, Some(Word(word)) if words[2..].iter().any(|own| word.ends_with(&fold_accents(own))))
    };
    if hour <= 12 && (says(MORNING) || says(AFTERNOON)) {
        hour = hour % 12 + if says(AFTERNOON) { 12 } else { 0 };
    }
    let zone = match tokens[at + length..] {
        [Word("z" | "utc" | "gmt")] => Some(0),
        [Sign(sign @ ('+' | '-')), Number(h, 2), Sign(':'), Number(m, 2)] => {
            Some(offset(sign, h, m))
        }
        [Sign(sign @ ('+' | '-')), Number(both, 4)] => Some(offset(sign, both / 100, both % 100)),
        _ => None,
    };
    length = if zone.is_some() { tokens.len() - at } else { length };
    tokens.drain(at..at + length);
    let seconds = (3600 * hour + 60 * minute + second) as i64;
    // In Japan a night shift goes on to 25:00 and beyond.
    (hour < 48 && minute < 60 && second < 60).then_some((Some(seconds), zone))
}

fn offset(sign: char, hours: u64, minutes: u64) -> i64 {
    (3600 * hours + 60 * minutes) as i64 * if sign == '-' { -1 } else { 1 }
}

/// The year, month and day that the tokens begin with, and the number of those tokens. A missing
/// year is 0.
fn date_at(tokens: &[Token], order: DateOrder) -> Option<([u64; 3], usize)> {
    let century = |year: u64| if year < 100 { year + 2000 } else { year };
    // Dots are written only where the day comes first.
    let ordered =
        |a, sign, b| if sign == '.' || order == DateOrder::DayFirst { (b, a) } else { (a, b) };
    let separates = |sign: char| "-/.".contains(sign);
    let is = |word: &str, marks: [&str; 2]| marks.iter().any(|mark| fold_accents(mark) == word);
    match *tokens {
        [Number(date @ 19_900_000..21_000_000, 8), ..] => {
            Some(([date / 10_000, date / 100 % 100, date % 100], 1))
        }
        [Number(y, 4), Sign(first), Number(m, ..=2), Sign(second), Number(d, ..=2), ..]
            if separates(first) && separates(second) =>
        {
            Some(([y, m, d], 5))
        }
        [Number(y, 2 | 4), Word(year), Number(m, ..=2), Word(_), Number(d, ..=2), ..]
            if is(year, ["年", "년"]) =>
        {
            Some(([century(y), m, d], 5))
        }
        [Number(m, ..=2), Word(month), Number(d, ..=2), ..] if is(month, ["月", "월"]) => {
            Some(([0, m, d], 3))
        }
        [Number(a, ..=2), Sign(sign), Number(b, ..=2), Sign(again), Number(y, 2 | 4), ..]
            if separates(sign) && sign == again =>
        {
            let (month, day) = ordered(a, sign, b);
            Some(([century(y), month, day], 5))
        }
        [Number(a, ..=2), Sign(sign @ '/'), Number(b, ..=2), ..]
        | [Number(a, ..=2), Sign(sign @ '.'), Number(b, ..=2), Sign('.'), ..] => {
            let (month, day) = ordered(a, sign, b);
            Some(([0, month, day], 3))
        }
        _ => named_month(tokens),
    }
}

/// Reads a date such as "16 March 2027", "16-Mar-27", "16 de marzo" or "March 16th, 2027".
fn named_month(tokens: &[Token]) -> Option<([u64; 3], usize)> {
    let month = |word: &str| {
        let longest = |starts: &str| {
            starts.split(' ').filter(|start| word.starts_with(start)).map(str::len).max()
        };
        // The longest match wins, which tells the Czech červenec from červen.
        let matches = MONTHS.iter().map(|starts| longest(starts)).zip(1..);
        matches.max().and_then(|(length, month)| length.and(Some(month)))
    };
    let is_filler = |token: &Token| {
        matches!(token, Sign(_) | Word("de" | "of" | "st" | "nd" | "rd" | "th" | "er"))
    };
    let parts = tokens.iter().copied().zip(1..).take(8).filter(|(token, _)| !is_filler(token));
    let (name, day, end, year) = match parts.collect::<Vec<_>>()[..] {
        [(Number(day, ..=2), 1), (Word(name), end), ref rest @ ..]
        | [(Word(name), 1), (Number(day, ..=2), end), ref rest @ ..] => {
            (name, day, end, rest.first().copied())
        }
        _ => return None,
    };
    Some(match year {
        Some((Number(year, digits @ (2 | 4)), end)) => {
            ([if digits == 2 { year + 2000 } else { year }, month(name)?, day], end)
        }
        _ => ([0, month(name)?, day], end),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 16 March 2027, as a spreadsheet counts it.
    const THE_DAY: i64 = 46_462;

    #[test]
    fn one_moment_is_read_in_every_usual_spelling() {
        for text in [
            "2027-03-16 14:05",
            "2027-03-16 14:05:00",
            "2027-03-16T14:05:00.000Z",
            "2027-03-16T14:05:00+01:00",
            "16.03.2027 14:05",
            "16.3.27 14.05 Uhr",
            "3/16/2027 2:05 PM",
            "16/03/2027 14h05",
            "Tue, March 16th, 2027 2:05 p.m.",
            "16-Mar-27 14:05",
            "16 de marzo de 2027 14:05",
            "16. března 2027 14:05",
            "2027年3月16日 14時05分",
            "2027/3/16 下午2:05",
            "2027. 3. 16. 오후 2:05",
            "20270316140500",
            "20270316 140500",
            "20270316T1405",
            "16.03.2027 140500",
            "46462.586805556",
            "14:05 16.03.2027",
        ] {
            assert_eq!(
                Moment::read_any_order(text).map(Moment::seconds),
                Some(THE_DAY * DAY_SECONDS + 50_700),
                "{text}"
            );
        }
    }

    #[test]
    fn days_are_counted_as_excel_counts_them() {
        let dates = [(1900, 1, 1), (1900, 3, 1), (1904, 1, 1), (2000, 2, 29), (9999, 12, 31)];
        let numbers = dates.map(|(year, month, day)| day_number(year, month, day));
        assert_eq!(numbers, [1, 61, 1462, 36_585, 2_958_465].map(Some));
        for (year, month, day) in [
            (1899, 12, 30),
            (2100, 2, 29),
            (2027, 0, 1),
            (2027, 13, 1),
            (2027, 4, 0),
            (2027, 4, 31),
        ] {
            assert_eq!(day_number(year, month, day), None);
        }
    }

    #[test]
    fn parts_can_be_missing_but_not_left_over() {
        let read =
            |text, order| Moment::read(text, order, Some(2027)).map(|at| (at.day, at.second));
        assert_eq!(read("12:15 AM", DateOrder::DayFirst), Some((None, Some(900))));
        assert_eq!(read("16.03.", DateOrder::MonthFirst), Some((Some(THE_DAY), None)));
        assert_eq!(read("03/04/2027", DateOrder::MonthFirst), Some((Some(THE_DAY - 12), None)));
        assert_eq!(read("03/04/2027", DateOrder::DayFirst), Some((Some(THE_DAY + 18), None)));
        for text in
            ["", "soon", "KW 12", "12", "1.5", "31.02.2027", "14:61", "2027-03-16 7", "K9447"]
        {
            assert_eq!(Moment::read_any_order(text), None, "{text}");
        }
        assert_eq!(find_date("Plan 2 of Tuesday, 16.03.2027 (early)"), Some(THE_DAY));
    }
}
