//! The methods `auto` and `exact`. Both see a plan as a path along the line that picks one color for
//! each car, and both put a Lagrange multiplier on each quota, so that the demand can be broken and
//! restored. `docs/researcher/methods.md` explains the whole.
//!
//! | Step | Modules |
//! | --- | --- |
//! | Presolve | `presolve` |
//! | The day as the inner loops read it | `problem`, `windows`, `lattice`, `blocks`, `spins`, and the `scale` of its costs |
//! | Bound | `proof` |
//! | Search | `search` and `round` share the `work` among `gibbs`, `runs`, `exchanges` and `spin_glass`, which have one `state`, one `penalty`, one `crossover` and one repair in `recolor` |
//! | The same, where the lattice is too large | `without_bound` |
//! | Polish | `polish` |

mod blocks;
mod crossover;
mod exchanges;
mod gibbs;
mod lattice;
mod penalty;
mod polish;
mod presolve;
mod problem;
mod proof;
mod recolor;
mod round;
mod runs;
mod scale;
mod search;
mod spin_glass;
mod spins;
mod state;
mod windows;
mod without_bound;
mod work;

use paintshop_model::{Instance, Plan};

pub(crate) use self::presolve::infeasible::by_locks as impossible_by_locks;
use self::presolve::{infeasible, locked_runs, loose_limits};
pub(crate) use self::problem::gcd;
use crate::job::{Job, Solver};
use crate::{SolveError, Solved, coats};

/// Solves one line: presolve, bound and search, polish, check.
pub(crate) fn solve(job: Job) -> Result<Solved, SolveError> {
    let problem = &job.problem()?;

    // Presolve: refuse a day whose locks cannot hold.
    if let Some(reason) = infeasible::by_locks(job.instance) {
        return Ok(Solved::impossible(reason, 0));
    }

    // The search can take a while to report, so a plan that is already known comes first.
    (job.report)(job.cheapest_known_plan(problem).as_ref(), None);

    // Cut the long locked runs down. Then bound and search, for each coat, with time kept back for the polish.
    let budget = &job.budget.clone().reserving(polish::time(job));
    let each_coat: Solver = |job| coats::solve(job, bound_and_search);
    let solved = locked_runs::solve(Job { budget, ..job }, problem, each_coat)?;

    // Polish: among plans of equal cost, move the fewest orders.
    let solved = polish::polish(Job { instance: problem, ..job }, solved);

    check(problem, solved)
}

/// Solves a problem of one coat: first without its longest run and its windows, if they are unlikely to bind.
fn bound_and_search(job: Job) -> Result<Solved, SolveError> {
    loose_limits::solve(job, search::solve)
}

/// Holds the result to the problem as the user gave it, whatever presolve and the coats made of it.
fn check(problem: &Instance, solved: Solved) -> Result<Solved, SolveError> {
    let Some(plan) = &solved.plan else { return Ok(solved) };
    let checked = Plan::check(problem, plan.colors().to_vec());
    let cost = checked.map_err(SolveError::final_check)?.cost();
    if cost != plan.cost() || solved.lower_bound > Some(cost) {
        let fault = format!("the plan costs {cost}, which contradicts its reported cost or bound");
        return Err(SolveError::FinalCheck(fault));
    }
    Ok(solved)
}
