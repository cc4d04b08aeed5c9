//! λ of imaginary quadratic fields, in the layout of Dummit et al. (1991).

use super::published::{self, LAST_PRIME, PAPER, PRIME_ITSELF, TABLE, TabulatedField};
use super::statistics::{InRange, Statistics, is_settled_star};
use super::{NAME, tables::Gold};
use crate::output::document::Exhibits;
use crate::output::markup::{literal, thousands};
use crate::output::{Cell, Table, cells, plot::Plot};
use crate::subjects::common::Results;
use anyhow::Result;
use cyclotab_stages::gold::GoldRow;

fn row_of_table_one(results: &Results, field: &TabulatedField) -> Vec<Cell> {
    let d = field.size;
    let entry = |hit: &GoldRow| {
        let ours = match hit.lambda {
            _ if !hit.exact => format!("{}*", hit.p),
            2 => hit.p.to_string(),
            lambda => format!("{}({lambda})", hit.p),
        };
        let printed = results.printed(&PAPER, TABLE, &published::cell(d, hit.p));
        Cell::corrected(ours, printed.map(|text| literal(text.trim_start_matches(PRIME_ITSELF))))
    };
    vec![
        Cell::new(d),
        results.cell(&PAPER, TABLE, &published::class_number_cell(d), field.h),
        results.cell(&PAPER, TABLE, &published::cell(d, 2), format!("({})", field.lambda_two)),
        Cell::list(field.hits.iter().map(entry), ", "),
    ]
}

pub(super) fn exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    let fields = published::fields(results.inputs)?;
    let rows = fields.iter().map(|field| row_of_table_one(results, field)).collect();
    exhibits.tables.push(
        Table::new("dummit-1", &["$d$", "$h$", "$p = 2$", "odd primes"], rows).with_keys(&[0, 3]),
    );
    let starred = fields.iter().flat_map(|field| &field.hits).filter(|hit| is_settled_star(hit));
    let rows = starred.map(|hit| cells![-hit.discriminant, hit.p, hit.lambda]).collect();
    exhibits.tables.push(
        Table::new("dummit-starred", &["$d$", "$p$", "$λ$"], rows).with_keys(&[0, 1]).in_groups(3),
    );
    Ok(())
}

pub(super) fn summary_exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    let Statistics { ranges, values, .. } = results.figures(NAME)?;
    for (number, range) in (1..).zip(&ranges) {
        exhibits.figures.push(Plot::counts(
            &format!("gold-{number}"),
            ["$x$", "pairs"],
            &range.curve,
        ));
    }
    let row = |range: &InRange| {
        let counts = [range.fields, range.pairs, range.observed, range.expected.round() as usize];
        let bounds = [range.max_discriminant, range.max_p].map(thousands);
        bounds.into_iter().chain(counts.map(thousands)).map(Cell::new).collect()
    };
    let headers =
        ["$d$ up to", "$p$ up to", "fields", "pairs", "with $p$ prime to $h$", "expected"];
    exhibits.tables.push(Table::new("gold-ranges", &headers, ranges.iter().map(row).collect()));
    let rows = values
        .iter()
        .map(|value| cells![value.lambda, thousands(value.pairs), value.largest_p, value.its_size]);
    exhibits.tables.push(Table::new(
        "gold-values",
        &["value", "pairs", "largest $p$", "its $d$"],
        rows.collect(),
    ));

    let mut far: Vec<GoldRow> =
        results.inputs.read::<Gold>()?.into_iter().filter(|hit| hit.p > LAST_PRIME).collect();
    far.sort_by_key(|hit| (-hit.discriminant, hit.p));
    let bound = |hit: &GoldRow| format!("{}{}", if hit.exact { "" } else { "≥" }, hit.lambda);
    let rows = far.iter().map(|hit| cells![-hit.discriminant, hit.p, bound(hit)]).collect();
    exhibits.tables.push(Table::new("gold-large", &["$d$", "$p$", "$λ$"], rows).in_groups(3));
    Ok(())
}
