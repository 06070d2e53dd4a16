//! The solver behind `paintshop.dimod.Sampler`.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use qubo_core::{Model, ModelBuilder, ModelError, Row, Variable};
use qubo_solver::{Method, Settings, Solver};

use crate::search::{Search, refusal};

/// A model as the bytes of NumPy arrays: `uint32` for variables and `float64` for values.
#[derive(FromPyObject)]
pub(crate) struct Arrays {
    count: usize,
    /// Two variables and a value; a linear term names its variable twice.
    terms: (PyBackedBytes, PyBackedBytes, PyBackedBytes),
    /// Variables, their values, and the least and greatest sum.
    rows: Vec<(PyBackedBytes, PyBackedBytes, f64, f64)>,
}

impl Arrays {
    fn model(&self) -> Result<Model, ModelError> {
        let mut builder = ModelBuilder::new(self.count);
        let (firsts, seconds, terms) = &self.terms;
        for ((first, second), value) in variables(firsts).zip(variables(seconds)).zip(values(terms))
        {
            builder.add_quadratic(first, second, value);
        }
        for (members, coefficients, least, most) in &self.rows {
            builder.add_row(Row::new(
                variables(members).zip(values(coefficients)).collect(),
                *least..=*most,
            ));
        }
        builder.build()
    }
}

fn variables(bytes: &[u8]) -> impl Iterator<Item = Variable> {
    bytes.as_chunks().0.iter().map(|&chunk| Variable::new(u32::from_ne_bytes(chunk) as usize))
}

fn values(bytes: &[u8]) -> impl Iterator<Item = f64> {
    bytes.as_chunks().0.iter().map(|&chunk| f64::from_ne_bytes(chunk))
}

/// For each start, which is a byte for each variable or none: the sample and its status.
#[pyfunction]
pub(crate) fn sample(
    python: Python,
    arrays: Arrays,
    starts: Vec<Option<PyBackedBytes>>,
    search: Search,
) -> PyResult<Vec<(Vec<u8>, String)>> {
    let mut settings = Settings::default();
    (settings.method, settings.seed, settings.threads) =
        (search.method(Method::ALL.iter().copied())?, search.seed, search.threads);
    search.run(python, |budget| {
        let solver = arrays.model().and_then(Solver::new).map_err(refusal)?;
        // Variables that only the translation added start at 0.
        let bits = |start: &PyBackedBytes| {
            (0..arrays.count).map(|at| start.get(at).is_some_and(|&byte| byte != 0)).collect()
        };
        let starts = starts.iter().map(|start| start.as_ref().map(bits)).collect();
        let reads = solver.sample(starts, &settings, budget, &|_| ()).map_err(refusal)?;
        Ok(reads
            .iter()
            .map(|read| {
                (read.best.bits().iter().map(|&bit| bit.into()).collect(), read.status.to_string())
            })
            .collect())
    })
}
