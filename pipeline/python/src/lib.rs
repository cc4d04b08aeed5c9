//! The native part of the Python package. It returns plain lists, which the package's own modules
//! name.

mod datum;
mod given;
mod questions;
mod worker;

use cyclotab::{AbelianField, Error, FundamentalDiscriminant};
use cyclotab_stages::class_groups::method::NumberField;
use datum::{Datum, record};
use given::{Field, Keywords, natural, prime};
use pyo3::prelude::*;
use std::sync::Arc;
use worker::{call, exception};

fn labels(characters: &[cyclotab::PrimitiveCharacter]) -> Datum {
    characters.iter().map(ToString::to_string).collect()
}

/// Defines the functions that take no keywords. Each runs on the worker's threads.
macro_rules! functions {
    ($(fn $name:ident($($argument:ident: $kind:ty),*) -> $result:ty $body:block)*) => {
        $(#[pyfunction]
        fn $name(py: Python, $($argument: $kind),*) -> PyResult<$result> {
            let context = Keywords::default().context().map_err(exception)?;
            call(py, context, move |context| context.run(|| $body))
        })*

        fn add_functions(module: &Bound<PyModule>) -> PyResult<()> {
            $(module.add_function(wrap_pyfunction!($name, module)?)?;)*
            Ok(())
        }
    };
}

functions! {
    fn named(name: String) -> Field {
        Ok(Field(Arc::new(name.parse()?)))
    }

    fn fixed_by(conductor: i64, subgroup: Vec<i64>) -> Field {
        Ok(Field(Arc::new(AbelianField::fixed_by(natural(conductor)?, &subgroup)?)))
    }

    fn abelian_fields(conductors: Vec<i64>, degrees: Vec<i64>) -> Vec<Field> {
        let naturals = |all: Vec<i64>| all.into_iter().map(natural).collect::<cyclotab::Result<Vec<u64>>>();
        let fields = cyclotab::abelian_fields(naturals(conductors)?, naturals(degrees)?)?;
        Ok(fields.into_iter().map(Arc::new).map(Field).collect())
    }

    fn describe(field: Field) -> Datum {
        let abelian = &field.0;
        let generators = labels(&abelian.generators());
        Ok(record![abelian.conductor(), abelian.degree(), abelian.is_real(), abelian.galois_group(), generators, labels(abelian.orbits()), abelian.roots_of_unity()])
    }

    fn quadratic_field(d: i64) -> Field {
        cyclotab_stages::fields::large_quadratic::check_discriminant(&d.into())?;
        Ok(NumberField::Quadratic(&d.into()).by_characters()?.into_owned().into())
    }

    fn discriminant(field: Field) -> Datum {
        Ok(field.0.discriminant().into())
    }

    fn subfields(field: Field) -> Vec<Field> {
        Ok(field.0.subfields()?.into_iter().map(Field::from).collect())
    }

    fn subgroup(field: Field) -> Datum {
        Ok(field.0.subgroup().into())
    }

    fn polynomial(field: Field) -> Datum {
        Ok(field.0.polynomial().into())
    }

    fn h_plus(l: i64, max_order: i64, prove: bool) -> Datum {
        let found = cyclotab::h_plus(prime(l)?, natural(max_order)?, prove)?;
        let spaces: Datum = found.eigenspaces.iter().map(|space| record![space.p, space.order, space.degree, space.length, space.presentation()]).collect();
        Ok(record![found.value, found.status.to_string(), spaces])
    }

    fn h_plus_factors(conductor: i64, max_order: i64) -> Datum {
        let factors = cyclotab::h_plus_factors(natural(conductor)?, natural(max_order)?)?.into_iter();
        Ok(factors.map(|simple| record![simple.p, simple.order, simple.multiplicity, simple.character.to_string(), simple.prime, labels(&simple.subfield)]).collect())
    }

    fn character_lambda(label: String, twist: i64, p: i64) -> Datum {
        let choices = cyclotab::character_lambda(&label.parse()?, twist, prime(p)?)?.into_iter();
        Ok(choices.map(|choice| record![choice.lambda, choice.prime, choice.characters]).collect())
    }

    fn iwasawa_polynomials(label: String, twist: i64, p: i64, digits: u32) -> Datum {
        let all = cyclotab::iwasawa_polynomials(&label.parse()?, twist, prime(p)?, digits)?.into_iter();
        Ok(all.map(|polynomial| record![polynomial.to_string(), polynomial.prime, polynomial.coefficients]).collect())
    }

    fn quadratic_growth(d: i64, p: i64) -> Datum {
        let growth = cyclotab::quadratic_growth(FundamentalDiscriminant::new(d)?, prime(p)?)?;
        Ok(record![growth.lambda, growth.nu, growth.exponents])
    }

    fn gold(d: i64, first: i64, last: i64, exact_up_to: i64) -> Datum {
        let rows = cyclotab::gold(FundamentalDiscriminant::new(d)?, natural(first)?..=natural(last)?, natural(exact_up_to)?)?;
        Ok(rows.into_iter().map(|row| record![row.p, row.lambda, row.exact]).collect())
    }

    fn lambda_census(start: i64, stop: i64, p: i64) -> Datum {
        let rows = cyclotab::lambda_census(natural(start)?..natural(stop)?, prime(p)?)?;
        let column = |value: fn(&cyclotab::CensusRow) -> Datum| rows.iter().map(value).collect::<Datum>();
        Ok(record![column(|row| row.discriminant.into()), column(|row| row.label[..].into()), column(|row| row.h.into()), column(|row| row.p.into()), column(|row| row.splitting[..].into()), column(|row| row.lambda.into())])
    }

    fn irregular_indices(p: i64) -> Vec<u64> {
        cyclotab::irregular_indices(prime(p)?)
    }

    fn highly_irregular(d: i64, p: i64, prove: bool) -> Option<String> {
        Ok(cyclotab::highly_irregular(FundamentalDiscriminant::new(d)?, prime(p)?, prove)?.map(|status| status.to_string()))
    }

    fn columns(words: Vec<String>) -> Datum {
        let found = cyclotab::embedded::columns(&words).map_err(|error| {
            let cause = format!("{error:#}");
            match error.downcast_ref() {
                Some(Error::Check(_)) => Error::Check(cause),
                Some(obstacle) if obstacle.is_obstacle() => Error::Limit(cause),
                _ => Error::Invalid(cause),
            }
        })?;
        Ok(found.into_iter().map(|column| record![column.name, column.values]).collect())
    }
}

/// The whole program. The first argument is the path that runs it.
#[pyfunction]
fn main(py: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| cyclotab::embedded::run(arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Field>()?;
    module.add("LimitError", module.py().get_type::<worker::LimitError>())?;
    module.add("CheckError", module.py().get_type::<worker::CheckError>())?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    questions::add_questions(module)?;
    add_functions(module)
}
