//! Seeded tiny models as LP files, with an oracle that shares no code with the readers or the solver. Each
//! helper variable is written as people write it, and the oracle works it out from what it means.

use std::fmt::Write;

use qubo_core::{Model, Stream, stream};
use qubo_io::{FileError, Labels, ReadOptions};
use rand::RngExt;

/// Coefficients and variables, in twentieths, so that the oracle needs only whole numbers.
type Sum = Vec<(i64, usize)>;
const UNIT: i64 = 20;

#[derive(Clone, Debug)]
enum Meaning {
    /// It is searched, between these bounds.
    Free(i64, i64),
    /// The greatest of 0 and these sums, each less its number.
    Greatest(Vec<(Sum, i64)>),
    Total(Sum),
    Product(usize, usize),
}

pub(super) struct Tiny {
    meanings: Vec<Meaning>,
    /// The cost of each variable and of its square, in twentieths.
    costs: Vec<(i64, i64)>,
    /// The rows called `r0`, `r1` and so on, which define nothing.
    rows: Vec<(Sum, &'static str, i64)>,
    pub(super) text: String,
}

impl Tiny {
    pub(super) fn new(seed: u64) -> Self {
        let random = &mut stream(seed, 0);
        let mut writer = Writer {
            is_decimal: seed.is_multiple_of(3),
            is_coarse: seed % 9 == 3,
            ..Writer::default()
        };
        let bits = random.random_range(3..7);
        (0..bits).for_each(|_| _ = writer.variable(Meaning::Free(0, 1), "Binary", -9..10, random));
        if seed.is_multiple_of(2) {
            let least = random.random_range(-3..2);
            writer.variable(
                Meaning::Free(least, least + random.random_range(2..11)),
                "General",
                -9..10,
                random,
            );
        }
        for _ in 0..seed % 4 {
            writer.helper(bits, random);
        }
        if seed % 7 < 2 {
            let last = writer.costs.len() - 1;
            writer.costs[last].1 = UNIT;
        }
        for number in 0..random.random_range(0..5) {
            // A measure may be limited from above only, or it would not be one.
            let relation = ["<=", "<=", ">=", "="][random.random_range(0..4)];
            let sum = writer.sum(relation == "<=", random);
            let limit = writer.number(-3..9, random);
            writer.row(&format!("r{number}"), &sum, "", relation, limit);
            writer.plain_rows.push((sum, relation, limit));
        }
        writer.finish()
    }

    pub(super) fn read(&self) -> Result<(Model, Labels), FileError> {
        qubo_io::parse("tiny.lp", self.text.as_bytes(), &ReadOptions::default())
    }

    /// The objective of each assignment that keeps the rows which `counts` names, the lowest first.
    pub(super) fn objectives(&self, counts: impl Fn(&str) -> bool) -> Vec<f64> {
        let mut points = vec![Vec::new()];
        for meaning in &self.meanings {
            let extend = |point: Vec<f64>| {
                values(meaning, &point)
                    .into_iter()
                    .map(move |value| [&point[..], &[value]].concat())
            };
            points = points.into_iter().flat_map(extend).collect();
        }
        let mut all: Vec<f64> =
            points.iter().filter_map(|own| self.objective(own, &counts)).collect();
        all.sort_by(f64::total_cmp);
        all
    }

    /// The objective of a result, which must give each helper the value that it means.
    pub(super) fn recount(&self, labels: &Labels, bits: &[bool]) -> Option<f64> {
        let mut point = vec![f64::NAN; self.meanings.len()];
        labels
            .values(bits)
            .for_each(|(name, value)| point[name[1..].parse::<usize>().unwrap()] = value);
        let is_allowed = |(at, meaning)| {
            values(meaning, &point).iter().any(|own| (own - point[at] as f64).abs() < 1e-9)
        };
        let is_whole =
            self.meanings.iter().enumerate().all(|own: (usize, &Meaning)| is_allowed(own));
        self.objective(&point, |_| true).filter(|_| is_whole)
    }

    /// Whether a helper is an integer, which a search may leave above what it measures.
    pub(super) fn has_integer_helpers(&self) -> bool {
        self.text.contains("\\ integer helper")
    }

    fn objective(&self, point: &[f64], counts: impl Fn(&str) -> bool) -> Option<f64> {
        let holds = |(number, (sum, relation, limit)): (usize, &(Sum, &str, i64))| {
            let excess = total(sum, point) - decimal(*limit);
            !counts(&format!("r{number}"))
                || ((*relation == ">=" || excess < 1e-9) && (*relation == "<=" || excess > -1e-9))
        };
        let cost = |(&(own, square), value): (&(i64, i64), &f64)| {
            (decimal(own) + decimal(square) * value) * value
        };
        self.rows
            .iter()
            .enumerate()
            .all(holds)
            .then(|| self.costs.iter().zip(point).map(cost).sum())
    }
}

fn decimal(twentieths: i64) -> f64 {
    twentieths as f64 / UNIT as f64
}

fn total(sum: &Sum, point: &[f64]) -> f64 {
    sum.iter().map(|&(value, variable)| decimal(value) * point[variable]).sum()
}

fn values(meaning: &Meaning, point: &[f64]) -> Vec<f64> {
    match meaning {
        Meaning::Free(least, most) => (*least..=*most).map(|value| value as f64).collect(),
        Meaning::Greatest(sums) => {
            vec![sums.iter().map(|own| total(&own.0, point) - decimal(own.1)).fold(0.0, f64::max)]
        }
        Meaning::Total(sum) => vec![total(sum, point)],
        Meaning::Product(a, b) => vec![point[*a] * point[*b]],
    }
}

#[derive(Default)]
struct Writer {
    is_decimal: bool,
    /// Whether every number is a multiple of 1.5, which is a step that 1 does not divide.
    is_coarse: bool,
    meanings: Vec<Meaning>,
    costs: Vec<(i64, i64)>,
    plain_rows: Vec<(Sum, &'static str, i64)>,
    rows: String,
    bounds: String,
    lists: String,
}

impl Writer {
    fn number(&self, range: std::ops::Range<i64>, random: &mut Stream) -> i64 {
        if self.is_coarse {
            return 3 * UNIT / 2 * random.random_range(range);
        }
        UNIT * random.random_range(range)
            + if self.is_decimal { random.random_range(0..4) } else { 0 }
    }

