//! A job shop whose machines are sometimes out of service, as a time-indexed QUBO.
//!
//! cargo run --release --example job_shop_outages
//!
//! After Aggoune and Deleplanque's chapter on job shops with availability constraints in MIC 2024,
//! doi:10.1007/978-3-031-62912-9. Variable x(o,t) is 1 if operation o starts at time t. Its equation 11 is
//!
//! Σ t · x(end,t) + λ · (P1 + P2 + P3),
//!
//! where `end` is an operation of no length after all others. P1 says that each operation starts once.
//! P2 counts the pairs that overlap on a machine, and P3 those that are out of their job's order. An
//! outage is one more job of one operation, whose start is fixed or free within a window.
//!
//! As in the chapter, the horizon shrinks until no schedule is found. Three things are ours. `end` may
//! only start just before the horizon, which lets λ be small. A pair counts once for each period by which it
//! clashes, which shows a search the way out. And P1 is given as 1-hot constraints, which the moves keep.

use std::error::Error;
use std::ops::RangeInclusive;

use paintshop::Budget;
use paintshop::qubo::{Method, ModelBuilder, Settings, Solver, Variable};

/// Fisher and Thompson's 6 × 6 instance, ft06, whose optimum is 55: each job's machines and times.
const FT06: [[(usize, u32); 6]; 6] = [
    [(2, 1), (0, 3), (1, 6), (3, 7), (5, 3), (4, 6)],
    [(1, 8), (2, 5), (4, 10), (5, 10), (0, 10), (3, 4)],
    [(2, 5), (3, 4), (5, 8), (0, 9), (1, 1), (4, 7)],
    [(1, 5), (0, 5), (2, 5), (3, 3), (4, 8), (5, 9)],
    [(2, 9), (1, 3), (4, 5), (5, 4), (0, 3), (3, 1)],
    [(1, 3), (3, 3), (5, 9), (0, 10), (4, 4), (2, 1)],
];
/// How long before the horizon `end` may start.
const SPARE: u32 = 1;
/// The solver's work for each horizon.
const SWEEPS: u64 = 40_000;

#[derive(Clone)]
struct Operation {
    job: usize,
    machine: usize,
    time: u32,
    /// When it may start, if it is an outage.
    window: Option<RangeInclusive<u32>>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut shop = operations(&FT06);
    println!("ft06 takes {}", makespan(&shop, &schedule(&shop, 70)?));
    add_outage(&mut shop, 2, 4, 10..=10);
    add_outage(&mut shop, 4, 5, 20..=40);
    let starts = schedule(&shop, 70)?;
    println!(
        "With machine 2 out from 10 to 14, and machine 4 for 5 from a time between 20 and 40,"
    );
    println!(
        "it takes {}, and that second outage starts at {}",
        makespan(&shop, &starts),
        starts[shop.len() - 1]
    );
    Ok(())
}

fn operations<const STEPS: usize>(jobs: &[[(usize, u32); STEPS]]) -> Vec<Operation> {
    let of_job = |(job, steps): (usize, &[(usize, u32); STEPS])| {
        steps.map(|(machine, time)| Operation { job, machine, time, window: None })
    };
    jobs.iter().enumerate().flat_map(of_job).collect()
}

fn add_outage(shop: &mut Vec<Operation>, machine: usize, time: u32, window: RangeInclusive<u32>) {
    shop.push(Operation { job: shop.len(), machine, time, window: Some(window) });
}

/// As in the chapter, an outage counts like any other job.
fn makespan(shop: &[Operation], starts: &[u32]) -> u32 {
    shop.iter().zip(starts).map(|(operation, start)| start + operation.time).max().unwrap_or(0)
}

/// By how much one of two operations must move for both to have these starts; 0 if they do not clash.
/// The first comes before the second in the shop.
fn clash((first, start): (&Operation, u32), (second, later): (&Operation, u32)) -> u32 {
    let to_follow = (start + first.time).saturating_sub(later);
    if first.job == second.job {
        to_follow
    } else if first.machine == second.machine {
        to_follow.min((later + second.time).saturating_sub(start))
    } else {
        0
    }
}

/// Each operation's start in the shortest schedule found, of those that end by `horizon`.
fn schedule(shop: &[Operation], mut horizon: u32) -> Result<Vec<u32>, Box<dyn Error>> {
    let mut best = None;
    while let Some(starts) = schedule_within(shop, horizon)? {
        horizon = makespan(shop, &starts) - 1;
        best = Some(starts);
    }
    Ok(best.ok_or("no schedule was found within the horizon")?)
}

