//! Lenstra's method on Montgomery's curves, with Suyama's parameters and a second stage.

use super::proper;
use crate::arith::primes::Sieve;
use rug::Integer;

/// The spacing of the giant steps.
const WHEEL: u64 = 2310;
/// About the multiplications of both stages on one curve, for each unit of its first bound.
const COST_PER_BOUND: u64 = 23;
/// The ratio of the second bound to the first, which balances the two stages.
const SECOND_STAGE: u64 = 100;

/// A point by its coordinates (x : z).
#[derive(Clone)]
struct Point {
    x: Integer,
    z: Integer,
}

struct Curve<'a> {
    n: &'a Integer,
    /// (A + 2)/4.
    constant: Integer,
}

impl Curve<'_> {
    fn double(&self, p: &Point) -> Point {
        let sum = Integer::from(&p.x + &p.z).square() % self.n;
        let difference = Integer::from(&p.x - &p.z).square() % self.n;
        let cross = Integer::from(&sum - &difference);
        let z = (Integer::from(&self.constant * &cross) % self.n + &difference) * cross % self.n;
        Point { x: sum * difference % self.n, z }
    }

    /// p + q, given p − q.
    fn add(&self, p: &Point, q: &Point, difference: &Point) -> Point {
        crate::budget::spend(45 * crate::budget::product_cost(self.n.significant_bits()));
        let u = Integer::from(&p.x - &p.z) * Integer::from(&q.x + &q.z) % self.n;
        let v = Integer::from(&p.x + &p.z) * Integer::from(&q.x - &q.z) % self.n;
        let x = Integer::from(&u + &v).square() * &difference.z % self.n;
        Point { x, z: (u - v).square() * &difference.x % self.n }
    }

    fn multiple(&self, p: &Point, k: u64) -> Point {
        let mut low = p.clone();
        let mut high = self.double(p);
        for bit in (0..k.ilog2()).rev() {
            let sum = self.add(&high, &low, p);
            (low, high) = if k >> bit & 1 == 1 {
                (sum, self.double(&high))
            } else {
                (self.double(&low), sum)
            };
        }
        low
    }

    /// x/z, or a divisor of n.
    fn affine(&self, p: &Point) -> Result<Integer, Integer> {
        let inverse = p.z.clone().invert(self.n).map_err(|z| z.gcd(self.n))?;
        Ok(inverse * &p.x % self.n)
    }
}

/// Tries one curve. A divisor comes back as the error of a division.
fn try_curve(n: &Integer, sigma: u64, bound: u64, primes: &Sieve) -> Result<(), Integer> {
    let u = Integer::from(sigma * sigma - 5);
    let v = Integer::from(4 * sigma);
    let cube = |x: &Integer| Integer::from(x * x) * x;
    let mut curve = Curve { n, constant: Integer::new() };
    let fraction =
        Point { x: cube(&Integer::from(&v - &u)) * (u.clone() * 3 + &v), z: cube(&u) * &v * 16 };
    curve.constant = curve.affine(&fraction)?;
    let mut point = Point { x: cube(&u), z: cube(&v) };
    for q in [2].into_iter().chain(primes.primes()).take_while(|&q| q <= bound) {
        point = curve.multiple(&point, q.pow(bound.ilog(q)));
    }
    // A larger prime is j·WHEEL ± k, and then the points at j·WHEEL and k have the same x.
    let twice = curve.double(&point);
    let mut before = point.clone();
    let mut odd = point.clone();
    let mut babies = Vec::new();
    for k in (1..=WHEEL / 2).step_by(2) {
        babies.push(if crate::arith::gcd(k, WHEEL) == 1 {
            curve.affine(&odd)?
        } else {
            Integer::new()
        });
        (odd, before) = (curve.add(&odd, &twice, &before), odd);
    }
    let step = curve.multiple(&point, WHEEL);
    let mut giant = step.clone();
    let mut next = curve.double(&step);
    let mut j = 1;
    let mut x = curve.affine(&giant)?;
    let mut product = Integer::from(1);
    for q in primes.primes().skip_while(|&q| q <= bound) {
        while q > j * WHEEL + WHEEL / 2 {
            (next, giant, j) = (curve.add(&next, &step, &giant), next, j + 1);
            x = curve.affine(&giant)?;
        }
        product = product * Integer::from(&x - &babies[q.abs_diff(j * WHEEL) as usize / 2]) % n;
    }
    curve.affine(&Point { x, z: product }).map(drop)
}

/// A proper divisor of n, if one is found within about the given number of multiplications.
pub(super) fn split(n: &Integer, mut steps: u64) -> Option<Integer> {
    // The usual bounds and numbers of curves for factors of 15, 20, 25, 30 and 35 digits.
    let rounds = [(2_000, 25), (11_000, 90), (50_000, 300), (250_000, 700), (1_000_000, 1 << 20)];
    let mut sigmas = 6..;
    for (bound, curves) in rounds {
        let primes = Sieve::new(3..SECOND_STAGE * bound);
        for sigma in sigmas.by_ref().take(curves) {
            steps = steps.checked_sub(COST_PER_BOUND * bound)?;
            if let Some(divisor) =
                try_curve(n, sigma, bound, &primes).err().and_then(|divisor| proper(divisor, n))
            {
                return Some(divisor);
            }
        }
    }
    None
}
