//! Days to sequence, from the folders and files of each study.

use std::path::Path;

use car_sequencing::{Problem, Score, solve};
use serde_json::json;

use super::study::{Loaded, SolveVariant, published};
use crate::record::RunResult;

pub(super) fn load(path: &Path) -> anyhow::Result<Loaded> {
    let problem = Problem::read(path)?;
    let mut content = Vec::new();
    for file in Problem::files(path) {
        content.extend(user_files::internal::read(&file).map_err(|fault| fault.in_file(&file))?);
    }
    let items = problem.car_count();
    let best_known = best_score(path).map(|score| problem.objective(score) as f64);
    let solve: Box<SolveVariant> = Box::new(move |variant, seed, threads, budget, observer| {
        let mut settings = variant.sequencing()?;
        settings.seed = seed;
        settings.threads = Some(threads);
        let solved = solve(&problem, &settings, budget, observer)?;
        let settings = json!({"method": settings.method.to_string(), "recolor": settings.recolor});
        Ok(RunResult {
            objective: Some(solved.sequence.objective() as f64),
            criteria: Some(serde_json::to_value(solved.sequence.score())?),
            ..RunResult::new(settings, solved.status, solved.stop, solved.iterations)
        })
    });
    Ok(Loaded { solve, content, items, variables: items * items, best_known })
}

/// From a `sequencing.csv` beside the day's folder, or one level up.
fn best_score(path: &Path) -> Option<Score> {
    let mut folders = path.ancestors().skip(1).take(2);
    let row = folders.find_map(|folder| published(&folder.join("sequencing.csv"), path))?;
    let cell = |name| row.iter().find(|(heading, _)| heading == name)?.1.parse::<u32>().ok();
    Some(Score {
        paint_changes: cell("best_paint_changes")?.into(),
        high_violations: cell("best_high_violations")?.into(),
        low_violations: cell("best_low_violations")?.into(),
    })
}
