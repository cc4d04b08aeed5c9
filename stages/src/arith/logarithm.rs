//! Discrete logarithms in a cyclic group of residues, by baby steps and giant steps.

use super::Residues;

/// This bounds the memory of the table.
const MOST_BABY_STEPS: u64 = 1 << 22;
/// From this order on, two tables of half the digits are cheaper than one.
const ONE_TABLE_END: u64 = 1 << 14;
/// The number of powers that are raised side by side.
const CHAINS: usize = 4;

/// A table for taking logarithms to one base.
pub struct Logarithms<R: Residues> {
    ring: R,
    /// Open addressing; a free slot holds zero, which is no power of the base.
    slots: Vec<(R::Element, u32)>,
    shift: u32,
    baby_steps: u64,
    giant_step: R::Element,
    order: u64,
}

impl<R: Residues> Logarithms<R> {
    /// Prepares about `count` logarithms to `base`, whose order is `order`. The cost is
    /// O(√(order·count)).
    pub fn new(ring: R, base: R::Element, order: u64, count: usize) -> Self {
        let baby_steps =
            (order.saturating_mul(count as u64) / 2).isqrt().clamp(1, order.min(MOST_BABY_STEPS));
        crate::budget::spend(50 * baby_steps + 10 * count as u64 * (order / baby_steps));
        let size = (4 * baby_steps).next_power_of_two();
        let giant_step = ring.pow(base, order - baby_steps);
        let slots = vec![(ring.zero(), 0); size as usize];
        let mut table =
            Self { ring, slots, shift: 64 - size.ilog2(), baby_steps, giant_step, order };
        for (k, power) in (0..baby_steps as u32).zip(ring.powers(base)) {
            let slot = table.slot(power);
            table.slots[slot] = (power, k);
        }
        table
    }

    #[inline]
    fn slot(&self, x: R::Element) -> usize {
        let mut i = (R::key(x).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.shift) as usize;
        while self.slots[i].0 != self.ring.zero() && self.slots[i].0 != x {
            i = (i + 1) & (self.slots.len() - 1);
        }
        i
    }

    /// The logarithm of `x`, or an error if it is no power of the base.
    pub fn of(&self, mut x: R::Element) -> crate::Result<u64> {
        for offset in (0..self.order).step_by(self.baby_steps as usize) {
            let (power, k) = self.slots[self.slot(x)];
            if power != self.ring.zero() {
                return Ok(offset + u64::from(k));
            }
            x = self.ring.mul(x, self.giant_step);
        }
        Err(crate::Error::Check(format!(
            "a residue modulo {} has no discrete logarithm",
            self.ring.size()
        )))
    }
}

/// The M-th power residue symbols of some units modulo a prime, as logarithms to `root`, whose order M is a
/// power of p. A large M is taken in two halves (Pohlig and Hellman).
pub fn residue_symbols<R: Residues>(
    ring: R,
    root: R::Element,
    values: &[R::Element],
    p: u64,
    modulus: u64,
) -> crate::Result<Vec<u64>> {
    let cofactor = (ring.size() - 1) / u128::from(modulus);
    let low = if modulus < ONE_TABLE_END { 1 } else { p.pow(modulus.ilog(p) / 2) };
    let high = modulus / low;
    let first = Logarithms::new(ring, ring.pow(root, high), low, values.len());
    let second = Logarithms::new(ring, ring.pow(root, low), high, values.len());
    let inverse = ring.pow(root, modulus - 1);
    // Many values share the powers that take out their low digits.
    let shared = if values.len() as u64 >= low { low as usize } else { 0 };
    let corrections: Vec<R::Element> = ring.powers(inverse).take(shared).collect();
    let mut symbols = Vec::with_capacity(values.len());
    for chunk in values.chunks(CHAINS) {
        let powers = powers_together(ring, chunk, cofactor);
        let tops = if low == 1 {
            [ring.one(); CHAINS]
        } else {
            powers_together(ring, &powers, high.into())
        };
        for (&power, &top) in powers.iter().zip(&tops).take(chunk.len()) {
            let digits = first.of(top)?;
            let correction = corrections
                .get(digits as usize)
                .copied()
                .unwrap_or_else(|| ring.pow(inverse, digits));
            symbols.push(digits + low * second.of(ring.mul(power, correction))?);
        }
    }
    Ok(symbols)
}

/// One power of each of a few numbers. Their chains of products are independent, which keeps the multiplier busy.
fn powers_together<R: Residues>(
    ring: R,
    values: &[R::Element],
    exponent: u128,
) -> [R::Element; CHAINS] {
    let mut bases = [ring.one(); CHAINS];
    bases[..values.len()].copy_from_slice(values);
    let mut powers = bases;
    for bit in (0..exponent.ilog2()).rev() {
        for power in &mut powers {
            *power = ring.mul(*power, *power);
        }
        if exponent >> bit & 1 == 1 {
            for (power, &base) in powers.iter_mut().zip(&bases) {
                *power = ring.mul(*power, base);
            }
        }
    }
    powers
}
