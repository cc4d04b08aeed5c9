//! A short basis of the lattice that some long vectors generate.
//!
//! Beside each vector stands its combination of the generators. The pairs are reduced again and
//! again, each time with a few more bits of the vectors, so that the work is in machine numbers. A
//! vector that becomes zero is a relation among the generators, and is dropped.

use super::reduce;
use crate::arith::interval::power_of_two;
use rug::Integer;

/// The bits taken in at each round, well within what [`reduce`] bears.
const BITS_A_ROUND: i32 = 18;
/// The vectors of our lattices are longer than 2⁻⁴. One shorter than 2⁻²⁴ is a rounded zero.
pub(super) const ZERO_BITS: u32 = 24;

/// Σ cᵢ·rowᵢ. Short rows are padded with zeros.
pub fn combine(coefficients: &[Integer], rows: &[impl AsRef<[Integer]>]) -> Vec<Integer> {
    let width = rows.iter().map(|row| row.as_ref().len()).max().unwrap_or(0);
    let mut sum = vec![Integer::new(); width];
    for (c, row) in coefficients.iter().zip(rows).filter(|(c, _)| !c.is_zero()) {
        for (x, y) in sum.iter_mut().zip(row.as_ref()).filter(|(_, y)| !y.is_zero()) {
            *x += y * c;
        }
    }
    sum
}

fn most_bits(numbers: &[Integer]) -> u32 {
    numbers.iter().map(Integer::significant_bits).max().unwrap_or(0)
}

/// x·2^exponent, roughly.
fn scaled(x: &Integer, exponent: i32) -> f64 {
    let (mantissa, size) = x.to_f64_exp();
    mantissa * power_of_two(size as i32 + exponent)
}

/// The combinations of the generators that form a short basis. An entry m stands for m/2^bits, with
/// an error of at most 2^`error_bits` in m. There is none if that is too rough.
pub fn span(generators: &[Vec<Integer>], bits: u32, error_bits: u32) -> Option<Vec<Vec<Integer>>> {
    let count = generators.len();
    let width = generators.first().map_or(0, Vec::len);
    let with_combination = |(index, generator): (usize, &Vec<Integer>)| {
        let unit = (0..count).map(|other| Integer::from(other == index));
        generator.iter().cloned().chain(unit).collect::<Vec<Integer>>()
    };
    let is_zero = |row: &Vec<Integer>| most_bits(&row[..width]) + ZERO_BITS < bits;
    let mut rows: Vec<Vec<Integer>> = generators.iter().enumerate().map(with_combination).collect();
    rows.retain(|row| !is_zero(row));
    let mut exponent = -(generators.iter().map(|row| most_bits(row)).max().unwrap_or(0) as i32);
    loop {
        crate::budget::spend(
            (rows.len().pow(2) * (width + generators.len())) as u64 * (20 + u64::from(bits) / 64),
        );
        exponent += BITS_A_ROUND;
        let rough = |row: &Vec<Integer>| {
            let vector = row[..width].iter().map(|x| scaled(x, exponent));
            vector.chain(row[width..].iter().map(Integer::to_f64)).collect::<Vec<f64>>()
        };
        let change = reduce(rows.iter().map(rough).collect());
        let long = |row: &Vec<i64>| row.iter().map(|&c| c.into()).collect::<Vec<Integer>>();
        rows = change.iter().map(|coefficients| combine(&long(coefficients), &rows)).collect();
        rows.retain(|row| !is_zero(row));
        let longest = rows.iter().map(|row| most_bits(&row[width..])).max().unwrap_or(0);
        if longest + error_bits + 2 * ZERO_BITS > bits {
            return None;
        }
        // Once the vectors far outweigh their combinations, a relation would have been found.
        let outweighs = |row: &Vec<Integer>| {
            most_bits(&row[..width]) as i32 + exponent > longest as i32 + BITS_A_ROUND / 2
        };
        if rows.len() <= width && rows.iter().all(outweighs) {
            return Some(rows.into_iter().map(|mut row| row.split_off(width)).collect());
        }
        if exponent + error_bits as i32 > 0 {
            return None;
        }
    }
}
