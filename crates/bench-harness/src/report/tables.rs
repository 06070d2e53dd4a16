//! The report's tables, as rows of text with the header first.

use std::collections::{BTreeMap, BTreeSet};

use super::results::{Cell, Panel, Results, Size, mean};
use super::wilcoxon::{holm, p_value};
use crate::record::Record;

pub(super) type Rows = Vec<Vec<String>>;

fn header(names: &str) -> Vec<String> {
    names.split(',').map(String::from).collect()
}

fn number(value: Option<f64>, decimals: usize) -> String {
    value.map_or(String::new(), |value| format!("{value:.decimals$}"))
}

fn decimals(results: &Results) -> usize {
    if results.experiment.studies.is_empty() { 1 } else { 2 }
}

/// One row for each panel, size and method. Means are over valid runs only.
pub(super) fn summary(results: &Results) -> Rows {
    let mut rows =
        vec![header(&format!("group,size,{},mean_seconds,profile", results.labels.summary))];
    for (panel, size) in
        results.panels.iter().flat_map(|panel| panel.sizes.iter().map(move |size| (panel, size)))
    {
        for cell @ Cell(records) in size.cells.iter().filter(|cell| !cell.0.is_empty()) {
            let facts = &records[0].instance;
            let values = cell.each(Record::value);
            let reference = |Record { instance, .. }: &Record| {
                instance.maintain_color.map(|greedy| greedy as f64).or(instance.best_known)
            };
            let sizes =
                if facts.items > 0 { vec![facts.items] } else { vec![facts.cars, facts.colors] };
            let optimal = records.iter().filter(|record| record.result.status == "optimal");
            let measures = [
                records[0].method.clone(),
                records.len().to_string(),
                values.len().to_string(),
                optimal.count().to_string(),
                number(mean(values.clone()), 2),
                number(values.into_iter().reduce(f64::min), 0),
                number(mean(cell.each(reference)), 2),
                number(mean(cell.each(Record::relative)), decimals(results)),
                number(mean(records.iter().map(|record| record.result.elapsed_seconds)), 3),
                results.experiment.profile_line(),
            ];
            let mut row = vec![panel.name.into(), size.name.into()];
            row.extend(sizes.iter().map(usize::to_string).chain(measures));
            rows.push(row);
        }
    }
    rows
}

/// A panel's mean scores, sizes down and methods across, with the valid share where it is not all.
/// A study ends with the mean over all its runs.
pub(super) fn means(results: &Results, panel: &Panel) -> Rows {
    let score = |cell: &Cell| number(cell.mean_score(), decimals(results));
    let cell = |cell: &Cell| match cell.valid_percent() {
        None => String::new(),
        Some(0.0) => "none valid".into(),
        Some(100.0) => score(cell),
        Some(valid) => format!("{} ({valid:.0}% valid)", score(cell)),
    };
    let pooled = |method: usize| {
        cell(&Cell(panel.sizes.iter().flat_map(|size| size.cells[method].0.clone()).collect()))
    };
    let overall = (!results.experiment.studies.is_empty())
        .then(|| ["all".into()].into_iter().chain((0..panel.methods.len()).map(pooled)).collect());
    by_size(panel, cell).chain(overall).collect()
}

/// The mean switches above the optimum, over the valid runs on the instances whose optimum is proved. The last
/// column says how many instances those are.
pub(super) fn above_optimum(results: &Results, panel: &Panel) -> Rows {
    let proved = |size: &Size| {
        let records = size.cells.iter().flat_map(|cell| &cell.0);
        let names: BTreeSet<&str> = records.map(|record| &*record.instance.name).collect();
        let proved = names.iter().filter(|&name| results.optima.contains_key(name));
        format!("{} of {}", proved.count(), names.len())
    };
    let last_column = ["proved".into()].into_iter().chain(panel.sizes.iter().map(proved));
    let rows = by_size(panel, |cell| number(mean(results.above_optimum(cell)), 2));
    rows.zip(last_column).map(|(row, last)| [row, vec![last]].concat()).collect()
}

