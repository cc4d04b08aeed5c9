//! The tables of Schoof's eigenspaces, their certificates, and h̃⁺.

use crate::engine::{Block, Measure, Table, Work};
use crate::subjects::fields::tables::RealFields;
use anyhow::Result;
use cyclotab_stages::arith::parallel;
use cyclotab_stages::arith::{Prime, Status, expression::split};
use cyclotab_stages::class_numbers::plus::schoof::certificate::Certificate;
use cyclotab_stages::class_numbers::plus::schoof::prover;
use cyclotab_stages::class_numbers::plus::schoof::{Eigenspace, HPlusRow, RealField, total_order};
use std::cmp::Reverse;

fn field(l: u64) -> Result<RealField> {
    Ok(RealField::new(Prime::new(l)?)?)
}

fn coefficients(factor: &str) -> Vec<u64> {
    split(factor).unwrap_or_default()
}

/// The order of the simple factor that a certificate is for.
pub fn order_of(certificate: &Certificate) -> u64 {
    certificate.p.saturating_pow(coefficients(&certificate.factor).len().saturating_sub(1) as u32)
}

/// The non-zero eigenspaces, by l and the order of the simple factor.
pub struct Modules;

impl Table for Modules {
    type Row = Eigenspace;
    const NAME: &str = "schoof_modules";
    const STAGE: &str = "schoof";

    fn place(row: &Eigenspace) -> Vec<u64> {
        vec![row.l, row.order]
    }

    fn compute(work: &Work<Eigenspace>) -> Result<Vec<Eigenspace>> {
        let [_, orders] = work.block.sides();
        let fields = work.inputs.read_in::<RealFields>(work.block)?;
        let spaces: Result<Vec<_>> = parallel::try_map(&fields, |row| {
            Ok(field(row.l)?.eigenspaces_of_orders(orders.clone())?)
        });
        Ok(spaces?.concat())
    }

    fn cost(block: &Block) -> f64 {
        let [conductors, orders] = block.sides();
        let l = conductors.middle();
        conductors.primes()
            * (2.2e-7 * l
                + orders.primes()
                    * (6.5e-7 * (orders.middle() / 4e4).max(1.0).powf(0.27) + 2e-9 * l.powf(0.8)))
    }

    fn memory(block: &Block) -> f64 {
        let [conductors, _] = block.sides();
        100.0 * conductors.end as f64
    }

    fn arrange(rows: &mut Vec<Eigenspace>) {
        rows.sort_by_cached_key(|row| (row.l, row.degree, row.order, coefficients(&row.factor)));
    }
}

/// Their certificates, on the same axes.
pub struct Certificates;

impl Table for Certificates {
    type Row = Certificate;
    const NAME: &str = "schoof_certificates";
    const STAGE: &str = "schoof";

    fn place(row: &Certificate) -> Vec<u64> {
        vec![row.l, order_of(row)]
    }

    fn compute(work: &Work<Certificate>) -> Result<Vec<Certificate>> {
        let spaces = work.inputs.read_in::<Modules>(work.block)?;
        parallel::try_map(&spaces, |space| Ok(prover::prove(&field(space.l)?, space)?))
    }

    /// A mean: nearly every factor has a small order, and a rare one of high degree takes far
    /// longer.
    fn cost(block: &Block) -> f64 {
        let [conductors, orders] = block.sides();
        8e-10 * conductors.primes() * conductors.middle().powf(1.65)
            / (1.0 + orders.start as f64).sqrt()
    }

    fn memory(block: &Block) -> f64 {
        Modules::memory(block)
    }

    fn arrange(rows: &mut Vec<Certificate>) {
        rows.sort_by_cached_key(|row| {
            (row.l, row.degree, order_of(row), coefficients(&row.factor))
        });
    }
}

/// h̃⁺, by l, the bound on the order, and 1 for a proof. Each l keeps the row of its largest bound.
pub struct HPlus;

impl Table for HPlus {
    type Row = HPlusRow;
    const NAME: &str = "h_plus";
    const STAGE: &str = "schoof";
    const NARROWS: bool = false;

    fn place(row: &HPlusRow) -> Vec<u64> {
        // The value 1 is proved with no certificate.
        let has_proof = row.status == Status::Proved && row.h_plus != "1";
        vec![row.l, row.max_order - 1, u64::from(has_proof)]
    }

    fn compute(work: &Work<HPlusRow>) -> Result<Vec<HPlusRow>> {
        let [_, orders, proofs] = work.block.sides();
        let max_order = orders.end;
        let spaces = work.inputs.read::<Modules>()?;
        let certificates =
            if proofs.contains(&1) { work.inputs.read::<Certificates>()? } else { Vec::new() };
        let row = |l: u64| {
            let of_conductor: Vec<&Eigenspace> =
                spaces.iter().filter(|space| space.l == l && space.order < max_order).collect();
            let is_proved = of_conductor
                .iter()
                .all(|space| certificates.iter().any(|certificate| certificate.is_for(space)));
            let status = if is_proved { Status::Proved } else { Status::Probable };
            HPlusRow { l, h_plus: total_order(of_conductor).to_string(), max_order, status }
        };
        Ok(work
            .inputs
            .read_in::<RealFields>(work.block)?
            .iter()
            .map(|field| row(field.l))
            .collect())
    }

    fn cost(_: &Block) -> f64 {
        0.0
    }

    fn arrange(rows: &mut Vec<HPlusRow>) {
        rows.sort_by_key(|row| (row.l, Reverse(row.max_order), row.status != Status::Proved));
        rows.dedup_by_key(|row| row.l);
    }
}
