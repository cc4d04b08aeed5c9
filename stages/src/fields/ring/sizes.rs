//! Bounds on the sizes of numbers, which say how many residues determine one.

use super::Ring;
use crate::arith::interval::Interval;

/// This covers the rounding of a logarithm.
const LOGARITHM_SLACK: f64 = 1e-6;

impl Ring {
    /// A bound on the binary logarithm of every conjugate of a number. It is not negative.
    pub fn size_bits(&self, number: &[i128]) -> f64 {
        // The coordinates are an isometry.
        let squared_length: Interval = self.coordinates_of(number).iter().map(|x| x.square()).sum();
        squared_length.sqrt().high.max(1.0).log2() + LOGARITHM_SLACK
    }

    /// The same bound for all the numbers of the basis.
    pub fn basis_bits(&self) -> u32 {
        let unit = |i: usize| (0..self.degree).map(|j| i128::from(i == j)).collect::<Vec<i128>>();
        (0..self.degree).map(|i| self.size_bits(&unit(i)).ceil() as u32).max().unwrap_or(0)
    }

    /// A bound on the bits of the discriminant, and of the sum of the conjugates of the dual basis. Both follow from
    /// Hadamard's inequality.
    pub fn dual_bits(&self) -> u32 {
        2 * self.degree as u32 * (self.basis_bits() + self.degree.ilog2() + 1)
    }
}