/// A schedule that ends by `horizon`, if the solver finds one.
fn schedule_within(shop: &[Operation], horizon: u32) -> Result<Option<Vec<u32>>, Box<dyn Error>> {
    // The variables: each operation with each start that leaves room for the rest of its job.
    let mut choices = Vec::new();
    for (number, own) in shop.iter().enumerate() {
        let of_job = |part: &[Operation]| -> u32 {
            part.iter().filter(|other| other.job == own.job).map(|other| other.time).sum()
        };
        let head = of_job(&shop[..number]);
        let tail = of_job(&shop[number..]);
        let is_allowed = |start: &u32| {
            start + tail <= horizon
                && own.window.as_ref().is_none_or(|window| window.contains(start))
        };
        choices.extend((head..=horizon).filter(is_allowed).map(|start| (number, start)));
        if choices.last().is_none_or(|choice| choice.0 != number) {
            return Ok(None);
        }
    }
    let earliest_end = horizon.saturating_sub(SPARE);
    let ends = |time: u32| Variable::new(choices.len() + (time - earliest_end) as usize);
    let mut builder = ModelBuilder::new(ends(horizon).index() + 1);
    // No clash can save as much time as it costs.
    let weight = f64::from(SPARE + 1);
    for number in 0..shop.len() {
        let own = (0..choices.len()).filter(|&at| choices[at].0 == number);
        builder.add_k_hot(own.map(Variable::new).collect(), 1, weight);
    }
    builder.add_k_hot((earliest_end..=horizon).map(ends).collect(), 1, weight);
    (earliest_end..=horizon)
        .for_each(|time| builder.add_linear(ends(time), (time - earliest_end).into()));

    for (at, &(number, start)) in choices.iter().enumerate() {
        let own = &shop[number];
        for (other_at, &(other, later)) in choices.iter().enumerate().skip(at) {
            // Within a job, it is enough to keep each operation before the next.
            let is_pair = other == number + 1 || own.job != shop[other].job;
            let periods = clash((own, start), (&shop[other], later));
            if is_pair && periods > 0 {
                builder.add_quadratic(
                    Variable::new(at),
                    Variable::new(other_at),
                    weight * f64::from(periods),
                );
            }
        }
        if shop.get(number + 1).is_none_or(|next| next.job != own.job) {
            (earliest_end..start + own.time)
                .for_each(|time| builder.add_quadratic(Variable::new(at), ends(time), weight));
        }
    }

    let solver = Solver::new(builder.build()?)?;
    let budget = Budget::start().with_iterations(SWEEPS);
    let mut settings = Settings::default();
    settings.method = Method::Anneal;
    // An energy below the weight has no penalty in it, and any such schedule will do.
    let best = solver.solve(&settings, &budget.with_target(SPARE.into()), &|_| ())?.best;
    let starts = choices.iter().zip(best.bits()).filter(|pair| *pair.1).map(|(choice, _)| choice.1);
    Ok(best.objective().is_some_and(|energy| energy < weight).then(|| starts.collect()))
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand::seq::SliceRandom;

    use super::*;

    /// Goes period by period, so that it shares nothing with `clash`.
    fn is_valid(shop: &[Operation], starts: &[u32]) -> bool {
        let mut busy = std::collections::HashSet::new();
        starts.iter().enumerate().all(|(at, &start)| {
            let own = &shop[at];
            let before = at.checked_sub(1);
            own.window.as_ref().is_none_or(|window| window.contains(&start))
                && before.is_none_or(|before| {
                    shop[before].job != own.job || starts[before] + shop[before].time <= start
                })
                && (start..start + own.time).all(|period| busy.insert((own.machine, period)))
        })
    }

    /// Whether the `starts` so far can be completed to a schedule that ends by `horizon`.
    fn can_end_by(shop: &[Operation], starts: &[u32], horizon: u32) -> bool {
        let Some(next) = shop.get(starts.len()) else { return true };
        (0..=horizon).filter(|start| start + next.time <= horizon).any(|start| {
            let longer = [starts, &[start]].concat();
            is_valid(shop, &longer) && can_end_by(shop, &longer, horizon)
        })
    }

    #[test]
    fn small_shops_with_outages_get_the_brute_force_optimum() {
        for seed in 0..6 {
            let random = &mut paintshop::stream(seed, 0);
            let job = |_| {
                let mut machines = [0, 1, 2];
                machines.shuffle(random);
                [machines[0], machines[1]].map(|machine| (machine, random.random_range(1..4)))
            };
            let mut shop = operations(&[(); 3].map(job));
            add_outage(&mut shop, 0, 2, 1..=1);
            add_outage(&mut shop, 1, 2, 0..=3);
            let starts = schedule(&shop, 22).unwrap();
            assert!(starts.len() == shop.len() && is_valid(&shop, &starts), "seed {seed}");
            assert!(!can_end_by(&shop, &[], makespan(&shop, &starts) - 1), "seed {seed}");
        }
    }

    #[test]
    fn ft06_gets_its_published_optimum() {
        let shop = operations(&FT06);
        let starts = schedule_within(&shop, 55).unwrap().unwrap();
        assert!(starts.len() == 36 && is_valid(&shop, &starts));
        assert_eq!(makespan(&shop, &starts), 55);
    }
}
