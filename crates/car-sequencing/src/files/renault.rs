//! The four files of a day of the ROADEF 2005 challenge.

use std::collections::BTreeMap;
use std::path::PathBuf;

use order_sheet::internal::batch_limit;
use user_files::internal::table::plain_number;
use user_files::internal::{Fault, FileError, decode, excerpt};

use super::vehicles;
use crate::builder::ProblemBuilder;
use crate::{Criterion, Problem};

/// The `paths` and their `contents` are in the order of [`FILES`](order_sheet::internal::FILES).
pub(super) fn parse(paths: &[PathBuf; 4], contents: [Vec<u8>; 4]) -> Result<Problem, FileError> {
    let [vehicles, ratios, limit, objectives] = contents;
    let [in_vehicles, in_ratios, in_limit, in_objectives] =
        paths.each_ref().map(|path| move |fault: Fault| fault.in_file(path));

    let mut builder = ProblemBuilder::default();
    let names = add_ratios(ratios, &mut builder).map_err(in_ratios)?;
    let source = vehicles::parse(vehicles, &names, &mut builder).map_err(in_vehicles)?;
    let limit = decode(&limit).and_then(|(text, _)| batch_limit(&text));
    let limit = limit.map_err(in_limit)?;
    add_criteria(objectives, &mut builder).map_err(in_objectives)?;
    // Each table has at least one row, so only the batch limit can still be at fault.
    let problem = builder.build(limit).map_err(|error| in_limit(error.into()))?;
    Ok(Problem { source, ..problem })
}

/// Reads `ratios.txt`, and returns the ratios' names.
fn add_ratios(bytes: Vec<u8>, builder: &mut ProblemBuilder) -> Result<Vec<String>, Fault> {
    let mut names = Vec::new();
    for (row, [fraction, priority, name]) in vehicles::columns(bytes, ["Ratio", "Prio", "Ident"])? {
        let fault =
            |cause| Fault::in_row(row, format!("{}: {cause}", excerpt(&name).escape_debug()));
        let number = |text: &str| text.trim().parse().ok().filter(|&number| number > 0);
        let numbers = fraction.split_once('/').and_then(|(n, p)| number(n).zip(number(p)));
        let Some((most, window)) = numbers else {
            let expected = "two whole numbers above 0, such as 2/3";
            return Err(fault(format!("the ratio {:?} is not {expected}", excerpt(&fraction))));
        };
        let Some(flag @ (0 | 1)) = whole(&priority) else {
            let text = excerpt(&priority);
            return Err(fault(format!("the priority is {text:?}; it must be 1 (high) or 0 (low)")));
        };
        let priority = if flag == 1 { Criterion::High } else { Criterion::Low };
        builder
            .add_ratio(&name, most, window, priority)
            .map_err(|error| fault(error.to_string()))?;
        names.push(name);
    }
    Ok(names)
}

/// Reads `optimization_objectives.txt`.
fn add_criteria(bytes: Vec<u8>, builder: &mut ProblemBuilder) -> Result<(), Fault> {
    let starts = [("paint", Criterion::Paint), ("high", Criterion::High), ("low", Criterion::Low)];
    let mut by_rank = BTreeMap::new();
    for (row, cells) in vehicles::columns(bytes, ["rank", "objective name"])? {
        let [rank, name] = cells.map(|cell| excerpt(&cell));
        let fault = |cause: String| Fault::in_row(row, cause);
        let named = starts.iter().find(|(start, _)| name.to_lowercase().starts_with(start));
        let Some(&(_, criterion)) = named else {
            let known = "paint_color_batches, high_priority_level_... or low_priority_level_...";
            return Err(fault(format!("unknown objective {name:?}; expected {known}")));
        };
        let Some(rank) = whole(&rank) else {
            return Err(fault(format!("the rank {rank:?} is not a whole number")));
        };
        let is_repeated = by_rank.values().any(|&other| other == criterion);
        if by_rank.insert(rank, criterion).is_some() || is_repeated {
            let cause = format!("an earlier row has the rank {rank}, or the {criterion}, too");
            return Err(fault(cause));
        }
    }
    for criterion in by_rank.into_values() {
        builder.add_criterion(criterion)?;
    }
    Ok(())
}

/// A small whole number, as a spreadsheet may write it.
fn whole(text: &str) -> Option<u32> {
    let number = plain_number(text)?;
    Some(number as u32).filter(|&whole| f64::from(whole) == number)
}
