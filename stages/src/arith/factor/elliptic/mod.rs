//! Proofs of primality by elliptic curves with complex multiplication (Atkin and Morain, 1993).
//!
//! Let a curve modulo n have a point of prime order q > (n^¼ + 1)². By Hasse's theorem no prime up to √n
//! has room for such a point, so n is prime (Goldwasser and Kilian, 1986). The same is then shown of q, down to
//! a word. Only `curve` is part of the proof. The rest finds the curves: if 4n = t² + d·y², then a root of the
//! class polynomial of −d gives one with n + 1 ± t points.

mod curve;
mod roots;
#[cfg(test)]
mod tests;

use super::{is_probably_prime, power};
use crate::arith::hilbert::class_polynomial;
use crate::arith::primes::is_prime;
use crate::arith::{Form, FundamentalDiscriminant};
use crate::budget;
use curve::Curve;
use rug::Integer;
use std::ops::Range;
use std::sync::LazyLock;

/// The sizes of the discriminants that are tried first, and of those that few steps need.
const FIRST_SIZES: Range<u64> = 5..1_500;
const LATER_SIZES: Range<u64> = 1_500..60_000;
/// A root of a class polynomial of larger degree would take too long.
const LARGEST_CLASS_NUMBER: usize = 40;
/// The primes up to this are taken out of the order of a curve.
const COFACTOR_END: u32 = 1 << 16;
/// Half of all points lie on the right twist, so this many fail only if n is composite.
const MOST_POINTS: u32 = 64;
/// A prime has a quadratic non-residue below this, but for a vanishing share.
const NON_RESIDUE_END: u32 = 10_000;

static FIRST: LazyLock<Vec<FundamentalDiscriminant>> = LazyLock::new(|| listed(FIRST_SIZES));
static LATER: LazyLock<Vec<FundamentalDiscriminant>> = LazyLock::new(|| listed(LATER_SIZES));
static SMALL_PRODUCT: LazyLock<Integer> = LazyLock::new(|| Integer::primorial(COFACTOR_END).into());

/// Some discriminants by increasing class number, which is also by decreasing chance to serve.
fn listed(sizes: Range<u64>) -> Vec<FundamentalDiscriminant> {
    let with_class_number = |d| (budget::free(|| Form::all_reduced(d).len()), d);
    let mut all: Vec<(usize, FundamentalDiscriminant)> =
        FundamentalDiscriminant::with_sizes(sizes).map(with_class_number).collect();
    all.retain(|&(class_number, _)| class_number <= LARGEST_CLASS_NUMBER);
    all.sort_by_key(|&(class_number, _)| class_number);
    all.into_iter().map(|(_, d)| d).collect()
}

/// A square root of a square modulo a probable prime (Tonelli and Shanks).
fn square_root(square: &Integer, n: &Integer) -> Option<Integer> {
    let mut twos = Integer::from(n - 1).find_one(0)?;
    let odd = Integer::from(n >> twos);
    let half_power = power(square, Integer::from(&odd >> 1), n);
    let mut root = Integer::from(square * &half_power).modulo(n);
    let mut error = half_power * &root % n;
    if error == 1 {
        return Some(root);
    }
    let non_residue = (2..NON_RESIDUE_END).map(Integer::from).find(|a| a.jacobi(n) < 0)?;
    let mut generator = power(&non_residue, odd, n);
    while error != 1 {
        let squares = std::iter::successors(Some(error.clone()), |x| Some(x.clone().square() % n));
        let order_bits = squares.take(twos as usize).position(|x| x == 1)? as u32;
        let correction = power(&generator, Integer::from(1) << (twos - order_bits - 1), n);
        root = root * &correction % n;
        generator = correction.square() % n;
        error = error * &generator % n;
        twos = order_bits;
    }
    Some(root)
}

/// The t with 4n = t² + |d|·y², if there is one (Cornacchia).
fn trace(d: FundamentalDiscriminant, n: &Integer) -> Option<Integer> {
    // By genus theory, n must be a square modulo each odd prime of d.
    let is_square = |p: u64| p == 2 || n.jacobi(&p.into()) > 0;
    let square = Integer::from(d.get());
    budget::spend(1_000);
    if square.jacobi(n) <= 0
        || !crate::arith::primes::prime_divisors(d.size()).into_iter().all(is_square)
    {
        return None;
    }
    let mut smaller = square_root(&square, n)?;
    if smaller.is_odd() != square.is_odd() {
        smaller = n - smaller;
    }
    let four_n = Integer::from(n << 2);
    let end = four_n.clone().sqrt();
    let mut larger = Integer::from(n << 1);
    while smaller > end {
        larger %= &smaller;
        std::mem::swap(&mut larger, &mut smaller);
    }
    let difference = four_n - smaller.square_ref();
    let (y_square, rest) = difference.div_rem(d.size().into());
    (rest == 0 && y_square.is_perfect_square()).then_some(smaller)
}

/// A number without its small primes.
fn rough_part(mut order: Integer) -> Integer {
    budget::spend(u64::from(COFACTOR_END / 400) * u64::from(order.significant_bits()) / 4);
    let mut common = Integer::from(SMALL_PRODUCT.gcd_ref(&order));
    while common > 1 {
        order /= &common;
        common.gcd_mut(&order);
    }
    order
}

/// Whether a curve with complex multiplication by −d and the given order shows that n is prime if q is.
fn reduces(n: &Integer, d: FundamentalDiscriminant, order: &Integer, q: &Integer) -> bool {
    let polynomial = class_polynomial(d, &Form::all_reduced(d)).expect("it is integral");
    let Some(j) = roots::one_root(polynomial, n) else { return false };
    let Ok(inverse) = Integer::from(1728 - &j).invert(n) else { return false };
    // The curve y² = x³ + 3kx + 2k has the invariant j. Its twist by the value v at x has the point (vx, v²).
    let k = j * inverse % n;
    let cofactor = Integer::from(order / q);
    let is_shown = |x: u32| {
        let value = (Integer::from(&k * (3 * x + 2)) + x.pow(3)) % n;
        let square = value.clone().square() % n;
        let a = Integer::from(&square * &k) * 3u32;
        Curve::shows_prime(n, a, [value * x, square], &cofactor, q)
    };
    (1..=MOST_POINTS).any(is_shown)
}

/// A smaller probable prime such that n is prime if that is.
fn descend(n: &Integer) -> Option<Integer> {
    let least = Integer::from(n.sqrt_ref()) << 1u32;
    for &d in [&FIRST, &LATER].into_iter().flat_map(|list| list.iter()) {
        let Some(trace) = trace(d, n) else { continue };
        for order in [Integer::from(n - &trace) + 1u32, trace + n + 1u32] {
            let q = rough_part(order.clone());
            let is_candidate = q > least && q < order && is_probably_prime(&q);
            if is_candidate && reduces(n, d, &order, &q) {
                return Some(q);
            }
        }
    }
    None
}

/// Whether a probable prime was proved prime. The work grows about as the fourth power of its length.
pub(super) fn proves(n: &Integer) -> bool {
    let mut rest = n.clone();
    while rest.significant_bits() > u64::BITS {
        let Some(next) = descend(&rest) else { return false };
        rest = next;
    }
    is_prime(rest.to_u64_wrapping())
}
