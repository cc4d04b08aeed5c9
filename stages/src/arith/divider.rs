//! Trial division by one multiplication (Granlund and Montgomery, 1994).

/// Takes the powers of a prime out of a word, by multiplying with its inverse modulo 2⁶⁴.
#[derive(Clone, Copy)]
pub struct Divider {
    inverse: u64,
    /// The products of the multiples with the inverse are their quotients, so at most this.
    largest_quotient: u64,
}

impl Divider {
    pub fn new(prime: u64) -> Self {
        let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x)));
        if prime == 2 {
            // There is no inverse, but this product is 0 for just the even numbers.
            return Self { inverse: 1 << 63, largest_quotient: 0 };
        }
        Self { inverse: (0..5).fold(prime, newton), largest_quotient: u64::MAX / prime }
    }

    #[inline]
    pub fn divides(self, n: u64) -> bool {
        n.wrapping_mul(self.inverse) <= self.largest_quotient
    }

    /// A positive n without the prime.
    #[inline]
    pub fn strip(self, mut n: u64) -> u64 {
        if self.largest_quotient == 0 {
            return n >> n.trailing_zeros();
        }
        while self.divides(n) {
            n = n.wrapping_mul(self.inverse);
        }
        n
    }
}

/// The number of digits of 16 bits into which a word is cut.
const DIGITS: usize = 4;
/// Each digit times its rounded fraction is too large by less than 2¹⁶.
const ROUNDING: u32 = (DIGITS as u32) << 16;

/// Finds which of many primes divide a word, in code that the compiler turns into vector code.
///
/// The fractional part of n/q is a sum over the digits of n, in wrapping 32-bit arithmetic. Where it
/// is nearly zero, by chance for one prime in 2¹⁴, the run of primes around q is divided into n.
pub struct Trial {
    primes: Vec<u64>,
    dividers: Vec<Divider>,
    /// For each digit k and prime q, the fractional part of 2^(16k)/q, times 2³² and rounded up.
    fractions: [Vec<u32>; DIGITS],
    /// The primes fall into at most 32 runs of this length, and each prime has the bit of its run.
    run_length: usize,
    bits: Vec<u32>,
}

impl Trial {
    pub fn new(primes: &[u64]) -> Self {
        let fraction = |k: usize, q: u64| (1u128 << (16 * k + 32)).div_ceil(q.into()) as u32;
        let run_length = primes.len().div_ceil(32).max(1);
        Self {
            primes: primes.to_vec(),
            dividers: primes.iter().map(|&q| Divider::new(q)).collect(),
            fractions: std::array::from_fn(|k| primes.iter().map(|&q| fraction(k, q)).collect()),
            run_length,
            bits: (0..primes.len()).map(|place| 1 << (place / run_length)).collect(),
        }
    }

    /// The bits of the runs that may hold a divisor.
    #[inline(always)]
    fn suspects(&self, n: u64) -> u32 {
        let count = self.bits.len();
        let digit = |k: usize| u32::from((n >> (16 * k)) as u16);
        let [a, b, c, d] = &self.fractions;
        let [a, b, c, d] = [&a[..count], &b[..count], &c[..count], &d[..count]];
        let mut runs = 0;
        for (i, &bit) in self.bits.iter().enumerate() {
            let low = a[i].wrapping_mul(digit(0)).wrapping_add(b[i].wrapping_mul(digit(1)));
            let high = c[i].wrapping_mul(digit(2)).wrapping_add(d[i].wrapping_mul(digit(3)));
            runs |= if low.wrapping_add(high) < ROUNDING { bit } else { 0 };
        }
        runs
    }

    /// Lists the primes that divide a positive n with their exponents, and returns the rest of n.
    #[inline(always)]
    pub fn divide(&self, n: u64, factors: &mut Vec<(u64, u32)>) -> u64 {
        factors.clear();
        let mut rest = n;
        let mut runs = self.suspects(n);
        while runs != 0 {
            let first = runs.trailing_zeros() as usize * self.run_length;
            runs &= runs - 1;
            for place in first..(first + self.run_length).min(self.primes.len()) {
                let mut exponent = 0;
                while self.dividers[place].divides(rest) {
                    rest /= self.primes[place];
                    exponent += 1;
                }
                if exponent > 0 {
                    factors.push((self.primes[place], exponent));
                }
            }
        }
        rest
    }
}

#[cfg(test)]
#[test]
fn trial_division_finds_every_listed_prime() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut primes: Vec<u64> = super::primes::one_modulo(1, 2..300).collect();
    primes.extend(super::primes::one_modulo(314, 2..4_000_000).step_by(9));
    let trial = Trial::new(&primes);
    let mut found = Vec::new();
    for _ in 0..20_000 {
        let planted = primes[random.usize(..primes.len())] * primes[random.usize(..primes.len())];
        let n = planted * random.u64(1..=u64::MAX / planted);
        let listed = primes.iter().filter(|&&q| n.is_multiple_of(q));
        let mut expected: Vec<_> =
            listed.map(|&q| (q, super::primes::p_part(n, q).ilog(q))).collect();
        let rest = trial.divide(n, &mut found);
        expected.sort_unstable();
        found.sort_unstable();
        assert_eq!(found, expected, "{n}");
        assert_eq!(found.iter().fold(rest, |n, &(q, e)| n * q.pow(e)), n);
    }
}
