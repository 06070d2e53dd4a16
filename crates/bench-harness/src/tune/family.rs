//! How the tuner reads and solves an instance of each problem.

use std::path::Path;

use qubo_core::Budget;
use serde_json::{Value, from_value, to_value};

/// How much a paint plan's distance from its bound counts, so that the proof is fitted too.
const GAP_WEIGHT: f64 = 0.25;

/// Solves one instance with a tuning, a seed and a budget. Gives the value to minimize, which is
/// infinite without a valid solution.
pub(super) type Solve = Box<dyn Fn(Value, u64, &Budget) -> anyhow::Result<f64>>;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Family {
    Paint,
    Qubo,
    Permutation,
    Sequencing,
}

impl Family {
    /// Today's parameters.
    pub(super) fn tuning(self) -> serde_json::Result<Value> {
        match self {
            Self::Paint => to_value(paintshop_solver::internal::Tuning::default()),
            Self::Qubo => to_value(qubo_solver::internal::Tuning::default()),
            Self::Permutation => to_value(permutation_qubo::internal::Tuning::default()),
            Self::Sequencing => to_value(car_sequencing::internal::Tuning::default()),
        }
    }

    pub(super) fn load(self, path: &Path) -> anyhow::Result<Solve> {
        Ok(match self {
            Self::Paint => {
                use paintshop_solver::internal::solve_tuned;
                let day = paintshop_io::Day::read(path)?;
                Box::new(move |tuning, seed, budget| {
                    let mut settings = paintshop_solver::Settings::default();
                    settings.seed = seed;
                    let tuning = &from_value(tuning)?;
                    let solved = solve_tuned(day.instance(), &settings, tuning, budget)?;
                    let cost = solved.plan.map_or(f64::INFINITY, |plan| plan.cost().value());
                    Ok(cost + GAP_WEIGHT * (cost - solved.lower_bound.unwrap_or_default().value()))
                })
            }
            Self::Qubo => {
                use qubo_solver::internal::solve_tuned;
                let solver = qubo_solver::Solver::new(qubo_io::read(path, &Default::default())?.0)?;
                Box::new(move |tuning, seed, budget| {
                    let mut settings = qubo_solver::Settings::default();
                    settings.seed = seed;
                    let tuning = &from_value(tuning)?;
                    let solved = solve_tuned(&solver, &settings, tuning, budget)?;
                    Ok(solved.best.objective().unwrap_or(f64::INFINITY))
                })
            }
            Self::Permutation => {
                use permutation_qubo::internal::solve_tuned;
                let problem = permutation_qubo::Problem::read(path)?;
                Box::new(move |tuning, seed, budget| {
                    let mut settings = permutation_qubo::Settings::default();
                    settings.seed = seed;
                    let solver = &settings.cluster_solver;
                    let tuning = &from_value(tuning)?;
                    let solved = solve_tuned(&problem, &settings, solver, tuning, budget, &|_| ())?;
                    Ok(solved.objective.map_or(f64::INFINITY, |cost| cost as f64))
                })
            }
            Self::Sequencing => {
                use car_sequencing::internal::solve_tuned;
                let problem = car_sequencing::Problem::read(path)?;
                Box::new(move |tuning, seed, budget| {
                    let mut settings = car_sequencing::Settings::default();
                    settings.seed = seed;
                    let tuning = &from_value(tuning)?;
                    let solved = solve_tuned(&problem, &settings, tuning, budget, &|_| ())?;
                    Ok(solved.sequence.objective() as f64)
                })
            }
        })
    }
}
