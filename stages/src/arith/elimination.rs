//! Elimination over Z/pᵏ, always on an entry of least valuation.

use super::{Modulus, Residues, lanes};

/// A row that was used to clear a column.
pub struct Pivot {
    /// Its place among the given rows. The given rows at these places span all the others.
    pub index: usize,
    /// The least valuation of its entries, which is that of an elementary divisor.
    pub valuation: u32,
    /// The row, after the earlier pivots were taken from it.
    pub row: Vec<u64>,
}

/// The result of an elimination.
pub struct Echelon {
    /// By increasing valuation.
    pub pivots: Vec<Pivot>,
    /// The other rows, which are now zero in the columns that were cleared.
    pub cleared: Vec<Vec<u64>>,
}

/// Eliminates in the first `width` columns of rows of equal length; the other columns follow along.
/// `ring` is Z/pᵏ.
pub fn echelon(rows: Vec<Vec<u64>>, width: usize, p: u64, ring: Modulus) -> Echelon {
    let mut waiting: Vec<(usize, Vec<u64>)> = rows.into_iter().enumerate().collect();
    let mut pivots = Vec::new();
    let mut cleared = Vec::new();
    for valuation in 0..ring.get().ilog(p) {
        let power = Modulus::new(p.pow(valuation));
        let next = Modulus::new(p.pow(valuation + 1));
        let mut passed: Vec<(usize, Vec<u64>)> = Vec::new();
        waiting.reverse();
        while let Some((index, row)) = waiting.pop() {
            let Some(column) = row[..width].iter().position(|&x| next.reduce(x) != 0) else {
                if row[..width].iter().all(|&x| x == 0) {
                    cleared.push(row)
                } else {
                    passed.push((index, row))
                }
                continue;
            };
            let scale = ring.neg(ring.inv(power.div_rem(row[column]).0));
            let start = row.iter().position(|&x| x != 0).unwrap_or(0);
            let changed =
                waiting.iter().chain(&passed).filter(|(_, other)| other[column] != 0).count();
            crate::budget::spend(
                (changed * (20 + (row.len() - start) / 2) + 4 * waiting.len()) as u64,
            );
            lanes::vectorised(
                #[inline(always)]
                || {
                    for others in [&mut waiting, &mut passed] {
                        for (_, other) in others.iter_mut().filter(|(_, other)| other[column] != 0)
                        {
                            let factor = ring.mul(power.div_rem(other[column]).0, scale);
                            ring.accumulate(&mut other[start..], factor, &row[start..]);
                        }
                    }
                },
            );
            pivots.push(Pivot { index, valuation, row });
        }
        waiting = passed;
    }
    cleared.extend(waiting.into_iter().map(|(_, row)| row));
    Echelon { pivots, cleared }
}

/// The valuations of the non-zero elementary divisors, increasing. `ring` is Z/pᵏ; short rows are
/// padded with zeros.
pub fn elementary_divisors(mut rows: Vec<Vec<u64>>, p: u64, ring: Modulus) -> Vec<u32> {
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    for row in rows.iter_mut() {
        row.resize(width, 0);
    }
    echelon(rows, width, p, ring).pivots.iter().map(|pivot| pivot.valuation).collect()
}

/// Generators of the combinations of the rows that are zero, each as its coefficients.
pub fn relations(mut rows: Vec<Vec<u64>>, p: u64, ring: Modulus) -> Vec<Vec<u64>> {
    let count = rows.len();
    let width = rows.first().map_or(0, Vec::len);
    for (index, row) in rows.iter_mut().enumerate() {
        row.extend((0..count).map(|other| u64::from(other == index)));
    }
    let Echelon { pivots, cleared } = echelon(rows, width, p, ring);
    let mut all: Vec<Vec<u64>> = cleared.iter().map(|row| row[width..].to_vec()).collect();
    for pivot in pivots.iter().filter(|pivot| pivot.valuation > 0) {
        let order = ring.get() / p.pow(pivot.valuation);
        all.push(pivot.row[width..].iter().map(|&x| ring.mul(x, order)).collect());
    }
    all
}

/// The determinant of a square matrix over a prime field.
pub fn determinant(mut rows: Vec<Vec<u64>>, field: Modulus) -> u64 {
    let mut product = 1;
    for column in 0..rows.len() {
        let Some(place) = (column..rows.len()).find(|&i| rows[i][column] != 0) else { return 0 };
        if place != column {
            rows.swap(place, column);
            product = field.neg(product);
        }
        let (done, below) = rows.split_at_mut(column + 1);
        let pivot_row = &done[column][column..];
        product = field.mul(product, pivot_row[0]);
        crate::budget::spend(2 * (below.len() * pivot_row.len()) as u64);
        let inverse = field.inv(pivot_row[0]);
        for row in below {
            let scale = field.neg(field.mul(row[column], inverse));
            field.accumulate(&mut row[column..], scale, pivot_row);
        }
    }
    product
}

/// Σ cᵢ·rowᵢ.
pub fn combination(coefficients: &[u64], rows: &[Vec<u64>], ring: Modulus) -> Vec<u64> {
    crate::budget::spend(2 * (rows.len() * rows.first().map_or(0, Vec::len)) as u64);
    let mut sum = vec![0; rows.first().map_or(0, Vec::len)];
    for (&c, row) in coefficients.iter().zip(rows).filter(|(c, _)| **c != 0) {
        ring.accumulate(&mut sum, c, row);
    }
    sum
}
