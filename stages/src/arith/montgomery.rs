//! Montgomery arithmetic modulo an odd integer of one or two words: x is held as x·R mod n, R = 2⁶⁴
//! or 2¹²⁸.

use super::Residues;

#[inline]
fn wide_64(a: u64, b: u64) -> (u64, u64) {
    let product = u128::from(a).wrapping_mul(b.into());
    (product as u64, (product >> 64) as u64)
}

/// The low and high halves of ab, for a and b whose cross terms may carry.
#[inline]
fn wide_128(a: u128, b: u128) -> (u128, u128) {
    const LOW: u128 = u64::MAX as u128;
    let low = (a & LOW).wrapping_mul(b & LOW);
    let first = (a >> 64).wrapping_mul(b & LOW).wrapping_add(low >> 64);
    let second = (a & LOW).wrapping_mul(b >> 64).wrapping_add(first & LOW);
    let high = (a >> 64).wrapping_mul(b >> 64).wrapping_add(first >> 64).wrapping_add(second >> 64);
    (second << 64 | low & LOW, high)
}

macro_rules! montgomery {
    ($(#[$doc:meta])* $name:ident, $word:ty, $wide:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name {
            n: $word,
            inverse: $word,
            one: $word,
            r_squared: $word,
        }

        impl $name {
            /// The ring Z/n, for odd n > 1 with its top bit clear.
            pub fn new(n: $word) -> Self {
                assert!(n > 1 && n % 2 == 1 && n.leading_zeros() > 0, "modulus {n} out of range");
                let inverse = (0..6).fold(n, |x: $word, _| x.wrapping_mul((2 as $word).wrapping_sub(n.wrapping_mul(x))));
                let one = n.wrapping_neg() % n;
                let mut ring = Self { n, inverse, one, r_squared: 0 };
                ring.r_squared = ring.pow(ring.add(one, one), <$word>::BITS);
                ring
            }

            /// The integer in 0..n that a residue stands for.
            pub fn integer(&self, x: $word) -> $word {
                self.mul(x, 1)
            }
        }

        impl Residues for $name {
            type Element = $word;

            fn size(&self) -> u128 {
                self.n as u128
            }

            fn element(&self, x: u128) -> $word {
                self.mul(if x < self.size() { x } else { x % self.size() } as $word, self.r_squared)
            }

            fn key(x: $word) -> u64 {
                x as u64
            }

            fn zero(&self) -> $word {
                0
            }

            fn one(&self) -> $word {
                self.one
            }

            #[inline]
            fn add(&self, a: $word, b: $word) -> $word {
                let sum = a.wrapping_add(b);
                sum.min(sum.wrapping_sub(self.n))
            }

            #[inline]
            fn sub(&self, a: $word, b: $word) -> $word {
                // A mask, since two words would be compared by a branch.
                let difference = a.wrapping_sub(b);
                difference.wrapping_add(self.n & (difference >> (<$word>::BITS - 1)).wrapping_neg())
            }

            #[inline]
            fn mul(&self, a: $word, b: $word) -> $word {
                let (low, high) = $wide(a, b);
                self.sub(high, $wide(low.wrapping_mul(self.inverse), self.n).1)
            }
        }
    };
}

montgomery!(
    /// Z/n for odd n < 2⁶³.
    Montgomery64, u64, wide_64
);
montgomery!(
    /// Z/n for odd n < 2¹²⁷.
    Montgomery128, u128, wide_128
);
