//! The tables of h̃⁺ and of the class group, for every conductor.
//!
//! A conductor that is twice an odd number has no row, since its half gives the same field.

use super::values;
use crate::engine::{Axis, Block, Job, Measure, ON, Plan, Revision, Table, Work};
use crate::library::{ClassGroup, Context};
use anyhow::{Result, ensure};
use cyclotab_stages::Hypotheses;
use cyclotab_stages::arith::expression::{join, split};
use cyclotab_stages::arith::factor::{FULL_EFFORT, factor};
use cyclotab_stages::arith::parallel;
use cyclotab_stages::arith::{Prime, groups::invariant_factors};
use cyclotab_stages::class_groups::evidence::StructureCertificate;
use cyclotab_stages::class_groups::method::NumberField;
use cyclotab_stages::class_groups::{Whole, structures};
use cyclotab_stages::class_numbers::plus::schoof::DEFAULT_MAX_ORDER;
use cyclotab_stages::class_numbers::plus::{Certificate, SimpleFactor};
use cyclotab_stages::class_numbers::{display_factors, plus};
use cyclotab_stages::context::basis::{Basis, Clause, is_part_of};
use cyclotab_stages::fields::AbelianField;
use cyclotab_stages::if_reached;
use rug::{Integer, ops::Pow};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

const OF_H_PLUS: Axis = Axis { letter: 'n', digits: 7, widths: &[(5001, 50), (ON, 10)] };
const OF_GROUPS: Axis = Axis { letter: 'n', digits: 7, widths: &[(200, 50), (ON, 10)] };

fn conductors(block: &Block) -> Vec<u64> {
    let [range] = block.sides();
    range.filter(|&n| n >= 3 && n % 4 != 2).collect()
}

/// h̃⁺ with its simple factors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RealRow {
    pub conductor: u64,
    pub h_plus: String,
    pub factors: String,
    /// For each factor: the order of its character, that character with its prime above p, and the
    /// generators of its subfield.
    pub degrees: String,
    pub characters: String,
    pub subfields: String,
    pub max_order: u64,
}

impl RealRow {
    pub fn new(conductor: u64, factors: &[SimpleFactor], max_order: u64) -> Self {
        let each = |separator: &str, text: fn(&SimpleFactor) -> String| {
            factors.iter().map(text).collect::<Vec<_>>().join(separator)
        };
        Self {
            conductor,
            h_plus: plus::total_order(factors).to_string(),
            factors: each(" * ", |factor| {
                if factor.multiplicity == 1 {
                    factor.order.to_string()
                } else {
                    format!("{}^{}", factor.order, factor.multiplicity)
                }
            }),
            degrees: each(" ", |factor| factor.character.order().to_string()),
            characters: each("; ", |factor| format!("{} at {}", factor.character, factor.prime)),
            subfields: each("; ", |factor| join(&factor.subfield)),
            max_order,
        }
    }

    /// The primes of h̃⁺.
    pub fn primes(&self) -> BTreeSet<u64> {
        let orders =
            self.factors.split(" * ").filter_map(|power| power.split('^').next()?.parse().ok());
        orders.flat_map(cyclotab_stages::arith::primes::prime_divisors).collect()
    }
}

pub struct RealClassNumbers;

impl Table for RealClassNumbers {
    type Row = RealRow;
    const NAME: &str = "real_class_numbers";
    const STAGE: &str = "class-groups";

    fn place(row: &RealRow) -> Vec<u64> {
        vec![row.conductor]
    }

    fn keys(block: &Block) -> Option<Vec<Vec<u64>>> {
        Some(conductors(block).into_iter().map(|n| vec![n]).collect())
    }

    fn compute(work: &Work<RealRow>) -> Result<Vec<RealRow>> {
        let row = |&n: &u64| {
            Ok(RealRow::new(n, &plus::simple_factors(n, DEFAULT_MAX_ORDER)?, DEFAULT_MAX_ORDER))
        };
        parallel::try_map(&conductors(work.block), row)
    }

    fn cost(block: &Block) -> f64 {
        let [range] = block.sides();
        0.75 * range.length() * (0.008 + 3.6e-5 * range.middle())
    }
}

pub struct Certificates;

impl Table for Certificates {
    type Row = Certificate;
    const NAME: &str = "real_certificates";
    const STAGE: &str = "certificates";
    const OPTIONAL: bool = true;

    fn place(row: &Certificate) -> Vec<u64> {
        vec![row.conductor]
    }

