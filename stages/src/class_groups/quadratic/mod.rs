//! The class groups of quadratic fields of moderate size, from reduced ideals. It is exact, and
//! takes microseconds a field.
//!
//! An imaginary field has its class number from a count of forms, and needs ideals only at the primes
//! whose squares divide that. A larger one mostly has its group by `steps`. In a real field each class is a cycle of reduced ideals, and the
//! primes up to √(D/5) generate them all (Hurwitz's form of Minkowski's bound).

mod ideal;
mod imaginary;
pub mod orders;
mod real;
mod steps;
#[cfg(test)]
mod tests;

pub use imaginary::structure as imaginary;
pub use real::structure as real;
pub use steps::structure as by_steps;

use crate::arith::lattice::quotient;
use rug::Integer;

/// Past these sizes of the discriminant, the other methods are quicker for one field.
pub const IMAGINARY_LIMIT: u64 = 1_000_000_000_000_000;
pub const REAL_LIMIT: u64 = 1_000_000_000_000;
/// Up to this size, counting the forms of one imaginary field is quicker than the steps.
pub const COUNT_LIMIT: u64 = 20_000_000;
/// The same for a long window of them. Its count starts with |D|/4 steps, so it must also have a field for
/// each `SIZE_A_FIELD` of |D|.
pub const WINDOW_LIMIT: u64 = 1_000_000_000;
pub const SIZE_A_FIELD: u64 = 100_000;

/// A group that is built one generator at a time. Its elements are numbered so that the digits of a
/// number, in the mixed base of the relative orders, are its exponents.
#[derive(Default)]
struct Presentation {
    /// For each generator, the least power that lies in the group of the earlier ones, and the
    /// number of that power.
    relations: Vec<(usize, usize)>,
}

impl Presentation {
    fn invariant_factors(&self) -> Vec<Integer> {
        if let [(order, _)] = self.relations[..] {
            return vec![order.into()];
        }
        let row = |(index, &(order, mut power)): (usize, &(usize, usize))| {
            let mut exponents = Vec::new();
            for &(base, _) in &self.relations {
                exponents.push(-Integer::from(power % base));
                power /= base;
            }
            exponents[index] = order.into();
            exponents
        };
        let rows = self.relations.iter().enumerate().map(row).collect();
        quotient(rows, self.relations.len()).expect("a triangle with no zero on its diagonal")
    }
}
