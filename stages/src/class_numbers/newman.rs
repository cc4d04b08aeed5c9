//! h⁻ of Q(ζ_p) as a determinant (Newman 1970): a check that shares nothing with the norms.

use crate::arith::{Modulus, Prime, Residues, primes::primitive_root};
use rug::Integer;
use serde::{Deserialize, Serialize};

/// The determinant of an integer matrix, by fraction-free elimination (Bareiss).
pub fn determinant(mut rows: Vec<Vec<Integer>>) -> Integer {
    let mut previous = Integer::from(1);
    let mut negate = false;
    for k in 0..rows.len() {
        let Some(found) = (k..rows.len()).find(|&i| rows[i][k] != 0) else { return Integer::new() };
        rows.swap(k, found);
        negate ^= found != k;
        let (done, rest) = rows.split_at_mut(k + 1);
        let pivot = &done[k];
        for row in rest {
            let lead = std::mem::take(&mut row[k]);
            for (x, y) in row.iter_mut().zip(pivot).skip(k + 1) {
                *x *= &pivot[k];
                *x -= &lead * y;
                x.div_exact_mut(&previous);
            }
        }
        previous.clone_from(&pivot[k]);
    }
    if negate { -previous } else { previous }
}

/// |det B| for Newman's matrix of size (p − 1)/2, in which gₙ is the least residue of the n-th
/// power of a primitive root. The cost is O(p³) operations on big integers.
pub fn h_minus(p: Prime) -> Integer {
    let m = p.get() as usize / 2;
    let p = p.get() as i64;
    let g: Vec<i64> = Modulus::new(p as u64)
        .powers(primitive_root(p as u64))
        .take(2 * m)
        .map(|x| x as i64)
        .collect();
    let entry = |i: usize, j: usize| match (i, j) {
        (0, 0) => p - 2,
        (0, k) | (k, 0) => 1 - g[k],
        _ => (g[i] * g[j] - g[i + j]) / p,
    };
    determinant((0..m).map(|i| (0..m).map(|j| entry(i, j).into()).collect()).collect()).abs()
}

/// A row of the table `newman`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NewmanRow {
    /// The prime conductor.
    pub p: u64,
    /// h⁻ by the determinant.
    pub determinant: String,
    /// The factors of h⁻ by the norms.
    pub factors: String,
    /// That of the factorization.
    pub status: super::FactorStatus,
}
