//! Elementary divisors of a matrix over Z/pᵏ.

use super::{Modulus, Residues, poly::Polynomials, primes::p_part};

/// The valuations of the non-zero elementary divisors, increasing. `ring` is Z/pᵏ; short rows are
/// padded with zeros.
pub fn elementary_divisors(mut rows: Vec<Vec<u64>>, p: u64, ring: Modulus) -> Vec<u32> {
    let mut valuations = Vec::new();
    loop {
        rows.retain(|row| row.iter().any(|&x| x != 0));
        let entries = || {
            rows.iter()
                .enumerate()
                .flat_map(|(i, row)| row.iter().enumerate().map(move |(j, &x)| (x, i, j)))
        };
        let unit = entries().find(|(x, ..)| !x.is_multiple_of(p));
        let least = unit.or_else(|| {
            entries().filter(|entry| entry.0 != 0).min_by_key(|entry| p_part(entry.0, p))
        });
        let Some((x, i, j)) = least else { return valuations };
        let (pivot, power) = (rows.swap_remove(i), p_part(x, p));
        let scale = ring.neg(ring.inv(x / power));
        for row in &mut rows {
            let factor = ring.mul(row.get(j).map_or(0, |y| y / power), scale);
            *row = Polynomials(ring).add_scaled(std::mem::take(row), factor, &pivot);
        }
        valuations.push(power.ilog(p));
    }
}