    fn compute(work: &Work<Certificate>) -> Result<Vec<Certificate>> {
        let rows = work.inputs.read_in::<RealClassNumbers>(work.block)?;
        let of_row = |row: &RealRow| {
            row.primes()
                .into_iter()
                .map(|p| Ok(plus::prove(row.conductor, p, row.max_order)?))
                .collect::<Result<Vec<_>>>()
        };
        Ok(parallel::try_map(&rows, of_row)?.concat())
    }

    fn cost(block: &Block) -> f64 {
        let [range] = block.sides();
        range.length() * (5e-4 + 3.5e-11 * range.middle().powi(3))
    }

    fn memory(block: &Block) -> f64 {
        let [range] = block.sides();
        25.0 * (range.end as f64).powi(2)
    }
}

/// The class group of Q(ζₙ).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GroupRow {
    pub conductor: u64,
    pub order: String,
    pub structure: String,
    pub status: Basis,
    pub h_plus: String,
    pub determined_part: String,
    /// The factors of the order.
    pub factors: String,
}

impl GroupRow {
    fn new(conductor: u64, whole: &Whole, found: &ClassGroup) -> Self {
        // Only blocks factor the order on their way.
        let factors = match &whole.order {
            Some(order) if whole.factorization.is_empty() => factor(order, 1, FULL_EFFORT),
            _ => whole.factorization.clone(),
        };
        Self {
            conductor,
            order: values::order(&found.group).to_string(),
            structure: values::structure(&found.group).to_string(),
            status: found.basis(),
            h_plus: found.h_plus.to_string(),
            determined_part: values::at_least(&found.group).to_string(),
            factors: display_factors(&factors),
        }
    }

    /// The bases of the column `factors`, with their exponents.
    pub fn powers(&self) -> Result<Vec<(Integer, u32)>> {
        let mut powers = Vec::new();
        for power in self.factors.split(" * ") {
            let (base, exponent) = power.split_once('^').unwrap_or((power, "1"));
            let exponent: u32 = exponent.parse()?;
            ensure!(exponent as usize <= 4 * self.order.len(), "{power} is larger than the order");
            powers.push((base.trim_matches(['[', ']', '?']).parse()?, exponent));
        }
        Ok(powers)
    }

    /// An error means that a column cannot be read, so that the row follows from no other.
    fn follows_from(&self, better: &Self) -> Result<bool> {
        let order: Integer = self.order.parse()?;
        let h_plus: Integer = self.h_plus.parse()?;
        let better_h_plus: Integer = better.h_plus.parse()?;
        let product: Integer = self.powers()?.into_iter().map(|(base, e)| base.pow(e)).product();
        let open = self.status.open_primes();
        let stated = if open.is_empty() { &self.determined_part[..] } else { "" };
        let has_same_h_minus =
            order.clone() * &better_h_plus == better.order.parse::<Integer>()? * &h_plus;
        if product != order || self.structure != stated || !has_same_h_minus {
            return Ok(false);
        }
        if self.status.assumes(Hypotheses::H_PLUS) && h_plus != better_h_plus {
            // The assumption was false.
            return Ok(is_part_of(&h_plus, DEFAULT_MAX_ORDER, &better_h_plus));
        }
        let mut away: Vec<Integer> = split(&better.determined_part)?;
        for factor in &mut away {
            for p in open.iter().filter(|&&p| *p > 1) {
                factor.remove_factor_mut(p);
            }
        }
        let has_same_part =
            invariant_factors(away) == invariant_factors(split::<Integer>(&self.determined_part)?);
        Ok(h_plus == better_h_plus && has_same_part && self.status.follows_from(&better.status))
    }

    /// The primes whose squares divide the order, if the structure is determined. At every other prime
    /// the order alone gives it.
    pub fn square_primes(&self) -> Result<Vec<Prime>> {
        if self.structure.is_empty() {
            return Ok(Vec::new());
        }
        let squares = self.powers()?.into_iter().filter(|(_, exponent)| *exponent > 1);
        squares.map(|(p, _)| Ok(Prime::new(u64::try_from(&p)?)?)).collect()
    }
}

pub struct ClassGroups;

