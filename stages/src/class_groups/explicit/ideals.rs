//! Generators of the class group, and the classes of primes, as other programs take them.

use super::{Power, powers_of, with_s_units, written};
use crate::arith::{Prime, gcd, parallel};
use crate::class_groups::method::NumberField;
use crate::class_groups::relations::presentation::{Presentation, TwoElements};
use crate::class_groups::relations::units::FundamentalUnits;
use crate::class_groups::session::Session;
use crate::fields::ring::{PowerBasis, Ring};
use crate::{Error, Hypotheses, Result};
use rug::Integer;

/// One generator of a class group.
pub struct Generator {
    pub order: Integer,
    /// It is a product of powers of primes, each written as `(p, π)`.
    pub ideal: Vec<Power>,
    /// The class of its image under each of the automorphisms.
    pub images: Vec<Vec<Integer>>,
}

pub struct Generators {
    /// The minimal polynomial of x, constant first.
    pub polynomial: Vec<Integer>,
    /// Some a for which the ζ ↦ ζᵃ generate the Galois group.
    pub automorphisms: Vec<u64>,
    pub generators: Vec<Generator>,
    pub rests_on: Hypotheses,
}

/// The class of one prime of a field.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IdealClass {
    /// The prime, as `(p, π)`. The number π is a polynomial in x.
    pub ideal: String,
    /// The order of its class.
    pub order: Integer,
    /// Its exponent of each generator of the class group, by decreasing order of those.
    pub exponents: Vec<Integer>,
    /// A number that generates it, as a product, if it is principal.
    pub generator: Option<Vec<Power>>,
    /// The minimal polynomial of x, constant first.
    pub polynomial: Vec<Integer>,
}

/// How a rational prime splits, with the class of a prime above it or the reason why that is not known.
pub struct PrimeAbove {
    pub residue_degree: u32,
    pub count: u32,
    pub class: std::result::Result<IdealClass, Error>,
}

fn name_of(ideal: &TwoElements, basis: &PowerBasis) -> String {
    format!("({}, {})", ideal.prime, written(basis, &ideal.number))
}

/// The least residues whose automorphisms generate the Galois group.
fn generating_residues(ring: &Ring) -> Vec<u64> {
    let mut members = vec![0];
    let mut residues = Vec::new();
    for a in (2..).filter(|&a| gcd(ring.discriminant.mod_u(a).into(), a.into()) == 1) {
        let automorphism = ring.automorphism(a.into());
        if members.contains(&automorphism) {
            continue;
        }
        residues.push(a.into());
        let mut next = 0;
        while let Some(&member) = members.get(next) {
            let product = ring.composition[member][automorphism];
            if !members.contains(&product) {
                members.push(product);
            }
            next += 1;
        }
        if members.len() == ring.degree {
            break;
        }
    }
    residues
}

pub fn generators(field: NumberField, session: &Session) -> Result<Generators> {
    with_s_units(field, session, |s_units| {
        let ring = s_units.ring();
        let presentation = Presentation::new(s_units)?;
        let basis = PowerBasis::new(ring);
        let automorphisms = generating_residues(ring);
        let mut generators = Vec::new();
        for (powers, order) in
            presentation.generators().into_iter().zip(&s_units.class_group.factors)
        {
            let power = |(prime, exponent): (TwoElements, Integer)| Power {
                base: name_of(&prime, &basis),
                exponent,
            };
            let ideal = powers.into_iter().map(power).collect();
            generators.push(Generator { order: order.clone(), ideal, images: Vec::new() });
        }
        for &a in &automorphisms {
            for (generator, image) in
                generators.iter_mut().zip(presentation.action(ring.automorphism(a))?)
            {
                generator.images.push(image);
            }
        }
        let rests_on = s_units.class_group.rests_on;
        Ok(Generators { polynomial: basis.polynomial, automorphisms, generators, rests_on })
    })
}

/// A prime above each of some rational ones, and what their classes rest on.
pub fn primes_above(
    field: NumberField,
    primes: &[Prime],
    session: &Session,
) -> Result<(Vec<PrimeAbove>, Hypotheses)> {
    with_s_units(field, session, |s_units| {
        let presentation = Presentation::new(s_units)?;
        let units = FundamentalUnits::new(&presentation)?;
        let basis = PowerBasis::new(s_units.ring());
        let class_of = |p: u64| {
            let found = presentation.prime_class(p)?;
            let mut order = Integer::from(1);
            for (exponent, factor) in found.class.iter().zip(&s_units.class_group.factors) {
                order.lcm_mut(&(factor / exponent.clone().gcd(factor)));
            }
            let written = |product| powers_of(&units.balanced(product)?, &units, &basis);
            Ok(IdealClass {
                ideal: name_of(&found.ideal, &basis),
                order,
                exponents: found.class,
                generator: found.generator.map(written).transpose()?,
                polynomial: basis.polynomial.clone(),
            })
        };
        let above = |p: &Prime| {
            let splitting = s_units.ring().splitting(p.get());
            let class: Result<IdealClass> = class_of(p.get());
            match class {
                Err(error) if !error.is_obstacle() => Err(error),
                class => Ok(PrimeAbove {
                    residue_degree: splitting.degree,
                    count: splitting.count,
                    class,
                }),
            }
        };
        Ok((parallel::try_map(primes, above)?, s_units.class_group.rests_on))
    })
}
