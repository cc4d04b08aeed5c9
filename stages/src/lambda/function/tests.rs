use super::local::logarithm;
use super::*;
use crate::arith::padic::{Local, LocalRing};
use crate::arith::primes::primes_in;
use crate::arith::{Form, FundamentalDiscriminant, Modulus, Residues, gcd, lcm};
use crate::characters::ZERO;
use crate::l_values::exact::{bernoulli, bernoulli_numbers};
use crate::lambda::series::{base, power, teichmuller};
use rug::ops::{Pow, RemRounding};

const DIGITS: u32 = 6;
/// The references work with this many digits, and so have some to lose.
const WIDE: u32 = 24;

/// A character with a twist that makes it even. Half of the conductors have a power of p.
fn draw(random: &mut fastrand::Rng) -> (PrimitiveCharacter, i64, u64) {
    let p = random.choice([2u64, 2, 3, 3, 5, 7, 13]).unwrap();
    let power = if random.bool() { 1 } else { p.pow(random.u32(1..=64u64.ilog(p))) };
    let modulus = power * if random.u8(..4) == 0 { 1 } else { random.u64(1..30) };
    let label = std::iter::repeat_with(|| random.u64(1..=modulus)).find(|&a| gcd(a, modulus) == 1);
    let character = PrimitiveCharacter::from_conrey(modulus, label.unwrap()).unwrap();
    let twist = 2 * random.i64(-3..4) + i64::from(character.is_odd());
    (character, twist, p)
}

/// Whether a value is numerator/denominator to the digits.
fn agrees(value: &PAdicNumber, numerator: &Local, denominator: &Integer, ring: &LocalRing) -> bool {
    let CyclotomicNumber { coordinates, denominator: own } = &value.approximation;
    let ours = ring.mul(coordinates, &ring.integer(denominator));
    let difference = ring.sub(&ours, &ring.mul(numerator, &ring.integer(own)));
    ring.content(&difference)
        >= DIGITS + (denominator.clone() * own).remove_factor(&ring.p.into()).1
}

/// Washington (1997), Theorem 5.11, term by term: F·(s − 1)·p·L_p(s, χ), for an integer s.
fn by_definition(character: &PrimitiveCharacter, twist: i64, s: i64, ring: &LocalRing) -> Local {
    let p = ring.p;
    let period = lcm(character.conductor(), base(p));
    let exponents = character.exponents();
    let numbers = bernoulli_numbers(WIDE + 2);
    let mut sums = vec![Integer::new(); character.order() as usize];
    for a in (1..=period).filter(|a| a % p != 0) {
        let exponent = exponents[(a % character.conductor()) as usize];
        if exponent == ZERO {
            continue;
        }
        let term = |(j, b): (u32, &Rational)| {
            Rational::from((period, a)).pow(j) * b * Integer::from(1 - s).binomial(j)
        };
        let sum = (0..).zip(&numbers).map(term).sum::<Rational>() * p;
        let root = teichmuller(a, ring);
        let scale = power(&root, twist + s - 1, ring) * power(&a.into(), 1 - s, ring);
        sums[exponent as usize] += scale * sum.numer() * power(sum.denom(), -1, ring);
    }
    ring.reduce(sums)
}

#[test]
fn the_values_are_those_of_the_definition() {
    let mut random = fastrand::Rng::with_seed(42);
    for _ in 0..150 {
        let (character, twist, p) = draw(&mut random);
        let function = LFunction::new(&character, twist, Prime::new(p).unwrap()).unwrap();
        let s = random.choice([-7, -1, 0, 2, 3, 1 + p as i64, 1_000]).unwrap();
        for (found, (factor, _)) in
            function.values(&s.into(), DIGITS).unwrap().iter().zip(&function.primes)
        {
            let ring = LocalRing::new(p, WIDE, character.order(), factor);
            let denominator = Integer::from(lcm(character.conductor(), base(p)) * p) * (s - 1);
            let numerator = by_definition(&character, twist, s, &ring);
            assert!(
                agrees(&found.value, &numerator, &denominator, &ring),
                "{character} {twist} {p} {s}"
            );
        }
    }
}