impl Table for ClassGroups {
    type Row = GroupRow;
    const NAME: &str = "class_groups";
    const STAGE: &str = "class-groups";
    const REVISIONS: &[Revision<GroupRow>] = &[
        Revision {
            reason: "more structures are determined",
            doubts: |row| Ok(row.structure.is_empty()),
        },
        Revision { reason: "subfields determine more structures", doubts: |_| Ok(false) },
        Revision { reason: "h⁺ is bounded wherever a query bounds it", doubts: |_| Ok(false) },
        Revision { reason: "a count of ideals proves more class groups", doubts: |_| Ok(false) },
        Revision { reason: "norm relations determine more structures", doubts: |_| Ok(false) },
    ];
    /// For each search of a field: at worst about half a minute.
    const EFFORT: u64 = 20_000_000_000;

    fn is_unsettled(row: &GroupRow) -> bool {
        row.status.0 != [Clause::Proved]
    }

    fn follows_from(row: &GroupRow, better: &GroupRow) -> bool {
        row.follows_from(better).unwrap_or(false)
    }

    fn place(row: &GroupRow) -> Vec<u64> {
        vec![row.conductor]
    }

    fn keys(block: &Block) -> Option<Vec<Vec<u64>>> {
        Some(conductors(block).into_iter().map(|n| vec![n]).collect())
    }

    fn compute(work: &Work<GroupRow>) -> Result<Vec<GroupRow>> {
        let context = Context::for_store(work.effort);
        let row = |&conductor: &u64| {
            let field = AbelianField::cyclotomic(conductor)?;
            let read = |whole: &Whole, found: ClassGroup| GroupRow::new(conductor, whole, &found);
            Ok(context.whole(NumberField::Abelian(&field), read)?.into_value()?)
        };
        parallel::try_map(&conductors(work.block), row)
    }

    fn cost(block: &Block) -> f64 {
        let [range] = block.sides();
        0.75 * range.length() * (0.035 + 2.5e-5 * range.middle())
    }
}

/// What proves the structure of one p-class group of Q(ζₙ), given its order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StructureRow {
    pub conductor: u64,
    pub p: u64,
    /// The exponents of the cyclic factors, largest first.
    pub exponents: Vec<u32>,
    /// The evidence of each block, as JSON.
    pub blocks: String,
}

impl StructureRow {
    pub fn certificate(&self) -> Result<StructureCertificate> {
        Ok(StructureCertificate { p: self.p, blocks: serde_json::from_str(&self.blocks)? })
    }
}

/// It has no row where the evidence is out of reach.
pub struct StructureCertificates;

impl Table for StructureCertificates {
    type Row = StructureRow;
    const NAME: &str = "structure_certificates";
    const STAGE: &str = "certificates";
    const OPTIONAL: bool = true;

    fn place(row: &StructureRow) -> Vec<u64> {
        vec![row.conductor]
    }

    fn compute(work: &Work<StructureRow>) -> Result<Vec<StructureRow>> {
        let mut cases = Vec::new();
        for row in work.inputs.read_in::<ClassGroups>(work.block)? {
            cases.extend(row.square_primes()?.into_iter().map(|p| (row.conductor, p)));
        }
        let row = |&(conductor, p): &(u64, Prime)| {
            let field = AbelianField::cyclotomic(conductor)?;
            let found = if_reached(structures::certificate(&field, p, ClassGroups::EFFORT))?;
            let Some(certificate) = found.flatten() else { return Ok(None) };
            let exponents = certificate.group().exponents().to_vec();
            let blocks = serde_json::to_string(&certificate.blocks)?;
            Ok(Some(StructureRow { conductor, p: p.get(), exponents, blocks }))
        };
        let rows: Result<Vec<Option<StructureRow>>> = parallel::try_map(&cases, row);
        Ok(rows?.into_iter().flatten().collect())
    }

    fn cost(block: &Block) -> f64 {
        3.0 * ClassGroups::cost(block)
    }
}

pub(super) fn plan(plan: &mut Plan, ranges: &super::Ranges) {
    for cell in OF_H_PLUS.cells(ranges.max_real_conductor) {
        plan.add::<RealClassNumbers>(Job::over(&cell, Vec::new()));
    }
    for cell in OF_H_PLUS.cells(ranges.max_certified) {
        let inputs = plan.at::<RealClassNumbers>([&cell.name]);
        plan.add::<Certificates>(Job::over(&cell, inputs));
    }
    for cell in OF_GROUPS.cells(ranges.max_conductor) {
        plan.add::<ClassGroups>(Job::over(&cell, Vec::new()));
    }
    for cell in OF_GROUPS.cells(ranges.max_conductor.min(ranges.max_certified)) {
        let inputs = plan.at::<ClassGroups>([&cell.name]);
        plan.add::<StructureCertificates>(Job::over(&cell, inputs));
    }
}
