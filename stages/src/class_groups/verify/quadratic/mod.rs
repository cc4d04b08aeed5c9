//! The check of a [`QuadraticCertificate`]; `docs/proofs/quadratic.md` has the proof.
//!
//! The certificate gives ideals whose powers are principal, and in a real field a unit. Let h′ be the product of
//! those exponents, and R′ the distance of that unit. Then:
//!
//! 1. the ideals generate a group of order h′, and the unit is fundamental (`saturation`). In a real field this
//!    needs a bound on the primes to look at, from the `logarithms` of small primes and a `count` of their products;
//! 2. that group has an odd index (`genera`);
//! 3. hR is below 3h′R′, by a `count` of all ideals from above.
//!
//! So the index is 1. In an imaginary field, read 1 for R and R′.

mod count;
mod genera;
mod logarithms;
mod saturation;
#[cfg(test)]
mod tests;
mod units;
mod weights;

pub use count::close_bound;
pub use units::RealUnits;

use crate::arith::factor::{FULL_EFFORT, Primality, factor};
use crate::arith::ideals::{Compact, Divisor, Ideal, QuadraticRing};
use crate::arith::interval::Interval;
use crate::arith::parallel;
use crate::arith::primes::primes_in;
use crate::class_groups::certificate::{Generator, QuadraticCertificate, offset_bits};
use crate::{Result, require};
use count::UpperCount;
use genera::Genera;
use rug::{Float, Integer};

/// Saturating at the primes up to a larger bound would take hours.
const LARGEST_INDEX: f64 = 1e9;
/// The primes of a window of this length are saturated together, on one thread.
const WINDOW: u64 = 1 << 12;
/// The most times that the count takes twice as many primes. With the right group it seldom needs to.
const MOST_DOUBLINGS: u32 = 4;

/// A generator that has been checked: its ideal to the power `order` is that of `number`.
struct Cycle {
    divisor: Divisor,
    order: Integer,
    number: Compact,
}

impl Cycle {
    fn new(ring: &QuadraticRing, divisor: Divisor, order: Integer) -> Result<Self> {
        let power = ring.power(&divisor, &order);
        require!(power.divisor.ideal.is_one(), Check, "a power is not the principal ideal");
        Ok(Self { divisor, order, number: power.number })
    }

    fn of_generator(ring: &QuadraticRing, generator: &Generator) -> Result<Self> {
        let Generator { order, a, b, offset } = generator;
        let d = &ring.discriminant;
        let is_small = |x: &Integer| x.cmp_abs(d).is_lt();
        let ideal = Ideal { a: a.0.clone(), b: b.0.clone() };
        let is_ideal = is_small(&a.0) && is_small(&b.0) && ring.last_coefficient(&ideal).is_some();
        require!(is_ideal, Check, "a generator is no reduced ideal");
        require!(order.0 > 1 && is_small(&order.0), Check, "an order is out of range");
        let offset = from_fixed_point(d, &offset.0);
        require!(*offset.as_abs() < d.significant_bits(), Check, "an offset is too large");
        Self::new(ring, Divisor { ideal, offset }, order.0.clone())
    }

    /// A step on the circle, whose number is the unit at about the distance of a regulator.
    fn of_regulator(ring: &QuadraticRing, regulator: &Integer) -> Result<Self> {
        let length = from_fixed_point(&ring.discriminant, regulator);
        require!(length > 0 && length < ring.discriminant, Check, "the regulator is out of range");
        let (step, steps) = ring.step_of(&length);
        Self::new(ring, step, steps)
    }
}

fn from_fixed_point(discriminant: &Integer, number: &Integer) -> Float {
    let bits = offset_bits(discriminant);
    Float::with_val(bits + discriminant.significant_bits() / 2, number) >> bits
}

