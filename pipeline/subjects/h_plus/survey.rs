//! The eigenspaces of a range of conductors, as Schoof's tables arrange them.

use super::tables::{HPlus, Modules};
use crate::base::frame::Frame;
use crate::engine::Inputs;
use anyhow::Result;
use cyclotab_stages::class_numbers::plus::schoof::{Eigenspace, heuristics, total_order};
use rug::Integer;
use serde::{Deserialize, Serialize};

/// One term q^s of the Main Table, with its degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Term {
    pub degree: u64,
    pub order: u64,
    pub exponent: u32,
}

impl Term {
    pub fn power(&self) -> String {
        if self.exponent == 1 {
            self.order.to_string()
        } else {
            format!("{}^{}", self.order, self.exponent)
        }
    }
}

/// The terms of one conductor, by degree.
pub(super) fn terms(spaces: &[Eigenspace]) -> Result<Vec<Term>> {
    let mut terms = Vec::new();
    for space in spaces {
        terms.extend(space.terms()?.into_iter().map(|(order, exponent, degree)| Term {
            degree,
            order,
            exponent,
        }));
    }
    terms.sort();
    Ok(terms)
}

/// One conductor.
pub(super) struct RealCyclotomicField {
    pub l: u64,
    pub spaces: Vec<Eigenspace>,
    /// h̃⁺.
    pub h: Integer,
}

/// Our results inside a range of conductors and orders.
pub(super) struct Survey {
    pub fields: Vec<RealCyclotomicField>,
    pub max_order: u64,
}

/// The Cohen–Lenstra estimates of his section 6.
#[derive(Serialize, Deserialize)]
pub(super) struct Estimates {
    pub simple_factors: f64,
    pub percent_trivial: f64,
    pub constant: f64,
    /// A bound on −log P, where P is the chance that every h̃⁺ is h⁺, and P itself in percent.
    pub bound: f64,
    pub percent_complete: f64,
}

impl Survey {
    pub fn new(inputs: &Inputs, max_l: u64, max_order: u64) -> Result<Self> {
        let mut conductors = inputs.read::<HPlus>()?;
        conductors.retain(|row| row.l <= max_l);
        let mut spaces = inputs.read::<Modules>()?;
        spaces.retain(|space| space.order < max_order);
        let joined = Frame::new(&conductors)?.left_join(&Frame::new(&spaces)?, &["l"])?;
        let mut fields = Vec::new();
        for pairs in joined.chunk_by(|a, b| a.left.l == b.left.l) {
            let spaces: Vec<Eigenspace> =
                pairs.iter().filter_map(|pair| pair.right.cloned()).collect();
            fields.push(RealCyclotomicField {
                l: pairs[0].left.l,
                h: total_order(&spaces),
                spaces,
            });
        }
        Ok(Self { fields, max_order })
    }

    pub fn spaces(&self) -> impl Iterator<Item = &Eigenspace> {
        self.fields.iter().flat_map(|field| &field.spaces)
    }

    /// How many conductors have this h̃⁺.
    pub fn frequency(&self, h: u32) -> usize {
        self.fields.iter().filter(|field| field.h == h).count()
    }

    /// A number of conductors in percent of all.
    pub fn percent(&self, count: usize) -> f64 {
        100.0 * count as f64 / self.fields.len() as f64
    }

    /// The twenty fields with the largest h̃⁺, increasing.
    pub fn largest(&self) -> Vec<&RealCyclotomicField> {
        let mut all: Vec<&RealCyclotomicField> =
            self.fields.iter().filter(|field| field.h > 1).collect();
        all.sort_by_key(|field| &field.h);
        all.split_off(all.len().saturating_sub(20))
    }

    pub fn estimates(&self) -> Estimates {
        let shares: Vec<f64> = heuristics::orders(self.max_order.min(1_000_000))
            .iter()
            .map(|order| order.share())
            .collect();
        let fields = self.fields.len() as f64;
        let constant = heuristics::constant();
        let bound = constant * fields / self.max_order as f64;
        Estimates {
            simple_factors: fields * shares.iter().sum::<f64>(),
            percent_trivial: 100.0 * shares.iter().map(|share| 1.0 - share).product::<f64>(),
            constant,
            bound,
            percent_complete: 100.0 * (-bound).exp(),
        }
    }
}
