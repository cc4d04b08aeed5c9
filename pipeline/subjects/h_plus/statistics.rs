//! The figures of the reports on h̃⁺, beside the Cohen–Lenstra heuristics.

use super::class_groups::ClassGroups;
use super::survey::{Estimates, Survey, terms};
use super::{Ranges, tables::HPlus};
use crate::base::frame::Frame;
use crate::engine::Inputs;
use anyhow::Result;
use cyclotab_stages::arith::Status;
use cyclotab_stages::class_numbers::plus::schoof::{families, heuristics};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub(super) struct Statistics {
    pub primes: usize,
    /// The values without a certificate.
    pub probable: usize,
    pub simple_factors: usize,
    pub percent_trivial: f64,
    pub expected: Estimates,
    pub small: Vec<Frequency>,
    pub largest: Vec<Large>,
    pub by_order: Vec<WithOrder>,
    /// The subfields that are in a family only with n < 0, and so have no asterisk.
    pub unstarred: Vec<Subfield>,
    /// The parts with a repeated simple factor whose class group was sought; the conductors where it
    /// is not B as a group, and those where it is not determined.
    pub repeated: usize,
    pub differing: Vec<u64>,
    pub undetermined: Vec<u64>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Frequency {
    pub h: u32,
    pub count: usize,
    pub percent: f64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Large {
    pub l: u64,
    pub h: String,
}

/// The conductors with a simple factor of one order.
#[derive(Serialize, Deserialize)]
pub(super) struct WithOrder {
    pub order: u64,
    pub observed: usize,
    pub expected: f64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Subfield {
    l: u64,
    degree: u64,
}

fn unstarred(survey: &Survey) -> Result<Vec<Subfield>> {
    let mut subfields = Vec::new();
    for field in &survey.fields {
        let mut degrees: Vec<u64> = terms(&field.spaces)?.iter().map(|term| term.degree).collect();
        degrees.dedup();
        degrees.retain(|&degree| families::parameter(field.l, degree).is_some_and(|n| n < 0));
        subfields.extend(degrees.into_iter().map(|degree| Subfield { l: field.l, degree }));
    }
    Ok(subfields)
}

pub(super) fn compute(inputs: &Inputs, ranges: &Ranges) -> Result<Statistics> {
    let survey = Survey::new(inputs, ranges.max_l, ranges.max_order)?;
    let frequency = |h: u32| Frequency {
        h,
        count: survey.frequency(h),
        percent: survey.percent(survey.frequency(h)),
    };
    let with_order = |order: &heuristics::Order| WithOrder {
        order: order.q,
        observed: survey
            .fields
            .iter()
            .filter(|field| field.spaces.iter().any(|space| space.order == order.q))
            .count(),
        expected: survey.fields.len() as f64 * order.share(),
    };
    let pairs = inputs.read::<ClassGroups>()?;
    Ok(Statistics {
        primes: survey.fields.len(),
        probable: Frame::new(&inputs.read::<HPlus>()?)?.with("status", Status::Probable)?.count(),
        simple_factors: survey.spaces().count(),
        percent_trivial: frequency(1).percent,
        expected: survey.estimates(),
        small: (1..=20).filter(|h| h % 4 != 2).map(frequency).collect(),
        largest: survey
            .largest()
            .iter()
            .map(|field| Large { l: field.l, h: field.h.to_string() })
            .collect(),
        by_order: heuristics::orders(ranges.max_order.min(150)).iter().map(with_order).collect(),
        unstarred: unstarred(&survey)?,
        repeated: pairs.len(),
        differing: pairs.iter().filter(|pair| pair.differs()).map(|pair| pair.l).collect(),
        undetermined: pairs.iter().filter(|pair| pair.is_open()).map(|pair| pair.l).collect(),
    })
}
