//! The solver behind `paintshop.dimod.Sampler`.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use qubo_core::internal::Polynomial;
use qubo_io::internal::{Column, Constraint, Kind, Program};
use qubo_solver::{Method, Settings, Solved, Solver};

use crate::search::{Search, value_error};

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
    fn program(&self) -> Program {
        let bounds: Vec<f64> = floats(&self.bounds).collect();
        let column = |(number, (letter, &bounds)): (usize, (char, &[f64; 2]))| {
            let (kind, name) = match letter {
                'B' => (Kind::Binary, String::new()),
                'S' => (Kind::Spin, String::new()),
                'I' => (Kind::Integer, format!("#{number}")),
                _ => (Kind::Continuous, format!("#{number}")),
            };
            Column { name, line: 0, kind, bounds }
        };
        let row = |(sum, least, most): &(Sum, f64, f64)| Constraint {
            name: String::new(),
            sum: sum.polynomial(),
            limits: [*least, *most],
        };
        Program {
            columns: self.kinds.chars().zip(bounds.as_chunks().0).enumerate().map(column).collect(),
            objective: self.objective.polynomial(),
            maximizes: false,
            rows: self.rows.iter().map(row).collect(),
        }
    }
}

fn indices(bytes: &[u8]) -> impl Iterator<Item = usize> {
    bytes.as_chunks().0.iter().map(|&chunk| u32::from_ne_bytes(chunk) as usize)
}

fn floats(bytes: &[u8]) -> impl Iterator<Item = f64> {
    bytes.as_chunks().0.iter().map(|&chunk| f64::from_ne_bytes(chunk))
}

/// The samples, a status for each, and the counts of what was recovered from the matrix.
type Sampled = (Vec<u8>, Vec<String>, Option<[usize; 4]>);

/// Makes one read for each entry of `starts`, where `None` stands for a random start. A start and a
/// sample each have a `float64` for each variable.
#[pyfunction]
pub(crate) fn sample(
    python: Python,
    arrays: Arrays,
    starts: Vec<Option<PyBackedBytes>>,
    search: Search,
) -> PyResult<Sampled> {
    let mut settings = Settings::default();
    settings.method = search.method(Method::ALL.iter().copied())?;
    settings.seed = search.seed;
    settings.threads = search.threads;
    search.run(python, |context| {
        let (model, labels) =
            arrays.program().build().map_err(|fault| value_error(fault.in_words()))?;
        let solver = Solver::new(model).map_err(value_error)?;
        let bits = |start: &PyBackedBytes| {
            let mut bits = vec![false; solver.model().variable_count()];
            labels.set(&floats(start).collect::<Vec<_>>(), &mut bits);
            bits
        };
        let starts = starts.iter().map(|start| start.as_ref().map(bits)).collect();
        let reads: Vec<Solved> = solver
            .sample(starts, &settings, context.budget, context.observer)
            .map_err(value_error)?;
        let values = reads.iter().flat_map(|read| labels.values(read.best.bits()));
        let found = reads.first().and_then(|read| read.recovered);
        Ok((
            values.flat_map(|(_, value)| value.to_ne_bytes()).collect(),
            reads.iter().map(|read| read.status.to_string()).collect(),
            found.map(|found| {
                [found.k_hot_groups, found.matrices, found.at_most_one_groups, found.slack_rows]
            }),
        ))
    })
}

/// The names that `method` takes.
#[pyfunction]
pub(crate) fn qubo_methods() -> Vec<String> {
    Method::ALL.iter().map(Method::to_string).collect()
}
