//! The cases of a config's studies, whatever problem their files hold.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, ensure};
use qubo_core::{Budget, Observer};
use user_files::internal::table::{Row, Search, Source, clean};

use super::case::{Case, Solve};
use crate::config::{ProblemKind, Setup, Variant};
use crate::record::{InstanceFacts, RunResult};

/// Runs a variant on one problem, with a seed and a number of threads.
pub(super) type SolveVariant =
    dyn Fn(&Variant, u64, usize, &Budget, Observer) -> anyhow::Result<RunResult> + Sync;

/// A problem as read from its files.
pub(super) struct Loaded {
    pub(super) solve: Box<SolveVariant>,
    /// The bytes of its files.
    pub(super) content: Vec<u8>,
    /// N and M in a config's seconds.
    pub(super) items: usize,
    pub(super) variables: usize,
    pub(super) best_known: Option<f64>,
}

/// `instant` is the method that takes no time to speak of.
pub(super) fn cases(
    setup: &Setup,
    load: fn(&Path) -> anyhow::Result<Loaded>,
    instant: &'static str,
) -> anyhow::Result<Vec<Case>> {
    let protocol = &setup.protocol;
    // Every method of sequencing takes every day.
    let can_refuse = protocol.problem != Some(ProblemKind::CarSequencing);
    let mut cases = Vec::new();
    for (study, file) in
        protocol.studies.iter().flat_map(|study| study.files.iter().map(move |file| (study, file)))
    {
        let path = setup.folder.join(file);
        let hint = format!("name the folder that holds {file} with --data");
        ensure!(path.exists(), "{} does not exist; {hint}", path.display());
        let variant = |name: &String| (name.clone(), study.variant(name, &protocol.variants));
        let variants: BTreeMap<String, Variant> = study.methods.iter().map(variant).collect();
        let Loaded { solve, content, items, variables, best_known } = load(&path)?;
        let seconds = study.seconds.as_ref().unwrap_or(&protocol.seconds);
        let seconds = seconds.of(&[("N", items), ("M", variables)])? * protocol.time_scale;
        let facts = InstanceFacts {
            name: format!("{}: {file}", study.name),
            panel: study.name.clone(),
            size: path.file_stem().unwrap_or_default().to_string_lossy().into(),
            items,
            best_known: best_known.filter(|best| *best > 0.0 && best.is_finite()),
            ..InstanceFacts::default()
        };
        let threads = protocol.threads;
        let solve: Box<Solve> = Box::new(move |method, seed, budget, observer| {
            solve(variants.get(method).context("unknown method")?, seed, threads, budget, observer)
        });
        let methods = study.methods.clone();
        cases.push(Case {
            solve,
            facts,
            methods,
            seconds,
            content,
            instant,
            can_refuse,
            bound: None,
        });
    }
    Ok(cases)
}

/// In the table `sheet`, the row whose first cell is the end of `path`: its other cells, each after its heading.
pub(super) fn published(sheet: &Path, path: &Path) -> Option<Vec<(String, String)>> {
    let source = Source::new(user_files::internal::read(sheet).ok()?, &mut Vec::new()).ok()?;
    let headings = |rows: &[Row]| rows.iter().find(|row| row.cells.len() > 1).cloned();
    let Search::Found(table, headings) = source.find(headings).ok()? else { return None };
    let is_named = |name: &str| !name.is_empty() && path.ends_with(name);
    let row = table.rows.iter().find(|row| is_named(&clean(row.cell(0))))?;
    let cells = headings.cells.iter().zip(&row.cells).skip(1);
    Some(cells.map(|(heading, cell)| (clean(heading).into(), clean(cell).into())).collect())
}
