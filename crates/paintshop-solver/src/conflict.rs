//! Finds rules that collide, by the deletion filter (Chinneck and Dravnieks 1991, doi:10.1287/ijoc.3.2.157).
//!
//! Each rule in turn is left out. If the others still have no plan, it stays out. What is left at the end has
//! no plan, and would have one without any of its members.

use paintshop_model::Restriction;
use paintshop_model::internal::{restricted_to, restrictions};

use crate::job::{Effort, Job};
use crate::solved::Conflict;
use crate::{Coats, Impossible, Settings, SolveError, lines};

/// Where the budget has no limit, each question gets this share of the default work for the day.
const EFFORT: f64 = 0.25;

/// The conflict of a day that has no plan for this `reason`, which took `spent` iterations to prove.
pub(crate) fn find(job: Job, reason: &Impossible, mut spent: u64) -> Result<Conflict, SolveError> {
    let settings = &Settings { coats: Coats::One, ..job.settings.clone() };
    let mut all = restrictions(job.instance);
    if let Impossible::Counts { rules } = reason {
        // That proof rests on these rules and on the locks alone.
        let is_used =
            |own: &Restriction| matches!(own, Restriction::CarRule(index) if rules.contains(index));
        all.retain(|own| is_used(own) || *own == Restriction::Locked);
    }
    let mut conflict = Conflict { rules: all.clone(), is_minimal: true };
    for (index, rule) in all.iter().enumerate() {
        let others = Vec::from_iter(conflict.rules.iter().filter(|&own| own != rule).cloned());
        if others.is_empty() {
            break;
        }
        // Most questions are settled at once, so each may take twice its even share of what is left.
        let share = (2.0 / (all.len() - index + 1) as f64).min(1.0);
        let budget = &job.budget.part_of_rest(share, spent).with_target(f64::INFINITY);
        let instance = &restricted_to(job.instance, &others)?;
        let question =
            Job { settings, budget, effort: Effort::Share(EFFORT), ..job.on_subproblem(instance) };
        let solved = lines::solve(question, lines::solve_one)?;
        spent += solved.iterations;
        if solved.impossible.is_some() {
            conflict.rules = others;
        } else {
            conflict.is_minimal &= solved.plan.is_some();
        }
    }
    Ok(conflict)
}
