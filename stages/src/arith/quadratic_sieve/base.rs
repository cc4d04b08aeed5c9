//! The factor base of the sieve, and the sizes that suit a discriminant.

use crate::arith::ideals::{kronecker, prime_root};
use crate::arith::interval::Interval;
use crate::arith::primes::primes_in;
use crate::budget;
use rug::Integer;

/// What suits the discriminants of one size.
struct Tuning {
    bits: f64,
    /// The number of primes in the base.
    primes: f64,
    /// The binary logarithm of the number of values of one polynomial.
    length_bits: f64,
    /// The same for the largest large prime, over the last prime of the base.
    large_bits: f64,
    /// Smaller primes are not sieved, since they take the longest and say the least.
    least_sieved: f64,
}

/// These were measured with class groups, whose linear algebra wants a small base. Other sizes are interpolated.
#[rustfmt::skip]
const TUNINGS: [Tuning; 8] = [
    Tuning { bits:  20.0, primes:     24.0, length_bits:  8.0, large_bits: 2.0, least_sieved:   3.0 },
    Tuning { bits:  66.0, primes:     64.0, length_bits: 11.0, large_bits: 3.0, least_sieved:  10.0 },
    Tuning { bits: 100.0, primes:    180.0, length_bits: 13.0, large_bits: 4.5, least_sieved:  30.0 },
    Tuning { bits: 133.0, primes:    500.0, length_bits: 15.0, large_bits: 5.5, least_sieved:  60.0 },
    Tuning { bits: 166.0, primes:  1_500.0, length_bits: 15.0, large_bits: 6.5, least_sieved: 120.0 },
    Tuning { bits: 200.0, primes:  4_000.0, length_bits: 16.0, large_bits: 7.0, least_sieved: 200.0 },
    Tuning { bits: 233.0, primes: 10_000.0, length_bits: 17.0, large_bits: 7.5, least_sieved: 250.0 },
    Tuning { bits: 290.0, primes: 30_000.0, length_bits: 18.0, large_bits: 8.0, least_sieved: 300.0 },
];
/// The primes up to this say how well a discriminant suits the sieve.
const JUDGING_END: u64 = 300;
/// The smooth values have more small primes than the mean, and most lie where the polynomial is small. The
/// threshold is lower by this many bits for that.
const SLACK_BITS: f64 = 5.0;
/// The primes of a leading coefficient are at most about this large, so that it has many of them.
const LARGEST_TYPICAL: u32 = 2_500;
/// A smaller prime in a leading coefficient would lose much of the yield.
const LEAST_IN_A: u32 = 7;

/// The binary logarithm, the same on every machine.
pub fn log2(x: f64) -> f64 {
    (Interval::exact(x).ln() / Interval::LN_2).low
}

fn exp2(x: f64) -> f64 {
    (Interval::LN_2 * x).exp().low
}

/// The number of bits that a prime takes out of a norm, on average.
fn mean_share(discriminant: &Integer, p: u64) -> f64 {
    let shares = match kronecker(discriminant, p) {
        1 => 2.0 / (p - 1) as f64,
        0 => 1.0 / p as f64,
        _ => return 0.0,
    };
    shares * log2(p as f64)
}

/// The bits of an ordinary discriminant that is as hard to sieve. Few small split primes make the norms behave
/// like larger ones (Knuth and Schroeppel).
pub fn effective_bits(discriminant: &Integer) -> f64 {
    budget::spend(20_000);
    let lack = |p: u64| log2(p as f64) / (p - 1) as f64 - mean_share(discriminant, p);
    let lacking: f64 = primes_in(2..JUDGING_END).iter().map(|p| lack(p.get())).sum();
    log2(discriminant.to_f64().abs()) + 2.0 * lacking
}

impl Tuning {
    fn of(discriminant: &Integer) -> Self {
        let bits = effective_bits(discriminant);
        let place = TUNINGS.partition_point(|tuning| tuning.bits < bits);
        let place = place.clamp(1, TUNINGS.len() - 1);
        let [low, high] = [&TUNINGS[place - 1], &TUNINGS[place]];
        let share = ((bits - low.bits) / (high.bits - low.bits)).clamp(0.0, 1.0);
        let between = |low: f64, high: f64| low + share * (high - low);
        Self {
            bits,
            primes: exp2(between(log2(low.primes), log2(high.primes))),
            length_bits: between(low.length_bits, high.length_bits),
            large_bits: between(low.large_bits, high.large_bits),
            least_sieved: between(low.least_sieved, high.least_sieved),
        }
    }
}

