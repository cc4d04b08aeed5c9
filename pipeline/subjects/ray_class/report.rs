//! Highly irregular primes, after Stern (2014).

use super::NAME;
use super::published::{PAPER, scaled_valuations};
use super::search::{self, Case, squarefree};
use super::statistics::{FieldWithPrimes, FieldsOfClassNumber, Statistics};
use super::tables::{Primary, Reflections};
use crate::output::document::Exhibits;
use crate::output::{Table, cells, markup::thousands, plot::Plot};
use crate::subjects::common::Results;
use anyhow::Result;
use cyclotab_stages::ray_class::completion::PrimeAbove;

fn field(discriminant: i64) -> String {
    format!("$ℚ(√{{{}}})$", squarefree(discriminant))
}

/// The hits inside the ranges of Stern and Kucuksakalli, and those outside.
fn hits(results: &Results, [known, beyond]: [&str; 2]) -> Result<[Table; 2]> {
    let mut cases: Vec<Case> =
        search::cases(results.inputs)?.into_iter().filter(Case::has_hit).collect();
    cases.sort_by_key(|case| (case.group.p, -case.group.discriminant));
    let table = |name: &str, was_searched: bool| {
        let mut rows = Vec::new();
        for Case { group, hits } in cases.iter().filter(|case| case.was_searched() == was_searched)
        {
            let d = group.discriminant;
            let structure = format!("${}$", group.structure.replace(' ', " × "));
            for hit in hits {
                let status = if hit.is_proved { "proved" } else { "probable" };
                rows.push(cells![
                    field(d),
                    format!("${d}$"),
                    group.h,
                    group.p,
                    &structure,
                    hit.index,
                    status
                ]);
            }
        }
        let headers =
            ["field", "$D$", "$h$", "$p$", "ray class group", "character index", "status"];
        Table::new(name, &headers, rows).with_keys(&[0, 1, 3])
    };
    Ok([table(known, true), table(beyond, false)])
}

fn by_class_number(searches: &[FieldsOfClassNumber]) -> Table {
    let row = |&FieldsOfClassNumber { h, fields, last, split, hits, without_twists, expected }: &FieldsOfClassNumber| {
        cells![
            h,
            fields,
            thousands(last),
            thousands(split),
            hits,
            without_twists,
            format!("{expected:.1}")
        ]
    };
    let headers = [
        "class number",
        "fields",
        "primes up to",
        "split primes",
        "with a hit",
        "without twists",
        "expected",
    ];
    Table::new("irregular-search", &headers, searches.iter().map(row).collect())
}

fn reflections(results: &Results) -> Result<Table> {
    let mut proofs = results.inputs.read::<Reflections>()?;
    proofs.sort_by_key(|proof| (proof.p, -proof.discriminant));
    let mut rows = Vec::new();
    for proof in proofs {
        let prime = match proof.prime {
            PrimeAbove::Conductor => "the conductor",
            PrimeAbove::Conjugate => "its conjugate",
        };
        let name = field(proof.discriminant);
        rows.push(cells![name, proof.p, proof.index, prime, proof.power, proof.trace]);
    }
    let headers = ["field", "$p$", "character index", "tested at", "$j$", "$t$"];
    Ok(Table::new("stern-reflection", &headers, rows).with_keys(&[0, 1]))
}

pub(super) fn exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    let Statistics { fields, searches, .. } = results.figures(NAME)?;
    exhibits.tables.push(by_class_number(&searches));
    exhibits.tables.push(reflections(results)?);
    exhibits.tables.extend(hits(results, ["stern-hits", "stern-new"])?);
    let row =
        |&FieldWithPrimes { discriminant: d, h, last, split, not_cyclic }: &FieldWithPrimes| {
            cells![field(d), format!("${d}$"), h, thousands(last), split, not_cyclic]
        };
    let headers = ["field", "$D$", "$h$", "primes up to", "split primes", "not cyclic"];
    exhibits.tables.push(
        Table::new("stern-fields", &headers, fields.iter().map(row).collect()).with_keys(&[0, 1]),
    );
    exhibits.tables.push(results.statements(
        &PAPER,
        &["Chapter 2", "Chapter 4", "Section 5.3"],
        &[],
    ));

    let mut rows = Vec::new();
    for root in results.inputs.read::<Primary>()? {
        let [first, second] = scaled_valuations(&root);
        let is_primary = if first.min(second) >= root.p { "yes" } else { "no" };
        rows.push(cells![field(root.discriminant), root.p, first, second, is_primary]);
    }
    let headers = ["field", "$p$", "at the conductor", "at its conjugate", "primary"];
    exhibits.tables.push(Table::new("stern-valuations", &headers, rows).with_keys(&[0, 1]));
    Ok(())
}

pub(super) fn summary_exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    let Statistics { searches, twists, curve, .. } = results.figures(NAME)?;
    exhibits.tables.push(by_class_number(&searches));
    exhibits.tables.push(reflections(results)?);
    let rows =
        twists.iter().map(|twist| cells![twist.discriminant, twist.p, twist.order]).collect();
    exhibits.tables.push(Table::new("irregular-twists", &["$D$", "$p$", "$n$"], rows).in_groups(2));
    exhibits.figures.push(Plot::counts("irregular-growth", ["$x$", "primes"], &curve));
    exhibits.tables.extend(hits(results, ["irregular-known", "irregular-beyond"])?);
    Ok(())
}
