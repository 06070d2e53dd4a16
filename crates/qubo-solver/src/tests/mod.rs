//! Each step of presolve against enumeration. `auto` would enumerate models this small, so the steps are
//! called one by one.

mod tiny;

use qubo_core::internal::{IntegerForm, Interval, Program};
use qubo_core::{Budget, Model, Solution, Status, stream};
use qubo_io::{Labels, ReadOptions};
use rand::RngExt;

use self::tiny::Tiny;
use crate::driver::portfolio::{AnyHeuristic, run};
use crate::elimination::{Proved, prove};
use crate::presolve::propagation::{Propagated, propagate};
use crate::presolve::{Expansion, Root};
use crate::searches::shared::SearchContext;
use crate::searches::{Branching, CompoundMoves, HigherOrder};
use crate::tuning::Tuning;
use crate::{Method, Settings, Solver};

struct Case {
    tiny: Tiny,
    model: Model,
    labels: Labels,
    solver: Solver,
    /// The objective of each valid assignment, the lowest first.
    objectives: Vec<f64>,
}

impl Case {
    /// Checks a solution that is claimed to be optimal, or the claim that there is none.
    #[track_caller]
    fn assert_optimum(&self, found: Option<&Solution>) {
        let found = found.filter(|own| own.objective().is_some());
        let recounted = found.and_then(|own| self.tiny.recount(&self.labels, own.bits()));
        for value in [found.map(Solution::energy), recounted] {
            assert!(
                is_same(value, self.objectives.first().copied()),
                "{value:?}, not {:?}\n{}",
                self.objectives.first(),
                self.tiny.text
            );
        }
    }

    fn with_context(&self, check: impl FnOnce(&SearchContext)) {
        check(
            &SearchContext::new(self.solver.model(), self.solver.structure(), &Tuning::default())
                .unwrap(),
        );
    }
}

fn is_same(a: Option<f64>, b: Option<f64>) -> bool {
    a.zip(b).map_or(a == b, |(a, b)| (a - b).abs() < 1e-7)
}

fn cases(count: u64) -> impl Iterator<Item = Case> {
    (0..count).filter_map(|seed| {
        let tiny = Tiny::new(seed);
        let objectives = tiny.objectives(|_| true);
        let (model, labels) = match tiny.read() {
            Ok(read) => read,
            // Without a valid point, nothing need limit an integer that has no bound.
            Err(error)
                if objectives.is_empty() && error.to_string().contains("is an integer with no") =>
            {
                return None;
            }
            Err(error) => panic!("{error}\n{}", tiny.text),
        };
        let solver = Solver::new(model.clone()).unwrap();
        // An integer without a stated bound can be too wide to enumerate.
        (model.variable_count() <= 18).then_some(Case { objectives, tiny, model, labels, solver })
    })
}

fn settings(method: Method) -> Settings {
    Settings { method, threads: Some(1), ..Settings::default() }
}

fn search(context: &SearchContext, heuristic: AnyHeuristic, sweeps: u64) -> Solution {
    run(context, &[heuristic], None, 0, &Budget::start().with_iterations(sweeps), &|_| ()).best
}

/// Every point of a program, but with 0 for the columns that are `left_out`.
fn points(program: &Program, left_out: impl Fn(usize) -> bool) -> Vec<Vec<f64>> {
    program.columns.iter().enumerate().fold(vec![Vec::new()], |points, (at, column)| {
        let [least, most]: Interval = if left_out(at) { [0.0; 2] } else { column.bounds };
        let extend = |point: Vec<f64>| {
            (least as i64..=most as i64).map(move |own| [&point[..], &[own as f64]].concat())
        };
        points.into_iter().flat_map(extend).collect()
    })
}

fn best_of(model: &Model, form: &IntegerForm, points: Vec<Vec<f64>>) -> Option<Solution> {
    points.into_iter().map(|point| model.evaluate(form.bits(point))).min_by(Solution::rank)
}

