//! CSPLib's problem 1: the numbers of cars, options and classes; each option's N; each option's P;
//! and for each class its number, its cars and its options.

use std::ops::Range;

use user_files::{Fault, Word, count, excerpt, words};

use crate::problem::Ratio;
use crate::vehicles::Vehicles;
use crate::{Criterion, Problem};

/// Every ratio has high priority. The cars have one color, and their numbers from 1 as `Ident`s.
pub(super) fn parse(bytes: &[u8], problem: Option<usize>) -> Result<Problem, Fault> {
    let text = &user_files::decode(bytes)?.0;
    let own = lines_of(text, problem)?;
    let is_data =
        |(at, line): &(usize, &str)| own.contains(at) && !line.trim_start().starts_with(['#', '%']);
    let mut rest = words(user_files::lines(text).filter(is_data));
    let head: Vec<Word> = rest.by_ref().take(3).collect();
    let (&[cars, options, classes], false) =
        (&head[..], head.iter().any(|word| word.1.contains([';', ','])))
    else {
        return Err(Fault::new("it is no CSPLib file; for a Renault day, name its folder"));
    };
    let (line, cars) = (cars.0, count(cars, "cars", Problem::MAX_CARS)?);
    let options = count(options, "options", Problem::MAX_RATIOS)?;
    let classes = count(classes, "classes", Problem::MAX_CARS)?;
    user_files::check_length(line, rest.clone().count(), 2 * options + classes * (options + 2))?;

    let rest: Vec<Word> = rest.collect();
    let (limits, rows) = rest.split_at(2 * options);
    let ratio = |option: usize| {
        Ok(Ratio {
            name: format!("HPRC{}", option + 1),
            most: count(limits[option], "cars allowed in a window", Problem::MAX_WINDOW)?,
            window: count(limits[options + option], "cars in a window", Problem::MAX_WINDOW)?,
            criterion: Criterion::High,
        })
    };
    let ratios: Vec<Ratio> = (0..options).map(ratio).collect::<Result<_, Fault>>()?;
    let names: Vec<&str> = ratios.iter().map(|ratio| ratio.name.as_str()).collect();

    let (mut table, mut classes) =
        (format!("Date;SeqRank;Ident;Paint Color;{}\n", names.join(";")), Vec::new());
    for row in rows.chunks(options + 2) {
        let (class, copies) = (up_to(row[0], Problem::MAX_CARS)?, up_to(row[1], cars)?);
        if classes.len() + copies > cars {
            return Err(Fault::on_line(
                row[1].0,
                format_args!("the classes have more than the {cars} cars of line {line}"),
            ));
        }
        let bits: String = row[2..]
            .iter()
            .map(|&bit| Ok(format!(";{}", up_to(bit, 1)?)))
            .collect::<Result<_, Fault>>()?;
        for _ in 0..copies {
            classes.push(class);
            table += &format!("2000 1 1;{0};{0};1{bits}\n", classes.len());
        }
    }
    if classes.len() < cars {
        return Err(Fault::on_line(
            line,
            format_args!("this calls for {cars} cars, and the classes have {}", classes.len()),
        ));
    }
    let vehicles = Vehicles::parse(table.into_bytes(), &names)?;
    Ok(Problem {
        vehicles,
        ratios,
        batch_limit: cars,
        criteria: vec![Criterion::High],
        classes: Some(classes),
    })
}

/// The lines of one problem. CSPLib's `data.txt` starts with prose, and has a comment `Problem ...` above
/// each. Some of them are incomplete, so only the wanted one is parsed.
fn lines_of(text: &str, problem: Option<usize>) -> Result<Range<usize>, Fault> {
    let (mut problems, mut is_headed) = (Vec::<Range<usize>>::new(), false);
    for (at, line) in user_files::lines(text).map(|(at, line)| (at, line.trim())) {
        let comment = line
            .strip_prefix(['#', '%'])
            .map(|rest| rest.trim_start_matches(['#', '%', ' ', '\t']));
        is_headed |= comment
            .and_then(|words| words.get(..7))
            .is_some_and(|word| word.eq_ignore_ascii_case("problem"));
        if line.starts_with(|letter: char| letter.is_ascii_digit()) {
            problems.extend(std::mem::take(&mut is_headed).then_some(at..at));
            problems.last_mut().into_iter().for_each(|own| own.end = at + 1);
        }
    }
    let wanted = user_files::pick(problem, problems.len().max(1))?;
    Ok(problems.get(wanted).cloned().unwrap_or(0..usize::MAX))
}

fn up_to((line, word): Word, most: usize) -> Result<usize, Fault> {
    word.parse().ok().filter(|&number| number <= most).ok_or_else(|| {
        Fault::on_line(
            line,
            format_args!("{:?} is not a whole number from 0 to {most}", excerpt(word)),
        )
    })
}
