//! The kernel of the search for principal primes: a walk among sparse sums of small norm.
//!
//! A *stem* is a sum, and each number of the basis is added to it and taken from it. A product of
//! single-precision conjugates passes the few whose norms are small, at about d/4 vector steps each.
//! Only those get their exact norm, modulo one or two large primes. One of them, less one term, is the next
//! stem: the neighbours of a small norm pass many times as often as random sums do.
//!
//! No step is fused or reordered, so every processor takes the same walk.

use super::periods::Basis;
use crate::arith::Residues;
use crate::arith::interval::Interval;
use crate::arith::remainders::PrimePair;
use crate::class_groups::certificate::Sum;

/// The count of numbers of the basis that are tried at a time, which the compiler turns into vector code.
const LANES: usize = 16;
type Lanes = [f32; LANES];
/// A norm below this is that of a unit or of zero, and says nothing.
const LEAST_NORM: f32 = 1.5;
/// A norm that seems to be below this is found from one prime.
const LARGEST_SHORT_NORM: f32 = 1e18;

pub struct Sampler<'a> {
    basis: &'a Basis,
    /// The conjugates of each term, padded with a zero to an even count, and the same modulo each prime.
    rows: Vec<Vec<f32>>,
    residues: Vec<[Vec<u64>; 2]>,
    pair: PrimePair,
    /// For each run of the basis, its numbers side by side at each conjugate.
    columns: Vec<Vec<Lanes>>,
    /// The conjugates of each term in double precision, and a bound on the error of any sum of them.
    precise: Vec<Vec<f64>>,
    error: Interval,
}

/// A sum whose norm seems to be small.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub number: Sum,
    pub norm: u128,
    /// Whether that is its residue modulo both primes, or modulo the first alone.
    is_long: bool,
}

/// The absolute products of stem + number and of stem − number, for a run of the basis.
#[inline(always)]
fn both_norms(stem: &[f32], columns: &[Lanes]) -> [Lanes; 2] {
    let mut plus = [1.0; LANES];
    let mut minus = [1.0; LANES];
    for (x, y) in stem.as_chunks::<2>().0.iter().zip(columns.as_chunks::<2>().0) {
        for lane in 0..LANES {
            plus[lane] *= (x[0] + y[0][lane]) * (x[1] + y[1][lane]);
            minus[lane] *= (x[0] - y[0][lane]) * (x[1] - y[1][lane]);
        }
    }
    for lane in 0..LANES {
        plus[lane] = plus[lane].abs();
        minus[lane] = minus[lane].abs();
    }
    [plus, minus]
}

/// Where a walk stands.
struct Stem {
    sum: Sum,
    conjugates: Vec<f32>,
    residues: [Vec<u64>; 2],
    /// The term that was taken out last, which would only lead back.
    removed: Option<u8>,
}

impl Stem {
    #[inline(always)]
    fn may_take(&self, term: u8) -> bool {
        self.removed != Some(term) && !self.sum.terms().contains(&(term ^ 1))
    }
}

impl<'a> Sampler<'a> {
    pub fn new(basis: &'a Basis) -> Self {
        let padded = basis.degree().next_multiple_of(2);
        let mut precise: Vec<Vec<f64>> = Vec::new();
        let mut residues = Vec::new();
        for (conjugates, images) in basis.conjugates.iter().zip(&basis.residues) {
            precise.push(conjugates.iter().map(|x| x.middle()).collect());
            precise.push(conjugates.iter().map(|x| -x.middle()).collect());
            residues.push(images.clone());
            residues
                .push([0, 1].map(|i| images[i].iter().map(|&x| basis.fields[i].neg(x)).collect()));
        }
        let single =
            |row: &Vec<f64>| (0..padded).map(|s| *row.get(s).unwrap_or(&0.0) as f32).collect();
        let rows: Vec<Vec<f32>> = precise.iter().map(single).collect();
        let of_run = |run: &[Vec<f32>]| {
            let at = |s: usize| std::array::from_fn(|i| run.get(2 * i).map_or(0.0, |row| row[s]));
            (0..padded).map(at).collect()
        };
        let columns = rows.chunks(2 * LANES).map(of_run).collect();
        // Each term brings the width of its interval, and one rounding of a partial sum.
        let most = Sum::MOST_TERMS as f64;
        let of_term = |x: &Interval| {
            let width = Interval::exact(x.high) - Interval::exact(x.low);
            (width + x.magnitude() * most * f64::EPSILON).high
        };
        let worst = basis.conjugates.iter().flatten().map(of_term).fold(0.0, f64::max);
        let [first, second] = basis.fields;
        Self {
            basis,
            pair: PrimePair::new(first, second),
            rows,
            residues,
            columns,
            precise,
            error: Interval::exact(worst) * (2.0 * most),
        }
    }

    fn conjugates(&self, sum: &Sum) -> Vec<f64> {
        let mut conjugates = vec![0.0; self.basis.degree()];
        for &term in sum.terms() {
            conjugates.iter_mut().zip(&self.precise[usize::from(term)]).for_each(|(x, y)| *x += y);
        }
        conjugates
    }

    /// Whether the norm is proved to be small enough to be its least residue.
    pub fn is_exact(&self, candidate: &Candidate) -> bool {
        let mut bound = 1.0f64;
        for conjugate in self.conjugates(&candidate.number) {
            bound = (bound * (conjugate.abs() + self.error.high).next_up()).next_up();
        }
        bound < Interval::from(self.modulus(candidate.is_long) as i128 / 2).low
    }

