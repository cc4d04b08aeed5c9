//! Regions of conductors. A profile wants all up to one bound and the primes up to another, so a
//! conductor lies on two axes: its size, and 0 for a prime or 1 for any other.

use crate::engine::{Axis, Block, Cell, ON, OldShard, Region};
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

/// The region of a shard of format 1. Its extent counts its conductors, and every prime has a row.
pub fn region_in_format_1<R>(old: &OldShard<R>, conductor: impl Fn(&R) -> u64) -> Option<Region> {
    let [whole] = old.whole.sides();
    let primes: BTreeSet<u64> = old.rows.iter().map(conductor).filter(|&n| is_prime(n)).collect();
    let composites = old.extent.checked_sub(primes.len() as u64)?;
    let first_absent = |is_wanted: bool, present: usize| {
        whole
            .clone()
            .filter(|&n| n >= 3 && is_prime(n) == is_wanted)
            .nth(present)
            .unwrap_or(whole.end)
    };
    let end_of_primes = first_absent(true, primes.len());
    let end_of_all = first_absent(false, composites as usize).min(end_of_primes);
    Some(
        Region::of([whole.start..end_of_primes, 0..1])
            .union(&Region::of([whole.start..end_of_all, 0..2])),
    )
}
