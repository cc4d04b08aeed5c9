//! The table of all abelian fields, by conductor, degree and number.

use super::rationality::AtlasRationality;
use super::units::AtlasUnits;
use crate::engine::{Axis, Block, Job, Measure, ON, Plan, Region, Revision, Table, Work};
use crate::library::Context;
use crate::subjects::common::Standing;
use crate::subjects::fields::query::signature;
use anyhow::{Context as _, Result};
use cyclotab_stages::Hypotheses;
use cyclotab_stages::arith::parallel;
use cyclotab_stages::arith::{Prime, expression::join, poly::display, primes::primes_in};
use cyclotab_stages::class_numbers::plus::schoof::DEFAULT_MAX_ORDER;
use cyclotab_stages::context::basis::{Basis, Clause, is_part_of};
use cyclotab_stages::fields::families::{self, Listed};
use cyclotab_stages::fields::{AbelianField, naming};
use cyclotab_stages::{class_numbers, lambda};
use rug::Integer;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

const CONDUCTOR: Axis = Axis { letter: 'n', digits: 6, widths: &[(200, 50), (ON, 10)] };
/// No conductor has more fields of one degree.
const NUMBER_END: u64 = 1 << 32;
/// λ is given at the primes below this.
const PRIME_END: u64 = 50;
/// The effort is divided by this for a layer of a tower, since there are many towers for each field.
const TOWER_PARTS: u64 = 20;

pub fn primes() -> Vec<Prime> {
    primes_in(2..PRIME_END)
}

/// A number without a bound is stored as its digits, and is empty if it is not determined.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AtlasRow {
    pub conductor: u64,
    pub degree: u64,
    /// Its place among the fields of that conductor and degree, from 1.
    pub number: u64,
    /// The characters that generate its own, which name it in every command.
    pub label: String,
    pub galois_group: Vec<u64>,
    pub signature: String,
    pub discriminant: String,
    pub polynomial: String,
    pub class_number: String,
    pub h_plus: String,
    /// A real field has neither of these two.
    pub h_minus: String,
    pub unit_index: Option<u32>,
    /// The invariant factors, if they are determined.
    pub class_group: Option<Vec<String>>,
    pub status: Basis,
    /// At the primes below 50 in turn, and always proved; none for a real field.
    pub lambda_minus_by_p: Vec<u64>,
    /// The primes below 50 at which λ⁺ = 0 is proved, and the others.
    pub lambda_plus_zero_at: Vec<u64>,
    pub lambda_plus_open_at: Vec<u64>,
    pub lambda_plus_status: Standing,
}

impl AtlasRow {
    pub fn is_proved(&self) -> bool {
        self.status.0 == [Clause::Proved]
    }

    /// Whether all that it says of the class group follows from a better row.
    fn has_class_group_of(&self, better: &Self) -> bool {
        let has_h_minus = if self.class_number.is_empty() {
            self.h_minus.is_empty() && self.unit_index.is_none()
        } else {
            self.h_minus == better.h_minus && self.unit_index == better.unit_index
        };
        let is_open = !self.status.open_primes().is_empty();
        if !has_h_minus
            || self.class_group.is_none() != is_open
            || !self.status.follows_from(&better.status)
        {
            return false;
        }
        if self.h_plus != better.h_plus {
            let (Ok(part), Ok(whole)) = (self.h_plus.parse::<Integer>(), better.h_plus.parse())
            else {
                return false;
            };
            // The assumption was false.
            let order = self.h_minus.parse::<Integer>().map_or(part.clone(), |minus| minus * &part);
            return self.status.assumes(Hypotheses::H_PLUS)
                && is_part_of(&part, DEFAULT_MAX_ORDER, &whole)
                && (self.class_number.is_empty() || self.class_number == order.to_string());
        }
        (self.class_number.is_empty() || self.class_number == better.class_number)
            && (is_open || self.class_group == better.class_group)
    }

    pub fn is_real(&self) -> bool {
        self.lambda_minus_by_p.is_empty()
    }
}

/// What is known of each cyclic field, which all the shards of a run share.
pub(super) struct Subfields {
    pub for_groups: Context,
    for_towers: Context,
}

impl Subfields {
    pub fn with_effort(effort: u64) -> Arc<Self> {
        static BY_EFFORT: Mutex<BTreeMap<u64, Arc<Subfields>>> = Mutex::new(BTreeMap::new());
        let new = || Self {
            for_groups: Context::for_store(effort),
            for_towers: Context::for_store(effort / TOWER_PARTS),
        };
        let mut by_effort = BY_EFFORT.lock().unwrap_or_else(PoisonError::into_inner);
        by_effort.entry(effort).or_insert_with(|| Arc::new(new())).clone()
    }

