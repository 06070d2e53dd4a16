//! Records sorted into panels, sizes and methods.

use std::collections::{BTreeMap, BTreeSet};

use crate::record::{Experiment, InstanceFacts, Record};

pub(super) struct Results<'a> {
    pub(super) experiment: &'a Experiment,
    pub(super) records: &'a [Record],
    pub(super) panels: Vec<Panel<'a>>,
}

/// The instances with one number of colors, or those from files.
pub(super) struct Panel<'a> {
    pub(super) name: &'a str,
    /// From the fewest cars to the most.
    pub(super) sizes: Vec<Size<'a>>,
}

pub(super) struct Size<'a> {
    pub(super) name: &'a str,
    /// The runs of each of the experiment's methods.
    pub(super) cells: Vec<Cell<'a>>,
}

#[derive(Clone, Default)]
pub(super) struct Cell<'a>(pub(super) Vec<&'a Record>);

impl<'a> Results<'a> {
    /// None if there are no records.
    pub(super) fn new(records: &'a [Record]) -> Option<Self> {
        let experiment = &records.first()?.experiment;
        // A shorter name first puts 5 colors before 10.
        let mut sorted: BTreeMap<_, BTreeMap<_, Vec<Cell>>> = BTreeMap::new();
        for record in records {
            let InstanceFacts { panel, size, cars, .. } = &record.instance;
            let sizes = sorted
                .entry((panel == InstanceFacts::FILES, panel.len(), panel.as_str()))
                .or_default();
            let cells = sizes
                .entry((cars, size.as_str()))
                .or_insert_with(|| vec![Cell::default(); experiment.methods.len()]);
            if let Some(method) =
                experiment.methods.iter().position(|method| *method == record.method)
            {
                cells[method].0.push(record);
            }
        }
        let panels = sorted.into_iter().map(|((_, _, name), sizes)| Panel {
            name,
            sizes: sizes.into_iter().map(|((_, name), cells)| Size { name, cells }).collect(),
        });
        Some(Self { experiment, records, panels: panels.collect() })
    }

    /// The profile, and how many runs are missing if any are.
    pub(super) fn scale(&self) -> String {
        match (self.records.len(), self.experiment.runs) {
            (done, runs) if done < runs => {
                format!("{}. Incomplete: {done} of {runs} runs", self.experiment.scale())
            }
            _ => self.experiment.scale(),
        }
    }

    /// The different values of something across the records.
    pub(super) fn distinct(&self, value: impl Fn(&Record) -> String) -> String {
        self.records
            .iter()
            .map(value)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect::<Vec<_>>()
            .join("; ")
    }
}

impl Cell<'_> {
    /// The switches of the valid runs.
    pub(super) fn switches(&self) -> Vec<f64> {
        self.0.iter().filter_map(|record| Some(record.switches? as f64)).collect()
    }

    /// For each valid run, the switches that it saves against Maintain Color, in percent.
    pub(super) fn improvements(&self) -> Vec<f64> {
        let improvement = |record: &&Record| {
            let (switches, greedy) =
                (record.switches? as f64, record.instance.maintain_color? as f64);
            Some(100.0 * (greedy - switches) / greedy.max(1.0))
        };
        self.0.iter().filter_map(improvement).collect()
    }

    /// The share of the runs that were valid, in percent.
    pub(super) fn valid_percent(&self) -> Option<f64> {
        mean(self.0.iter().map(|record| 100.0 * f64::from(record.valid)))
    }

    /// For each instance with a valid run, the mean switches of those runs.
    pub(super) fn by_instance(&self) -> BTreeMap<&str, f64> {
        let mut runs: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
        for record in &self.0 {
            runs.entry(&record.instance.name)
                .or_default()
                .extend(record.switches.map(|switches| switches as f64));
        }
        runs.into_iter().filter_map(|(name, switches)| Some((name, mean(switches)?))).collect()
    }
}

pub(super) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) =
        values.into_iter().fold((0.0, 0), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

impl Panel<'_> {
    /// What its sizes are.
    pub(super) fn axis(&self) -> &'static str {
        if self.name == InstanceFacts::FILES { "file" } else { "cars" }
    }
}
