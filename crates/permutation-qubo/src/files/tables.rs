//! QAPLIB and flow shop files: a size, then tables of whole numbers.

use user_files::internal::{Fault, lines, pick};

use super::numbers::{Word, check_length, count, whole, words};
use crate::problem::{Assignment, Data, FlowShop, Square};

const MAX_FACILITIES: usize = 500;
const MAX_JOBS: usize = 5_000;
const MAX_MACHINES: usize = 500;

/// Taillard's own layout: a line of text, the sizes and bounds, another line of text, and a row for
/// each machine. A file may hold several.
pub(super) fn taillard(text: &str, problem: Option<usize>) -> Result<FlowShop, Fault> {
    let is_text = |line: &str| line.trim_start().starts_with(char::is_alphabetic);
    let headings = lines(text).filter(|(_, line)| line.to_lowercase().contains("number of jobs"));
    let starts: Vec<usize> = headings.map(|(at, _)| at).collect();
    let wanted = pick(problem, starts.len())?;
    let range = starts[wanted]..starts.get(wanted + 1).copied().unwrap_or(usize::MAX);
    let has_numbers = |line: &str| !is_text(line) && !line.trim().is_empty();
    let mut data = lines(text).filter(|(at, line)| range.contains(at) && has_numbers(line));
    match words(data.next().into_iter()).take(2).collect::<Vec<_>>()[..] {
        [jobs, machines] => flow_shop(jobs, machines, words(data), false),
        _ => Err(Fault::new("the numbers of jobs and machines are missing")),
    }
}

/// A first line with one number starts a QAPLIB file. One with more starts a flow shop, unless two
/// square matrices follow that are not VRF's pairs.
pub(super) fn unlabelled(text: &str) -> Result<Data, Fault> {
    let mut data = lines(text).filter(|(_, line)| !line.trim().is_empty());
    let head: Vec<Word> = words(data.next().into_iter()).take(6).collect();
    let body = words(data);
    let number = |at: usize| head.get(at).and_then(|word| word.1.parse::<u16>().ok()).unwrap_or(0);
    let size = usize::from(number(0));
    let machines = usize::from(number(1).max(1));
    // In VRF's pairs, every other number counts through the machines.
    let mut every_other = body.clone().step_by(2).take(machines + 1).zip(0..);
    let is_paired = every_other.all(|(word, at)| word.1.parse() == Ok(at % machines));
    // Whether the body is so many tables of `size` rows and `width` columns.
    let length = body.clone().count() as u64;
    let fits = |tables: u64, width: usize| tables * size as u64 * width as u64 == length;
    match head[..] {
        [] => Err(Fault::new("it is empty")),
        [size] => assignment(size, body).map(Data::Qap),
        [size, ..] if head.len() > 5 => assignment(size, words(lines(text)).skip(1)).map(Data::Qap),
        [first, ..] if fits(2, size) && !fits(1, machines) && !(is_paired && machines == size) => {
            assignment(first, body).map(Data::Qap)
        }
        [jobs, second, ..] => {
            flow_shop(jobs, second, body, is_paired && !fits(1, machines)).map(Data::FlowShop)
        }
    }
}

fn assignment<'a>(size: Word, body: impl Iterator<Item = Word<'a>>) -> Result<Assignment, Fault> {
    let line = size.0;
    let size = count(size, "facilities", MAX_FACILITIES)?;
    let values: Vec<i32> = body.map(whole).collect::<Result<_, _>>()?;
    check_length(line, values.len(), 2 * size * size)?;
    let [flows, distances] = [0, size]
        .map(|first| Square::from_fn(size, |row, column| values[(first + row) * size + column]));
    let assignment = Assignment { flows, distances };
    if assignment.max_facility_cost() * size as f64 > 2f64.powi(50) {
        let cause = "the entries are too large for a cost to add up exactly; scale them down";
        return Err(Fault::new(cause));
    }
    Ok(assignment)
}

/// A row of times for each machine or, as in VRF, a row of (machine, time) pairs for each job.
fn flow_shop<'a>(
    jobs: Word,
    machines: Word,
    body: impl Iterator<Item = Word<'a>> + Clone,
    is_paired: bool,
) -> Result<FlowShop, Fault> {
    let line = jobs.0;
    let jobs = count(jobs, "jobs", MAX_JOBS)?;
    let machines = count(machines, "machines", MAX_MACHINES)?;
    let values: Vec<i32> = body.clone().map(whole).collect::<Result<_, _>>()?;
    check_length(line, values.len(), jobs * machines * (1 + usize::from(is_paired)))?;
    if is_paired {
        let mut listed = body.zip(&values).step_by(2).zip((0..machines).cycle());
        let is_wrong =
            |&((_, &found), expected): &((Word, &i32), usize)| found as usize != expected;
        if let Some((((line, _), found), expected)) = listed.find(is_wrong) {
            let cause = format!("machine {found} stands where every job has machine {expected}");
            return Err(Fault::on_line(line, cause));
        }
    }
    let time = |at: usize| {
        values[if is_paired { 2 * at + 1 } else { at % machines * jobs + at / machines }].into()
    };
    Ok(FlowShop { machines, times: (0..jobs * machines).map(time).collect() })
}
