//! The four files of a day of the ROADEF 2005 challenge.

use std::path::PathBuf;

use paintshop_io::batch_limit;
use user_files::table::plain_number;
use user_files::{Fault, FileError, excerpt};

use crate::exact::Batches;
use crate::problem::Ratio;
use crate::vehicles::{self, Vehicles};
use crate::{Criterion, Problem};

pub(super) const FILES: [&str; 4] =
    ["vehicles.txt", "ratios.txt", "paint_batch_limit.txt", "optimization_objectives.txt"];

/// `read` gives the content of each of `paths`, by its place in [`FILES`].
pub(super) fn parse(
    paths: &[PathBuf; 4],
    read: impl Fn(usize) -> Result<Vec<u8>, FileError>,
) -> Result<Problem, FileError> {
    let [vehicles, ratios, limit, objectives] = [0, 1, 2, 3].map(read);
    let (vehicles, ratios, limit, objectives) = (vehicles?, ratios?, limit?, objectives?);
    let in_file = |file: usize| move |fault: Fault| fault.in_file(&paths[file]);

    let ratios = parse_ratios(ratios).map_err(in_file(1))?;
    let vehicles = parse_vehicles(vehicles, &ratios).map_err(in_file(0))?;
    let limit = user_files::decode(&limit).and_then(|(text, _)| batch_limit(&text));
    let batch_limit = limit.map_err(in_file(2))?.min(vehicles.today.len());
    let criteria = parse_objectives(objectives).map_err(in_file(3))?;
    let problem = Problem { vehicles, ratios, batch_limit, criteria, classes: None };
    check_limit_can_be_met(&problem).map_err(in_file(2))?;
    Ok(problem)
}

fn parse_vehicles(bytes: Vec<u8>, ratios: &[Ratio]) -> Result<Vehicles, Fault> {
    // Today and yesterday, with room for an empty line after each row.
    let (lines, limit) = (bytes.iter().filter(|&&byte| byte == b'\n').count(), Problem::MAX_CARS);
    let too_many =
        || Fault::new(format_args!("it has more than {limit} cars in a day, which is the limit"));
    if lines > 4 * limit + 100 {
        return Err(too_many());
    }
    let names: Vec<&str> = ratios.iter().map(|ratio| ratio.name.as_str()).collect();
    let vehicles = Vehicles::parse(bytes, &names)?;
    if vehicles.today.len() > limit { Err(too_many()) } else { Ok(vehicles) }
}

fn parse_ratios(bytes: Vec<u8>) -> Result<Vec<Ratio>, Fault> {
    let mut ratios: Vec<Ratio> = Vec::new();
    for (row, cells) in vehicles::columns(bytes, &["Ratio", "Prio", "Ident"])? {
        let (fraction, priority, name) = (&cells[0], cells[1].as_str(), cells[2].clone());
        let fault = |cause: String| {
            Fault::in_row(row, format_args!("{}: {cause}", excerpt(&name).escape_debug()))
        };
        let number = |text: &str| text.trim().parse().ok().filter(|&number: &usize| number > 0);
        let Some((most, window)) =
            fraction.split_once('/').and_then(|(n, p)| number(n).zip(number(p)))
        else {
            let text = excerpt(fraction);
            return Err(fault(format!(
                "the ratio {text:?} is not two whole numbers above 0, such as 2/3"
            )));
        };
        let criterion = match whole(priority) {
            Some(1) => Criterion::High,
            Some(0) => Criterion::Low,
            _ => {
                return Err(fault(format!(
                    "the priority is {:?}; it must be 1 (high) or 0 (low)",
                    excerpt(priority)
                )));
            }
        };
        if window > Problem::MAX_WINDOW {
            return Err(fault(format!(
                "the window is longer than {} cars, which is the limit",
                Problem::MAX_WINDOW
            )));
        } else if ratios.len() == Problem::MAX_RATIOS {
            return Err(fault(format!(
                "there are more than {} ratios, which is the limit",
                Problem::MAX_RATIOS
            )));
        } else if ratios.iter().any(|other| other.name.eq_ignore_ascii_case(&name)) {
            return Err(fault("an earlier ratio has this Ident too".into()));
        }
        ratios.push(Ratio { name, most, window, criterion });
    }
    Ok(ratios)
}

fn parse_objectives(bytes: Vec<u8>) -> Result<Vec<Criterion>, Fault> {
    let mut ranked: Vec<(u32, Criterion)> = Vec::new();
    for (row, cells) in vehicles::columns(bytes, &["rank", "objective name"])? {
        let (rank, name) = (excerpt(&cells[0]), excerpt(&cells[1]));
        let fault = |cause: String| Fault::in_row(row, cause);
        let starts =
            [("paint", Criterion::Paint), ("high", Criterion::High), ("low", Criterion::Low)];
        let Some((_, criterion)) =
            starts.into_iter().find(|(start, _)| name.to_lowercase().starts_with(start))
        else {
            let known = "paint_color_batches, high_priority_level_... or low_priority_level_...";
            return Err(fault(format!("unknown objective {name:?}; expected {known}")));
        };
        let rank = whole(&rank)
            .ok_or_else(|| fault(format!("the rank {rank:?} is not a whole number")))?;
        if ranked.iter().any(|other| other.0 == rank || other.1 == criterion) {
            return Err(fault(format!(
                "an earlier row has the rank {rank}, or the {criterion}, too"
            )));
        }
        ranked.push((rank, criterion));
    }
    ranked.sort_by_key(|&(rank, _)| rank);
    Ok(ranked.into_iter().map(|(_, criterion)| criterion).collect())
}

fn check_limit_can_be_met(problem: &Problem) -> Result<(), Fault> {
    if Batches::new(problem).fewest_changes().is_some() {
        return Ok(());
    }
    let counts = problem.by_color().into_iter().map(|cars| cars.len());
    let (cars, color) = counts.zip(0usize..).max().unwrap_or_default();
    let (limit, name) = (problem.batch_limit, excerpt(&problem.vehicles.colors[color]));
    Err(Fault::new(format_args!(
        "the batch limit of {limit} cannot be met: the {cars} cars of color {name:?} need {} cars of other colors between their batches, and the day has {}",
        cars.div_ceil(limit) - 1,
        problem.car_count() - cars
    )))
}

/// A small whole number, as a spreadsheet may write it.
fn whole(text: &str) -> Option<u32> {
    let number = plain_number(text)?;
    Some(number as u32).filter(|&whole| f64::from(whole) == number)
}
