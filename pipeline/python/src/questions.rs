//! The native functions that take keywords. Each asks a [`Context`], as the commands do.

use crate::datum::{Datum, record};
use crate::given::{Given, Keywords, natural, prime};
use crate::worker::{call, exception};
use cyclotab::{
    Answer, Certificate, ClassGroup, Context, Error, Generator, Group, LSeries, PAdicNumber, Power,
    Result, Units,
};
use cyclotab_stages::class_groups::method::NumberField;
use cyclotab_stages::fields::naming::large_quadratic_discriminant;
use pyo3::prelude::*;

fn group(group: Group) -> Datum {
    record![group.order, group.structure, group.at_least]
}

/// The entries of Python's `ClassGroup`. With no value, the status says what is known.
fn whole_group(answer: Answer<ClassGroup>) -> Datum {
    let Some(found) = answer.value else {
        let status = answer.obstacle.map(|obstacle| format!("open: {obstacle}"));
        let nothing = || Datum::List(Vec::new());
        return record![Datum::None, Datum::None, nothing(), Datum::None, nothing(), status];
    };
    let status = found.status();
    let Group { order, structure, at_least, .. } = found.group;
    record![order, structure, at_least, found.h_plus, found.open_primes, status]
}

/// A quadratic field can have a class group, and be too large for its characters.
fn class_group_of(field: Given, context: &Context) -> Result<Answer<ClassGroup>> {
    ask(field, context, |field| context.whole(field, |_, group| group))
}

/// Asks a question of a field that may be so large.
fn ask<T>(
    field: Given,
    context: &Context,
    question: impl FnOnce(NumberField) -> Result<T>,
) -> Result<T> {
    if let Given::Name(name) = &field
        && let Some(d) = context.search(|| large_quadratic_discriminant(name))?
    {
        return question(NumberField::Quadratic(&d));
    }
    question(NumberField::Abelian(&*field.build(context)?))
}

fn product(powers: Vec<Power>) -> Datum {
    powers.into_iter().map(|power| record![power.base, power.exponent]).collect()
}

fn p_adic(number: PAdicNumber) -> Datum {
    let valuation = number.valuation.map(|valuation| valuation.to_string());
    record![number.approximation.coordinates, number.approximation.denominator, valuation]
}

fn lines_of<T>(mut answer: Answer<T>) -> Result<Vec<String>> {
    let certificates = std::mem::take(&mut answer.certificates);
    if certificates.is_empty() {
        let obstacle = answer.obstacle.map(|obstacle| obstacle.to_string());
        return Err(Error::Limit(obstacle.unwrap_or("there is nothing to certify".into())));
    }
    let line = |certificate| {
        serde_json::to_string(certificate).map_err(|error| Error::Check(error.to_string()))
    };
    certificates.iter().map(line).collect()
}

/// Defines the functions. The first argument of each names its context, which Python gives as keywords.
macro_rules! questions {
    ($(fn $name:ident($context:ident $(, $argument:ident: $kind:ty)*) -> $result:ty $body:block)*) => {
        $(#[pyfunction]
        fn $name(py: Python, keywords: Keywords $(, $argument: $kind)*) -> PyResult<$result> {
            call(py, keywords.context().map_err(exception)?, move |$context| $body)
        })*

        pub fn add_questions(module: &Bound<PyModule>) -> PyResult<()> {
            $(module.add_function(wrap_pyfunction!($name, module)?)?;)*
            Ok(())
        }
    };
}

