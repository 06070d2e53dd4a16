//! Integer variables against trying every value.

use qubo_core::internal::{IntegerForm, Polynomial};
use qubo_core::{Budget, Expression, Integer, ModelBuilder, Stream, stream};
use qubo_solver::{Settings, Solver};
use rand::RngExt;

/// Terms on three integers, of which the number 3 stands for none.
type Terms = Vec<(usize, usize, i64)>;

fn terms(random: &mut Stream) -> Terms {
    (0..6)
        .map(|_| {
            (random.random_range(0..3), random.random_range(0..4), random.random_range(-5..=5))
        })
        .collect()
}

fn sum(terms: &Terms, values: [i64; 3]) -> i64 {
    terms.iter().map(|&(a, b, value)| value * values[a] * values.get(b).unwrap_or(&1)).sum()
}

fn expression(terms: &Terms, integers: &[Integer; 3]) -> Expression {
    let mut expression = Expression::default();
    for &(a, b, value) in terms {
        match integers.get(b) {
            Some(other) => expression.add_product(&integers[a], other, value as f64),
            None => expression.add(&integers[a], value as f64),
        }
    }
    expression
}

fn at(sum: &Polynomial, values: [i64; 3]) -> f64 {
    let products = sum.products.iter().map(|&(a, b, value)| value * (values[a] * values[b]) as f64);
    sum.constant
        + sum.terms.iter().map(|&(a, value)| value * values[a] as f64).chain(products).sum::<f64>()
}

#[test]
fn small_and_wide_ranges_reach_the_optimum_and_read_back_as_they_were_stated() {
    for seed in 0..60 {
        let random = &mut stream(seed, 0);
        let mut builder = ModelBuilder::new(0);
        let integers = [9, 40, 400].map(|widest| {
            let least = random.random_range(-20..20);
            builder.add_integer(least..=least + random.random_range(1..widest)).unwrap()
        });
        let objective = terms(random);
        let row = terms(random);
        let most = sum(&row, integers.clone().map(|integer| random.random_range(integer.range())));
        builder.add_expression(expression(&objective, &integers));
        builder.add_row(expression(&row, &integers).within(f64::NEG_INFINITY..=most as f64));
        let model = builder.build().unwrap();

        let form = IntegerForm::of(&model);
        let [x, y, z] = integers.clone().map(|integer| integer.range());
        let mut optimum = i64::MAX;
        for values in x
            .flat_map(|a| y.clone().map(move |b| (a, b)))
            .flat_map(|(a, b)| z.clone().map(move |c| [a, b, c]))
        {
            let slack = most - sum(&row, values);
            optimum = if slack >= 0 { optimum.min(sum(&objective, values)) } else { optimum };
            assert_eq!(at(&form.program.objective, values), sum(&objective, values) as f64);
            assert_eq!(
                form.program.rows[0].limits[1] - at(&form.program.rows[0].sum, values),
                slack as f64
            );
        }
        let budget = Budget::start().with_iterations(200_000).with_target(optimum as f64);
        let best =
            Solver::new(model).unwrap().solve(&Settings::default(), &budget, &|_| ()).unwrap().best;
        assert_eq!(best.objective(), Some(optimum as f64), "seed {seed}");
        assert_eq!(sum(&objective, integers.map(|integer| integer.value(best.bits()))), optimum);
    }
}

#[test]
fn every_value_has_bits_and_no_bits_leave_the_range() {
    for span in 0..70 {
        let mut builder = ModelBuilder::new(0);
        let integer = builder.add_integer(-3..=span - 3).unwrap();
        let model = builder.build().unwrap();
        let mut bits = vec![false; model.variable_count()];
        for value in -5..span {
            integer.set(&mut bits, value);
            assert_eq!(integer.value(&bits), value.clamp(-3, span - 3));
            assert!(model.evaluate(bits.clone()).objective().is_some());
        }
    }
}
