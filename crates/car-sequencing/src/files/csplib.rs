//! CSPLib's problem 1: the numbers of cars, options and classes; each option's N; each option's P;
//! and for each class its number, its cars and its options.

use std::ops::Range;

use user_files::internal::{Fault, Word, check_length, count, decode, excerpt, lines, pick, words};

use crate::builder::ProblemBuilder;
use crate::problem::Source;
use crate::{Criterion, Problem};

/// Every ratio has high priority. The cars have one color, and their numbers from 1 as `Ident`s.
pub(super) fn parse(bytes: &[u8], problem: Option<usize>) -> Result<Problem, Fault> {
    let text = &decode(bytes)?.0;
    let wanted = lines_of(text, problem)?;
    let is_comment = |line: &str| line.trim_start().starts_with(['#', '%']);
    let data = lines(text).filter(|(at, line)| wanted.contains(at) && !is_comment(line));
    let mut rest = words(data);
    let head: Vec<Word> = rest.by_ref().take(3).collect();
    if head.len() < 3 || head.iter().any(|(_, word)| word.contains([';', ','])) {
        return Err(Fault::new("it is no CSPLib file; for a Renault day, name its folder"));
    }
    let line = head[0].0;
    let cars = count(head[0], "cars", Problem::MAX_CARS)?;
    let options = count(head[1], "options", Problem::MAX_RATIOS)?;
    let classes = count(head[2], "classes", Problem::MAX_CARS)?;
    check_length(line, rest.clone().count(), 2 * options + classes * (options + 2))?;

    let rest: Vec<Word> = rest.collect();
    let (limits, rows) = rest.split_at(2 * options);
    let mut builder = ProblemBuilder::default();
    builder.add_criterion(Criterion::High)?;
    for option in 0..options {
        let most = count(limits[option], "cars allowed in a window", Problem::MAX_WINDOW)?;
        let window = count(limits[options + option], "cars in a window", Problem::MAX_WINDOW)?;
        builder.add_ratio(&format!("HPRC{}", option + 1), most, window, Criterion::High)?;
    }
    let mut classes = Vec::new();
    for row in rows.chunks(options + 2) {
        let class = up_to(row[0], Problem::MAX_CARS)?;
        let copies = up_to(row[1], cars)?;
        if classes.len() + copies > cars {
            let cause = format!("the classes have more than the {cars} cars of line {line}");
            return Err(Fault::on_line(row[1].0, cause));
        }
        let has = row[2..].iter().map(|&bit| up_to(bit, 1).map(|bit| bit == 1));
        let has: Vec<bool> = has.collect::<Result<_, _>>()?;
        for _ in 0..copies {
            classes.push(class);
            builder.add_car(&classes.len().to_string(), "1", &has)?;
        }
    }
    if classes.len() < cars {
        let cause = format!("this calls for {cars} cars, and the classes have {}", classes.len());
        return Err(Fault::on_line(line, cause));
    }
    Ok(Problem { source: Source::Csplib(classes), ..builder.build(cars)? })
}

/// The lines of one problem. CSPLib's `data.txt` starts with prose, and has a comment `Problem ...` above
/// each. Some of them are incomplete, so only the wanted one is parsed.
fn lines_of(text: &str, problem: Option<usize>) -> Result<Range<usize>, Fault> {
    let mut problems = Vec::<Range<usize>>::new();
    let mut is_headed = false;
    for (at, line) in lines(text).map(|(at, line)| (at, line.trim())) {
        if let Some(comment) = line.strip_prefix(['#', '%']) {
            let start = comment.trim_start_matches(['#', '%', ' ', '\t']).get(..7);
            is_headed |= start.is_some_and(|word| word.eq_ignore_ascii_case("problem"));
        } else if line.starts_with(|letter: char| letter.is_ascii_digit()) {
            if std::mem::take(&mut is_headed) {
                problems.push(at..at + 1);
            } else if let Some(last) = problems.last_mut() {
                last.end = at + 1;
            }
        }
    }
    let wanted = pick(problem, problems.len().max(1))?;
    Ok(problems.get(wanted).cloned().unwrap_or(0..usize::MAX))
}

fn up_to((line, word): Word, most: usize) -> Result<usize, Fault> {
    let cause = || format!("{:?} is not a whole number from 0 to {most}", excerpt(word));
    word.parse().ok().filter(|&number| number <= most).ok_or_else(|| Fault::on_line(line, cause()))
}
