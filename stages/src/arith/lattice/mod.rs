//! Lattices: short bases, a basis from generators, and the quotient of Zⁿ by one.
//!
//! The reductions work in machine numbers, and only propose integer combinations. No proof relies
//! on their being short, or on their spanning the same lattice.

mod reduction;
mod smith;
mod span;
#[cfg(test)]
mod tests;

pub use reduction::{Orthogonal, reduce};
pub use smith::Smith;
pub use span::{combine, span};

use super::groups::invariant_factors;
use rug::Integer;
use rug::ops::DivRounding;

/// The quotient nearest to a/b.
fn nearest_quotient(a: &Integer, b: &Integer) -> Integer {
    (Integer::from(a * 2u32) + b).div_floor(Integer::from(b * 2u32))
}

/// The invariant factors of Z^width modulo the rows, largest first, if that group is finite (Smith's
/// form). It always divides by the least entry, which suits matrices of up to a few dozen columns.
pub fn quotient(mut rows: Vec<Vec<Integer>>, mut width: usize) -> Option<Vec<Integer>> {
    let mut orders = Vec::new();
    while width > 0 {
        crate::budget::spend(20 * (rows.len() * width) as u64);
        let places = (0..rows.len()).flat_map(|i| (0..width).map(move |j| (i, j)));
        let (at, column) = places
            .filter(|&(i, j)| rows[i][j] != 0)
            .min_by(|a, b| rows[a.0][a.1].cmp_abs(&rows[b.0][b.1]))?;
        let mut pivot = rows.swap_remove(at);
        let least = pivot[column].clone();
        for row in rows.iter_mut().filter(|row| row[column] != 0) {
            let factor = nearest_quotient(&row[column], &least);
            for (x, y) in row.iter_mut().zip(&pivot) {
                *x -= y * &factor;
            }
        }
        if rows.iter().any(|row| row[column] != 0) {
            rows.push(pivot);
            continue;
        }
        // The column is clear, so taking it from the others changes this row alone.
        for j in (0..width).filter(|&j| j != column) {
            let factor = nearest_quotient(&pivot[j], &least);
            pivot[j] -= factor * &least;
        }
        if pivot.iter().filter(|x| **x != 0).count() > 1 {
            rows.push(pivot);
            continue;
        }
        orders.push(least.abs());
        width -= 1;
        for row in &mut rows {
            row.swap_remove(column);
        }
    }
    Some(invariant_factors(orders))
}
