//! Arithmetic modulo one integer.

use super::transforms;
use std::fmt::Debug;

/// The greatest common divisor.
pub fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// The largest power of `p` that divides `n` ≥ 1.
pub fn p_part(n: u64, p: u64) -> u64 {
    if n.is_multiple_of(p) { p * p_part(n / p, p) } else { 1 }
}

/// The least common multiple of two positive integers.
pub fn lcm(a: u64, b: u64) -> u64 {
    super::checked::product(a / gcd(a, b), b)
}

/// (g, u, v) with g = gcd(a, b) = ua + vb ≥ 0.
pub fn extended_gcd(a: i128, b: i128) -> (i128, i128, i128) {
    let mut old = (a, 1, 0);
    let mut new = (b, 0, 1);
    while new.0 != 0 {
        let q = old.0 / new.0;
        (old, new) = (new, (old.0 - q * new.0, old.1 - q * new.1, old.2 - q * new.2));
    }
    if old.0 < 0 { (-old.0, -old.1, -old.2) } else { old }
}

/// The Jacobi symbol (a/n) for odd n, by the binary algorithm.
#[inline]
pub fn jacobi(mut a: u64, mut n: u64) -> i32 {
    // Bit 1 of this counts the changes of sign.
    let mut flips = 0;
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        flips ^= (u64::from(twos) << 1) & (n ^ (n >> 1));
        flips ^= if a < n { a & n } else { 0 };
        (a, n) = (a.abs_diff(n), a.min(n));
    }
    match (n, flips & 2) {
        (1, 0) => 1,
        (1, _) => -1,
        _ => 0,
    }
}

/// The Kronecker symbol (d/p) of a discriminant at a prime: 1, 0 or −1 as p splits, ramifies or is
/// inert.
#[inline]
pub fn kronecker(d: i128, p: u64) -> i32 {
    if p == 2 {
        return [0, 1, 0, -1, 0, -1, 0, 1][(d & 7) as usize];
    }
    let residue = match i64::try_from(d) {
        Ok(short) => short.rem_euclid(p as i64) as u64,
        Err(_) => d.rem_euclid(p.into()) as u64,
    };
    jacobi(residue, p)
}

/// The ring Z/n, in some representation that gives each residue one form.
pub trait Residues: Copy {
    /// A residue.
    type Element: Copy + Eq + Debug;

    /// The modulus n.
    fn size(&self) -> u128;
    /// The cost of one product, in the units of [`budget`](crate::budget).
    fn product_cost(&self) -> u64 {
        if self.size() < 1 << 64 { 2 } else { 8 }
    }
    /// The residue of `x`.
    fn element(&self, x: u128) -> Self::Element;
    /// A word that depends on the residue alone, for hashing.
    fn key(x: Self::Element) -> u64;
    /// The residue 0.
    fn zero(&self) -> Self::Element;
    /// The residue 1.
    fn one(&self) -> Self::Element;
    /// a + b.
    fn add(&self, a: Self::Element, b: Self::Element) -> Self::Element;
    /// a − b.
    fn sub(&self, a: Self::Element, b: Self::Element) -> Self::Element;
    /// ab.
    fn mul(&self, a: Self::Element, b: Self::Element) -> Self::Element;

    /// −a.
    fn neg(&self, a: Self::Element) -> Self::Element {
        self.sub(self.zero(), a)
    }

    /// The residue of a signed integer.
    fn signed(&self, x: i128) -> Self::Element {
        let magnitude = self.element(x.unsigned_abs());
        if x < 0 { self.neg(magnitude) } else { magnitude }
    }

    /// The power `base^exponent`.
    fn pow(&self, mut base: Self::Element, exponent: impl Into<u128>) -> Self::Element {
        let mut exponent = exponent.into();
        let mut result = self.one();
        while exponent != 0 {
            if exponent & 1 == 1 {
                result = self.mul(result, base);
            }
            exponent >>= 1;
            if exponent != 0 {
                base = self.mul(base, base);
            }
        }
        result
    }

