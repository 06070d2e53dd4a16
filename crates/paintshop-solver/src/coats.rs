//! The filler and the base coat together.
//!
//! Both procedures have three stages: the best fillers, the best base colors on them, and the joint
//! problem. `Sequential` works on the joint problem briefly and only for its bound, and `Both` for most
//! of the budget. The first two stages are the same, so `Both` starts from the plan of `Sequential`.
//! If they give no plan, `Sequential` goes on as `Both` does.

use paintshop_model::Plan;
use paintshop_model::internal::base_problem;
use search_core::{Outcome, Stop};

use crate::job::{Effort, Job, Solver};
use crate::{Coats, SolveError, Solved};

/// The default work of a stage, against that of a solve of one coat, and that of the last stage of `Both`.
const STAGE_EFFORT: f64 = 0.25;
const JOINT_EFFORT: f64 = 0.75;
/// The share of what is left of the budget that each of the first two stages has: with `auto` and
/// `exact`, and with the paper's methods, which have no third stage.
const SHARES: [f64; 2] = [0.15, 0.3];
const PAPER_SHARES: [f64; 2] = [0.4, 1.0];
/// Under a time limit, those stages do this much work for each of its seconds, in nodes swept. That takes
/// about a sixth of the time on two cores. A stage that went by the clock would end differently each time.
const STAGE_WORK_PER_SECOND: f64 = 1e8;

/// Solves the coats that the settings name, with `search` for each problem of one coat.
pub(crate) fn solve(job: Job, search: Solver) -> Result<Solved, SolveError> {
    let Job { instance, settings, budget, .. } = job;
    let has_bound = settings.method.honors_rules();
    match settings.coats {
        Coats::One => return search(job),
        Coats::Both if !has_bound => return Err(SolveError::BothCoats(settings.method)),
        Coats::Both | Coats::Sequential => {}
    }
    let (both, fillers) = (instance.both_coats_problem()?, instance.filler_problem()?);
    let mut total = Outcome::new((), Stop::Finished, 0, 0);
    let mut stage = |job: Job, share: f64, effort: f64| {
        let left = budget.iterations().map(|limit| limit.saturating_sub(total.iterations));
        let work = left.map(|left| (left as f64 * share) as u64);
        let (budget, effort) = match budget.time_limit() {
            Some(limit) if share < 1.0 && has_bound => {
                let nodes = STAGE_WORK_PER_SECOND * limit.as_secs_f64();
                (budget.part(1.0, work).unpaced(), Effort::Nodes(nodes))
            }
            _ => (budget.part(share, work), Effort::Share(effort)),
        };
        search(Job { budget: &budget, effort, ..job }).inspect(|own| own.add_work_to(&mut total))
    };

    // The fillers, and then the base colors on them.
    let [filler_share, base_share] = if has_bound { SHARES } else { PAPER_SHARES };
    let mut sequential = None;
    if let Some(plan) = stage(job.on_subproblem(&fillers), filler_share, STAGE_EFFORT)?.plan {
        let base = base_problem(instance, &fillers, &plan)?;
        let plan = stage(job.on_subproblem(&base), base_share, STAGE_EFFORT)?.plan;
        sequential = plan.and_then(|plan| Plan::check(&both, plan.colors().to_vec()).ok());
    }
    // The best fillers can leave the base coat no plan, and then only the joint problem has one.
    let solves_jointly = settings.coats == Coats::Both || (has_bound && sequential.is_none());
    let plan = job.cheapest_known_plan(&both).into_iter().chain(sequential).min_by_key(Plan::cost);
    if let Some(plan) = &plan {
        (job.observer)(plan.cost().value());
        (job.report)(Some(plan), None);
    }

    // The joint problem.
    let start = plan.as_ref().map(Plan::colors);
    if solves_jointly {
        let joint = stage(Job { instance: &both, start, ..job }, 1.0, JOINT_EFFORT)?;
        return Ok(Solved {
            iterations: total.iterations,
            evaluations: total.evaluations,
            ..joint
        });
    }
    if !has_bound {
        return Ok(Solved::new(total.map(|()| plan), None));
    }
    let joint = stage(Job { start, ..job.on_subproblem(&both) }, 1.0, STAGE_EFFORT)?;
    Ok(Solved::new(total.map(|()| plan), joint.lower_bound))
}
