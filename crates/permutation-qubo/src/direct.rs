//! The methods that solve the whole problem as one QUBO.

use std::ops::Range;
use std::time::Duration;

use khot_tabu::{TabuSearch, TabuSettings};
use qubo_core::{Model, Outcome, Structure, Weight};
use qubo_solver::Method::{Anneal, ScatterSearch};
use qubo_solver::{DigitalAnnealer, Solver};
use rand::RngExt;
use search_core::{Budget, Observer, Stop, stream};

use crate::{Encoding, Formulation, FormulationError, Kind, Method, Problem, Settings, SolveError};

/// Building and expanding one coupling takes about this long, and cannot be cut short.
const SET_UP_PER_COUPLING: Duration = Duration::from_nanos(100);

/// The Digital Annealer's least iterations, which matter on a tiny model.
const MIN_ITERATIONS: u64 = 20_000;
/// The most flips that the Digital Annealer or tabu search evaluates if the budget has no limit.
const DEFAULT_TRIALS: u64 = 1_000_000_000;
/// The tenures of tabu search, and the iterations of one of its runs for each variable.
const TENURES: Range<f64> = 12.0..40.0;
const RUN_LENGTH_PER_VARIABLE: u64 = 5;

/// The permutation of the lowest energy; an empty order if that is no permutation.
pub(crate) fn solve(
    problem: &Problem,
    settings: &Settings,
    budget: &Budget,
    observer: Observer,
) -> Result<Outcome<Vec<usize>>, SolveError> {
    let couplings = Formulation::coupling_count(problem, settings.encoding)?;
    if budget.time_left().is_some_and(|left| left < SET_UP_PER_COUPLING.mul_f64(couplings)) {
        return Ok(Outcome::new(Vec::new(), Stop::TimeLimit, 0, 0));
    }
    // A huge weight would make the energies too large to add up exactly. A search may round them, since
    // only its permutation is kept. So the unit is the least power of two that brings them to 2⁴⁹ or below.
    let max_energy = |penalty: f64| 16.0 * penalty * (problem.size() as f64 + 1.0).powi(3);
    let unit = |penalty| (max_energy(penalty).log2().ceil() - 49.0).max(0.0).exp2();
    let formulation = Formulation::in_units(problem, settings.encoding, settings.penalty, unit)?;
    let expanded = || formulation.model().expanded().map_err(FormulationError::from);
    // Whether each energy that the search reports is the cost of a permutation. With other methods the
    // bits may be invalid, and a flow shop's energy is no makespan.
    let is_objective = settings.method == Method::ScatterSearch
        && settings.encoding == Encoding::OneHot
        && problem.kind() != Kind::FlowShop
        && formulation.unit == 1.0;
    let observer: Observer = if is_objective { observer } else { &|_| () };

    let outcome = if settings.method == Method::DigitalAnnealer {
        digital_anneal(problem, &expanded()?, formulation.unit, settings, budget)
    } else if settings.method == Method::Tabu {
        flip_tabu(&expanded()?, settings, budget)
    } else {
        let mut qubo = qubo_solver::Settings::default();
        (qubo.seed, qubo.threads) = (settings.seed, settings.threads);
        let keeps_constraints = settings.method == Method::ScatterSearch;
        qubo.method = if keeps_constraints { ScatterSearch } else { Anneal };
        let model = if keeps_constraints { formulation.model().clone() } else { expanded()? };
        let solved =
            Solver::new(model).map_err(FormulationError::from)?.solve(&qubo, budget, observer)?;
        // The QUBO's optimum need not be the problem's.
        let is_false_proof = solved.stop == Stop::Optimal && !is_objective;
        let stop = if is_false_proof { Stop::Finished } else { solved.stop };
        Outcome::new(solved.best, stop, solved.iterations, solved.evaluations)
    };
    Ok(outcome.map(|best| formulation.decode(best.bits()).unwrap_or_default()))
}

/// Table 2 of Ayodele 2022 gives the two temperatures. The rest is ours, and fitted to its tables 5 to 7:
/// M² iterations for M variables, over which the anneal cools and the offset could grow to the first
/// temperature. Cooling by 0.1% in each iteration, as in its text, freezes any model within about 10,000.
fn digital_anneal(
    problem: &Problem,
    model: &Model,
    unit: f64,
    settings: &Settings,
    budget: &Budget,
) -> Outcome {
    let vlm = Weight::Vlm.resolve(|| problem.weights());
    let [hot, cold] = [(settings.temperature * vlm).max(1.0), 1.0].map(|cost| cost / unit);
    let variables = model.variable_count().max(1) as u64;
    let whole = variables.pow(2).max(MIN_ITERATIONS);
    let by_default =
        if budget.time_limit().is_some() { whole } else { whole.min(DEFAULT_TRIALS / variables) };
    let iterations = budget.iterations().unwrap_or(by_default);
    let rate = hot / whole.min(iterations).max(1) as f64;
    let budget = budget.clone().with_iterations(iterations);
    let random = &mut stream(settings.seed, 0);
    let start = model.variables().map(|_| random.random()).collect();
    DigitalAnnealer::new(hot, cold, None, rate).anneal(model, start, &budget, random, &|_| ())
}

/// Tabu search on one thread. Like the solver in the chapter on encodings, it makes a flip in every
/// iteration, whatever it costs. Any one tenure cycles on some tours, so the search restarts from the
/// best bits again and again, each time with a new tenure. The tenures and the restarts are ours.
fn flip_tabu(model: &Model, settings: &Settings, budget: &Budget) -> Outcome {
    let variables = model.variable_count().max(1) as u64;
    let by_default = (DEFAULT_TRIALS / (variables + 500)).min(1_000 * variables);
    let budget = budget.clone().or_iterations(by_default);
    let random = &mut stream(settings.seed, 0);
    let mut bits = vec![false; model.variable_count()];
    let mut iterations = 0;
    let mut evaluations = 0;
    loop {
        let mut run = TabuSettings::default();
        run.tenure = (random.random_range(TENURES) / variables as f64).min(0.25);
        let tabu = TabuSearch::new(model, &Structure::default(), &run)
            .expect("the tenure is a share, and there is no structure to check");
        // An energy here is no objective, so no target applies to it.
        let share =
            budget.share(iterations, 1, RUN_LENGTH_PER_VARIABLE * variables).without_target();
        let found = tabu.improve(bits, &share, random, &|_| ());
        iterations += found.iterations;
        evaluations += found.evaluations;
        let stuck = (found.iterations == 0).then_some(found.stop);
        if let Some(stop) = budget.exhausted(iterations, None).or(stuck) {
            return Outcome::new(found.best, stop, iterations, evaluations);
        }
        bits = found.best.bits().to_vec();
    }
}
