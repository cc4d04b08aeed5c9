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