/// The same with one row for each panel, size and method that has such a run.
pub(super) fn optimum(results: &Results) -> Rows {
    let mut rows =
        vec![header("group,size,method,runs,runs_at_optimum,mean_above_optimum,profile")];
    for panel in &results.panels {
        for (size, cell) in
            panel.sizes.iter().flat_map(|size| size.cells.iter().map(move |cell| (size, cell)))
        {
            let above = results.above_optimum(cell);
            if !above.is_empty() {
                rows.push(vec![
                    panel.name.into(),
                    size.name.into(),
                    cell.0[0].method.clone(),
                    above.len().to_string(),
                    above.iter().filter(|&&switches| switches == 0.0).count().to_string(),
                    number(mean(above), 2),
                    results.experiment.profile_line(),
                ]);
            }
        }
    }
    rows
}

/// The mean number of moves that each method evaluates in an iteration.
pub(super) fn moves(_: &Results, panel: &Panel) -> Rows {
    let per_iteration =
        |Record { result, .. }: &_| Some(result.moves? as f64 / result.iterations.max(1) as f64);
    by_size(panel, |cell| number(mean(cell.each(per_iteration)), 0)).collect()
}

/// A header of the methods, and a row for each size.
fn by_size(panel: &Panel, text: impl Fn(&Cell) -> String) -> impl Iterator<Item = Vec<String>> {
    let row = move |size: &Size| {
        [size.name.into()].into_iter().chain(size.cells.iter().map(&text)).collect()
    };
    [[&[panel.axis.into()], panel.methods].concat()].into_iter().chain(panel.sizes.iter().map(row))
}

/// Every pair of methods, over the instances of a panel on which both had a valid run. An instance
/// counts once, with the mean of its seeds, since seeds of one instance are not independent.
/// Nor are its budgets in moves, so each of those is a group of its own.
pub(super) fn tests(results: &Results, panel: &Panel) -> Rows {
    let mut rows =
        vec![header("group,method,against,instances,better,worse,mean_difference,p,p_holm")];
    if results.is_by_moves {
        for size in &panel.sizes {
            let group = format!("{}, {} moves", panel.name, size.name);
            rows.extend(pairwise(&group, panel.methods, std::slice::from_ref(size)));
        }
    } else {
        rows.extend(pairwise(panel.name, panel.methods, &panel.sizes));
    }
    rows
}

fn pairwise(group: &str, methods: &[String], sizes: &[Size]) -> Rows {
    let of_method =
        |method: usize| sizes.iter().flat_map(|size| size.cells[method].by_instance()).collect();
    let means: Vec<BTreeMap<_, _>> = (0..methods.len()).map(of_method).collect();
    let mut pairs: Vec<(usize, usize, Vec<f64>)> = Vec::new();
    for (a, b) in (0..methods.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let shared = means[a].iter().filter_map(|(name, mean)| Some(mean - means[b].get(name)?));
        pairs.push((a, b, shared.collect()));
    }
    let p_values: Vec<f64> = pairs.iter().map(|(_, _, differences)| p_value(differences)).collect();

    let mut rows = Vec::new();
    for (((a, b, differences), p), adjusted) in pairs.iter().zip(&p_values).zip(holm(&p_values)) {
        let count = |sign: f64| {
            differences.iter().filter(|&&difference| sign * difference > 1e-9).count().to_string()
        };
        let chance = |p: f64| if p < 0.001 { format!("{p:.1e}") } else { format!("{p:.3}") };
        rows.push(vec![
            group.into(),
            methods[*a].clone(),
            methods[*b].clone(),
            differences.len().to_string(),
            count(-1.0),
            count(1.0),
            number(mean(differences.iter().copied()), 2),
            chance(*p),
            chance(adjusted),
        ]);
    }
    rows
}
