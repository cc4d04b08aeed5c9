//! The reduction of Lenstra, Lenstra and Lovász (1982), in machine numbers.
//!
//! The crates for it use exact fractions, which cost milliseconds where a search for relations has
//! microseconds.

/// Lovász's constant. Nearer to 1 it gives slightly shorter vectors for many more steps.
const LOVASZ: f64 = 0.9;
/// A vector is not reduced by one so much shorter than it, which would gain nothing and would need
/// a multiplier that a machine number cannot hold exactly.
const NEGLIGIBLE_SHARE: f64 = 1e-7;
/// Rounding could make the swaps go round in a circle; a true reduction needs far fewer than this
/// times the square of the dimension.
const STEPS_AN_ENTRY: usize = 1_000;

/// The nearest integer. `f64::round` is a call into the C library on a plain x86-64.
#[inline]
fn nearest(x: f64) -> f64 {
    (x + 0.5f64.copysign(x)) as i64 as f64
}

#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

#[inline]
fn subtract(a: &mut [f64], factor: f64, b: &[f64]) {
    for (x, y) in a.iter_mut().zip(b) {
        *x -= factor * y;
    }
}

/// Independent vectors, written in an orthonormal basis in which they form a triangle.
pub struct Orthogonal {
    pub directions: Vec<Vec<f64>>,
    triangle: Vec<Vec<f64>>,
}

impl Orthogonal {
    /// By the modified Gram–Schmidt process.
    pub fn new(mut rows: Vec<Vec<f64>>) -> Self {
        let count = rows.len();
        let mut triangle = vec![vec![0.0; count]; count];
        for k in 0..count {
            let (done, rest) = rows.split_at_mut(k + 1);
            let direction = &mut done[k];
            let length = dot(direction, direction).sqrt().max(f64::MIN_POSITIVE);
            direction.iter_mut().for_each(|x| *x /= length);
            triangle[k][k] = length;
            for (row, entries) in rest.iter_mut().zip(&mut triangle[k + 1..]) {
                entries[k] = dot(row, direction);
                subtract(row, entries[k], direction);
            }
        }
        Self { directions: rows, triangle }
    }

    /// The coefficients of a point of the lattice near a vector (Babai, 1986).
    pub fn nearest_point(&self, vector: &[f64]) -> Vec<f64> {
        let mut rest: Vec<f64> = self.directions.iter().map(|unit| dot(unit, vector)).collect();
        let mut coefficients = vec![0.0; rest.len()];
        for (k, row) in self.triangle.iter().enumerate().rev() {
            coefficients[k] = (rest[k] / row[k]).round();
            subtract(&mut rest[..k], coefficients[k], row);
        }
        coefficients
    }
}

/// Swaps the rows k − 1 and k, and rotates the two directions so that the triangle stays one.
fn swap(triangle: &mut [Vec<f64>], k: usize) {
    triangle.swap(k - 1, k);
    let a = triangle[k - 1][k - 1];
    let b = triangle[k - 1][k];
    let length = (a * a + b * b).sqrt();
    let cosine = a / length;
    let sine = b / length;
    for row in &mut triangle[k - 1..] {
        let x = row[k - 1];
        let y = row[k];
        row[k - 1] = cosine * x + sine * y;
        row[k] = cosine * y - sine * x;
    }
    triangle[k - 1][k] = 0.0;
}

/// The integer combinations of independent rows that form a reduced basis. The rows should be
/// within some 30 bits of reduced. d rows cost about d³ steps for each bit of that.
pub fn reduce(rows: Vec<Vec<f64>>) -> Vec<Vec<i64>> {
    let count = rows.len();
    let mut triangle = Orthogonal::new(rows).triangle;
    let mut change = vec![vec![0.0; count]; count];
    for (k, row) in change.iter_mut().enumerate() {
        row[k] = 1.0;
    }
    let mut k = 1;
    for _ in 0..STEPS_AN_ENTRY * count * count {
        if k >= count {
            break;
        }
        crate::budget::spend(20 + 8 * count as u64);
        let (earlier, later) = triangle.split_at_mut(k);
        let (earlier_changes, later_changes) = change.split_at_mut(k);
        let row = &mut later[0];
        let negligible = row[k].abs() * NEGLIGIBLE_SHARE;
        for j in (0..k).rev() {
            if row[j].abs() > negligible.max(0.51 * earlier[j][j].abs()) {
                let factor = nearest(row[j] / earlier[j][j]);
                subtract(&mut row[..=j], factor, &earlier[j]);
                subtract(&mut later_changes[0], factor, &earlier_changes[j]);
            }
        }
        if LOVASZ * earlier[k - 1][k - 1].powi(2) > row[k].powi(2) + row[k - 1].powi(2) {
            swap(&mut triangle, k);
            change.swap(k - 1, k);
            k = (k - 1).max(1);
        } else {
            k += 1;
        }
    }
    change.into_iter().map(|row| row.into_iter().map(|x| x as i64).collect()).collect()
}