#[test]
fn the_whole_solver_proves_the_optimum_and_a_written_file_keeps_it() {
    for case in cases(600) {
        let solved = case.solver.solve(&settings(Method::Auto), &Budget::start(), &|_| ()).unwrap();
        case.assert_optimum(Some(&solved.best));
        assert!(solved.status == Status::Optimal || solved.is_impossible, "{}", case.tiny.text);
        assert!(
            solved.bound.is_none_or(|bound| case.objectives.iter().all(|own| bound <= own + 1e-9))
        );

        let mut written = Vec::new();
        qubo_io::write(&case.model, &case.labels, qubo_io::Format::Lp, &mut written).unwrap();
        let again = qubo_io::parse("again.lp", &written, &ReadOptions::default());
        let again =
            Solver::new(again.unwrap_or_else(|error| panic!("{error}\n{}", case.tiny.text)).0)
                .unwrap();
        let again = again.solve(&settings(Method::Auto), &Budget::start(), &|_| ()).unwrap();
        assert!(is_same(again.best.objective(), solved.best.objective()), "{}", case.tiny.text);
    }
}

#[test]
fn propagation_forces_only_what_an_optimum_has_and_its_dive_decides() {
    let mut forced_bits = 0;
    for case in cases(600) {
        let model = case.solver.model();
        match propagate(model, u64::MAX, &Budget::start()) {
            Propagated::Impossible => case.assert_optimum(None),
            Propagated::Forced(forced, valid) => {
                assert!(valid.is_some() || forced.is_empty(), "{}", case.tiny.text);
                forced_bits += forced.iter().flatten().count();
                let form = IntegerForm::of(model);
                let mut all = points(&form.program, |column| column >= form.integers.len());
                all.retain(|point| {
                    form.bits(point.iter().copied())
                        .iter()
                        .zip(&forced)
                        .all(|(bit, own)| own.is_none_or(|own| own == *bit))
                });
                case.assert_optimum(best_of(model, &form, all).as_ref());
            }
        }
    }
    assert!(forced_bits > 100);
}

#[test]
fn leaving_the_dependent_columns_to_their_definitions_keeps_the_optimum() {
    let mut defined_integers = 0;
    for case in cases(1000) {
        case.with_context(|context| {
            let (form, defined) = (context.form(), context.defined());
            defined_integers +=
                defined.definitions.iter().filter(|own| own.column < form.integers.len()).count();
            let is_left_out = |column| {
                column >= form.integers.len()
                    || defined.definitions.iter().any(|own| own.column == column)
            };
            let mut all = points(&defined.program, is_left_out);
            all.iter_mut().for_each(|point| defined.complete(point));
            case.assert_optimum(best_of(context.model, form, all).as_ref());
            assert!(
                case.objectives.iter().all(|own| context.bound.get() <= own + 1e-9),
                "{}",
                case.tiny.text
            );
        });
    }
    assert!(defined_integers > 400);
}

#[test]
fn compound_moves_reach_the_optimum() {
    let mut misses = 0;
    for case in cases(300) {
        case.with_context(|context| {
            let found = search(context, &CompoundMoves, 4000).objective();
            misses += usize::from(!is_same(found, case.objectives.first().copied()));
        });
    }
    assert!(misses <= 6, "{misses}");
}

#[test]
fn elimination_proves_the_optimum() {
    let mut proofs = 0;
    for case in cases(600) {
        match prove(case.solver.model(), 1 << 20) {
            Some(Proved::Optimal(bits)) => case.assert_optimum(Some(&case.model.evaluate(bits))),
            Some(Proved::Impossible) => case.assert_optimum(None),
            None => continue,
        }
        proofs += 1;
    }
    assert!(proofs > 200);
}

#[test]
fn the_relaxation_is_a_bound_and_branching_on_it_proves_the_optimum() {
    for case in cases(1500) {
        case.with_context(|context| {
            let root = Root::of(&context.form().program, u64::MAX, &Budget::start()).unwrap();
            let has_objective = root.has_objective;
            let is_bound = |own: &f64| root.bound <= if has_objective { own + 1e-9 } else { 1e-9 };
            assert!(case.objectives.iter().all(is_bound), "{}", case.tiny.text);
            if root.bound == f64::INFINITY {
                return;
            }
            _ = context.cache.root.set(root);
            let best = search(context, &Branching, if has_objective { 1_000_000 } else { 3000 });
            assert_eq!(
                best.objective().is_some(),
                !case.objectives.is_empty(),
                "{}",
                case.tiny.text
            );
            if has_objective {
                case.assert_optimum(Some(&best));
                let is_proved =
                    best.objective().unwrap_or(f64::INFINITY) <= context.bound.proves_up_to();
                assert!(is_proved || context.tabu.moves_per_iteration() == 0, "{}", case.tiny.text);
            }
        });
    }
}

