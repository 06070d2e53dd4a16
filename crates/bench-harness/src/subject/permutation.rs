//! Tours, assignments and flow shops, from the files of each study.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Context;
use permutation_qubo::{Kind, Problem, solve};
use qubo_core::{Budget, Observer};

use super::{Attempt, Case, Subject};
use crate::config::{Setup, Variant};
use crate::record::InstanceFacts;

struct Permutation {
    problem: Problem,
    content: Vec<u8>,
    variants: BTreeMap<String, Variant>,
    threads: usize,
}

impl Subject for Permutation {
    fn content(&self) -> anyhow::Result<Vec<u8>> {
        Ok(self.content.clone())
    }

    fn is_instant(&self, method: &str) -> bool {
        method == "neh"
    }

    fn can_refuse(&self) -> bool {
        true
    }

    fn try_out(&self, method: &str) -> anyhow::Result<()> {
        self.solve(method, 0, &Budget::start().with_time_limit(Default::default()), &|_| ())
            .map(drop)
    }

    fn solve(
        &self,
        method: &str,
        seed: u64,
        budget: &Budget,
        observer: Observer,
    ) -> anyhow::Result<Attempt> {
        let variant = self.variants.get(method).context("unknown method")?;
        let mut settings = variant.settings()?;
        (settings.seed, settings.threads) = (seed, Some(self.threads));
        let solved = solve(&self.problem, &settings, budget, observer)?;
        Ok(Attempt {
            settings: serde_json::to_value(Variant::of(&settings))?,
            switches: None,
            objective: solved.objective.map(|objective| objective as f64),
            lower_bound: None,
            status: solved.status,
            stop: solved.stop,
            iterations: solved.iterations,
        })
    }
}

pub(super) fn cases(setup: &Setup) -> anyhow::Result<Vec<Case>> {
    let (protocol, mut cases) = (&setup.protocol, Vec::new());
    for (study, file) in
        protocol.studies.iter().flat_map(|study| study.files.iter().map(move |file| (study, file)))
    {
        let path = setup.folder.join(file);
        anyhow::ensure!(
            path.exists(),
            "{} does not exist; name the folder that holds {file} with --data",
            path.display()
        );
        let content = user_files::read(&path).map_err(|fault| fault.in_file(&path))?;
        let problem = Problem::parse(&path, &content)?;
        let (items, side) =
            (problem.size(), problem.size() - usize::from(problem.kind() == Kind::Tsp));
        let seconds = study
            .seconds
            .as_ref()
            .unwrap_or(&protocol.seconds)
            .of(&[("N", items), ("M", side * side)])?;
        let facts = InstanceFacts {
            name: format!("{}: {file}", study.name),
            panel: study.name.clone(),
            size: path.file_stem().unwrap_or_default().to_string_lossy().into(),
            items,
            best_known: best_known(&path),
            ..InstanceFacts::default()
        };
        let variants = study
            .methods
            .iter()
            .map(|name| (name.clone(), study.variant(name, &protocol.variants)))
            .collect();
        let subject =
            Box::new(Permutation { problem, content, variants, threads: protocol.threads });
        cases.push(Case {
            subject,
            facts,
            methods: study.methods.clone(),
            seconds: seconds * protocol.time_scale,
        });
    }
    Ok(cases)
}

/// The number after the file's name in the `best_known.csv` beside it.
fn best_known(path: &Path) -> Option<f64> {
    let bytes = user_files::read(&path.with_file_name("best_known.csv")).ok()?;
    let (text, _) = user_files::decode(&bytes).ok()?;
    user_files::lines(&text).find_map(|(_, line)| {
        let mut cells = line.split([',', ';', '\t']).map(|cell| cell.trim().trim_matches('"'));
        (path.file_name()? == cells.next()?).then(|| {
            cells.next()?.parse().ok().filter(|best: &f64| *best > 0.0 && best.is_finite())
        })?
    })
}