    fn modulus(&self, is_long: bool) -> u128 {
        if is_long { self.pair.product() } else { self.basis.fields[0].size() }
    }

    /// The sum of a stem and one more term, with the least absolute residue of its norm.
    #[inline(always)]
    fn candidate(&self, stem: &Stem, term: u8, is_long: bool) -> Candidate {
        let at_first = self.norm_modulo(0, stem, term);
        let residue = if is_long {
            self.pair.residue(at_first, self.norm_modulo(1, stem, term))
        } else {
            at_first.into()
        };
        let norm = residue.min(self.modulus(is_long) - residue);
        Candidate { number: stem.sum.with(term), norm, is_long }
    }

    /// That norm modulo one of the two primes.
    #[inline(always)]
    fn norm_modulo(&self, which: usize, stem: &Stem, term: u8) -> u64 {
        let field = self.basis.fields[which];
        // Four products side by side, since each multiplication must wait for the last of its own.
        // The prime has 62 bits, so a sum of two residues needs no reduction first.
        let mut products = [field.one(); 4];
        let (stem_runs, stem_rest) = stem.residues[which].as_chunks::<4>();
        let (term_runs, term_rest) = self.residues[usize::from(term)][which].as_chunks::<4>();
        for (x, y) in stem_runs.iter().zip(term_runs) {
            for i in 0..4 {
                products[i] = field.mul(products[i], x[i].wrapping_add(y[i]));
            }
        }
        for ((product, x), y) in products.iter_mut().zip(stem_rest).zip(term_rest) {
            *product = field.mul(*product, x + y);
        }
        let [a, b, c, d] = products;
        field.integer(field.mul(field.mul(a, b), field.mul(c, d)))
    }

    #[inline(always)]
    fn shift(&self, stem: &mut Stem, term: u8) {
        for (x, y) in stem.conjugates.iter_mut().zip(&self.rows[usize::from(term)]) {
            *x += y;
        }
        for (which, field) in self.basis.fields.iter().enumerate() {
            for (x, &y) in
                stem.residues[which].iter_mut().zip(&self.residues[usize::from(term)][which])
            {
                *x = field.add(*x, y);
            }
        }
    }

    #[inline(always)]
    fn take(&self, stem: &mut Stem, term: u8) {
        stem.sum = stem.sum.with(term);
        self.shift(stem, term);
    }

    /// Lists the sums below the limit that are one term past the stem. Returns the term of the least
    /// sum that is not.
    #[inline(always)]
    fn scan(&self, stem: &Stem, limit: f32, found: &mut Vec<Candidate>) -> u8 {
        // The bits of a positive number order it, and their last byte makes room for its term.
        let mut least = [u32::MAX; LANES];
        for (run, columns) in self.columns.iter().enumerate() {
            for (sign, estimates) in both_norms(&stem.conjugates, columns).iter().enumerate() {
                let first = 2 * LANES * run + sign;
                let mut passed = 0u32;
                for (lane, &estimate) in estimates.iter().enumerate() {
                    let term = (first + 2 * lane) as u32;
                    let is_term = term < self.rows.len() as u32;
                    passed |=
                        u32::from(is_term & (estimate > LEAST_NORM) & (estimate < limit)) << lane;
                    let key = estimate.to_bits() & !0xFF | term;
                    least[lane] =
                        least[lane].min(if is_term & (estimate >= limit) { key } else { u32::MAX });
                }
                while passed != 0 {
                    let lane = passed.trailing_zeros() as usize;
                    let term = (first + 2 * lane) as u8;
                    passed &= passed - 1;
                    if stem.may_take(term) {
                        found.push(self.candidate(
                            stem,
                            term,
                            estimates[lane] > LARGEST_SHORT_NORM,
                        ));
                    }
                }
            }
        }
        least.into_iter().fold(u32::MAX, u32::min) as u8
    }

    /// Walks through a given number of stems from a random one, and lists the sums of `weight` terms whose norms
    /// seem to be below the limit.
    #[inline(always)]
    pub fn walk(&self, weight: usize, limit: f32, stems: u64, seed: u64) -> Vec<Candidate> {
        let mut random = fastrand::Rng::with_seed(seed);
        let last_term = (self.rows.len() - 1) as u8;
        let mut stem = Stem {
            sum: Sum::default(),
            conjugates: vec![0.0; self.rows[0].len()],
            residues: [(); 2].map(|()| vec![0; self.basis.degree()]),
            removed: None,
        };
        stem.conjugates[self.basis.degree()..].fill(1.0);
        for _ in 1..weight {
            self.take(&mut stem, random.u8(..=last_term));
        }
        let mut found = Vec::new();
        for _ in 0..stems {
            let before = found.len();
            let least = self.scan(&stem, limit, &mut found);
            let next = if found.len() > before {
                found[random.usize(before..found.len())].number.terms()[weight - 1]
            } else if least <= last_term && stem.may_take(least) {
                least
            } else {
                random.u8(..=last_term)
            };
            let removed = stem.sum.remove(random.usize(..weight - 1));
            self.shift(&mut stem, removed ^ 1);
            stem.removed = Some(removed);
            self.take(&mut stem, next);
        }
        found
    }
}