/// L_p(1 − n, χωⁿ) = −(1 − χ(p)·pⁿ⁻¹)·B_{n,χ}/n.
#[test]
fn it_interpolates_the_bernoulli_numbers() {
    let mut random = fastrand::Rng::with_seed(43);
    for _ in 0..100 {
        let (character, twist, p) = draw(&mut random);
        let n = (twist + 8) as u32;
        let exact = bernoulli(&character, n).unwrap();
        let function = LFunction::new(&character, n.into(), Prime::new(p).unwrap()).unwrap();
        let values = function.values(&(1 - i64::from(n)).into(), DIGITS).unwrap();
        for (found, (factor, _)) in values.iter().zip(&function.primes) {
            let ring = LocalRing::new(p, WIDE, character.order(), factor);
            let mut euler = vec![Integer::new(); character.order() as usize];
            euler[0] -= 1;
            let at_p = character.exponents()[(p % character.conductor()) as usize];
            if at_p != ZERO {
                euler[at_p as usize] += Integer::from(p).pow(n - 1);
            }
            let numerator = ring.mul(&ring.reduce(euler), &ring.reduce(exact.coordinates.clone()));
            assert!(
                agrees(&found.value, &numerator, &(exact.denominator.clone() * n), &ring),
                "{character} {p} {n}"
            );
        }
    }
}

/// The derivative is a quotient of differences, and the power series gives the value back.
#[test]
fn the_derivative_and_the_series_fit_the_values() {
    let mut random = fastrand::Rng::with_seed(44);
    for _ in 0..60 {
        let (character, twist, p) = draw(&mut random);
        let function = LFunction::new(&character, twist, Prime::new(p).unwrap()).unwrap();
        let step = Integer::from(p).pow(DIGITS + 6);
        let here = function.values(&2.into(), WIDE).unwrap();
        let there = function.values(&(step.clone() + 2u32).into(), WIDE).unwrap();
        let series =
            function.power_series(DIGITS, DIGITS).ok().filter(|all| all.len() == here.len());
        for (at, (factor, _)) in function.primes.iter().enumerate() {
            let ring = LocalRing::new(p, 2 * WIDE, character.order(), factor);
            let [a, b] = [&here[at], &there[at]].map(|found| &found.value.approximation);
            let difference = ring.sub(&b.coordinates, &a.coordinates);
            let denominator = step.clone() * &a.denominator;
            assert!(
                agrees(&here[at].derivative, &difference, &denominator, &ring),
                "{character} {twist} {p}"
            );
            let Some(series) = &series else { continue };
            let t = ring.integer((1 + base(p)).pow(2) - 1);
            let horner = |sum: Local, c: &PAdicNumber| {
                ring.add(&ring.mul(&sum, &t), &c.approximation.coordinates)
            };
            let sum = series[at].coefficients.iter().rev().fold(ring.integer(0), horner);
            assert!(agrees(&here[at].value, &sum, &1.into(), &ring), "{character} {twist} {p}");
        }
    }
}

/// The logarithm of the unit (t + y√d)/2 of Z_p, times p − 1, and that root of d.
fn split_logarithm(t: &Integer, y: &Integer, d: i64, ring: &LocalRing) -> [Integer; 2] {
    let field = Modulus::new(ring.p);
    let mut root = Integer::from(field.sqrt(field.signed(d.into())).unwrap());
    if (root.clone() * y + t).is_divisible(&ring.p.into()) {
        root = -root;
    }
    for _ in 0..WIDE {
        root = (root.clone().square() + d) * power(&(root * 2u32), -1, ring) % &ring.modulus;
    }
    let number = (root.clone() * y + t) * power(&2.into(), -1, ring);
    [logarithm(&power(&number, ring.p - 1, ring), ring), root]
}

