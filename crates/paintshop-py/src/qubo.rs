//! The solver behind `paintshop.dimod.Sampler`.

use std::collections::HashSet;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use qubo_core::internal::{Column, Constraint, Kind, Literal, Polynomial, Program, merge_terms};
use qubo_core::{Solution, Status};
use qubo_io::internal::{Products, build, start_bits};
use qubo_solver::internal::sample_from_parts;
use qubo_solver::{Method, Settings, Solved, Solver};

use crate::search::{Search, value_error};

/// Python has widened each row by dimod's tolerance, and has set aside this share of the row's size for the
/// rounding of sums, but no more than [`MAX_TOLERANCE`].
const TOLERANCE_SHARE: f64 = 1e-11;
const MAX_TOLERANCE: f64 = 1e-8;
/// A product of k spins is 2ᵏ terms on bits. A polynomial may have this many of those.
const MAX_SPIN_TERMS: f64 = 5e6;

/// A sum as the bytes of NumPy arrays: `uint32` for variables and `float64` for values.
#[derive(FromPyObject)]
struct Sum {
    terms: (PyBackedBytes, PyBackedBytes),
    products: (PyBackedBytes, PyBackedBytes, PyBackedBytes),
}

/// A model in the same form.
#[derive(FromPyObject)]
pub(crate) struct Arrays {
    /// For each variable, the first letter of its kind in dimod.
    kinds: String,
    /// For each variable, its least and its greatest value.
    bounds: PyBackedBytes,
    objective: Sum,
    rows: Vec<(Sum, f64, f64)>,
    /// Further terms of the objective.
    monomials: Option<Monomials>,
}

/// Terms of any order, on variables that are bits.
#[derive(FromPyObject)]
struct Monomials {
    /// The number of factors of each, and all those factors back to back.
    orders: PyBackedBytes,
    factors: PyBackedBytes,
    values: PyBackedBytes,
    /// Whether each factor stands for twice its bit less 1.
    are_spins: bool,
}

impl Monomials {
    fn add_to(&self, program: &mut Program) -> Result<(), String> {
        let expanded = || indices(&self.orders).map(|order| (order as f64).exp2()).sum::<f64>();
        if self.are_spins && expanded() > MAX_SPIN_TERMS {
            return Err(format!(
                "the products of spins are {} terms on bits, and the limit is {MAX_SPIN_TERMS}",
                expanded()
            ));
        }
        let mut sum = std::mem::take(&mut program.objective);
        let mut products = Products::default();
        let mut factors =
            indices(&self.factors).map(|column| Literal { column, is_positive: true });
        for (order, value) in indices(&self.orders).zip(floats(&self.values)) {
            let literals: Vec<Literal> = factors.by_ref().take(order).collect();
            if !self.are_spins {
                products.add(program, &mut sum, literals, value)?;
                continue;
            }
            // Each factor gives either 2x or −1.
            for subset in 0..1u32 << order {
                let taken = (0..order).filter(|at| subset >> at & 1 == 1).map(|at| literals[at]);
                let count = subset.count_ones() as i32;
                let multiple = 2f64.powi(count) * (-1f64).powi(order as i32 - count);
                products.add(program, &mut sum, taken.collect(), multiple * value)?;
            }
        }
        program.objective = Polynomial { terms: merge_terms(sum.terms), ..sum };
        Ok(())
    }
}

impl Sum {
    fn polynomial(&self) -> Polynomial {
        let pairs = indices(&self.products.0).zip(indices(&self.products.1));
        Polynomial {
            constant: 0.0,
            terms: indices(&self.terms.0).zip(floats(&self.terms.1)).collect(),
            products: pairs
                .zip(floats(&self.products.2))
                .map(|((a, b), value)| (a, b, value))
                .collect(),
        }
    }
}

impl Arrays {
    /// A variable that a message may name is called `#` and its number, which Python turns into its label.
    /// A row is called by its number.
    fn program(&self) -> Result<Program, String> {
        let bounds: Vec<f64> = floats(&self.bounds).collect();
        let column = |(number, (letter, &bounds)): (usize, (char, &[f64; 2]))| {
            let (kind, name) = match letter {
                'B' => (Kind::Binary, String::new()),
                'S' => (Kind::Spin, String::new()),
                'I' => (Kind::Integer, format!("#{number}")),
                _ => (Kind::Continuous, format!("#{number}")),
            };
            // dimod writes 10³⁰ for no bound.
            let bounds =
                bounds.map(|end| if end.abs() >= 1e20 { end * f64::INFINITY } else { end });
            Column { name, line: 0, kind, bounds }
        };
        let row = |(number, (sum, least, most)): (usize, &(Sum, f64, f64))| {
            let sum = sum.polynomial();
            let size: f64 = sum.coefficients().map(f64::abs).sum();
            let tolerance = Some((TOLERANCE_SHARE * size).min(MAX_TOLERANCE));
            Constraint { name: number.to_string(), sum, limits: [*least, *most], tolerance }
        };
        let mut program = Program {
            columns: self.kinds.chars().zip(bounds.as_chunks().0).enumerate().map(column).collect(),
            objective: self.objective.polynomial(),
            rows: self.rows.iter().enumerate().map(row).collect(),
        };
        self.monomials.iter().try_for_each(|monomials| monomials.add_to(&mut program))?;
        Ok(program)
    }
}

