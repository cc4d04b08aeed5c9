//! Results in a form that any thread can make, and their conversion to Python's objects.

use cyclotab::embedded::Typed;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt, PyList};
use rug::{Integer, integer::Order};

pub enum Datum {
    None,
    Truth(bool),
    Integer(Integer),
    Text(String),
    List(Vec<Datum>),
}

/// A list of values of any types.
macro_rules! record {
    ($($value:expr),* $(,)?) => { Datum::List(vec![$(Datum::from($value)),*]) };
}
pub(crate) use record;

macro_rules! from {
    ($variant:ident: $($kind:ty),*) => {
        $(impl From<$kind> for Datum {
            fn from(value: $kind) -> Self {
                Self::$variant(value.into())
            }
        })*
    };
}
from!(Integer: u32, u64, i64, Integer);
from!(Text: String, &str);
from!(Truth: bool);

impl<T: Into<Datum>> From<Option<T>> for Datum {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::None, Into::into)
    }
}

impl<T: Into<Datum>> From<Vec<T>> for Datum {
    fn from(values: Vec<T>) -> Self {
        values.into_iter().collect()
    }
}

impl<T: Into<Datum>> FromIterator<T> for Datum {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self::List(values.into_iter().map(Into::into).collect())
    }
}

impl From<Typed> for Datum {
    fn from(value: Typed) -> Self {
        match value {
            Typed::Missing => Self::None,
            Typed::Truth(truth) => truth.into(),
            Typed::Integer(n) => n.into(),
            Typed::List(all) => all.into(),
            Typed::Text(text) => text.into(),
        }
    }
}

/// A long integer goes by its bytes, since Python limits the digits that it reads.
fn integer<'py>(py: Python<'py>, n: &Integer) -> PyResult<Bound<'py, PyAny>> {
    if let Some(small) = n.to_i64() {
        return small.into_bound_py_any(py);
    }
    let bytes = PyBytes::new(py, &n.to_digits::<u8>(Order::Lsf));
    let size = py.get_type::<PyInt>().call_method1("from_bytes", (bytes, "little"))?;
    if *n < 0 { size.neg() } else { Ok(size) }
}

impl<'py> IntoPyObject<'py> for Datum {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match self {
            Self::None => Ok(py.None().into_bound(py)),
            Self::Truth(truth) => truth.into_bound_py_any(py),
            Self::Integer(n) => integer(py, &n),
            Self::Text(text) => text.into_bound_py_any(py),
            Self::List(values) => Ok(PyList::new(py, values)?.into_any()),
        }
    }
}
