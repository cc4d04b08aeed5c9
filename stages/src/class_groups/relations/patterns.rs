//! The small combinations of a reduced basis that the search tries.
//!
//! Their norms differ by many bits, and nearly all the smooth ones are among the smallest. So where smooth
//! norms are rare, many more combinations are estimated in single precision, and only the least are tried.
//! No step is fused or reordered, so every processor chooses the same.

use crate::arith::gcd;
use crate::arith::lanes::{self, Backend, Kernel};
use crate::fields::ring::Ring;

/// Reducing an ideal costs about as much as trying this many of its numbers, times n².
const TRIALS_A_SQUARE: usize = 5;
/// The same for estimating their norms.
const ESTIMATES_A_SQUARE: usize = 64;
/// The number of norms that are estimated at a time, which the compiler turns into vector code.
const LANES: usize = 16;
type Lanes = [f32; LANES];
/// Of this many estimates, only the least is tried.
const ESTIMATES_A_TRIAL: usize = 64;

/// One term of a small combination of a basis.
#[derive(Clone, Copy)]
pub struct Term {
    pub index: usize,
    pub coefficient: i8,
}

pub type Pattern = Vec<Term>;

/// The primitive vectors of one squared length, up to sign, that continue a start.
fn extend_patterns(start: &mut Pattern, n: usize, length: i32, all: &mut Vec<Pattern>) {
    if length == 0 {
        let content =
            start.iter().fold(0, |g, term| gcd(g, term.coefficient.unsigned_abs().into()));
        if content == 1 && start[0].coefficient > 0 {
            all.push(start.clone());
        }
        return;
    }
    for index in start.last().map_or(0, |term| term.index + 1)..n {
        let largest = length.isqrt() as i8;
        for coefficient in (-largest..=largest).filter(|&c| c != 0) {
            start.push(Term { index, coefficient });
            extend_patterns(start, n, length - i32::from(coefficient).pow(2), all);
            start.pop();
        }
    }
}

/// The shortest primitive vectors of n integers, up to sign.
fn shortest_patterns(n: usize, wanted: usize) -> Vec<Pattern> {
    let mut patterns = Vec::new();
    let mut length = 0;
    while patterns.len() < wanted {
        length += 1;
        extend_patterns(&mut Vec::new(), n, length, &mut patterns);
    }
    patterns.truncate(wanted);
    patterns
}

pub struct Patterns {
    all: Vec<Pattern>,
    /// For each run of patterns, their coefficients side by side. It is empty if all patterns are tried.
    runs: Vec<Vec<Lanes>>,
    /// For each infinite place, its two coordinates, which are the same one if it is real.
    places: Vec<[usize; 2]>,
}

impl Patterns {
    /// Patterns of which all are tried.
    pub fn all_tried(ring: &Ring) -> Self {
        let all = shortest_patterns(ring.degree, TRIALS_A_SQUARE * ring.degree.pow(2));
        Self { all, runs: Vec::new(), places: Vec::new() }
    }

    /// Patterns of which only those with small norms are tried.
    pub fn screened(ring: &Ring) -> Self {
        let n = ring.degree;
        let wanted = (ESTIMATES_A_SQUARE * n * n).next_multiple_of(LANES * ESTIMATES_A_TRIAL);
        let all = shortest_patterns(n, wanted);
        let mut runs = vec![vec![[0.0; LANES]; n]; wanted / LANES];
        for (number, pattern) in all.iter().enumerate() {
            for term in pattern {
                runs[number / LANES][term.index][number % LANES] = term.coefficient.into();
            }
        }
        let mirror = &ring.composition[ring.conjugation];
        let places = ring.places().into_iter().map(|place| [place, mirror[place]]).collect();
        Self { all, runs, places }
    }

    /// How many are tried for each ideal.
    pub fn trials(&self) -> usize {
        if self.runs.is_empty() { self.all.len() } else { self.all.len() / ESTIMATES_A_TRIAL }
    }

    /// Those to try for an ideal. `vectors` gives the coordinates of its basis.
    pub fn to_try(&self, vectors: impl FnOnce() -> Vec<Vec<f64>>) -> Vec<&Pattern> {
        if self.runs.is_empty() {
            return self.all.iter().collect();
        }
        let vectors = vectors();
        crate::budget::spend((self.all.len() * (vectors.len() + 2).pow(2) / 24) as u64);
        // The scale keeps the products within the range of single precision.
        let scale = vectors.iter().flatten().fold(0.0, |most, x| x.abs().max(most));
        let column = |s: usize| vectors.iter().map(|vector| (vector[s] / scale) as f32).collect();
        let columns: Vec<Vec<f32>> = (0..vectors.len()).map(column).collect();
        let chosen = lanes::run(0, Screen { patterns: self, columns: &columns });
        chosen.into_iter().map(|number| &self.all[number as usize]).collect()
    }
}

/// The choice of the patterns for one ideal.
struct Screen<'a> {
    patterns: &'a Patterns,
    /// Each coordinate of all the basis.
    columns: &'a [Vec<f32>],
}

impl Screen<'_> {
    #[inline(always)]
    fn coordinates(&self, run: &[Lanes], which: usize) -> Lanes {
        let mut sums = [0.0; LANES];
        for (coefficients, &x) in run.iter().zip(&self.columns[which]) {
            for lane in 0..LANES {
                sums[lane] += coefficients[lane] * x;
            }
        }
        sums
    }

    /// The norms of a run of patterns, up to a common factor.
    #[inline(always)]
    fn norms(&self, run: &[Lanes]) -> Lanes {
        let mut norms = [1.0; LANES];
        for &[first, second] in &self.patterns.places {
            let x = self.coordinates(run, first);
            if first == second {
                for lane in 0..LANES {
                    norms[lane] *= x[lane].abs();
                }
            } else {
                let y = self.coordinates(run, second);
                for lane in 0..LANES {
                    norms[lane] *= x[lane] * x[lane] + y[lane] * y[lane];
                }
            }
        }
        norms
    }
}

impl Kernel for Screen<'_> {
    type Output = Vec<u32>;

    /// The number of the pattern of least norm in each lane, for each group of runs.
    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, _: B) -> Vec<u32> {
        let mut chosen = Vec::new();
        let mut first = 0;
        for group in self.patterns.runs.chunks(ESTIMATES_A_TRIAL) {
            let mut least = [f32::INFINITY; LANES];
            let mut starts = [first; LANES];
            for run in group {
                let norms = self.norms(run);
                for lane in 0..LANES {
                    let is_less = norms[lane] < least[lane];
                    least[lane] = if is_less { norms[lane] } else { least[lane] };
                    starts[lane] = if is_less { first } else { starts[lane] };
                }
                first += LANES as u32;
            }
            chosen.extend((0..).zip(starts).map(|(lane, start)| start + lane));
        }
        chosen
    }
}
