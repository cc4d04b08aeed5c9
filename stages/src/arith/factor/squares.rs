//! From smooth values to a congruence of squares.

use super::proper;
use rug::{Integer, ops::Pow};

/// x² ≡ cofactor² times a product of members of the factor base, by their indices.
pub(super) struct Congruence {
    pub x: Integer,
    pub cofactor: u64,
    pub indices: Vec<u32>,
}

/// A proper divisor of n, if the relations give one. The base starts with −1.
pub(super) fn divisor(n: &Integer, base: &[i64], relations: &[Congruence]) -> Option<Integer> {
    // A row has a bit for each member of the base, and then one for each relation.
    let words = (base.len() + relations.len()).div_ceil(64);
    let has = |row: &[u64], bit: usize| row[bit / 64] >> (bit % 64) & 1 == 1;
    let mut pivots: Vec<Option<Vec<u64>>> = vec![None; base.len()];
    'relations: for (number, relation) in relations.iter().enumerate() {
        crate::budget::spend((base.len() * (words + 40)) as u64 / 40);
        let mut row = vec![0u64; words];
        for bit in relation.indices.iter().map(|&index| index as usize).chain([base.len() + number])
        {
            row[bit / 64] ^= 1 << (bit % 64);
        }
        for bit in (0..base.len()).rev() {
            match &pivots[bit] {
                _ if !has(&row, bit) => {}
                Some(pivot) => row.iter_mut().zip(pivot).for_each(|(x, y)| *x ^= y),
                None => {
                    pivots[bit] = Some(row);
                    continue 'relations;
                }
            }
        }
        let mut x = Integer::from(1);
        let mut y = Integer::from(1);
        let mut exponents = vec![0u32; base.len()];
        for (_, used) in
            relations.iter().enumerate().filter(|(number, _)| has(&row, base.len() + number))
        {
            x = x * &used.x % n;
            y = y * used.cofactor % n;
            for &index in used.indices.iter() {
                exponents[index as usize] += 1;
            }
        }
        let y =
            base.iter().zip(exponents).fold(y, |y, (&q, e)| y * Integer::from(q).pow(e / 2) % n);
        if let Some(divisor) = proper((x - y).gcd(n), n) {
            return Some(divisor);
        }
    }
    None
}
