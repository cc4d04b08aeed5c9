//! Smith's form with its changes of basis. [`quotient`](super::quotient) is the quicker way to the group alone.

use super::nearest_quotient;
use rug::Integer;

/// U·A·V is diagonal, for a matrix A whose rank is its width. Each entry of the diagonal divides the next.
pub struct Smith {
    pub diagonal: Vec<Integer>,
    /// The rows of U. Those past the width are a basis of the relations among the rows of A.
    pub left: Vec<Vec<Integer>>,
    /// The columns of V, and the rows of its inverse.
    pub right: Vec<Vec<Integer>>,
    pub right_inverse: Vec<Vec<Integer>>,
}

fn identity(size: usize) -> Vec<Vec<Integer>> {
    (0..size).map(|i| (0..size).map(|j| Integer::from(i == j)).collect()).collect()
}

/// Takes a multiple of one row from another.
fn subtract(rows: &mut [Vec<Integer>], target: usize, factor: &Integer, source: usize) {
    let [target, source] = rows.get_disjoint_mut([target, source]).expect("the rows differ");
    for (x, y) in target.iter_mut().zip(source.iter()) {
        *x -= y * factor;
    }
}

impl Smith {
    /// There is none if the rank is less than the width.
    pub fn new(mut rows: Vec<Vec<Integer>>, width: usize) -> Option<Self> {
        let count = rows.len();
        let mut smith = Self {
            diagonal: Vec::new(),
            left: identity(count),
            right: identity(width),
            right_inverse: identity(width),
        };
        while smith.diagonal.len() < width {
            crate::budget::spend(60 * (count * count) as u64);
            let k = smith.diagonal.len();
            smith.move_least_entry(&mut rows, k)?;
            if !smith.reduce_by_corner(&mut rows, k) {
                continue;
            }
            // The corner must divide all the rest. A row with another entry gives it a smaller remainder.
            let corner = rows[k][k].clone();
            if let Some(i) =
                (k + 1..count).find(|&i| rows[i].iter().any(|x| !x.is_divisible(&corner)))
            {
                subtract(&mut rows, k, &Integer::from(1), i);
                subtract(&mut smith.left, k, &Integer::from(1), i);
                smith.reduce_by_corner(&mut rows, k);
                continue;
            }
            if corner < 0 {
                smith.left[k].iter_mut().for_each(|x| *x *= -1);
            }
            smith.diagonal.push(corner.abs());
        }
        Some(smith)
    }

    /// Moves the least entry other than 0 from the k-th row and column on into their corner.
    fn move_least_entry(&mut self, rows: &mut [Vec<Integer>], k: usize) -> Option<()> {
        let places = (k..rows.len()).flat_map(|i| (k..self.right.len()).map(move |j| (i, j)));
        let (i, j) = places
            .filter(|&(i, j)| rows[i][j] != 0)
            .min_by(|a, b| rows[a.0][a.1].cmp_abs(&rows[b.0][b.1]))?;
        rows.swap(k, i);
        self.left.swap(k, i);
        rows.iter_mut().for_each(|row| row.swap(k, j));
        self.right.swap(k, j);
        self.right_inverse.swap(k, j);
        Some(())
    }

    /// Reduces the k-th column by the corner, and then the k-th row if the column is clear. It says whether both are.
    fn reduce_by_corner(&mut self, rows: &mut [Vec<Integer>], k: usize) -> bool {
        let corner = rows[k][k].clone();
        for i in k + 1..rows.len() {
            let factor = nearest_quotient(&rows[i][k], &corner);
            subtract(rows, i, &factor, k);
            subtract(&mut self.left, i, &factor, k);
        }
        if rows[k + 1..].iter().any(|row| row[k] != 0) {
            return false;
        }
        for (j, entry) in rows[k].iter_mut().enumerate().skip(k + 1) {
            let factor = nearest_quotient(entry, &corner);
            *entry -= &factor * &corner;
            subtract(&mut self.right, j, &factor, k);
            subtract(&mut self.right_inverse, k, &-factor, j);
        }
        rows[k][k + 1..].iter().all(Integer::is_zero)
    }
}
