//! Records sorted into panels, sizes and methods.

use std::collections::{BTreeMap, BTreeSet};

use super::labels::{self, Labels};
use crate::record::{Experiment, InstanceFacts, Record};

pub(super) struct Results<'a> {
    pub(super) experiment: &'a Experiment,
    pub(super) records: &'a [Record],
    pub(super) panels: Vec<Panel<'a>>,
    pub(super) labels: Labels,
    /// Whether a panel's sizes are budgets in moves, on instances of one size.
    pub(super) is_by_moves: bool,
    /// The switches of each paint shop day whose optimum the runs have proved.
    pub(super) optima: BTreeMap<&'a str, f64>,
}

/// The instances with one number of colors, or those from files, or a study.
pub(super) struct Panel<'a> {
    pub(super) name: &'a str,
    /// What its sizes are.
    pub(super) axis: &'static str,
    pub(super) methods: &'a [String],
    /// From the smallest to the largest.
    pub(super) sizes: Vec<Size<'a>>,
}

pub(super) struct Size<'a> {
    pub(super) name: &'a str,
    pub(super) move_limit: Option<u64>,
    /// The runs of each of the panel's methods.
    pub(super) cells: Vec<Cell<'a>>,
}

/// The runs of one method on one size.
#[derive(Clone, Default)]
pub(super) struct Cell<'a>(pub(super) Vec<&'a Record>);

impl<'a> Results<'a> {
    /// None if there are no records.
    pub(super) fn new(records: &'a [Record]) -> Option<Self> {
        let experiment = &records.first()?.experiment;
        let study = |panel: &str| experiment.studies.iter().position(|study| study.0 == panel);
        let methods = |study: Option<usize>| {
            study.map_or(&experiment.methods, |at| &experiment.studies[at].1)
        };
        // A shorter name first puts 5 colors before 10.
        let mut sorted: BTreeMap<_, BTreeMap<_, Vec<Cell>>> = BTreeMap::new();
        for record in records {
            let InstanceFacts { panel, size, cars, items, move_limit, .. } = &record.instance;
            let study = study(panel);
            let is_files = panel == InstanceFacts::FILES;
            let sizes = sorted.entry((study, is_files, panel.len(), panel.as_str())).or_default();
            let cells = sizes
                .entry((cars + items, *move_limit, size.as_str()))
                .or_insert_with(|| vec![Cell::default(); methods(study).len()]);
            if let Some(method) = methods(study).iter().position(|method| *method == record.method)
            {
                cells[method].0.push(record);
            }
        }
        let is_by_moves = records[0].instance.move_limit.is_some();
        let panels = sorted.into_iter().map(|((study, is_files, _, name), sizes)| {
            let of_instances = if is_files || study.is_some() { "file" } else { "cars" };
            let axis = if is_by_moves { "moves weighed" } else { of_instances };
            let size = |((_, move_limit, name), cells)| Size { name, move_limit, cells };
            let sizes = sizes.into_iter().map(size).collect();
            Panel { name, axis, methods: methods(study), sizes }
        });
        let labels = if experiment.studies.is_empty() { labels::PAINT } else { labels::STUDIES };
        let optima = proved_optima(records);
        Some(Self { experiment, records, panels: panels.collect(), labels, is_by_moves, optima })
    }

    /// How many switches each valid run of a cell lies above the optimum, where that is proved.
    pub(super) fn above_optimum(&self, cell: &Cell) -> Vec<f64> {
        let above =
            |record: &&Record| Some(record.value()? - self.optima.get(&*record.instance.name)?);
        cell.0.iter().filter_map(above).collect()
    }

    /// The profile, and how many runs are missing if any are.
    pub(super) fn profile_line(&self) -> String {
        let line = self.experiment.profile_line();
        let [done, runs] = [self.records.len(), self.experiment.runs];
        if done < runs { format!("{line}. Incomplete: {done} of {runs} runs") } else { line }
    }

    /// The different values of something across the records.
    pub(super) fn distinct(&self, value: impl Fn(&Record) -> String) -> String {
        let values: BTreeSet<String> = self.records.iter().map(value).collect();
        Vec::from_iter(values).join("; ")
    }
}

/// One run's bound and another's plan make a proof together. A day with a plant's rules is left out, since
/// its bound may be on a cost. Those are the days that Maintain Color refuses.
fn proved_optima(records: &[Record]) -> BTreeMap<&str, f64> {
    let plain = || records.iter().filter(|record| record.instance.maintain_color.is_some());
    let mut bounds = BTreeMap::new();
    for record in plain() {
        let highest = bounds.entry(&*record.instance.name).or_insert(0.0);
        *highest = record.result.lower_bound.unwrap_or(0.0).max(*highest);
    }
    let plans = plain().filter_map(|record| Some((&*record.instance.name, record.value()?)));
    plans.filter(|(name, switches)| bounds[name] == *switches).collect()
}

impl Cell<'_> {
    /// Something about each run that has it.
    pub(super) fn each(&self, measure: fn(&Record) -> Option<f64>) -> Vec<f64> {
        self.0.iter().filter_map(|record| measure(record)).collect()
    }

    pub(super) fn mean_score(&self) -> Option<f64> {
        mean(self.each(Record::score))
    }

    /// The share of the runs that were valid, in percent.
    pub(super) fn valid_percent(&self) -> Option<f64> {
        mean(self.0.iter().map(|record| 100.0 * f64::from(record.result.valid)))
    }

    /// For each instance with a valid run, the mean score of those runs.
    pub(super) fn by_instance(&self) -> BTreeMap<&str, f64> {
        let mut runs: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
        for record in &self.0 {
            runs.entry(&record.instance.name).or_default().extend(record.score());
        }
        runs.into_iter().filter_map(|(name, scores)| Some((name, mean(scores)?))).collect()
    }
}

pub(super) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) =
        values.into_iter().fold((0.0, 0), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}