/// Leopoldt's formula: L_p(1, χ) = (1 − χ(p)/p)·2h·log ε/√D.
#[test]
fn the_value_at_one_is_the_logarithm_of_the_unit() {
    for (d, t, y, h) in [(5, 1, 1, 1), (8, 2, 1, 1), (40, 6, 1, 2), (229, 15, 1, 3)] {
        let character = PrimitiveCharacter::of_discriminant(d);
        for p in primes_in(3..100).into_iter().filter(|p| character.is_one_at(p.get())) {
            let ring = LocalRing::new(p.get(), WIDE, 2, &[1, 1]);
            let [logarithm, root] = split_logarithm(&t.into(), &y.into(), d, &ring);
            let found =
                LFunction::new(&character, 0, p).unwrap().values(&1.into(), DIGITS).unwrap();
            assert!(
                agrees(&found[0].value, &ring.integer(logarithm * 2 * h), &(root * p.get()), &ring),
                "{d} {p}"
            );
        }
    }
}

/// Gross's formula: where p splits in an imaginary quadratic field, L_p(s, χω) vanishes at 0, and its derivative there
/// is (4/w)·log π, for the generator π of the h-th power of the conjugate prime.
#[test]
fn the_derivative_at_a_trivial_zero_is_that_of_gross() {
    for d in FundamentalDiscriminant::with_sizes(3..50) {
        for p in primes_in(3..30).into_iter().filter(|p| d.kronecker(p.get()) == 1) {
            let h = crate::class_numbers::class_number(d);
            let (t, y) = Form::split_prime(d, p).unwrap().generator_of_power(h);
            let ring = LocalRing::new(p.get(), WIDE, 2, &[1, 1]);
            let [logarithm, _] = split_logarithm(&t, &y, d.get(), &ring);
            let function = LFunction::new(&PrimitiveCharacter::quadratic(d), 1, p).unwrap();
            let found = function.values(&0.into(), DIGITS).unwrap().remove(0);
            let denominator = Integer::from(d.roots_of_unity() * (p.get() - 1));
            assert_eq!(found.value.valuation, None);
            assert!(
                agrees(&found.derivative, &ring.integer(logarithm * 4), &denominator, &ring),
                "{d} {p}"
            );
            assert_eq!(function.zeros(DIGITS).unwrap()[0].zeros[0], 0);
        }
    }
}

/// Each zero is one, and with λ = 1 there is exactly one.
#[test]
fn the_zeros_are_all_found() {
    let mut counts = [0; 4];
    for (d, p) in
        FundamentalDiscriminant::with_sizes(5..500).flat_map(|d| [2, 3, 5].map(|p| (d, p)))
    {
        let prime = Prime::new(p).unwrap();
        let function = LFunction::new(&PrimitiveCharacter::quadratic(d), 1, prime).unwrap();
        let zeros = function.zeros(DIGITS).unwrap().remove(0).zeros;
        let lambda = crate::lambda::quadratic::lambda(d, prime).unwrap();
        assert!(
            zeros.len() as u64 <= lambda && (p == 2 || lambda != 1 || zeros.len() == 1),
            "{d} {p}"
        );
        for s in &zeros {
            assert_eq!(
                function.values(&s.into(), DIGITS).unwrap()[0].value.valuation,
                None,
                "{d} {p}"
            );
        }
        counts[zeros.len().min(3)] += 1;
    }
    assert!(counts[1] > 50 && counts[2] > 5, "{counts:?}");
    let trivial = PrimitiveCharacter::from_conrey(1, 1).unwrap();
    let zeros = LFunction::new(&trivial, 32, Prime::new(37).unwrap()).unwrap().zeros(3).unwrap();
    let s = zeros[0].zeros[0].clone();
    // The numerator of B_284 is the first that 37² divides.
    assert_eq!((1u32 - s).rem_euc(37u32), 284 % 37);
}
