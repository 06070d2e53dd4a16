//! Reads a header, if the format has one, and the entries `i j value`.

use std::ops::Range;

use qubo_core::{ModelBuilder, Variable};
use user_files::internal::{Fault, excerpt, lines, pick};

use crate::Format;
use crate::draft::{Draft, Source, count, number};
use crate::labels::Names;

/// Whether a line is empty or a comment.
pub(crate) fn is_comment(line: &str) -> bool {
    match line.trim_start().as_bytes() {
        [b'c' | b'C', next, ..] => !next.is_ascii_alphabetic(),
        start => matches!(start, [] | [b'#' | b'%' | b'c' | b'C', ..]),
    }
}

/// The name in dimod's header `# vartype=SPIN` and its line, if the text's first comments have one.
pub(crate) fn vartype(text: &str) -> Option<(usize, String)> {
    lines(text).take_while(|(_, line)| is_comment(line)).find_map(|(at, line)| {
        let comment = line.trim_start().strip_prefix('#')?.to_ascii_uppercase();
        let name = comment.split_once("VARTYPE")?.1.trim_start().strip_prefix([':', '='])?;
        Some((at, name.split_whitespace().next().unwrap_or_default().into()))
    })
}

/// What a header promises.
struct Header {
    line: usize,
    numbers: Range<u32>,
    entries: Option<u64>,
}

pub(crate) fn read(source: &Source, format: Format) -> Result<Draft, Fault> {
    let own = if format == Format::Orlib { orlib_problem(source)? } else { 1..usize::MAX };
    let data = lines(source.text).take_while(|(at, _)| *at < own.end);
    let mut data = data.filter(|(at, line)| *at >= own.start && !is_comment(line));
    let header = header(format, &mut data)?;
    let is_graph = matches!(format, Format::Maxcut | Format::Subgraph);
    let is_unweighted =
        is_graph && data.clone().all(|(_, line)| line.split_whitespace().count() == 2);
    let entries = data.map(|(at, line)| {
        entry(line, &header, is_unweighted).map_err(|cause| Fault::on_line(at, cause))
    });
    let mut entries: Vec<(u32, u32, f64)> = entries.collect::<Result<_, _>>()?;
    let found = entries.len() as u64;
    if let Some(promised) = header.entries.filter(|&promised| promised != found) {
        let cause =
            format_args!("the header promises {promised} entries, and the file has {found}");
        return Err(Fault::on_line(header.line, cause));
    }

    let (count, names) = if format.maximizes() || format == Format::Qs {
        entries.iter_mut().for_each(|entry| (entry.0, entry.1) = (entry.0 - 1, entry.1 - 1));
        (header.numbers.len(), Names::FromOne)
    } else {
        let numbers = renumber(&mut entries);
        (numbers.len(), Names::Numbers(numbers))
    };
    let Draft { mut builder, labels } =
        Draft::matrix(count, names, source.maximizes(format.maximizes()))?;
    let declared = if format == Format::Coo { has_spins(source.text)? } else { Some(false) };
    let has_spins = declared == Some(true);
    for (first, second, value) in entries {
        // The entry's multiples in the constant, in each of its variables, and in their product.
        let [constant, each, product] = match (format, first == second) {
            (_, true) if has_spins => [-1.0, 0.0, 2.0],
            (_, false) if has_spins => [1.0, -2.0, 4.0],
            (Format::Maxcut, _) => [0.0, 1.0, -2.0],
            (Format::Orlib | Format::Qs, false) => [0.0, 0.0, 2.0],
            _ => [0.0, 0.0, 1.0],
        }
        .map(|multiple| multiple * labels.value(value));
        builder.add_offset(constant);
        let [first, second] = [first, second].map(|index| Variable::new(index as usize));
        builder.add_quadratic(first, second, product);
        if each != 0.0 {
            builder.add_linear(first, each);
            builder.add_linear(second, each);
        }
    }
    let note = "the variables are taken to be 0 and 1; if they are spins, start the file with the line `# vartype=SPIN`";
    Ok(Draft { builder, labels }.note(declared.is_none().then_some(note)))
}

/// The lines of the wanted problem. OR-Library's own files start with their number of problems, each of
/// which starts with a line of two numbers.
fn orlib_problem(source: &Source) -> Result<Range<usize>, Fault> {
    let mut data = lines(source.text).filter(|(_, line)| !is_comment(line));
    let Some((line, Ok(problems))) =
        data.next().map(|(at, line)| (at, line.trim().parse::<usize>()))
    else {
        return pick(source.options.problem, 1).map(|_| 1..usize::MAX);
    };
    let wanted = pick(source.options.problem, problems)?;
    if problems == 1 {
        return Ok(line + 1..usize::MAX);
    }
    let mut headers =
        data.filter(|(_, line)| line.split_whitespace().count() == 2).map(|(at, _)| at);
    let missing = format!("this promises {problems} problems, and the file has fewer");
    let start = headers.nth(wanted).ok_or_else(|| Fault::on_line(line, missing))?;
    Ok(start..headers.next().unwrap_or(usize::MAX))
}