    /// The inverse of a unit. This default needs a prime modulus.
    fn inv(&self, a: Self::Element) -> Self::Element {
        self.pow(a, self.size() - 2)
    }

    /// 1, x, x², …
    fn powers(&self, x: Self::Element) -> impl Iterator<Item = Self::Element> {
        std::iter::successors(Some(self.one()), move |&power| Some(self.mul(power, x)))
    }

    /// An element whose order is exactly `order`. The modulus must be a prime ≡ 1 mod `order`, and
    /// `primes` the prime divisors of `order`.
    fn root_of_unity(&self, order: u64, primes: &[u64]) -> Self::Element {
        // Each trial supplies the parts of prime-power order that it has in full.
        let cofactor = (self.size() - 1) / u128::from(order);
        let mut root = self.one();
        let mut missing = order;
        for a in (2..self.size()).take_while(|_| order > 1) {
            let trial = self.pow(self.element(a), cofactor * u128::from(order / missing));
            let mut lacking = 1;
            for &q in primes.iter().filter(|&&q| {
                missing.is_multiple_of(q) && self.pow(trial, missing / q) == self.one()
            }) {
                lacking *= p_part(missing, q);
            }
            root = self.mul(root, self.pow(trial, lacking));
            missing = lacking;
            if missing == 1 {
                break;
            }
        }
        root
    }

    /// Adds scale·b to the start of `a`; the entries of both must be reduced.
    #[inline]
    fn accumulate(&self, a: &mut [Self::Element], scale: Self::Element, b: &[Self::Element]) {
        for (x, &y) in a.iter_mut().zip(b) {
            *x = self.add(*x, self.mul(scale, y));
        }
    }

    /// Σⱼ aⱼ·root^(jk) for each wanted k below the length n of `a`; the other entries mean nothing.
    /// `root` has order n, and the modulus is a prime ≡ 1 mod [`transforms::padded_length`] of n.
    fn fourier(
        &self,
        a: Vec<Self::Element>,
        root: Self::Element,
        wanted: &dyn Fn(usize) -> bool,
    ) -> Vec<Self::Element> {
        transforms::any_ring::transform(*self, a, root, wanted)
    }

    /// A square root modulo an odd prime (Cipolla), if there is one.
    fn sqrt(&self, a: Self::Element) -> Option<Self::Element> {
        let half = self.size() / 2;
        if a == self.zero() {
            return Some(a);
        }
        if self.pow(a, half) != self.one() {
            return None;
        }
        let (t, w) = (0..self.size())
            .map(|t| self.element(t))
            .map(|t| (t, self.sub(self.mul(t, t), a)))
            .find(|&(_, w)| self.pow(w, half) != self.one())?;
        let mul = |x: [Self::Element; 2], y: [Self::Element; 2]| {
            let rational = self.add(self.mul(x[0], y[0]), self.mul(w, self.mul(x[1], y[1])));
            [rational, self.add(self.mul(x[0], y[1]), self.mul(x[1], y[0]))]
        };
        let mut root = [self.one(), self.zero()];
        for bit in (0..=(half + 1).ilog2()).rev() {
            root = mul(root, root);
            if (half + 1) >> bit & 1 == 1 {
                root = mul(root, [t, self.one()]);
            }
        }
        Some(root[0])
    }
}

/// Z/n for any 1 ≤ n < 2⁶³, with residues as the plain integers 0..n. Below 2³² it needs no
/// division (Barrett).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Modulus {
    n: u64,
    reciprocal: u64,
}

impl Modulus {
    /// The ring Z/n.
    pub fn new(n: u64) -> Self {
        assert!((1..1 << 63).contains(&n), "modulus {n} out of range");
        Self { n, reciprocal: u64::MAX / n }
    }

    /// The modulus.
    #[inline]
    pub fn get(&self) -> u64 {
        self.n
    }

