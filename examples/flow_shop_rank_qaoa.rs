//! A flow shop by QAOA on the rank of a permutation. This is a simulation.
//!
//! cargo run --release --example flow_shop_rank_qaoa
//!
//! After the chapter on indirect QAOA for flow shops in MIC 2024, doi:10.1007/978-3-031-62912-9. Thirteen
//! qubits spell a number, which is read as the rank of an order of seven jobs. The circuit's cost is
//! that number itself, H = Σ 2ʲ · (bit j), and knows no makespan. Only the classical search for the
//! angles sees makespans. H couples no qubits, so each can be simulated alone.
//!
//! Ours are the mixer, which the chapter does not give, a rank past the last wrapping around, and a plain
//! descent with restarts in place of its GRASP.

mod qaoa;

use std::f64::consts::TAU;

use paintshop::{Stream, stream};
use rand::RngExt;

/// Carlier's 7 × 7 instance, as in the chapter's table 2: each job's time on each machine.
const TIMES: [[u32; 7]; JOBS] = [
    [692, 310, 832, 630, 258, 147, 255],
    [581, 582, 14, 214, 147, 753, 806],
    [475, 475, 785, 578, 852, 2, 699],
    [23, 196, 696, 214, 586, 356, 877],
    [158, 325, 530, 785, 325, 565, 412],
    [796, 874, 214, 236, 896, 898, 302],
    [542, 205, 578, 963, 325, 800, 120],
];
const JOBS: usize = 7;
const ORDERS: usize = 5040;
const QUBITS: usize = 13;
/// As in the chapter: two layers, 80 shots to judge some angles, and 500 descents.
const LAYERS: usize = 2;
const SHOTS: usize = 80;
const DESCENTS: usize = 500;
const TRIALS: u32 = 20;
const RUNS: u64 = 11;

fn main() {
    let makespans = makespans();
    let mut runs: Vec<_> =
        (0..RUNS).map(|seed| outcome(&tune(&makespans, seed), &makespans)).collect();
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let percent = |run: usize| 100.0 * runs[run].0;
    println!("A simulation of {QUBITS} qubits, in {RUNS} runs");
    println!(
        "The chance of the optimum: from {:.2}% to {:.2}%, median {:.2}%",
        percent(0),
        percent(runs.len() - 1),
        percent(runs.len() / 2)
    );
    let mean = runs.iter().map(|run| run.1).sum::<f64>() / runs.len() as f64;
    let (even_chance, even_mean) = outcome(&[], &makespans);
    println!("The mean makespan: {mean:.0}");
    println!("Without a layer: {:.2}% and {even_mean:.0}", 100.0 * even_chance);
    let shots = DESCENTS * (TRIALS as usize + 1) * SHOTS;
    println!("Each run tuned its angles on {shots} makespans; there are only {ORDERS} orders");
}

/// The order of the jobs with this rank in the dictionary, by its digits in the factorial base.
fn order(mut rank: usize) -> Vec<usize> {
    let mut left = Vec::from_iter(0..JOBS);
    let mut block = ORDERS;
    let next = |count: usize| {
        block /= count;
        let job = left.remove(rank / block);
        rank %= block;
        job
    };
    (1..=JOBS).rev().map(next).collect()
}

fn makespan(order: &[usize]) -> u32 {
    let mut free = [0; 7];
    for &job in order {
        let mut ready = 0;
        for (free, time) in free.iter_mut().zip(TIMES[job]) {
            ready = ready.max(*free) + time;
            *free = ready;
        }
    }
    free[6]
}

/// The makespan that each measurement stands for.
fn makespans() -> Vec<f64> {
    (0..1 << QUBITS).map(|number| makespan(&order(number % ORDERS)).into()).collect()
}

/// For each qubit, the chance that it is measured as 1.
fn chances_of_one(angles: &[f64]) -> [f64; QUBITS] {
    std::array::from_fn(|qubit| {
        qaoa::evolve(&[qaoa::EVEN], &[0.0, f64::from(1 << qubit)], angles)[1].norm_sqr()
    })
}

/// The chapter's measure of some angles: the mean makespan of the shots, plus that of their best tenth.
fn judge(angles: &[f64], makespans: &[f64], random: &mut Stream) -> f64 {
    let chances = chances_of_one(angles);
    let shot = |_| {
        let bits = chances
            .iter()
            .enumerate()
            .map(|(qubit, &one)| usize::from(random.random::<f64>() < one) << qubit);
        makespans[bits.sum::<usize>()]
    };
    let mut shots: Vec<f64> = (0..SHOTS).map(shot).collect();
    shots.sort_by(f64::total_cmp);
    let mean = |shots: &[f64]| shots.iter().sum::<f64>() / shots.len() as f64;
    mean(&shots) + mean(&shots[..SHOTS / 10])
}

/// The best angles of all descents.
fn tune(makespans: &[f64], seed: u64) -> Vec<f64> {
    let random = &mut stream(seed, 0);
    let shots = &mut stream(seed, 1);
    let descent = |_| {
        let start = (0..2 * LAYERS).map(|_| random.random_range(0.0..TAU)).collect();
        qaoa::descend(start, TRIALS, [0.1, 0.001], random, |angles| judge(angles, makespans, shots))
    };
    (0..DESCENTS).map(descent).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default().0
}

/// The chance of each measurement, from the whole state.
fn chances(angles: &[f64]) -> Vec<f64> {
    let ranks: Vec<f64> = (0..1 << QUBITS).map(f64::from).collect();
    qaoa::chances(&qaoa::evolve(&[qaoa::EVEN; QUBITS], &ranks, angles))
}

/// The exact chance of the optimum, and the exact mean makespan.
fn outcome(angles: &[f64], makespans: &[f64]) -> (f64, f64) {
    let chances = chances(angles);
    (qaoa::chance_of_best(&chances, makespans), qaoa::mean(&chances, makespans))
}

#[test]
fn the_instance_has_the_optimum_and_the_costs_that_the_chapter_gives() {
    let all: Vec<u32> = (0..ORDERS).map(|rank| makespan(&order(rank))).collect();
    assert_eq!(order(3281), [5, 4, 2, 6, 7, 3, 1].map(|job| job - 1));
    assert_eq!((all[3281], all.iter().min()), (6590, Some(&6590)));
    assert_eq!(std::collections::BTreeSet::from_iter(all).len(), 1693);
}

#[test]
fn qubits_simulated_alone_give_the_chances_of_the_whole_state() {
    let angles = [0.4, 1.1, 2.3, 0.6];
    let ones = chances_of_one(&angles);
    for (number, chance) in chances(&angles).into_iter().enumerate() {
        let of_bit =
            |qubit: usize| if number >> qubit & 1 == 1 { ones[qubit] } else { 1.0 - ones[qubit] };
        assert!((chance - (0..QUBITS).map(of_bit).product::<f64>()).abs() < 1e-9);
    }
}

#[test]
fn tuned_angles_draw_shorter_schedules_than_chance_does() {
    let makespans = makespans();
    assert!(outcome(&tune(&makespans, 0), &makespans).1 < 0.95 * outcome(&[], &makespans).1);
}