/// None if the file does not say.
fn has_spins(text: &str) -> Result<Option<bool>, Fault> {
    match vartype(text) {
        Some((at, name)) if name != "SPIN" && name != "BINARY" => Err(Fault::on_line(
            at,
            format_args!("the vartype is {:?}; it must be BINARY or SPIN", excerpt(&name)),
        )),
        found => Ok(found.map(|(_, name)| name == "SPIN")),
    }
}

fn header<'a>(
    format: Format,
    data: &mut impl Iterator<Item = (usize, &'a str)>,
) -> Result<Header, Fault> {
    if format == Format::Coo {
        return Ok(Header { line: 0, numbers: 0..u32::MAX, entries: None });
    }
    let (line, text) = data.next().ok_or_else(|| Fault::new("it holds nothing but comments"))?;
    let fault = |cause: &dyn std::fmt::Display| Fault::on_line(line, cause);
    let count = |word| count(word).map(|n| n as u64).map_err(|cause| fault(&cause));
    match (format, &text.split_whitespace().take(7).collect::<Vec<_>>()[..]) {
        (Format::Qbsolv, ["p" | "P", kind, _, size, nodes, couplers])
            if kind.eq_ignore_ascii_case("qubo") =>
        {
            let numbers = 0..u32::try_from(count(size)?).unwrap_or(u32::MAX);
            let entries = count(nodes)?.saturating_add(count(couplers)?);
            Ok(Header { line, numbers, entries: Some(entries) })
        }
        (Format::Qbsolv, _) => {
            Err(fault(&"expected the header `p qubo TOPOLOGY SIZE NODES COUPLERS`"))
        }
        (_, [size, entries]) => {
            let size = count(size)?;
            if size > ModelBuilder::MAX_VARIABLES as u64 {
                return Err(fault(&qubo_core::ModelError::TooManyVariables(size as usize)));
            }
            Ok(Header { line, numbers: 1..size as u32 + 1, entries: Some(count(entries)?) })
        }
        _ => Err(fault(&"expected a header with the numbers of variables and of entries")),
    }
}

fn entry(line: &str, header: &Header, is_unweighted: bool) -> Result<(u32, u32, f64), String> {
    let index = |word: &str| {
        // Arrays saved from NumPy have their indices as floats.
        let whole =
            || word.parse::<f64>().ok().filter(|&n| n == f64::from(n as u32)).map(|n| n as u32);
        let index = word.parse().ok().or_else(whole).filter(|index| header.numbers.contains(index));
        let first = header.numbers.start;
        let last = i64::from(header.numbers.end) - 1;
        index.ok_or_else(|| {
            format!("{:?} is not a variable; they count from {first} to {last}", excerpt(word))
        })
    };
    let mut words = line.split_whitespace().take_while(|word| !word.starts_with('#'));
    match [words.next(), words.next(), words.next(), words.next()] {
        [Some(i), Some(j), Some(value), None] => Ok((index(i)?, index(j)?, number(value)?)),
        [Some(i), Some(j), None, _] if is_unweighted => Ok((index(i)?, index(j)?, 1.0)),
        _ => Err(format!(
            "expected two variables and a value, with spaces between, but found {:?}",
            excerpt(line)
        )),
    }
}

/// Closes the gaps between the variables that are used, and returns their numbers.
fn renumber(entries: &mut [(u32, u32, f64)]) -> Vec<u32> {
    let used = || entries.iter().flat_map(|entry| [entry.0, entry.1]);
    let size = used().max().map_or(0, |largest| largest as usize + 1);
    let numbers: Vec<u32> = if size <= 16 * entries.len() {
        let mut is_used = vec![false; size];
        used().for_each(|number| is_used[number as usize] = true);
        (0..size as u32).filter(|&number| is_used[number as usize]).collect()
    } else {
        used().collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    };
    // A number lies no more places before its own than there are gaps.
    let gaps = size - numbers.len();
    let place = |number: u32| {
        let from = (number as usize).saturating_sub(gaps);
        let to = numbers.len().min(number as usize);
        (from + numbers[from..to].partition_point(|&other| other < number)) as u32
    };
    entries.iter_mut().for_each(|entry| (entry.0, entry.1) = (place(entry.0), place(entry.1)));
    numbers
}