questions! {
    fn h_minus(context, field: Given, factoring: Option<u64>) -> Datum {
        let found = context.h_minus(&*field.build(context)?)?.into_value()?;
        let mut candidates = Vec::new();
        for (_, h) in found.candidates() {
            let factors = context.run(|| Ok(factoring.map(|effort| found.factor(&h, effort))))?;
            let factor = |(q, (e, kind))| record![q, e, format!("{kind:?}")];
            let factors: Datum = factors.unwrap_or_default().into_iter().map(factor).collect();
            candidates.push(record![h, factors]);
        }
        Ok(candidates.into())
    }

    fn exact_h_plus(context, conductor: i64) -> Datum {
        let found = context.exact_h_plus(natural(conductor)?)?.value;
        Ok(found.into_iter().map(|h| record![h.value, h.assumes_grh]).collect())
    }

    fn quadratic_class_group(context, digits: String) -> Datum {
        let unread = |_| Error::Invalid(format!("{digits} is no integer"));
        Ok(whole_group(context.large_quadratic_class_group(&digits.parse().map_err(unread)?)?))
    }

    fn class_group(context, field: Given) -> Datum {
        Ok(whole_group(class_group_of(field, context)?))
    }

    fn narrow_class_group(context, field: Given) -> Datum {
        Ok(whole_group(ask(field, context, |field| context.narrow(field))?))
    }

    fn order_class_group(context, d: i64, is_narrow: bool) -> Datum {
        Ok(context.order_class_group(d, is_narrow)?.into_value()?.into())
    }

    fn units(context, field: Given, digits: u32) -> Datum {
        let found = ask(field, context, |field| context.units_of(field, digits))?.into_value()?;
        let Units { regulator, roots_of_unity, signature_rank, circular_index, rests_on, .. } = found;
        Ok(record![regulator, roots_of_unity, signature_rank, circular_index, rests_on.to_string()])
    }

    fn fundamental_units(context, field: Given) -> Datum {
        let found = ask(field, context, |field| context.fundamental_units_of(field))?.into_value()?;
        let units: Datum = found.units.into_iter().map(product).collect();
        Ok(record![units, found.polynomial, found.rests_on.to_string()])
    }

    fn class_group_generators(context, field: Given) -> Datum {
        let found = ask(field, context, |field| context.generators_of(field))?.into_value()?;
        let mut generators = Vec::new();
        for Generator { order, ideal, images, .. } in found.generators {
            let images: Datum = images.into_iter().map(Datum::from).collect();
            generators.push(record![order, product(ideal), images]);
        }
        Ok(record![generators, found.automorphisms, found.polynomial, found.rests_on.to_string()])
    }

    fn ideal_class(context, field: Given, p: i64) -> Datum {
        let answer = context.ideal_class(&*field.build(context)?, prime(p)?)?;
        let status = answer.rests_on.to_string();
        let found = answer.into_value()?;
        let generator = product(found.generator.unwrap_or_default());
        Ok(record![found.ideal, found.order, found.exponents, generator, found.polynomial, status])
    }

    fn p_rational(context, field: Given, p: i64) -> Datum {
        let field = field.build(context)?;
        let found = context.run(|| cyclotab::p_rational(&field, prime(p)?))?;
        Ok(record![found.is_rational, found.torsion_order])
    }

    fn minus_growth(context, field: Given, p: i64) -> Datum {
        let field = field.build(context)?;
        let growth = context.run(|| cyclotab::minus_growth(&field, prime(p)?))?;
        Ok(record![growth.lambda, growth.nu, growth.exponents])
    }

    fn layer(context, field: Given, p: i64, n: u32) -> String {
        let field = field.build(context)?;
        Ok(NumberField::Abelian(&context.run(|| field.layer(prime(p)?, n))?).to_string())
    }

    fn l_value(context, label: String, twist: i64, p: i64, s: String, digits: u32) -> Datum {
        let s = s.parse().map_err(|_| Error::Invalid(format!("{s} is no fraction")))?;
        let all = context.run(|| cyclotab::l_value(&label.parse()?, twist, prime(p)?, &s, digits))?;
        Ok(all.into_iter().map(|found| record![found.prime, p_adic(found.value), p_adic(found.derivative)]).collect())
    }

    fn l_series(context, label: String, twist: i64, p: i64, terms: u32, digits: u32) -> Datum {
        let all = context.run(|| cyclotab::l_series(&label.parse()?, twist, prime(p)?, terms, digits))?;
        let series = |found: LSeries| record![found.prime, found.coefficients.into_iter().map(p_adic).collect::<Datum>()];
        Ok(all.into_iter().map(series).collect())
    }

    fn l_zeros(context, label: String, twist: i64, p: i64, digits: u32) -> Datum {
        let all = context.run(|| cyclotab::l_zeros(&label.parse()?, twist, prime(p)?, digits))?;
        Ok(all.into_iter().map(|found| record![found.prime, found.zeros]).collect())
    }

    fn bernoulli_number(context, label: String, n: u32) -> Datum {
        let found = context.run(|| cyclotab::bernoulli_number(&label.parse()?, n))?;
        Ok(record![found.coordinates, found.denominator])
    }

    fn p_class_group(context, field: Given, p: i64) -> Datum {
        let answer = context.p_class_group(&*field.build(context)?, prime(p)?)?;
        // Python's result has no status, so it must assume nothing.
        if answer.rests_on != cyclotab::Hypotheses::NONE {
            return Err(Error::Limit(format!("the certificate that was found {}", answer.rests_on)));
        }
        let found = answer.into_value()?;
        let parts = found.by_character.into_iter();
        let parts: Datum = parts.map(|part| record![part.character.to_string(), part.prime, group(part.group)]).collect();
        Ok(record![group(found.whole), group(found.plus), group(found.minus), parts])
    }

    fn certificates(context, field: Given, p: Option<i64>) -> Vec<String> {
        match p {
            Some(p) => lines_of(context.p_part(&*field.build(context)?, prime(p)?, false)?),
            None => lines_of(class_group_of(field, context)?),
        }
    }

    fn verify(context, text: String) -> Datum {
        let mut claims = Vec::new();
        for certificate in serde_json::Deserializer::from_str(&text).into_iter::<Certificate>() {
            let certificate = certificate.map_err(|error| Error::Invalid(format!("this is no certificate: {error}")))?;
            for claim in context.verify(&certificate)? {
                claims.push(record![certificate.generators(), claim.structure, claim.status, claim.statement]);
            }
        }
        if claims.is_empty() {
            return Err(Error::Invalid("the text holds no certificate".into()));
        }
        Ok(claims.into())
    }

    fn lambda_minus(context, field: Given, p: i64) -> u64 {
        let field = field.build(context)?;
        context.run(|| cyclotab::lambda_minus(&field, prime(p)?))
    }

    fn real_quadratic_growth(context, d: i64, p: i64) -> Datum {
        cyclotab_stages::fields::real_quadratic::check_discriminant(d)?;
        let growth = context.real_quadratic_growth(natural(d)?, prime(p)?)?.into_value()?;
        let (nu, status) = growth.nu.unzip();
        let (module, length) = growth.module.unzip();
        let status = status.map(|status| status.to_string());
        Ok(record![growth.is_proved, nu, status, module, length, growth.layer, growth.exponents, growth.certificate])
    }

    fn greenberg(context, field: Given, p: i64) -> Datum {
        let parts = context.greenberg(&*field.build(context)?, prime(p)?)?.into_value()?.into_iter();
        Ok(parts.map(|part| record![part.character.to_string(), part.is_proved, part.layer, part.certificate]).collect())
    }
}
