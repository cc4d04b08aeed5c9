//! Relative class numbers, in the layout of Newman (1970).

use super::markup::grouped;
use super::{Cell, Document, Results, Table, cells, thousands};
use anyhow::Result;
use cyclotab_stages::arith::primes::is_prime;

/// Factors written out, as he has them: `3^2 * 7` becomes 3 · 3 · 7.
fn product(factors: &str) -> String {
    let repeat = |term: &str| {
        term.split_once('^')
            .map_or(term.into(), |(base, exponent)| vec![base; exponent.parse().unwrap_or(1)].join(" · "))
    };
    if factors == "1" { "–".into() } else { factors.split(" * ").map(repeat).collect::<Vec<_>>().join(" · ") }
}

pub(super) fn report(results: &Results) -> Result<Document> {
    let (data, mut document) = (results.data, Document::new("newman", "Relative class numbers of cyclotomic fields"));
    let unproved = data.newman.iter().filter(|row| row.status != "proved").count();
    let factors = match unproved {
        0 => "Every factor is proved prime.".into(),
        _ => format!("In {unproved} rows a factor is only probably prime, marked ?, or composite, in brackets."),
    };
    document.text(format!(
        "These are Tables 1 and 2 of Newman (1970). Each $h^* = h^−$ is Kummer's product of norms; for the {} primes of the second table it is also \
         Newman's determinant, and the two agree. Every value is proved. {factors}",
        data.newman.len()
    ));
    let rows = |prime: bool| {
        data.h_minus
            .iter()
            .filter(|(n, _)| is_prime(**n) == prime)
            .map(|(n, h)| cells![n, grouped(&h.to_string())])
            .collect()
    };
    document.table(Table::new(
        "newman-1",
        "The first factor $h^*$ of the class number of $ℚ(ζ_p)$.",
        &["$p$", "$h^*$"],
        rows(true),
    ));
    let factored = data.newman.iter().map(|row| {
        vec![Cell::new(row.p), results.cell(["newman", "Table 2"], &format!("p={}", row.p), product(&row.factors))]
    });
    document.table(Table::new(
        "newman-2",
        "Factorization of $h^*$.",
        &["$p$", "Factorization of $h^*$"],
        factored.collect(),
    ));
    document.table(results.claims("newman", &["Remarks"], "The closing remarks of Newman (1970), for $p < 200$."));
    document.heading("Composite conductors");
    document.text(
        "The same product of norms gives $h^−$ for every conductor. For odd $n$, $n$ and $2n$ give the same field.",
    );
    document.table(
        Table::new(
            "newman-composite",
            "The relative class number of $ℚ(ζ_n)$ for composite $n$.",
            &["$n$", "$h^−$"],
            rows(false),
        )
        .in_groups(2),
    );
    document.heading("Irregular primes");
    document.text("By Kummer's criterion, these are the primes that divide their $h^*$.");
    let caption = format!(
        "The irregular primes up to {}, the even $k$ for which $p$ divides $B_k$, and $λ_p^−(ℚ(ζ_p))$.",
        thousands(data.profile.lambda.max_irregular)
    );
    let irregular = data.irregular.iter().map(|row| cells![row.p, row.indices.replace(' ', ", "), row.lambda_minus]);
    document
        .table(Table::new("irregular-primes", caption, &["$p$", "indices", "$λ^−$"], irregular.collect()).in_groups(3));
    Ok(document)
}
