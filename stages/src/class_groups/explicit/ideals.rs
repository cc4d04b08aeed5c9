//! Generators of the class group, and the classes of primes, as other programs take them.

use super::{Power, powers_of, proof, sieve, with_s_units, written};
use crate::arith::{Prime, gcd, parallel};
use crate::class_groups::certificate::{FurtherClaims, Long, PrimeOrder};
use crate::class_groups::method::NumberField;
use crate::class_groups::relations::presentation::{Presentation, PrimeClass, TwoElements};
use crate::class_groups::relations::units::FundamentalUnits;
use crate::class_groups::saved::Certificate;
use crate::class_groups::session::Session;
use crate::class_groups::sieved;
use crate::fields::large_quadratic;
use crate::fields::ring::Number;
use crate::fields::ring::{PowerBasis, Ring, Splitting};
use crate::{Error, Hypotheses, Result};
use rug::Integer;

/// One generator of a class group.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generator {
    /// The order of its class, which is an invariant factor.
    pub order: Integer,
    /// A product of powers of ideals, each of which is written by two elements, as in `(2, x + 1)`.
    pub ideal: Vec<Power>,
    /// For each automorphism, the exponents of all the generators in the class of its image.
    pub images: Vec<Vec<Integer>>,
}

/// Ideals that generate a class group, and how the Galois group acts on them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generators {
    /// The minimal polynomial of x, constant first.
    pub polynomial: Vec<Integer>,
    /// Some a for which the ζ ↦ ζᵃ generate the Galois group.
    pub automorphisms: Vec<u64>,
    /// The group is the direct product of the cyclic groups of these, by decreasing order.
    pub generators: Vec<Generator>,
    /// What that rests on.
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
    /// The number that writes the prime in terms of S, if one was needed.
    witness: Option<Number>,
}

/// A prime above each of some rational ones.
pub struct PrimesAbove {
    pub primes: Vec<PrimeAbove>,
    /// What their classes rest on.
    pub rests_on: Hypotheses,
    /// The certificate of their orders, if the session proves. It has not been checked.
    pub certificate: Option<Certificate>,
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

/// The conjugate of an ideal of a quadratic field lies in the inverse class.
fn generators_by_sieve(d: &Integer) -> Result<Generators> {
    let certificate = sieved::certificate(d)?;
    let mut generators = Vec::new();
    for (place, generator) in certificate.generators.iter().enumerate() {
        let order = generator.order.0.clone();
        let mut image = vec![Integer::new(); certificate.generators.len()];
        image[place] = order.clone() - 1;
        generators.push(Generator {
            order,
            ideal: vec![sieve::ideal(d, generator)],
            images: vec![image],
        });
    }
    let automorphisms = (2u64..).filter(|&a| d.kronecker(&a.into()) < 0).take(1).collect();
    let polynomial = sieve::polynomial(d);
    Ok(Generators { polynomial, automorphisms, generators, rests_on: Hypotheses::NONE })
}

/// The generators to which the classes of [`primes_above`] refer, in every field that it reaches.
pub fn generators(field: NumberField, session: &Session) -> Result<Generators> {
    if let Some(d) = field.discriminant().filter(|d| large_quadratic::short(d).is_none()) {
        return generators_by_sieve(&d);
    }
    with_s_units(field, session, |s_units, _| {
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

fn order_of(class: &[Integer], invariant_factors: &[Integer]) -> Integer {
    let mut order = Integer::from(1);
    for (exponent, factor) in class.iter().zip(invariant_factors) {
        order.lcm_mut(&(factor / exponent.clone().gcd(factor)));
    }
    order
}

fn claimed_orders(primes: &[Prime], found: &[PrimeAbove]) -> FurtherClaims {
    let mut claims = FurtherClaims::default();
    for (p, PrimeAbove { class, witness, .. }) in primes.iter().zip(found) {
        if let Ok(class) = class {
            let order = Long(class.order.clone());
            claims.primes.push(PrimeOrder { prime: p.get(), order, number: witness.clone() });
        }
    }
    claims
}

pub fn primes_above(
    field: NumberField,
    primes: &[Prime],
    session: &Session,
) -> Result<PrimesAbove> {
    with_s_units(field, session, |s_units, _| {
        let presentation = Presentation::new(s_units)?;
        let units = FundamentalUnits::new(&presentation)?;
        let basis = PowerBasis::new(s_units.ring());
        let described = |found: PrimeClass| {
            let written = |product| powers_of(&units.balanced(product)?, &units, &basis);
            Ok(IdealClass {
                ideal: name_of(&found.ideal, &basis),
                order: order_of(&found.class, &s_units.class_group.factors),
                exponents: found.class,
                generator: found.generator.map(written).transpose()?,
                polynomial: basis.polynomial.clone(),
            })
        };
        let above = |p: &Prime| {
            let Splitting { degree, count, .. } = s_units.ring().splitting(p.get());
            let found = presentation.prime_class(p.get());
            let witness = found.as_ref().ok().and_then(|found| found.witness.clone());
            match found.and_then(described) {
                Err(error) if !error.is_obstacle() => Err(error),
                class => Ok(PrimeAbove { residue_degree: degree, count, class, witness }),
            }
        };
        let found = parallel::try_map(primes, above)?;
        let mut certificate = None;
        if session.proves {
            let further = Some(claimed_orders(primes, &found));
            certificate = Some(Certificate { further, ..proof::of_s_units(field, s_units)? });
        }
        Ok(PrimesAbove { primes: found, rests_on: s_units.class_group.rests_on, certificate })
    })
}
