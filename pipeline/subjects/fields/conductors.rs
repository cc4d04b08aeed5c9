//! Regions of conductors. A profile wants all up to one bound and the primes up to another, so a
//! conductor lies on two axes: its size, and 0 for a prime or 1 for any other.

use crate::engine::{Axis, Block, Cell, ON, Region};
use cyclotab_stages::arith::primes::{divisors, factorize, is_prime};
use std::collections::BTreeSet;

pub const CONDUCTOR: Axis = Axis {
    letter: 'n',
    digits: 6,
    widths: &[(41, 41), (101, 60), (2001, 100), (20_001, 50), (ON, 10)],
};

/// Where a conductor lies.
pub fn place(n: u64) -> Vec<u64> {
    vec![n, u64::from(!is_prime(n))]
}

/// The conductors of a box.
pub fn members(block: &Block) -> Vec<u64> {
    let [sizes, _] = block.sides();
    sizes.filter(|&n| n >= 3 && block.contains(&place(n))).collect()
}

/// How many primitive characters a conductor has.
pub fn primitive_characters(n: u64) -> f64 {
    let local = |(q, e): (u64, u32)| if e == 1 { q - 2 } else { (q - 1).pow(2) * q.pow(e - 2) };
    factorize(n).into_iter().map(local).product::<u64>() as f64
}

/// The conductors of a cell that are prime or at most `all`.
pub fn region(cell: &Cell, all: u64) -> Region {
    let of_every_kind = cell.range.start..cell.range.end.min(all + 1);
    Region::of([cell.range.clone(), 0..1]).union(&Region::of([of_every_kind, 0..2]))
}

/// The names of the cells that hold a divisor of one of the conductors.
pub fn cells_of_divisors(conductors: impl IntoIterator<Item = u64>) -> BTreeSet<String> {
    let divisors = conductors.into_iter().filter(|&n| n >= 3).flat_map(divisors);
    divisors.filter(|&f| f >= 3).map(|f| CONDUCTOR.cell(f).name).collect()
}
