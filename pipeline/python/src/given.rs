//! What Python gives: fields, numbers and options.

use cyclotab::{AbelianField, Context, Error, Options, Prime, Result};
use cyclotab_stages::class_groups::session::Reach;
use pyo3::prelude::*;
use std::sync::Arc;

#[pyclass(frozen, eq, from_py_object)]
#[derive(Clone, PartialEq)]
pub struct Field(pub Arc<AbelianField>);

impl From<AbelianField> for Field {
    fn from(field: AbelianField) -> Self {
        Self(Arc::new(field))
    }
}

/// A field, its name, or the conductor of a cyclotomic one.
#[derive(FromPyObject)]
pub enum Given {
    Conductor(i64),
    Built(Field),
    Name(String),
}

impl Given {
    pub fn build(self, context: &Context) -> Result<Arc<AbelianField>> {
        match self {
            Self::Conductor(n) => {
                context.run(|| AbelianField::cyclotomic(natural(n)?)).map(Arc::new)
            }
            Self::Built(field) => Ok(field.0),
            Self::Name(name) => context.field(&name).map(Arc::new),
        }
    }
}

pub fn natural(n: i64) -> Result<u64> {
    u64::try_from(n).map_err(|_| Error::Invalid(format!("{n} is negative")))
}

pub fn prime(p: i64) -> Result<Prime> {
    Prime::new(natural(p)?)
}

/// The keywords of a question.
#[derive(Default, FromPyObject)]
pub struct Keywords {
    effort: Option<i64>,
    seconds: Option<f64>,
    method: Option<String>,
    prove: bool,
}

impl Keywords {
    /// With no budget and no method, it is the context of the Rust functions that take no options.
    pub fn context(self) -> Result<Context> {
        if self.effort.is_none() && self.seconds.is_none() && self.method.is_none() {
            return Ok(Context::unbounded(Reach::USUAL).proving(self.prove));
        }
        let mut options = Options::default();
        options.effort = self.effort.map(natural).transpose()?;
        options.seconds = self.seconds;
        options.method = self.method;
        options.prove = self.prove;
        Context::new(&options)
    }
}