pub struct FactorBase {
    pub discriminant: Integer,
    pub primes: Vec<u32>,
    /// A square root of D modulo each.
    pub roots: Vec<u32>,
    /// What each root adds to a cell of the sieve: the bits of its prime, which the two share if they are equal.
    pub weights: Vec<u8>,
    /// For each odd prime p, its inverse modulo 2³², and the largest quotient of a word by it. A word is a
    /// multiple of p just if its product with the first is at most the second.
    pub inverses: Vec<u32>,
    pub largest_quotients: Vec<u32>,
    /// The place of the first prime that is sieved.
    pub first_sieved: usize,
    /// The number of values of one polynomial, a power of 2.
    pub length: u32,
    pub largest_large_prime: u32,
    /// The bits of a value that need not be found by the sieve, for it to be examined.
    pub allowance: f64,
    /// The binary logarithm of the leading coefficient that makes the values least.
    best_leading_bits: f64,
    /// The places of the primes that a leading coefficient may have.
    eligible: Vec<usize>,
}

impl FactorBase {
    pub fn new(discriminant: &Integer) -> Self {
        let tuning = Tuning::of(discriminant);
        let count = tuning.primes as usize;
        budget::spend(50_000 + 1_500 * count as u64);
        let with_root = |p: u64| Some((p as u32, (prime_root(discriminant, p)? % p) as u32));
        let windows = (0..).map(|k| primes_in(8 * k * count as u64..8 * (k + 1) * count as u64));
        let (primes, roots): (Vec<u32>, Vec<u32>) =
            windows.flatten().filter_map(|p| with_root(p.get())).take(count).unzip();
        let weight = |(&p, &root): (&u32, &u32)| {
            let bits = (u64::from(p).pow(2).ilog2() as u8).div_ceil(2);
            if root == 0 { bits / 2 } else { bits }
        };
        let inverse = |&p: &u32| crate::arith::divider::Divider::new(p.into()).inverse() as u32;
        let first_sieved = primes.partition_point(|&p| f64::from(p) < tuning.least_sieved);
        let unsieved: f64 =
            primes[..first_sieved].iter().map(|&p| mean_share(discriminant, p.into())).sum();
        let large_bits = log2(primes[count - 1].into()) + tuning.large_bits;
        let length_bits = tuning.length_bits.round();
        Self {
            discriminant: discriminant.clone(),
            weights: primes.iter().zip(&roots).map(weight).collect(),
            inverses: primes.iter().map(inverse).collect(),
            largest_quotients: primes.iter().map(|p| u32::MAX / p).collect(),
            first_sieved,
            length: 1 << length_bits as u32,
            largest_large_prime: exp2(large_bits) as u32,
            allowance: large_bits + unsieved + SLACK_BITS,
            best_leading_bits: log2(2.0 * discriminant.to_f64().abs()) / 2.0 - length_bits,
            eligible: (0..count).filter(|&i| primes[i] >= LEAST_IN_A && roots[i] != 0).collect(),
            primes,
            roots,
        }
    }

    pub fn largest(&self) -> u32 {
        self.primes[self.primes.len() - 1]
    }

    /// The places of some primes whose product is a good leading coefficient. The more `draws` have given
    /// nothing new, the further it may be from the best.
    pub fn choose(&self, draws: usize, random: &mut fastrand::Rng) -> Vec<usize> {
        let prime = |place: usize| f64::from(self.primes[place]);
        let typical = self.primes[self.eligible[self.eligible.len() / 3]].min(LARGEST_TYPICAL);
        let count = (self.best_leading_bits / log2(typical.into())).ceil().max(2.0) as usize;
        let mut left = self.best_leading_bits;
        let mut chosen = Vec::new();
        while chosen.len() < count {
            let missing = count - chosen.len();
            let wanted = exp2(left / missing as f64);
            let near = self.eligible.partition_point(|&place| prime(place) < wanted);
            // The last prime makes up for the others, so it has little choice.
            let reach = count + draws / 4 + if missing == 1 { 0 } else { near / 2 };
            let end = (near + reach).min(self.eligible.len());
            let place = self.eligible[random.usize(near.saturating_sub(reach + 1)..end)];
            if !chosen.contains(&place) {
                left -= log2(prime(place));
                chosen.push(place);
            }
        }
        chosen.sort_unstable();
        chosen
    }
}
