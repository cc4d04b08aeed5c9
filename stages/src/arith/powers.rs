//! Powers: of one residue from short tables, which stay in the cache, and of anything else by squaring.

use super::Residues;

/// An exponent is split at this.
const TABLE: usize = 1024;

pub struct Powers<R: Residues> {
    ring: R,
    low: Vec<R::Element>,
    high: Vec<R::Element>,
}

impl<R: Residues> Powers<R> {
    /// For the exponents up to `last`. It costs 1024 + `last`/1024 products.
    pub fn new(ring: R, base: R::Element, last: u64) -> Self {
        let low = ring.powers(base).take(TABLE.min(last as usize + 1)).collect();
        let high =
            ring.powers(ring.pow(base, TABLE as u64)).take(last as usize / TABLE + 1).collect();
        Self { ring, low, high }
    }

    #[inline]
    pub fn at(&self, exponent: u64) -> R::Element {
        self.ring.mul(self.low[exponent as usize % TABLE], self.high[exponent as usize / TABLE])
    }
}

/// A power with a positive exponent, for any associative product. It costs at most two products for each bit.
pub fn positive_power<T: Clone>(base: &T, exponent: u128, times: impl Fn(&T, &T) -> T) -> T {
    let mut power = base.clone();
    for bit in (0..exponent.ilog2()).rev() {
        power = times(&power, &power);
        if exponent >> bit & 1 == 1 {
            power = times(&power, base);
        }
    }
    power
}
