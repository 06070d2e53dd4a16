//! Partition crossover: the best parts of two plans in one (Whitley, Hains and Howe 2009,
//! doi:10.1145/1569901.1570026).
//!
//! Two plans differ in some intervals of the line, and each interval adds its own share to the difference
//! in cost. Intervals belong to one *component* if one has cars of a quota that the other lacks. A
//! component can be taken from either plan, and every running count is then that of one of the two. So
//! each comes from the plan in which it is cheaper. Windows keep the components small.

use paintshop_model::{Color, Instance, Plan};

use super::problem::Problem;

/// What happens to a component that costs the same in both plans.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ties {
    Keep,
    Replace,
}

/// A new `plan` or, if that is no dearer, its crossover with the `best` so far. Only under windows do two plans
/// differ in small independent parts, so only there is it tried.
pub(super) fn recombined(problem: &Problem, best: Option<&Plan>, plan: Plan) -> Plan {
    let partner = best.filter(|_| problem.windows.is_some());
    let crossed = partner.and_then(|best| cross(problem.instance, best, plan.colors(), Ties::Keep));
    match crossed {
        Some(crossed) if crossed.cost() <= plan.cost() => crossed,
        _ => plan,
    }
}

/// `own`, with each component of `other` that costs less. None if there is no such component, or if the
/// result breaks a rule, such as one on the length of runs.
pub(super) fn cross(instance: &Instance, own: &Plan, other: &[Color], ties: Ties) -> Option<Plan> {
    let (own, cars) = (own.colors(), instance.car_count());
    let differs = |car: usize| own.get(car) != other.get(car);
    // An interval is known by its first car. `parents` is a union-find forest of the intervals.
    let mut parents = Vec::from_iter(0..cars);
    let mut interval_of = vec![0; cars];
    let mut gains = vec![0i64; cars];
    // For each quota, how far its two running counts are apart, and the interval that last changed that.
    let mut apart = vec![(0, 0); instance.quotas().len()];
    for car in (0..cars).filter(|&car| own[car] != other[car]) {
        let interval = if car > 0 && differs(car - 1) { interval_of[car - 1] } else { car };
        interval_of[car] = interval;
        for (colors, sign) in [(own, 1), (other, -1)] {
            // While a quota's counts are apart, the intervals that touch it must go together.
            let quota = instance.quota(instance.sequence()[car], colors[car])?;
            let (count, latest) = apart[quota];
            if count != 0 {
                let [a, b] = [latest, interval].map(|interval| root(&mut parents, interval));
                parents[a] = b;
            }
            apart[quota] = (count + sign, interval);
            // An interval pays for the changeover into each of its cars, and out of its last.
            let cost = |from, to| sign * instance.changeover(from, to).ticks() as i64;
            let before = car.checked_sub(1).map(|at| colors[at]).or(instance.previous_color());
            gains[interval] += before.map_or(0, |from| cost(from, colors[car]));
            if car + 1 < cars && !differs(car + 1) {
                gains[interval] += cost(colors[car], colors[car + 1]);
            }
        }
    }
    for interval in 0..cars {
        let gain = std::mem::take(&mut gains[interval]);
        gains[root(&mut parents, interval)] += gain;
    }
    let least_gain = if ties == Ties::Replace { 0 } else { 1 };
    let color = |car: usize| {
        let is_taken =
            own[car] != other[car] && gains[root(&mut parents, interval_of[car])] >= least_gain;
        if is_taken { other[car] } else { own[car] }
    };
    let colors: Vec<Color> = (0..cars).map(color).collect();
    (colors != own).then(|| Plan::check(instance, colors).ok())?
}

/// The interval that stands for a component.
fn root(parents: &mut [usize], mut interval: usize) -> usize {
    while parents[interval] != interval {
        parents[interval] = parents[parents[interval]];
        interval = parents[interval];
    }
    interval
}