#[test]
fn a_conflict_cannot_hold_and_has_no_row_to_spare() {
    let mut conflicts = 0;
    for case in cases(1500).filter(|case| case.objectives.is_empty()) {
        let solved = case.solver.solve(&settings(Method::Auto), &Budget::start(), &|_| ()).unwrap();
        assert!(solved.is_impossible && !solved.broken_rows.is_empty(), "{}", case.tiny.text);
        let names = case.labels.row_names(&solved.conflict);
        let can_hold = |left_out: &str| {
            !case
                .tiny
                .objectives(|row| row != left_out && names.iter().any(|own| own == row))
                .is_empty()
        };
        assert!(!can_hold(""), "{names:?}\n{}", case.tiny.text);
        // The oracle always keeps the rows that define helpers, which a conflict may do without.
        let is_exact = !case.tiny.text.contains("\n d");
        assert!(
            !is_exact
                || names.iter().filter(|name| name.starts_with('r')).all(|name| can_hold(name)),
            "{names:?}\n{}",
            case.tiny.text
        );
        conflicts += usize::from(is_exact && names.len() > 1);
    }
    assert!(conflicts > 20);
}

#[test]
fn the_best_solutions_are_those_of_enumeration() {
    for case in cases(400).filter(|case| !case.tiny.has_integer_helpers()) {
        let settings = Settings { solutions: 6, ..settings(Method::Auto) };
        let solved = case.solver.solve(&settings, &Budget::start(), &|_| ()).unwrap();
        assert_eq!(solved.solutions.len(), case.objectives.len().min(6), "{}", case.tiny.text);
        for (found, &wanted) in solved.solutions.iter().zip(&case.objectives) {
            assert!(
                is_same(case.tiny.recount(&case.labels, found.bits()), Some(wanted)),
                "{}",
                case.tiny.text
            );
        }
    }
}

#[test]
fn every_method_takes_every_model_and_completes_a_start() {
    for (case, seed) in cases(300).zip(0..) {
        let best =
            case.solver.solve(&settings(Method::Auto), &Budget::start(), &|_| ()).unwrap().best;
        let random = &mut stream(seed, 1);
        let start =
            Some(best.bits().iter().map(|&bit| random.random_bool(0.7).then_some(bit)).collect());
        let settings = Settings { start, ..settings(Method::ALL[1 + seed as usize % 6]) };
        let solved =
            case.solver.solve(&settings, &Budget::start().with_iterations(3000), &|_| ()).unwrap();
        case.assert_optimum(Some(&solved.best));
    }
}

#[test]
fn a_formula_multiplied_out_is_searched_to_its_optimum() {
    for seed in 0..60 {
        let random = &mut stream(seed, 2);
        let mut literal = || random.random_range(1..=12) * if random.random() { 1 } else { -1 };
        let clauses: Vec<Vec<i32>> = (0..90)
            .map(|at| (0..if at == 1 { 1 } else { 2 + at % 3 }).map(|_| literal()).collect())
            .collect();
        // Every tenth clause is hard.
        let weight = |at: usize| if at % 10 == 1 { 1000 } else { 1 + at % 7 };
        let line = |(at, own): (usize, &Vec<i32>)| {
            format!(
                "{} {} 0\n",
                weight(at),
                own.iter().map(i32::to_string).collect::<Vec<_>>().join(" ")
            )
        };
        let text = format!(
            "p wcnf 12 90 1000\n{}",
            clauses.iter().enumerate().map(line).collect::<String>()
        );
        let cost = |bits: i32| {
            let is_false = |own: &[i32]| {
                own.iter().all(|own| (bits >> (own.abs() - 1) & 1 == 1) != (*own > 0))
            };
            (0..90).filter(|&at| is_false(&clauses[at])).map(weight).sum::<usize>()
        };
        let optimum = (0..1 << 12).map(cost).min().unwrap() as f64;

        let solver = Solver::new(
            qubo_io::parse("own.wcnf", text.as_bytes(), &ReadOptions::default()).unwrap().0,
        )
        .unwrap();
        let tuning = Tuning::default();
        let context = SearchContext::new(solver.model(), solver.structure(), &tuning).unwrap();
        assert!(Expansion::of(context.defined(), usize::MAX).is_some());
        let solved = solver.solve(&settings(Method::Auto), &Budget::start(), &|_| ()).unwrap();
        assert_eq!((solved.best.objective(), solved.status), (Some(optimum), Status::Optimal));
        for heuristic in [&HigherOrder::Tabu, &HigherOrder::Anneal] {
            assert_eq!(search(&context, heuristic, 4000).objective(), Some(optimum), "seed {seed}");
        }
    }
}