    fn variable(
        &mut self,
        meaning: Meaning,
        list: &str,
        costs: std::ops::Range<i64>,
        random: &mut Stream,
    ) -> usize {
        let number = self.meanings.len();
        match meaning {
            Meaning::Free(least, most) => {
                _ = writeln!(self.bounds, " {least} <= v{number} <= {most}")
            }
            Meaning::Total(_) => _ = writeln!(self.bounds, " v{number} free"),
            _ => {}
        }
        if !list.is_empty() {
            _ = writeln!(self.lists, "{list}\n v{number}");
        }
        self.meanings.push(meaning);
        self.costs.push((self.number(costs, random), 0));
        number
    }

    /// A few variables. A measure is among them only `with_measures`, and then with a positive coefficient.
    fn sum(&self, with_measures: bool, random: &mut Stream) -> Sum {
        let mut sum = Vec::new();
        for (variable, meaning) in self.meanings.iter().enumerate() {
            let is_measure = matches!(meaning, Meaning::Greatest(_));
            let value = self.number(if is_measure { 1..4 } else { -4..6 }, random);
            if value != 0 && (variable == 0 || random.random()) && (with_measures || !is_measure) {
                sum.push((value, variable));
            }
        }
        sum
    }

    fn row(&mut self, name: &str, sum: &Sum, more: &str, relation: &str, limit: i64) {
        let terms: String = sum
            .iter()
            .map(|&(value, variable)| format!(" + {} v{variable}", decimal(value)))
            .collect();
        _ = writeln!(self.rows, " {name}: 0 v0{terms} {more} {relation} {}", decimal(limit));
    }

    fn helper(&mut self, bits: usize, random: &mut Stream) {
        let own = self.meanings.len();
        let name = format!("d{own}");
        let is_whole = !self.is_decimal && random.random_bool(0.3) && own < 7;
        let list = if is_whole { "\\ integer helper\nGeneral" } else { "" };
        match random.random_range(0..5) {
            0 => {
                let count = random.random_range(1..4);
                let sums: Vec<_> = (0..count)
                    .map(|_| (self.sum(true, random), self.number(-2..5, random)))
                    .collect();
                for (at, (sum, limit)) in sums.iter().enumerate() {
                    self.row(&format!("{name}_{at}"), sum, &format!("- v{own}"), "<=", *limit);
                }
                self.variable(Meaning::Greatest(sums), list, 1..4, random);
            }
            1 => {
                let (sum, goal) = (self.sum(false, random), self.number(0..6, random));
                self.row(&name, &sum, &format!("- v{own} + v{}", own + 1), "=", goal);
                let negated = sum.iter().map(|&(value, variable)| (-value, variable)).collect();
                self.variable(Meaning::Greatest(vec![(sum, goal)]), "", 1..4, random);
                self.variable(Meaning::Greatest(vec![(negated, -goal)]), "", 1..4, random);
            }
            2 => {
                let sum = self.sum(false, random);
                self.row(&name, &sum, &format!("- v{own}"), "=", 0);
                self.variable(Meaning::Total(sum), list, -2..3, random);
            }
            kind => {
                let a = random.random_range(0..bits - 1);
                let b = random.random_range(a + 1..bits);
                if kind == 3 {
                    self.row(&name, &vec![(UNIT, own)], &format!("+ [ - v{a} * v{b} ]"), "=", 0);
                } else {
                    self.row(&name, &vec![(UNIT, a), (UNIT, b), (-UNIT, own)], "", "<=", UNIT);
                    self.row(&format!("{name}_a"), &vec![(UNIT, own), (-UNIT, a)], "", "<=", 0);
                    self.row(&format!("{name}_b"), &vec![(-UNIT, own), (UNIT, b)], "", ">=", 0);
                }
                self.variable(Meaning::Product(a, b), "Binary", -9..10, random);
            }
        }
    }

    fn finish(self) -> Tiny {
        let Self { meanings, costs, plain_rows, rows, bounds, lists, .. } = self;
        let mut text = String::from("Minimize\n obj:");
        for (number, &(own, square)) in costs.iter().enumerate() {
            _ = write!(text, " + {} v{number}", decimal(own));
            if square != 0 {
                _ = write!(text, " + [ {} v{number} ^ 2 ] / 2", decimal(2 * square));
            }
        }
        _ = write!(text, "\nSubject To\n{rows}Bounds\n{bounds}{lists}End\n");
        Tiny { meanings, costs, rows: plain_rows, text }
    }
}
