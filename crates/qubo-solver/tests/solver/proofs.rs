//! Whatever is called optimal or impossible is so in exact decimal arithmetic, and a search that is
//! cut short still gives something valid where that is easy.

use std::collections::BTreeSet;
use std::time::Duration;

use qubo_core::{Budget, ModelBuilder, Row, Status, Stream, Variable, stream};
use qubo_solver::{Method, Settings, Solver};
use rand::RngExt;

const COUNT: usize = 9;

/// A number from 10⁻⁹ to 10¹² in size, in billionths. Small and huge ones meet often.
fn number(random: &mut Stream) -> i128 {
    let power = [0, 8, 9, 21, random.random_range(0..=21)][random.random_range(0..5)];
    random.random_range(-3..=3) * 10i128.pow(power)
}

/// The float that a reader makes of it.
fn float(billionths: i128) -> f64 {
    format!("{billionths}e-9").parse().unwrap()
}

type Terms = Vec<(usize, usize, i128)>;

fn terms(count: usize, is_linear: bool, random: &mut Stream) -> Terms {
    let term = |_| {
        let first = random.random_range(0..COUNT);
        let second = random.random_range(0..COUNT);
        (first, if is_linear { first } else { second }, number(random))
    };
    (0..count).map(term).collect()
}

fn sum(terms: &Terms, bits: usize) -> i128 {
    terms.iter().filter(|term| bits >> term.0 & bits >> term.1 & 1 == 1).map(|term| term.2).sum()
}

#[test]
fn a_proof_holds_with_coefficients_from_a_billionth_to_a_trillion() {
    let mut optima = 0;
    let mut refutations = 0;
    for seed in 0..1500 {
        let random = &mut stream(seed, 0);
        let mut builder = ModelBuilder::new(COUNT);
        let as_floats = |terms: &Terms| -> Vec<_> {
            terms
                .iter()
                .map(|&(a, b, value)| (Variable::new(a), Variable::new(b), float(value)))
                .collect()
        };
        let objective = terms(random.random_range(1..25), false, random);
        as_floats(&objective)
            .into_iter()
            .for_each(|(a, b, value)| builder.add_quadratic(a, b, value));
        let mut rows = Vec::new();
        let mut is_borderline = false;
        for _ in 0..seed % 3 {
            let mut own = terms(4, seed % 2 == 0, random);
            let most = number(random);
            // A row's coefficient is one float, so two terms do not share it here.
            let mut seen = BTreeSet::new();
            own.retain(|term| seen.insert((term.0.min(term.1), term.0.max(term.1))));
            let least = if seed % 5 == 0 { float(most) } else { f64::NEG_INFINITY };
            builder.add_row(Row::quadratic(Vec::new(), as_floats(&own), least..=float(most)));
            // A row may miss by a millionth, or by a thousandth of its smallest coefficient if that is less.
            let sizes = own.iter().map(|term| term.2.abs()).filter(|&size| size > 0);
            let room = sizes.map(|size| size / 1000).fold(1000, i128::min);
            let least = if seed % 5 == 0 { most - room } else { i128::MIN };
            is_borderline |=
                (0..1 << COUNT).any(|bits| room > 0 && (sum(&own, bits) - most).abs() == room);
            rows.push((own, least..=most + room));
        }
        if is_borderline {
            continue;
        }
        let value = |bits: usize| {
            rows.iter()
                .all(|(own, range)| range.contains(&sum(own, bits)))
                .then(|| sum(&objective, bits))
        };
        let optimum = (0..1 << COUNT).filter_map(value).min();

        let solver = Solver::new(builder.build().unwrap()).unwrap();
        for method in [Method::Auto, Method::ALL[1 + seed as usize % 5]] {
            let mut settings = Settings::default();
            settings.method = method;
            settings.threads = Some(1);
            let solved =
                solver.solve(&settings, &Budget::start().with_iterations(60), &|_| ()).unwrap();
            let found =
                value(solved.best.bits().iter().rev().fold(0, |n, &bit| 2 * n + usize::from(bit)));
            assert_eq!(solved.best.objective().is_some(), found.is_some(), "{method}, seed {seed}");
            let claims = solved.status == Status::Optimal || solved.is_impossible;
            assert!(
                if claims { found == optimum } else { method != Method::Auto },
                "{method}, seed {seed}"
            );
            optima += u32::from(solved.status == Status::Optimal);
            refutations += u32::from(solved.is_impossible);
        }
    }
    assert!(optima > 1000 && refutations > 100);
}

#[test]
fn many_reads_without_time_are_valid_and_differ() {
    for count in [20, 200] {
        let random = &mut stream(0, 1);
        let mut builder = ModelBuilder::new(count);
        let all = || (0..count).map(Variable::new);
        all().for_each(|variable| builder.add_linear(variable, -1.0));
        builder.add_k_hot(all().take(8).collect(), 1, 1.0);
        builder.add_row(Row::new(
            all().map(|v| (v, random.random_range(1..4).into())).collect(),
            0.0..=9.0,
        ));
        let solver = Solver::new(builder.build().unwrap()).unwrap();
        let budget = Budget::start().with_time_limit(Duration::ZERO);
        let reads = solver.sample(vec![None; 50], &Settings::default(), &budget, &|_| ()).unwrap();
        assert!(reads.iter().all(|read| read.status != Status::NoValidSolution));
        assert!(reads.iter().map(|read| read.best.bits()).collect::<BTreeSet<_>>().len() > 3);
    }
}
