//! The kernel of the search for principal primes: random sparse sums of a basis, and their norms.
//!
//! A *stem* is a random sum, and each number of the basis is added to it and taken from it. A product
//! of single-precision conjugates passes the few whose norms are small, at about d/8 vector steps
//! each. Only those get their exact norm, modulo a large prime.

use super::periods::Basis;
use crate::arith::Residues;
use crate::arith::interval::Interval;
use crate::class_groups::certificate::Sum;

/// The conjugates are multiplied so many at a time, which the compiler turns into vector code.
const LANES: usize = 8;
type Lanes = [f32; LANES];

pub struct Sampler<'a> {
    basis: &'a Basis,
    /// The conjugates of the basis, padded with zeros.
    rows: Vec<Vec<Lanes>>,
}

/// The products of stem + row and of stem − row.
#[inline]
fn both_norms(stem: &[Lanes], row: &[Lanes]) -> [f32; 2] {
    let mut plus = [1.0; LANES];
    let mut minus = [1.0; LANES];
    for (x, y) in stem.iter().zip(row) {
        for lane in 0..LANES {
            plus[lane] *= x[lane] + y[lane];
            minus[lane] *= x[lane] - y[lane];
        }
    }
    [plus, minus].map(|p| ((p[0] * p[4]) * (p[2] * p[6]) * ((p[1] * p[5]) * (p[3] * p[7]))).abs())
}

impl<'a> Sampler<'a> {
    pub fn new(basis: &'a Basis) -> Self {
        let lanes = |chunk: &[Interval]| {
            std::array::from_fn(|i| chunk.get(i).map_or(0.0, |x| x.middle() as f32))
        };
        let rows = basis.conjugates.iter().map(|row| row.chunks(LANES).map(lanes).collect());
        Self { basis, rows: rows.collect() }
    }

    fn residues(&self, terms: &[i8]) -> Vec<u64> {
        let field = self.basis.field;
        let mut sum = vec![0; self.basis.residues[0].len()];
        for &term in terms {
            let row = &self.basis.residues[Sum::index(term)];
            if term > 0 {
                sum.iter_mut().zip(row).for_each(|(x, &y)| *x = field.add(*x, y));
            } else {
                sum.iter_mut().zip(row).for_each(|(x, &y)| *x = field.sub(*x, y));
            }
        }
        sum
    }

    /// The least absolute residue of the norm of a stem with one more term.
    fn norm(&self, stem: &[u64], term: i8) -> u64 {
        let field = self.basis.field;
        // Four products side by side, since each multiplication must wait for the last of its own.
        let mut products = [field.one(); 4];
        for (i, (&x, &y)) in stem.iter().zip(&self.basis.residues[Sum::index(term)]).enumerate() {
            let conjugate = if term > 0 { field.add(x, y) } else { field.sub(x, y) };
            products[i % 4] = field.mul(products[i % 4], conjugate);
        }
        let residue = field.integer(products.into_iter().fold(field.one(), |a, b| field.mul(a, b)));
        residue.min(field.size() as u64 - residue)
    }

    /// Whether the norm is proved to be small enough to be its least residue.
    pub fn is_exact(&self, sum: &Sum) -> bool {
        let conjugate = |s: usize| {
            let signed =
                |&term: &i8| self.basis.conjugates[Sum::index(term)][s] * f64::from(term.signum());
            sum.terms().iter().map(signed).sum::<Interval>().magnitude()
        };
        let conjugates = (0..self.basis.residues[0].len()).map(conjugate);
        let norm = conjugates.fold(Interval::ONE, |product, size| product * size);
        norm.high < Interval::from(self.basis.field.size() as u64 / 2).low
    }

    /// Tries one stem of `weight` − 1 terms, and passes on each sum whose norm seems to be below the
    /// limit, with that norm.
    pub fn try_stem(
        &self,
        weight: usize,
        limit: f32,
        random: &mut fastrand::Rng,
        mut found: impl FnMut(Sum, u64),
    ) {
        let degree = self.basis.residues[0].len();
        let mut sum = Sum::default();
        let mut stem = vec![[0.0; LANES]; degree.div_ceil(LANES)];
        stem.as_flattened_mut()[degree..].fill(1.0);
        for place in 0..weight - 1 {
            let sign: i8 = if random.bool() { 1 } else { -1 };
            let index = random.usize(..self.rows.len());
            sum.0[place] = sign * (index as i8 + 1);
            for (x, y) in stem.as_flattened_mut().iter_mut().zip(self.rows[index].as_flattened()) {
                *x += f32::from(sign) * y;
            }
        }
        let mut residues = Vec::new();
        for (number, row) in (1..=i8::MAX).zip(&self.rows) {
            for (estimate, term) in both_norms(&stem, row).into_iter().zip([number, -number]) {
                // A unit or zero says nothing.
                if estimate > 1.5 && estimate < limit {
                    if residues.is_empty() {
                        residues = self.residues(&sum.0[..weight - 1]);
                    }
                    sum.0[weight - 1] = term;
                    found(sum, self.norm(&residues, term));
                }
            }
        }
    }
}
