//! Discrete logarithms in a cyclic group of residues, by baby steps and giant steps.

use super::Residues;

/// This bounds the memory of the table.
const MOST_BABY_STEPS: u64 = 1 << 22;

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
        crate::interrupt::check();
        let baby_steps =
            (order.saturating_mul(count as u64) / 2).isqrt().clamp(1, order.min(MOST_BABY_STEPS));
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
