//! The figures and the tables of the report on class groups.

use super::tables::{ClassGroups, RealClassNumbers};
use crate::base::{frame, row};
use crate::engine::Inputs;
use crate::output::{Table, cells, document::Exhibits};
use crate::subjects::common::Results;
use anyhow::Result;
use cyclotab_stages::Hypotheses;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub(super) struct Statistics {
    real_fields: usize,
    above_one: usize,
    by_prime: Vec<WithPrime>,
    groups: usize,
    not_cyclic: usize,
    with_cofactor: usize,
    open: Vec<u64>,
}

#[derive(Serialize, Deserialize)]
struct WithPrime {
    p: u64,
    fields: usize,
    first: u64,
}

pub(super) fn statistics(inputs: &Inputs) -> Result<Statistics> {
    let real = inputs.read::<RealClassNumbers>()?;
    let groups = inputs.read::<ClassGroups>()?;
    let divisions: Vec<[u64; 2]> =
        real.iter().flat_map(|row| row.primes().into_iter().map(|p| [p, row.conductor])).collect();
    let alike = frame::groups(&divisions, |[p, _]| row![*p])?;
    let mut by_prime: Vec<WithPrime> = alike
        .iter()
        .map(|of_prime| WithPrime {
            p: of_prime[0][0],
            fields: of_prime.len(),
            first: of_prime[0][1],
        })
        .collect();
    by_prime.sort_by_key(|line| line.p);
    Ok(Statistics {
        real_fields: real.len(),
        above_one: real.iter().filter(|row| row.h_plus != "1").count(),
        by_prime,
        groups: groups.len(),
        not_cyclic: groups.iter().filter(|row| row.structure.contains(' ')).count(),
        with_cofactor: groups
            .iter()
            .filter(|row| row.status.assumes(Hypotheses::SQUAREFREE_COFACTOR))
            .count(),
        open: groups
            .iter()
            .filter(|row| row.structure.is_empty())
            .map(|row| row.conductor)
            .collect(),
    })
}

pub(super) fn exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    if results.statistics[super::NAME].is_null() {
        return Ok(());
    }
    let Statistics { by_prime, .. } = results.figures(super::NAME)?;
    let rows = by_prime.iter().map(|line| cells![line.p, line.fields, line.first]).collect();
    exhibits
        .tables
        .push(Table::new("real-primes", &["$p$", "fields", "first $n$"], rows).in_groups(3));
    let real = results.inputs.read::<RealClassNumbers>()?;
    let rows = real
        .iter()
        .filter(|row| row.h_plus != "1")
        .map(|row| cells![row.conductor, &row.h_plus])
        .collect();
    exhibits.tables.push(Table::new("real-class-numbers", &["$n$", "$h̃^+$"], rows).in_groups(5));
    let groups = results.inputs.read::<ClassGroups>()?;
    let short = |factor: &str| {
        if factor.len() > 20 { format!("({} digits)", factor.len()) } else { factor.into() }
    };
    let line = |row: &super::tables::GroupRow| {
        cells![
            row.conductor,
            row.structure.split(' ').map(short).collect::<Vec<String>>().join(", ")
        ]
    };
    let rows = groups.iter().filter(|row| row.structure.contains(' ')).map(line).collect();
    exhibits.tables.push(Table::new("class-groups", &["$n$", "invariant factors"], rows));
    Ok(())
}
