//! What it costs to give one car another color, and the repair of the demand by such changes.

use paintshop_model::{Color, Plan};

use super::problem::Problem;

/// What breaking a rule adds to the cost. No gain makes up for it.
const VIOLATION_COST: i64 = 1 << 44;

impl Problem<'_> {
    /// What the changeovers beside a place would add if it took a color.
    #[inline]
    pub(super) fn added_changeovers(&self, colors: &[u32], place: usize, color: u32) -> i64 {
        let cost = |from, to| match self.cost(from, to) {
            cost if cost == self.forbidden => VIOLATION_COST,
            cost => cost,
        };
        let before = if place == 0 { self.previous } else { colors[place - 1] };
        let old = colors[place];
        let onward =
            colors.get(place + 1).map_or(0, |&after| cost(color, after) - cost(old, after));
        cost(before, color) - cost(before, old) + onward
    }

    /// The same with what runs cost by their length.
    #[inline]
    pub(super) fn added_cost(&self, colors: &[u32], place: usize, color: u32) -> i64 {
        self.added_changeovers(colors, place, color) + self.cost_of_joining(colors, place, color)
            - self.cost_of_joining(colors, place, colors[place])
    }

    /// What a run's length costs with this color in a place, against the two runs that it would join.
    #[inline]
    fn cost_of_joining(&self, colors: &[u32], place: usize, color: u32) -> i64 {
        if !self.has_rule_on_runs() {
            return 0;
        }
        let cost = |run: usize| {
            let too_many = self.max_run.map_or(0, |limit| run.saturating_sub(limit));
            self.run_cost(run) + VIOLATION_COST * too_many as i64
        };
        let before = colors[..place].iter().rev().take_while(|&&own| own == color).count();
        let after = colors[place + 1..].iter().take_while(|&&own| own == color).count();
        cost(before + 1 + after) - cost(before) - cost(after)
    }
}

/// A plan near `colors`, which keep the other rules but may break the demand, so that an anneal that is cut
/// short still has one. It can fail only where a rule stands in the way. `typical` is a typical changeover.
pub(super) fn repair(problem: &Problem, mut colors: Vec<u32>, typical: f64) -> Option<Plan> {
    let instance = problem.instance;
    let quota = |(&model, &color)| Some(instance.quota(model, Color::new(color as usize))? as u32);
    let mut quotas: Vec<u32> =
        instance.sequence().iter().zip(&colors).map(quota).collect::<Option<_>>()?;
    if problem.windows.is_some() {
        return problem.plan(problem.within_windows(quotas).ok()?);
    }
    let mut surplus: Vec<i32> = problem.demand.iter().map(|cars| -cars).collect();
    quotas.iter().for_each(|&quota| surplus[quota as usize] += 1);
    let lacking_of = |model| instance.quotas_of(model).filter(|&own| surplus[own] < 0).collect();
    let mut lacking: Vec<Vec<usize>> = instance.models().map(lacking_of).collect();

    // Cars go from quotas with a surplus to quotas with a lack, the cheapest changes first. Each pass goes
    // down the line and back up, so that a run can grow at either end.
    let limits = [0.0, 0.5, 1.0, 2.0].map(|changeovers| (changeovers * typical) as i64);
    for limit in limits.into_iter().chain([VIOLATION_COST / 2]) {
        if lacking.iter().all(Vec::is_empty) {
            break;
        }
        for car in (0..problem.cars).chain((0..problem.cars).rev()) {
            if surplus[quotas[car] as usize] <= 0 {
                continue;
            }
            let lacking = &mut lacking[instance.sequence()[car].index()];
            let choices = lacking.iter().map(|&quota| (quota, instance.quotas()[quota].0));
            let costs =
                choices.filter(|&(_, color)| problem.allows(car, color)).map(|(quota, color)| {
                    let color = color.index() as u32;
                    let changeovers = problem.added_changeovers(&colors, car, color);
                    (changeovers + problem.cost_of_joining(&colors, car, color), quota, color)
                });
            // The car's own run can be very long, so it is measured once for all choices.
            if let Some((added, quota, color)) = costs.min()
                && added - problem.cost_of_joining(&colors, car, colors[car]) <= limit
            {
                surplus[quotas[car] as usize] -= 1;
                surplus[quota] += 1;
                (quotas[car], colors[car]) = (quota as u32, color);
                lacking.retain(|&own| surplus[own] < 0);
            }
        }
    }
    problem.plan(colors)
}