    /// (x div n, x mod n).
    #[inline]
    pub fn div_rem(&self, x: u64) -> (u64, u64) {
        let q = (u128::from(x).wrapping_mul(u128::from(self.reciprocal)) >> 64) as u64;
        let r = x.wrapping_sub(q.wrapping_mul(self.n));
        (q.wrapping_add(u64::from(r >= self.n)), r.min(r.wrapping_sub(self.n)))
    }

    /// x mod n.
    #[inline]
    pub fn reduce(&self, x: u64) -> u64 {
        self.div_rem(x).1
    }

    /// The representative of a residue in (−n/2, n/2].
    pub fn centred(&self, x: u64) -> i64 {
        if x > self.n / 2 { x as i64 - self.n as i64 } else { x as i64 }
    }
}

impl Residues for Modulus {
    type Element = u64;

    fn size(&self) -> u128 {
        self.n.into()
    }

    #[inline]
    fn element(&self, x: u128) -> u64 {
        u64::try_from(x).map_or_else(|_| (x % u128::from(self.n)) as u64, |x| self.reduce(x))
    }

    fn key(x: u64) -> u64 {
        x
    }

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        u64::from(self.n > 1)
    }

    #[inline]
    fn add(&self, a: u64, b: u64) -> u64 {
        let sum = a.wrapping_add(b);
        sum.min(sum.wrapping_sub(self.n))
    }

    #[inline]
    fn sub(&self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.n))
    }

    #[inline]
    fn mul(&self, a: u64, b: u64) -> u64 {
        self.element(u128::from(a).wrapping_mul(u128::from(b)))
    }

    /// With the quotient of the scale by n in hand, no term needs a division (Shoup). Below 2³⁰ all fits
    /// 32 bits, and the loop is vectorised.
    #[inline(always)]
    fn accumulate(&self, a: &mut [u64], scale: u64, b: &[u64]) {
        if self.n.is_power_of_two() {
            let mask = self.n - 1;
            for (x, &y) in a.iter_mut().zip(b) {
                *x = x.wrapping_add(scale.wrapping_mul(y)) & mask;
            }
            return;
        }
        let scale = self.reduce(scale);
        if self.n >= 1 << 30 {
            let quotient = ((u128::from(scale) << 64) / u128::from(self.n)) as u64;
            for (x, &y) in a.iter_mut().zip(b) {
                let q = (u128::from(quotient).wrapping_mul(y.into()) >> 64) as u64;
                let product = scale.wrapping_mul(y).wrapping_sub(q.wrapping_mul(self.n));
                *x = self.add(*x, product.min(product.wrapping_sub(self.n)));
            }
            return;
        }
        let n = self.n as i32;
        let quotient = self.div_rem(scale << 32).0 as u32;
        for (x, &y) in a.iter_mut().zip(b) {
            let q = (u64::from(quotient).wrapping_mul((y as u32).into()) >> 32) as i32;
            let product = (scale as i32)
                .wrapping_mul(y as i32)
                .wrapping_sub(q.wrapping_mul(n))
                .wrapping_sub(n);
            let sum =
                (*x as i32).wrapping_add(product).wrapping_add(product >> 31 & n).wrapping_sub(n);
            *x = u64::from(sum.wrapping_add(sum >> 31 & n) as u32);
        }
    }

    /// Below 2³², any prime will do, and any root whose order divides the length.
    fn fourier(&self, a: Vec<u64>, root: u64, wanted: &dyn Fn(usize) -> bool) -> Vec<u64> {
        if self.n < 1 << 32 {
            transforms::small_field::transform(*self, a, root)
        } else {
            transforms::any_ring::transform(*self, a, root, wanted)
        }
    }

    fn inv(&self, a: u64) -> u64 {
        let mut old = (self.n, 0);
        let mut new = (self.reduce(a), 1i64);
        while new.0 > 1 {
            (old, new) = (new, (old.0 % new.0, old.1 - (old.0 / new.0) as i64 * new.1));
        }
        assert!(new.0 == 1 || self.n == 1, "{a} is no unit modulo {}", self.n);
        self.signed(new.1.into())
    }
}
