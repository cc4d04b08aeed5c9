//! Trial division by one multiplication (Granlund and Montgomery, 1994).

/// Takes the powers of a prime out of a word, by multiplying with its inverse modulo 2⁶⁴.
#[derive(Clone, Copy)]
pub struct Divider {
    pub prime: u64,
    inverse: u64,
    /// The products of the multiples with the inverse are their quotients, so at most this.
    largest_quotient: u64,
}

impl Divider {
    pub fn new(prime: u64) -> Self {
        let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x)));
        if prime == 2 {
            // There is no inverse, but this product is 0 for just the even numbers.
            return Self { prime, inverse: 1 << 63, largest_quotient: 0 };
        }
        Self { prime, inverse: (0..5).fold(prime, newton), largest_quotient: u64::MAX / prime }
    }

    /// The inverse of an odd prime modulo 2⁶⁴.
    pub fn inverse(self) -> u64 {
        self.inverse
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

    /// The same for two words. The low word of a quotient follows from that of n, and then the high one from what is left.
    #[inline]
    pub fn strip_wide(self, mut n: u128) -> u128 {
        if self.prime == 2 {
            return n >> n.trailing_zeros();
        }
        while n > u128::from(u64::MAX) {
            let low = (n as u64).wrapping_mul(self.inverse);
            let (left, has_borrowed) = n.overflowing_sub(u128::from(low) * u128::from(self.prime));
            let high = ((left >> 64) as u64).wrapping_mul(self.inverse);
            if has_borrowed || high > self.largest_quotient {
                return n;
            }
            n = u128::from(high) << 64 | u128::from(low);
        }
        self.strip(n as u64).into()
    }
}

/// A positive n without some primes.
#[inline]
pub fn strip_all(dividers: &[Divider], n: u128) -> u128 {
    let mut rest = n;
    for (place, divider) in dividers.iter().enumerate() {
        if let Ok(word) = u64::try_from(rest) {
            return dividers[place..].iter().fold(word, |word, divider| divider.strip(word)).into();
        }
        rest = divider.strip_wide(rest);
    }
    rest
}

#[cfg(test)]
#[test]
fn two_words_are_stripped_as_by_division() {
    let mut random = fastrand::Rng::with_seed(1);
    for prime in
        super::primes::one_modulo(1, 2..100).chain(super::primes::one_modulo(1 << 20, 2..1 << 27))
    {
        for _ in 0..2_000 {
            let planted = u128::from(prime).pow(random.u32(..4));
            let n = planted * (random.u128(..u128::MAX / planted) >> random.u32(..100)).max(1);
            let mut rest = n;
            while rest.is_multiple_of(prime.into()) {
                rest /= u128::from(prime);
            }
            assert_eq!(Divider::new(prime).strip_wide(n), rest, "{n} {prime}");
        }
    }
}
