//! Tours, assignments and flow shops, from the files of each study.

use std::path::Path;

use permutation_qubo::{Kind, Problem, QuboSolver, solve_with};
use qubo_core::{Budget, Model};

use super::study::{Loaded, SolveVariant, published};
use crate::record::RunResult;

/// Leaves each cluster in the order of the file.
struct NoSolver;

impl QuboSolver for NoSolver {
    fn solve(&self, _: Model, _: u64, _: &Budget) -> Option<Vec<bool>> {
        None
    }
}

/// The best known value is the number after the file's name in the `best_known.csv` beside it.
pub(super) fn load(path: &Path) -> anyhow::Result<Loaded> {
    let content = user_files::internal::read(path).map_err(|fault| fault.in_file(path))?;
    let problem = Problem::parse(path, &content)?;
    let items = problem.size();
    let side = problem.size() - usize::from(problem.kind() == Kind::Tsp);
    let best_known = published(&path.with_file_name("best_known.csv"), path)
        .and_then(|row| row.first()?.1.parse().ok());
    let solve: Box<SolveVariant> = Box::new(move |variant, seed, threads, budget, observer| {
        let mut settings = variant.permutation()?;
        settings.seed = seed;
        settings.threads = Some(threads);
        let solver: &dyn QuboSolver =
            if variant.is_control() { &NoSolver } else { &settings.cluster_solver };
        let solved = solve_with(&problem, &settings, solver, budget, observer)?;
        let settings = serde_json::to_value(variant.spelled_out(&settings))?;
        let result = RunResult::new(settings, solved.status, solved.stop, solved.iterations);
        Ok(RunResult { objective: solved.objective.map(|objective| objective as f64), ..result })
    });
    Ok(Loaded { solve, content, items, variables: side * side, best_known })
}
