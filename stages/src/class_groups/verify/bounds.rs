//! The check of the bound that a circular unit gives for a part of h⁺, from the definitions and in discs.

use crate::arith::gcd;
use crate::arith::interval::Ball;
use crate::arith::primes::{prime_divisors, totient};
use crate::characters::{PrimitiveCharacter, ZERO};
use crate::{Result, require};
use rug::float::Constant;
use rug::ops::Pow;
use rug::{Complex, Float, Integer};

const PRECISION: u32 = 128;
/// The largest order of a character that is checked. No larger one has a bound of any use.
const LARGEST_ORDER: u64 = 64;

fn once_rounded(x: Float) -> Ball {
    Ball::once_rounded(Complex::with_val(PRECISION, x))
}

/// log(2·sin(πa/f)). The sine is correctly rounded, and its relative error moves the logarithm by less
/// than twice as much.
fn log_of_chord(a: u32, f: u32) -> Ball {
    let chord = Float::with_val(PRECISION, a).sin_u(2 * f) * 2u32;
    once_rounded(chord.ln()).widened(Float::with_val(PRECISION, 2) >> PRECISION)
}

/// The power γₘᵐ of Hermite's constant for an even rank m, or Blichfeldt's bound for it.
fn hermite_power(rank: u32) -> Ball {
    match rank {
        2 => Ball::rational((4, 3), PRECISION),
        4 => Ball::rational(4, PRECISION),
        6 => Ball::rational((64, 3), PRECISION),
        8 => Ball::rational(256, PRECISION),
        _ => {
            let pi = once_rounded(Float::with_val(PRECISION, Constant::Pi));
            let numerator = Integer::from(Integer::factorial(rank / 2 + 1)).square() << rank;
            &Ball::rational(numerator, PRECISION) * &pi.inverse().power(rank)
        }
    }
}

/// Checks that the index of the circular unit of an even character of order at least 3 is at most
/// `claimed`: its volume over the least that Hermite's constant allows a lattice of such units.
pub fn check_unit_bound(character: &PrimitiveCharacter, claimed: u64) -> Result<()> {
    require!(
        (3..=LARGEST_ORDER).contains(&character.order()) && !character.is_odd(),
        Check,
        "the circular unit of {character} gives no bound"
    );
    let d = character.order() as u32;
    let f = character.conductor() as u32;
    let rank = totient(d.into()) as u32;
    let root = |k: u32| Ball::root_of_unity(d, k % d, PRECISION);
    let zero = Ball::rational(0, PRECISION);
    let one = Ball::rational(1, PRECISION);
    let mut logarithms = vec![zero.clone(); d as usize];
    for (a, e) in (0..f.div_ceil(2)).zip(character.exponents()).filter(|&(_, e)| e != ZERO) {
        logarithms[e as usize] = &logarithms[e as usize] + &log_of_chord(a, f);
    }
    // The square of the volume is the discriminant of Q(ζ_d) over d^rank, times the squares of the
    // eigenvalues of the unit.
    let primes: Vec<u32> = prime_divisors(d.into()).iter().map(|&q| q as u32).collect();
    let denominator: Integer =
        primes.iter().map(|&q| Integer::from(q).pow(rank / (q - 1))).product();
    let mut squared_volume = Ball::rational((1, denominator), PRECISION);
    for k in (1..d).filter(|&k| gcd(k.into(), d.into()) == 1) {
        let mut eigenvalue = zero.clone();
        for (e, logarithm) in (0..).zip(&logarithms) {
            eigenvalue = &eigenvalue + &(&root(e * k) * logarithm);
        }
        for &q in &primes {
            eigenvalue = &eigenvalue * &(&one - &root(k * (d / q)));
        }
        squared_volume = &squared_volume * &(&eigenvalue * &eigenvalue.conjugate());
    }
    // The logarithm of the golden ratio is arsinh ½.
    let golden = once_rounded(Float::with_val(PRECISION, 0.5).asinh());
    let least_square = &golden.power(2) * &Ball::rational(d, PRECISION);
    let squared_index =
        &(&squared_volume * &hermite_power(rank)) * &least_square.inverse().power(rank);
    require!(
        squared_index.magnitude() < (Integer::from(claimed) + 1u32).square(),
        Check,
        "the circular unit of {character} gives no bound {claimed}"
    );
    Ok(())
}
