//! Cuts an LP file into tokens.

use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Section {
    Minimize,
    Maximize,
    Rows,
    Bounds,
    Binary,
    Integer,
    /// What cannot be solved, as it describes a name in this section.
    Other(&'static str),
    End,
}

/// A keyword that starts a section.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Heading<'a> {
    pub(super) section: Section,
    /// As it is written.
    pub(super) word: &'a str,
    /// Whether the indentation so far sets it apart from a variable of the same name.
    pub(super) stands_out: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Section(Heading<'a>),
    /// A name with a colon after it.
    Label(&'a str),
    Name(&'a str),
    Number(&'a str),
    /// How the left side compares with the right; `<` means the same as `<=`.
    Relation(Ordering),
    /// Signs that look like a relation and are none, such as `<>`.
    BadRelation(&'a str),
    Symbol(char),
}

const KEYWORDS: [(&[&str], Section); 11] = [
    (&["minimize", "minimise", "minimum", "min"], Section::Minimize),
    (&["maximize", "maximise", "maximum", "max"], Section::Maximize),
    (
        &["subject to", "such that", "s.t.", "st.", "st", "lazy constraints", "user cuts"],
        Section::Rows,
    ),
    (&["bounds", "bound"], Section::Bounds),
    (&["binaries", "binary", "bin"], Section::Binary),
    (&["general constraints", "gencons"], Section::Other("a general constraint")),
    (&["pwlobj"], Section::Other("piecewise linear")),
    (&["generals", "general", "gen", "integers", "integer", "int"], Section::Integer),
    (&["semi-continuous", "semis", "semi"], Section::Other("semi-continuous")),
    (&["sos"], Section::Other("a special ordered set")),
    (&["end"], Section::End),
];

/// Whether an LP file can start with this line.
pub(crate) fn starts_file(line: &str) -> bool {
    line.trim_start().starts_with('\\') || section(line.trim()).is_some()
}

/// The section whose keyword starts `text`, and the rest.
pub(super) fn section(text: &str) -> Option<(Section, &str)> {
    let initial = text.bytes().next()?.to_ascii_lowercase();
    let after = |keyword: &str| {
        (keyword.as_bytes()[0] == initial).then_some(())?;
        keyword.split(' ').try_fold(text, |rest, word| {
            let (start, rest) = rest.trim_start().split_at_checked(word.len())?;
            (start.eq_ignore_ascii_case(word) && !rest.starts_with(is_in_name)).then_some(rest)
        })
    };
    KEYWORDS
        .iter()
        .find_map(|(keywords, section)| Some((*section, keywords.iter().find_map(|k| after(k))?)))
}

fn is_in_name(letter: char) -> bool {
    !letter.is_whitespace()
        && !matches!(letter, '+' | '-' | '−' | '*' | '^' | '[' | ']' | ':' | '<' | '>' | '=')
}

/// Each token with its line.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = (usize, Token<'_>)> {
    let mut is_first = true;
    let mut margin = 0;
    let mut is_in_lists = false;
    let mut has_entries_at_margin = false;
    user_files::internal::lines(text).flat_map(move |(number, line)| {
        let line =
            line[..line.bytes().position(|byte| byte == b'\\').unwrap_or(line.len())].trim_end();
        let content = line.trim_start();
        // A keyword can also be a name: where it labels a row, or is indented more than the first
        // line and not alone on its own. In a list of variables, even that is a name.
        let indent = line.len() - content.len();
        margin = if is_first { indent } else { margin };
        let heading = content.starts_with(char::is_alphabetic).then(|| section(content)).flatten();
        let heading = heading.filter(|&(_, rest)| match rest.trim_start() {
            _ if is_first || content[..content.len() - rest.len()].contains(' ') => true,
            "" if !is_in_lists => true,
            rest => indent <= margin && !rest.starts_with(':'),
        });
        let stands_out = is_first || (indent <= margin && !has_entries_at_margin);
        has_entries_at_margin |= heading.is_none() && indent <= margin && !content.is_empty();
        is_first &= content.is_empty();
        is_in_lists |=
            indent <= margin && matches!(heading, Some((Section::Binary | Section::Integer, _)));
        let mut rest =
            heading.map_or(content, |(_, rest)| rest.trim_start().trim_start_matches(':'));
        let heading = heading.map(|(section, rest)| {
            let word = &content[..content.len() - rest.len()];
            Token::Section(Heading { section, word, stands_out })
        });
        heading
            .into_iter()
            .chain(std::iter::from_fn(move || next(&mut rest)))
            .map(move |token| (number, token))
    })
}

fn next<'a>(rest: &mut &'a str) -> Option<Token<'a>> {
    let text = rest.trim_start();
    let (token, length) = match text.chars().next()? {
        '<' | '>' | '=' => {
            let signs = &text[..text.bytes().take(2).take_while(|b| b"<>=".contains(b)).count()];
            let token = match signs {
                "<>" | "><" | "<<" | ">>" => Token::BadRelation(signs),
                _ => Token::Relation(signs.contains('>').cmp(&signs.contains('<'))),
            };
            (token, signs.len())
        }
        '!' if text.starts_with("!=") => (Token::BadRelation("!="), 2),
        '0'..='9' | '.' => (Token::Number(&text[..number_length(text)]), number_length(text)),
        '−' => (Token::Symbol('-'), '−'.len_utf8()),
        symbol if symbol == '/' || !is_in_name(symbol) => {
            (Token::Symbol(symbol), symbol.len_utf8())
        }
        _ => {
            let length = name_length(text);
            // A name may end in `!`, but whoever writes `x!=1` means no such name.
            let is_unequal = text[..length].ends_with('!') && text[length..].starts_with('=');
            let (name, after) = text.split_at(length - usize::from(is_unequal));
            match after.trim_start().strip_prefix(':') {
                Some(after) => (Token::Label(name), text.len() - after.len()),
                None => (Token::Name(name), name.len()),
            }
        }
    };
    *rest = &text[length..];
    Some(token)
}

/// A name may hold indices in square brackets, with any signs in them, as Gurobi writes it.
fn name_length(text: &str) -> usize {
    let mut length = 0;
    loop {
        length += text[length..].find(|letter| !is_in_name(letter)).unwrap_or(text.len() - length);
        let Some(index) = text[length..].strip_prefix('[') else { return length };
        match index.find(|letter: char| letter.is_whitespace() || "[]".contains(letter)) {
            Some(end) if index[end..].starts_with(']') => length += end + 2,
            _ => return length,
        }
    }
}

/// A comma between digits is taken along, so that it is refused and not read as a name.
fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let digits = |from: usize| {
        from + bytes[from..].iter().take_while(|b| b"0123456789.,".contains(b)).count()
    };
    let end = digits(0);
    match bytes[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(end + 2),
        _ => end,
    }
}
