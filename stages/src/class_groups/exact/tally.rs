//! The bounds that the known primes give.

use crate::class_groups::certificate::Count;
use crate::class_groups::hecke::Hecke;
use crate::class_groups::poitou::Poitou;
use crate::fields::ring::Splitting;

/// The verifier rounds in other places, so its bound may be a little larger.
const POITOU_MARGIN: f64 = 1.01;
const COUNT_MARGIN: f64 = 1.05;
/// Under GRH, the primes past this add next to nothing to the sum.
const LARGEST_NORM_UNDER_GRH: u64 = 1 << 26;

/// A bound on the index with no hypothesis.
#[derive(Clone, Copy)]
pub struct ProvedBound {
    pub bound: f64,
    /// There is none if the bound is Poitou's.
    pub count: Option<Count>,
}

#[derive(Clone)]
pub struct Tally {
    pub poitou: Poitou,
    pub under_grh: Poitou,
    /// There is none where Poitou's inequality needs only a few primes.
    pub hecke: Option<Hecke>,
}

impl Tally {
    /// Counts the primes above a rational prime as known.
    pub fn add(&mut self, splitting: Splitting) {
        self.poitou.add(splitting);
        if splitting.norm() <= LARGEST_NORM_UNDER_GRH {
            self.under_grh.add(splitting);
        }
        if let Some(hecke) = &mut self.hecke {
            hecke.add(splitting);
        }
    }

    /// The work of [`Self::proved`].
    pub fn cost(&self) -> u64 {
        self.hecke.as_ref().map_or(0, Hecke::cost)
    }

    /// The smaller of the two bounds.
    pub fn proved(&self) -> Option<ProvedBound> {
        let by_poitou = self
            .poitou
            .bound()
            .map(|bound| ProvedBound { bound: bound * POITOU_MARGIN, count: None });
        let counted = self.hecke.as_ref().and_then(Hecke::bound);
        let by_count = counted.map(|found| ProvedBound {
            bound: found.bound * COUNT_MARGIN,
            count: Some(found.count),
        });
        by_poitou.into_iter().chain(by_count).min_by(|a, b| a.bound.total_cmp(&b.bound))
    }

    pub fn bound_under_grh(&self) -> Option<f64> {
        Some(self.under_grh.bound()? * POITOU_MARGIN)
    }
}
