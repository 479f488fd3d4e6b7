//! One term, for work by hand.

use crate::options::{malformed, refused};
use ateb_calculi::{Calculus, Notation};
use ateb_corpus::figures::latex;
use ateb_corpus::{Batch, Step, find_calculus};
use ateb_engine::{Redex, Store, Term};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyType;
use std::path::PathBuf;

/// A longer term is shown as text, since a notebook typesets it too slowly.
const MAX_TYPESET_BYTES: usize = 2000;

/// A term of a calculus. Terms that differ only in the names of bound variables are equal.
#[pyclass(name = "Term", module = "ateb", frozen)]
pub struct PyTerm {
    calculus: Calculus,
    /// It reads back as the very term, so no store need be kept.
    text: String,
    size: u32,
    /// The name, the path or the text by which its calculus was found.
    #[pyo3(get, name = "_origin")]
    origin: String,
}

/// A rule, and a position at which it fits. Children are numbered from 1.
#[pyclass(
    name = "Redex",
    module = "ateb",
    frozen,
    get_all,
    eq,
    skip_from_py_object
)]
#[derive(PartialEq)]
pub struct PyRedex {
    rule: String,
    path: Vec<usize>,
    /// Which match it is, from 0. Only a rule with a context has several.
    way: u32,
}

#[pymethods]
impl PyRedex {
    #[new]
    #[pyo3(signature = (rule, path, way = 0))]
    fn new(rule: String, path: Vec<usize>, way: u32) -> Self {
        PyRedex { rule, path, way }
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (String, Vec<usize>, u32)) {
        (
            py.get_type::<Self>(),
            (self.rule.clone(), self.path.clone(), self.way),
        )
    }

    fn __repr__(&self) -> String {
        match self.way {
            0 => format!("Redex({:?}, {:?})", self.rule, self.path),
            way => format!("Redex({:?}, {:?}, {way})", self.rule, self.path),
        }
    }
}

fn parse(calculus: &Calculus, store: &mut Store, text: &str) -> PyResult<Term> {
    calculus
        .parse(store, text)
        .map_err(|error| match error.stop() {
            Some(stop) => refused(stop),
            None => PyValueError::new_err(format!(
                "column {}: {error}",
                text[..error.span().start].chars().count() + 1
            )),
        })
}

impl PyTerm {
    fn of(calculus: &Calculus, origin: &str, store: &mut Store, term: Term) -> PyResult<Self> {
        let size = store.capped_size(term);
        Ok(PyTerm {
            calculus: calculus.clone(),
            origin: origin.into(),
            text: calculus.print_exactly(store, term).map_err(refused)?,
            size,
        })
    }

    fn with<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut Store, Term) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        py.detach(|| {
            let store = &mut Batch::new().store();
            let term = parse(&self.calculus, store, &self.text)?;
            let result = work(store, term)?;
            store.check().map_err(refused)?;
            Ok(result)
        })
    }
}

#[pymethods]
impl PyTerm {
    #[new]
    #[pyo3(signature = (text, calculus = None))]
    fn new(py: Python, text: String, calculus: Option<PathBuf>) -> PyResult<Self> {
        let origin = calculus
            .unwrap_or("lambda".into())
            .to_string_lossy()
            .into_owned();
        let calculus = find_calculus(&origin).map_err(malformed)?;
        py.detach(|| {
            let store = &mut Batch::new().store();
            let term = parse(&calculus, store, &text)?;
            PyTerm::of(&calculus, &origin, store, term)
        })
    }

    /// The name of its calculus.
    #[getter]
    fn calculus(&self) -> &str {
        self.calculus.name()
    }

    fn __str__(&self) -> &str {
        &self.text
    }

    fn __repr__(&self) -> String {
        format!("Term({:?}, {:?})", self.text, self.calculus.name())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (String, String)) {
        (
            py.get_type::<Self>(),
            (self.text.clone(), self.origin.clone()),
        )
    }

    fn __hash__(&self) -> u64 {
        self.size.into()
    }

    fn __eq__(&self, py: Python, other: &Self) -> PyResult<bool> {
        if self.calculus.name() != other.calculus.name() {
            return Ok(false);
        }
        self.with(py, |store, own| {
            let other = parse(&self.calculus, store, &other.text)?;
            Ok(self.calculus.canonical(store, own) == self.calculus.canonical(store, other))
        })
    }

    /// The first `limit` redexes, outermost first and from the left.
    #[pyo3(signature = (limit = 10000))]
    fn redexes(&self, py: Python, limit: usize) -> PyResult<Vec<PyRedex>> {
        let rules = self.calculus.rules();
        self.with(py, |store, term| {
            let redexes = rules.redexes(store, term, limit);
            let steps = redexes
                .iter()
                .map(|redex| Step::new(rules, store, term, redex));
            Ok(steps
                .map(|step| PyRedex::new(step.rule().into(), step.path().into(), step.way()))
                .collect())
        })
    }

    /// The term after the step that contracts `redex`.
    fn fire(&self, py: Python, redex: &PyRedex) -> PyResult<PyTerm> {
        let rules = self.calculus.rules().with_rules_on_request();
        self.with(py, |store, term| {
            let found = rules
                .find(&redex.rule)
                .and_then(|rule| Redex::at(store, term, rule, &redex.path));
            let reduct = found.and_then(|found| rules.apply(store, term, &found.in_way(redex.way)));
            let missing = || {
                PyValueError::new_err(format!(
                    "{} is not among the `redexes` of this term",
                    redex.__repr__()
                ))
            };
            PyTerm::of(
                &self.calculus,
                &self.origin,
                store,
                reduct.ok_or_else(missing)?,
            )
        })
    }

    fn _repr_latex_(&self, py: Python) -> PyResult<Option<String>> {
        if self.text.len() > MAX_TYPESET_BYTES || self.size as usize > MAX_TYPESET_BYTES {
            return Ok(None);
        }
        let formula = self.with(py, |store, term| {
            self.calculus
                .print(store, term, Notation::Latex)
                .map_err(refused)
        })?;
        Ok(Some(format!("${}$", latex::for_notebook(&formula))))
    }
}
