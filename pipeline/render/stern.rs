//! Highly irregular primes, after Stern (2014).

use super::{Document, Results, Table, cells, thousands};
use crate::validate::stern::{scaled_valuations, squarefree, was_searched};
use anyhow::Result;
use cyclotab_stages::ray_class::GroupRow;

fn field(discriminant: i64) -> String {
    format!("$ℚ(√{{{}}})$", squarefree(discriminant))
}

/// The hits among some primes.
pub(super) fn hits(results: &Results, name: &str, caption: &str, among: impl Fn(&GroupRow) -> bool) -> Table {
    let row = |hit| {
        let group = results.data.group_of(hit).filter(|group| among(group))?;
        let (structure, status) = (
            format!("${}$", group.structure.replace(' ', " × ")),
            if results.is_proved(hit) { "proved" } else { "probable" },
        );
        Some(cells![
            field(hit.discriminant),
            format!("${}$", hit.discriminant),
            group.h,
            hit.p,
            structure,
            hit.index,
            status
        ])
    };
    Table::new(
        name,
        caption,
        &["field", "$D$", "$h$", "$p$", "ray class group", "character index", "status"],
        results.data.hits.iter().filter_map(row).collect(),
    )
    .with_keys(&[0, 1, 3])
}

/// What the table of hits means.
pub(super) const MEANING: &str = "A prime $p$ that splits in an imaginary quadratic field and does not divide its class number $h$ is highly irregular \
    when $p$ divides the class number of the ray class field of a prime above $p$. A prime that is not listed is proved not to be. A hit is proved \
    when it has a certificate, a $p$-th root of an elliptic unit, which `cyclotab verify` checks; otherwise it is probable. The character sends the \
    principal ideal $(k)$ to $k^i$, where $i$ is its index.";

pub(super) fn report(results: &Results) -> Result<Document> {
    let (data, mut document) = (results.data, Document::new("stern", "Highly irregular primes"));
    document.text(MEANING);
    document.table(hits(
        results,
        "stern-hits",
        "The hits in the ranges of Stern (2014) and of Kucuksakalli before him.",
        was_searched,
    ));

    document.heading("Beyond the thesis");
    let skipped = |row: &GroupRow| row.h == 2 && row.p <= 307 && !row.cyclic;
    let open = |row: &GroupRow| row.h == 3 && row.p == 5;
    let found = |among: &dyn Fn(&GroupRow) -> bool| {
        let hits = |row: &GroupRow| {
            data.hits.iter().filter(|hit| (hit.discriminant, hit.p) == (row.discriminant, row.p)).collect::<Vec<_>>()
        };
        let groups: Vec<_> = data.groups.iter().filter(|row| among(row)).map(hits).collect();
        let proved = groups.iter().filter(|hits| hits.iter().any(|hit| results.is_proved(hit))).count();
        let verdict = match (proved, groups.iter().filter(|hits| !hits.is_empty()).count() - proved) {
            (0, 0) => "none is highly irregular".into(),
            (proved, 0) => format!("{proved} are proved highly irregular"),
            (proved, probable) => format!("{proved} are proved highly irregular and {probable} probably are"),
        };
        (groups.len(), verdict)
    };
    let (first, second) = (found(&skipped), found(&open));
    document.text(format!(
        "Stern skipped the primes whose ray class group is not cyclic. Of the {} searched here, {}. He also asks whether 5 is highly irregular in a \
         field of class number 3. Of the {} such cases where 5 splits, {}. These are new results, not errata.",
        first.0, first.1, second.0, second.1
    ));
    document.table(hits(results, "stern-new", "The hits outside the ranges that Stern (2014) covers.", |row| {
        !was_searched(row)
    }));

    document.heading("The search");
    document.text("The fields of each class number are found by counting reduced forms.");
    let of_field = |rows: &[GroupRow]| {
        let last = thousands(data.profile.search_reach(rows[0].h));
        cells![
            field(rows[0].discriminant),
            format!("${}$", rows[0].discriminant),
            rows[0].h,
            last,
            rows.len(),
            rows.iter().filter(|row| !row.cyclic).count()
        ]
    };
    let rows = data.groups.chunk_by(|a, b| a.discriminant == b.discriminant).map(of_field);
    let caption = "The fields searched, and their split primes $p ≥ 5$.";
    document.table(
        Table::new(
            "stern-fields",
            caption,
            &["field", "$D$", "$h$", "primes up to", "split primes", "not cyclic"],
            rows.collect(),
        )
        .with_keys(&[0, 1]),
    );
    document.table(results.claims(
        "stern",
        &["Chapter 2", "Chapter 4", "Section 5.3"],
        "The counts and statistics of Stern (2014).",
    ));

    if !results.valuations.is_empty() {
        document.heading("Singular primary units");
        document.text(
            "Section 5.1 of the thesis tests whether the $p$-th root $α$ is singular primary, by the valuations of the norm of $β − 1$ at the two primes \
             above $p$, where $β$ is a power of $α$ that is 1 modulo every prime above $p$. Both must reach $p$. They are scaled here to degree $p − 1$, \
             and belong to our $α$; another choice, which differs by an elliptic unit, can give others. Where our root lies in a subfield, it is first \
             multiplied by the elliptic unit, so that like his it generates the whole field.",
        );
        let row = |row| {
            let [first, second] = scaled_valuations(row);
            cells![field(row.discriminant), row.p, first, second, if first.min(second) >= row.p { "yes" } else { "no" }]
        };
        let headers = ["field", "$p$", "at the conductor", "at its conjugate", "primary"];
        document.table(
            Table::new(
                "stern-valuations",
                "The test for singular primary units.",
                &headers,
                results.valuations.iter().map(row).collect(),
            )
            .with_keys(&[0, 1]),
        );
    }
    Ok(document)
}