    fn row(&self, field: &AbelianField, number: u64) -> Result<AtlasRow> {
        let found = self.for_groups.class_group(field)?.into_value()?;
        let digits = |n: Option<&Integer>| n.map(Integer::to_string).unwrap_or_default();
        let mut row = AtlasRow {
            conductor: field.conductor(),
            degree: field.degree(),
            number,
            label: join(field.generators()),
            galois_group: field.galois_group(),
            signature: signature(field).into(),
            discriminant: field.discriminant().to_string(),
            polynomial: display(&naming::short_polynomial(field), "x"),
            class_number: digits(found.group.order.as_ref()),
            h_plus: found.h_plus.to_string(),
            h_minus: String::new(),
            unit_index: None,
            class_group: found
                .group
                .structure
                .as_ref()
                .map(|factors| factors.iter().map(Integer::to_string).collect()),
            status: found.basis(),
            lambda_minus_by_p: Vec::new(),
            lambda_plus_zero_at: Vec::new(),
            lambda_plus_open_at: Vec::new(),
            lambda_plus_status: Standing::Proved,
        };
        if !field.is_real() {
            if let Some(order) = &found.group.order {
                let h_minus = order.clone() / &found.h_plus;
                let mut candidates = class_numbers::h_minus(field)?.candidates().into_iter();
                let fitting = candidates.find(|(_, value)| *value == h_minus);
                row.unit_index = Some(fitting.context("h/h⁺ contradicts the Bernoulli numbers")?.0);
                row.h_minus = h_minus.to_string();
            }
            let minus = lambda::MinusPart::new(field, primes().len())?;
            row.lambda_minus_by_p =
                primes().into_iter().map(|p| minus.lambda(p)).collect::<Result<_, _>>()?;
        }
        for p in primes() {
            let parts = self.for_towers.greenberg(field, p)?.into_value()?;
            if parts.iter().all(|part| part.is_proved) {
                row.lambda_plus_zero_at.push(p.get());
            } else {
                row.lambda_plus_open_at.push(p.get());
                row.lambda_plus_status = Standing::Open;
            }
        }
        Ok(row)
    }
}

/// A field of a box, with its number.
struct Numbered {
    field: Listed,
    number: u64,
}

fn members(block: &Block) -> Result<Vec<Numbered>> {
    let [conductors, degrees, numbers] = block.sides();
    let mut all = Vec::new();
    for conductor in conductors {
        let listed = families::of_conductor(conductor, |degree| degrees.contains(&degree))?;
        for alike in listed.chunk_by(|a, b| a.degree == b.degree) {
            let numbered =
                alike.iter().cloned().zip(1..).map(|(field, number)| Numbered { field, number });
            all.extend(numbered.filter(|member| numbers.contains(&member.number)));
        }
    }
    Ok(all)
}

pub struct Fields;

impl Table for Fields {
    type Row = AtlasRow;
    const NAME: &str = "atlas";
    const STAGE: &str = "atlas";
    const REVISIONS: &[Revision<AtlasRow>] = &[
        Revision { reason: "subfields determine more structures", doubts: |_| Ok(false) },
        Revision { reason: "a count of ideals proves more class groups", doubts: |_| Ok(false) },
        Revision { reason: "norm relations determine more structures", doubts: |_| Ok(false) },
    ];
    /// For each step of a field: a few seconds.
    const EFFORT: u64 = 4_000_000_000;

    fn place(row: &AtlasRow) -> Vec<u64> {
        vec![row.conductor, row.degree, row.number]
    }

    fn compute(work: &Work<AtlasRow>) -> Result<Vec<AtlasRow>> {
        let subfields = Subfields::with_effort(work.effort);
        let row = |member: &Numbered| {
            let field = member.field.build()?;
            subfields
                .row(&field, member.number)
                .with_context(|| format!("the field {}", join(field.generators())))
        };
        parallel::try_map(&members(work.block)?, row)
    }

    fn keys(block: &Block) -> Option<Vec<Vec<u64>>> {
        let key =
            |member: Numbered| vec![member.field.conductor, member.field.degree, member.number];
        Some(members(block).ok()?.into_iter().map(key).collect())
    }

    fn is_unsettled(row: &AtlasRow) -> bool {
        !row.is_proved() || row.lambda_plus_status != Standing::Proved
    }

    fn follows_from(row: &AtlasRow, better: &AtlasRow) -> bool {
        let mut primes_of_row = [&row.lambda_plus_zero_at[..], &row.lambda_plus_open_at].concat();
        primes_of_row.sort_unstable();
        let has_same_towers = primes_of_row.into_iter().eq(primes().into_iter().map(Prime::get))
            && row.lambda_plus_zero_at.iter().all(|p| better.lambda_plus_zero_at.contains(p))
            && row.lambda_plus_status == Standing::of(row.lambda_plus_open_at.is_empty());
        // No effort changes the other columns.
        let with_better_results = AtlasRow {
            class_number: better.class_number.clone(),
            h_plus: better.h_plus.clone(),
            h_minus: better.h_minus.clone(),
            unit_index: better.unit_index,
            class_group: better.class_group.clone(),
            status: better.status.clone(),
            lambda_plus_zero_at: better.lambda_plus_zero_at.clone(),
            lambda_plus_open_at: better.lambda_plus_open_at.clone(),
            lambda_plus_status: better.lambda_plus_status,
            ..row.clone()
        };
        with_better_results == *better && has_same_towers && row.has_class_group_of(better)
    }

    fn cost(block: &Block) -> f64 {
        let [conductors, degrees, _] = block.sides();
        9e-5 * conductors.length() * degrees.length() * conductors.middle()
    }
}

pub(super) fn plan(plan: &mut Plan, ranges: &super::Ranges) {
    for cell in CONDUCTOR.cells(ranges.max_conductor) {
        let region = Region::of([cell.range.clone(), 0..ranges.max_degree + 1, 0..NUMBER_END]);
        let job = |inputs: Vec<usize>| Job { region: region.clone(), ..Job::over(&cell, inputs) };
        let fields = plan.add::<Fields>(job(Vec::new()));
        plan.add::<AtlasUnits>(job(vec![fields]));
        plan.add::<AtlasRationality>(job(vec![fields]));
    }
}