fn indices(bytes: &[u8]) -> impl Iterator<Item = usize> {
    bytes.as_chunks().0.iter().map(|&chunk| u32::from_ne_bytes(chunk) as usize)
}

fn floats(bytes: &[u8]) -> impl Iterator<Item = f64> {
    bytes.as_chunks().0.iter().map(|&chunk| f64::from_ne_bytes(chunk))
}

/// What the reads have found. Python gets it as a dict.
#[derive(IntoPyObject)]
pub(crate) struct Sampled {
    samples: Vec<u8>,
    /// One for each sample.
    statuses: Vec<String>,
    /// The counts of what was recovered from a matrix.
    recovered: Option<[usize; 5]>,
    bound: Option<f64>,
    /// The numbers of rows that cannot hold together.
    conflict: Option<Vec<usize>>,
}

/// Makes one read for each entry of `starts`, where `None` stands for a random start. A start and a sample each
/// have a `float64` for each variable, and in a start NaN leaves a variable open. Unless `solutions` is 0, the
/// samples are that many of the best distinct ones of all reads.
#[pyfunction]
pub(crate) fn sample(
    python: Python,
    arrays: Arrays,
    starts: Vec<Option<PyBackedBytes>>,
    solutions: usize,
    search: Search,
) -> PyResult<Sampled> {
    let mut settings = Settings::default();
    settings.method = search.method(Method::ALL.iter().copied())?;
    settings.seed = search.seed;
    settings.threads = search.threads;
    settings.solutions = solutions;
    search.run(python, |context| {
        let program = arrays.program().map_err(value_error)?;
        let (model, labels) = build(program).map_err(|fault| value_error(fault.in_words()))?;
        let bits = |start: &PyBackedBytes| {
            let values: Vec<_> =
                floats(start).map(|value| (!value.is_nan()).then_some(value)).collect();
            start_bits(&model, &labels, &values)
        };
        let starts = starts.iter().map(|start| start.as_ref().map(bits)).collect();
        let solver = Solver::new(model).map_err(value_error)?;
        let reads = sample_from_parts(&solver, starts, &settings, context.budget, context.observer);
        let reads = reads.map_err(value_error)?;

        let samples = samples(&reads, solutions);
        let values = samples.iter().flat_map(|(solution, _)| labels.values(solution.bits()));
        let conflict = reads
            .iter()
            .find(|read| read.is_impossible)
            .map(|read| labels.row_names(&read.conflict));
        Ok(Sampled {
            samples: values.flat_map(|(_, value)| value.to_ne_bytes()).collect(),
            statuses: samples.iter().map(|(_, status)| status.to_string()).collect(),
            recovered: reads.first().and_then(|read| read.recovered).map(|own| {
                [
                    own.k_hot_groups,
                    own.matrices,
                    own.at_most_one_groups,
                    own.slack_rows,
                    own.products,
                ]
            }),
            bound: reads.iter().filter_map(|read| read.bound).reduce(f64::max),
            // A row that stands for a variable's own bounds has no number.
            conflict: conflict
                .map(|names| names.iter().filter_map(|name| name.parse().ok()).collect()),
        })
    })
}

/// The `count` best distinct solutions of all reads, or the best of each read if there are none of those.
fn samples(reads: &[Solved], count: usize) -> Vec<(&Solution, Status)> {
    let mut all: Vec<&Solution> = reads.iter().flat_map(|read| &read.solutions).collect();
    if all.is_empty() {
        return reads.iter().map(|read| (&read.best, read.status)).collect();
    }
    all.sort_by(|a, b| a.rank(b));
    let mut seen = HashSet::new();
    all.retain(|solution| seen.insert(solution.bits()));
    let optimum =
        reads.iter().find(|read| read.status == Status::Optimal).map(|read| read.best.energy());
    let status = |own: &Solution| {
        if own.objective() <= optimum { Status::Optimal } else { Status::Feasible }
    };
    all.into_iter().take(count).map(|solution| (solution, status(solution))).collect()
}

/// The names that `method` takes.
#[pyfunction]
pub(crate) fn qubo_methods() -> Vec<String> {
    Method::ALL.iter().map(Method::to_string).collect()
}
