//! Results as Python objects.

use ateb_corpus::figures::{Report, draw_graph};
use ateb_corpus::jobs::ExploreRecord;
use ateb_corpus::{Record, Value};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyAttributeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use std::sync::Arc;

/// One result. Its attributes are the fields of the command's JSON, with every count an exact `int`.
#[pyclass(name = "Record", module = "ateb", frozen, skip_from_py_object)]
#[derive(Clone)]
pub struct PyRecord {
    record: Arc<dyn Record>,
    columns: &'static [&'static str],
    graph: Option<Arc<ExploreRecord>>,
}

impl PyRecord {
    pub fn new<R: Record>(record: R) -> Self {
        PyRecord {
            record: Arc::new(record),
            columns: R::columns(),
            graph: None,
        }
    }

    pub fn with_graph(record: ExploreRecord) -> Self {
        let record = Arc::new(record);
        PyRecord {
            record: record.clone(),
            columns: ExploreRecord::columns(),
            graph: Some(record),
        }
    }
}

fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Bool(truth) => truth.into_bound_py_any(py),
        Value::Integer(count) => match count.to_u64() {
            Some(word) => word.into_bound_py_any(py),
            None => count.to_big().into_bound_py_any(py),
        },
        // A float would be infinite.
        Value::Decimal(decimal) if !decimal.to_f64().is_finite() => {
            decimal.whole().to_big().into_bound_py_any(py)
        }
        Value::Decimal(decimal) => decimal.to_f64().into_bound_py_any(py),
        Value::Text(text) => text.as_ref().into_bound_py_any(py),
        Value::List(items) => {
            let items = items.iter().map(|item| to_python(py, item));
            items.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Value::Object(entries) => {
            let object = PyDict::new(py);
            for (name, value) in entries {
                object.set_item(name.as_ref(), to_python(py, value)?)?;
            }
            Ok(object.into_any())
        }
        _ => Ok(py.None().into_bound(py)),
    }
}

#[pymethods]
impl PyRecord {
    /// Fields are looked up first, since a failed search for a method would cost more than the rest.
    fn __getattribute__<'py>(this: &Bound<'py, Self>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let py = this.py();
        let columns = this.get().columns;
        if !columns.contains(&name) {
            let missing = |_| {
                PyAttributeError::new_err(format!(
                    "this record has no `{name}`; its fields are {}",
                    columns.join(", ")
                ))
            };
            return py
                .get_type::<PyAny>()
                .call_method1("__getattribute__", (this, name))
                .map_err(missing);
        }
        let mut found = Value::Null;
        this.get().record.visit(&mut |own, value| {
            if own == name {
                found = value;
            }
        });
        to_python(py, &found)
    }

    fn __dir__(&self) -> Vec<&str> {
        [self.columns, &["to_dict", "to_json", "draw"]].concat()
    }

    fn __repr__(&self) -> String {
        format!(
            "Record({})",
            ateb_corpus::internal::words::shortened(&self.record.to_json(), 2000)
        )
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.record.to_json() == other.record.to_json()
    }

    /// The fields that the command's JSON has.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let mut fields = Vec::new();
        self.record
            .visit(&mut |name, value| fields.push((name.into(), value)));
        to_python(py, &Value::Object(fields))
    }

    /// The command's line of JSON.
    fn to_json(&self) -> String {
        self.record.to_json()
    }

    /// The graph of a record of `explore`, in the format that its `graph` option named.
    fn draw(&self, py: Python) -> Option<String> {
        py.detach(|| draw_graph(self.graph.as_ref()?))
    }

    fn _repr_svg_(&self, py: Python) -> Option<String> {
        self.draw(py).filter(|picture| picture.starts_with("<svg"))
    }
}

/// A sequence of records with its figures: the groups of `measure`, or the worst terms of a hunt.
#[pyclass(module = "ateb", frozen, sequence)]
pub struct Measurement {
    records: Py<PyList>,
    report: Report,
}

impl Measurement {
    pub fn new(py: Python, records: Vec<PyRecord>, report: Report) -> PyResult<Self> {
        Ok(Measurement {
            records: PyList::new(py, records)?.unbind(),
            report,
        })
    }
}

#[pymethods]
impl Measurement {
    fn __len__(&self, py: Python) -> usize {
        self.records.bind(py).len()
    }

    fn __getitem__<'py>(&self, index: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.records.bind(index.py()).as_any().get_item(index)
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        Ok(self.records.bind(py).try_iter()?.into_any())
    }

    fn __repr__(&self, py: Python) -> String {
        format!("Measurement({})", self.records.bind(py))
    }

    /// The plot called `name`, such as "by-size" or "histogram", as SVG.
    fn plot(&self, name: &str) -> PyResult<String> {
        let plots = self.report.plots();
        let names: Vec<&str> = plots.iter().map(|plot| plot.name()).collect();
        let missing = || {
            PyValueError::new_err(format!(
                "there is no plot `{name}`; the plots are {}",
                names.join(", ")
            ))
        };
        Ok(plots
            .iter()
            .find(|plot| plot.name() == name)
            .ok_or_else(missing)?
            .to_svg())
    }

    /// The page that `--report` writes.
    fn to_html(&self) -> String {
        self.report.to_html()
    }

    fn _repr_svg_(&self) -> Option<String> {
        self.plot("by-size")
            .ok()
            .or_else(|| Some(self.report.plots().first()?.to_svg()))
    }
}
