//! Adds a neighborhood of one's own to the paper's tabu search.
//!
//! The paper's move lets two cars of one model swap colors, which is four flips. Where the plan
//! could only gain if several neighbors changed together, each such swap alone looks like a loss.
//! The new move lets two whole segments swap colors, if they have the same models in the same
//! order. That keeps every constraint, and a `State` gives the cost of any set of flips, so nothing
//! more is needed. Tabu search and a descent on the new move then alternate.
//!
//! cargo run --release --example add_a_neighborhood

use std::error::Error;

use paintshop::qubo::{Cap, State, TabuSearch, TabuSettings, Variable};
use paintshop::{Budget, Formulation, Instance, InstanceBuilder, Keep, Problem, stream};
use rand::RngExt;

const LONGEST_SEGMENT: usize = 8;

/// The flips by which the segments from two cars on swap their colors; none if the segments
/// overlap, leave the line or differ in their models.
fn swap(
    day: &Instance,
    bits: &[bool],
    [first, second]: [usize; 2],
    length: usize,
) -> Option<Vec<Variable>> {
    let models = day.sequence();
    let colors = day.color_count();
    if first + length > second
        || models.get(second..second + length)? != &models[first..first + length]
    {
        return None;
    }
    // Variable i · colors + j is 1 if car i has color j, so a segment is a range of variables.
    let pairs = (0..length * colors).map(|offset| [first, second].map(|car| car * colors + offset));
    Some(pairs.filter(|&[a, b]| bits[a] != bits[b]).flatten().map(Variable::new).collect())
}

/// Makes each swap that saves a switch, in one pass over all of them.
fn descend(day: &Instance, state: &mut State) {
    for second in 0..day.car_count() {
        for first in 0..second {
            for length in 2..=LONGEST_SEGMENT {
                let Some(flips) = swap(day, state.bits(), [first, second], length) else { break };
                if state.move_cost(&flips) < 0.0 {
                    flips.into_iter().for_each(|variable| state.flip(variable));
                }
            }
        }
    }
}

/// The switches after five short tabu searches, with or without a descent after each.
fn search(day: &Instance, swaps_segments: bool) -> Result<u64, Box<dyn Error>> {
    let formulation = Formulation::new(day, Problem::Mcmcpsp, 1.0)?;
    let model = formulation.model();
    let structure = formulation.structure(Keep::OneHotKHot);
    let mut settings = TabuSettings::default();
    settings.cap = Cap::Variables;
    let tabu = TabuSearch::new(model, &structure, &settings)?;

    let mut random = stream(0, 0);
    let mut bits = tabu.random_start(&mut random);
    for _ in 0..5 {
        let outcome =
            tabu.improve(bits, &Budget::start().with_iterations(200), &mut random, &|_| ());
        // The state leaves out the penalties of the constraints that our moves keep.
        let mut state = State::new(model, outcome.best.bits().to_vec(), &structure.kept());
        if swaps_segments {
            descend(day, &mut state);
        }
        bits = state.bits().to_vec();
    }
    Ok(formulation.decode(&bits).ok_or("a move broke a constraint")?.switches())
}

/// A day on which three models come in batches of ten, with six colors.
fn day() -> Result<Instance, Box<dyn Error>> {
    let mut builder = InstanceBuilder::default();
    let mut random = stream(1, 0);
    for car in 0..300 {
        builder.add_order(
            &format!("model {}", car / 10 % 3),
            &format!("color {}", random.random_range(0..6)),
        )?;
    }
    Ok(builder.build()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let day = day()?;
    println!("Tabu search alone: {} switches", search(&day, false)?);
    println!("With swaps of segments: {} switches", search(&day, true)?);
    Ok(())
}

#[test]
fn the_new_move_keeps_the_constraints_and_saves_switches() -> Result<(), Box<dyn Error>> {
    let day = day()?;
    assert!(search(&day, true)? < search(&day, false)?);
    Ok(())
}