/// Checks that hR is below a bound, or h for an imaginary field.
fn check_below(count: &mut UpperCount, bound: Interval) -> Result<()> {
    for _ in 0..MOST_DOUBLINGS {
        if count.volume() < bound.low {
            return Ok(());
        }
        count.double();
    }
    require!(count.volume() < bound.low, Check, "the count of ideals leaves room for more classes");
    Ok(())
}

/// Checks that the generators of an imaginary field are independent, at each prime of their orders.
fn check_independent(ring: &QuadraticRing, cycles: &[Cycle]) -> Result<()> {
    let Some(first) = cycles.first() else { return Ok(()) };
    for (p, (_, kind)) in factor(&first.order, 1, FULL_EFFORT) {
        require!(kind == Primality::Prime, Check, "the factor {p} of an order is not proved prime");
        if cycles.get(1).is_some_and(|second| second.order.is_divisible(&p)) {
            saturation::check(ring, cycles, None, p.to_u64().unwrap_or(u64::MAX))?;
        } else {
            let power = ring.power(&first.divisor, &Integer::from(&first.order / &p));
            require!(!power.divisor.ideal.is_one(), Check, "a generator has a smaller order");
        }
    }
    Ok(())
}

/// Checks the same in a real field, and that its unit is fundamental, given that these can fail by at most a factor.
fn check_saturated(
    ring: &QuadraticRing,
    cycles: &[Cycle],
    unit: &Cycle,
    factor: f64,
) -> Result<()> {
    require!(factor < LARGEST_INDEX, Check, "the logarithms are too few to bound the regulator");
    let end = factor as u64 + 1;
    let starts: Vec<u64> = (0..end).step_by(WINDOW as usize).collect();
    parallel::try_each(&starts, |&start| {
        let primes = primes_in(start..end.min(start + WINDOW));
        primes.iter().try_for_each(|p| saturation::check(ring, cycles, Some(unit), p.get()))
    })
}

/// Checks that a certificate proves its class group for the quadratic field of a discriminant, and that the
/// discriminant is fundamental.
pub fn check(discriminant: &Integer, certificate: &QuadraticCertificate) -> Result<()> {
    // The two smaller imaginary fields have more roots of unity.
    require!(*discriminant.as_abs() > 4, Check, "the discriminant is too small");
    let genera = Genera::new(discriminant, &certificate.primes)?;
    let ring = QuadraticRing::new(discriminant);
    let generators = &certificate.generators;
    let is_chain = generators.windows(2).all(|pair| pair[0].order.0.is_divisible(&pair[1].order.0));
    require!(is_chain, Check, "an order does not divide the one before it");
    let class_number: Integer = generators.iter().map(|generator| &generator.order.0).product();
    require!(class_number.cmp_abs(discriminant).is_lt(), Check, "the orders are too large");
    let cycles = parallel::try_map(generators, |generator| Cycle::of_generator(&ring, generator))?;
    genera.check_generated(&ring, cycles.iter().map(|cycle| &cycle.divisor.ideal))?;
    let mut count = UpperCount::new(discriminant);
    let mut volume = Interval::from(&class_number);
    require!(
        certificate.regulator.is_some() == ring.is_real(),
        Check,
        "just a real field has a regulator"
    );
    let Some(regulator) = &certificate.regulator else {
        require!(
            certificate.logarithms.is_empty(),
            Check,
            "an imaginary field needs no logarithms"
        );
        check_independent(&ring, &cycles)?;
        return check_below(&mut count, volume * 3.0);
    };
    let unit = Cycle::of_regulator(&ring, &regulator.0)?;
    let distance = ring.distance_of_compact(&unit.number);
    require!(distance.low > 0.0, Check, "the unit is trivial");
    volume = volume * distance;
    check_below(&mut count, volume * 3.0)?;
    let primes = logarithms::check(&ring, &cycles, &unit, &certificate.logarithms)?;
    let least_volume = count.least_volume_of(&primes);
    require!(least_volume > 0.0, Check, "the logarithms are too few to bound the regulator");
    check_saturated(&ring, &cycles, &unit, (volume / least_volume).high)
}
