//! λ⁻ of cyclotomic fields, in the layout of Musty (2014).

use super::{Cell, Document, Results, Table, cells};
use crate::validate::musty::{cell, layout};
use anyhow::Result;
use std::collections::BTreeSet;

fn grid(results: &Results, name: &str, conductors: &[u64], primes: &[u64]) -> Table {
    let printed = name.replace("musty-", "Table ");
    let value = |n: u64, p: u64| {
        if n.is_multiple_of(p) {
            Cell::new("*")
        } else {
            results.cell(["musty", &printed], &cell(n, p), results.data.cyclotomic[&(n, p)])
        }
    };
    let rows =
        conductors.iter().map(|&n| [Cell::new(n)].into_iter().chain(primes.iter().map(|&p| value(n, p))).collect());
    let ends = |list: &[u64], letter: &str| format!("${} ≤ {letter} ≤ {}$", list[0], list[list.len() - 1]);
    let starred = conductors.iter().any(|n| primes.iter().any(|p| n % p == 0));
    let note = if starred { " An asterisk marks $p$ dividing $ℓ$." } else { "" };
    let caption = format!("The values $λ_p^−(ℚ(ζ_ℓ))$ for {} and {}.{note}", ends(primes, "p"), ends(conductors, "ℓ"));
    let headers: Vec<String> = ["$ℓ∖p$".into()].into_iter().chain(primes.iter().map(u64::to_string)).collect();
    Table { kind: "musty".into(), grid: true, ..Table::new(name, caption, &headers, rows.collect()) }
}

pub(super) fn report(results: &Results) -> Result<Document> {
    let (data, mut document) = (results.data, Document::new("musty", "Iwasawa's $λ^−$ of cyclotomic fields"));
    document.text(
        "These are Tables 1–12 of Musty (2014), recomputed from the $p$-adic $L$-functions of the primitive odd characters. Every value is proved. \
         The cells with $p$ dividing $ℓ$, which he leaves open, follow in a table of their own.",
    );
    let (conductors, primes): (BTreeSet<u64>, BTreeSet<u64>) = data.cyclotomic.keys().copied().unzip();
    for (number, rows, columns) in layout() {
        let (rows, columns): (Vec<u64>, Vec<u64>) =
            (conductors.range(rows).copied().collect(), primes.range(columns).copied().collect());
        if !rows.is_empty() && !columns.is_empty() {
            document.table(grid(results, &format!("musty-{number}"), &rows, &columns));
        }
    }
    let (conductors, primes): (Vec<u64>, Vec<u64>) = (conductors.into_iter().collect(), primes.into_iter().collect());
    // A wider profile gets more tables: the further primes for his conductors, then all primes for the further ones.
    let (old, new) = conductors.split_at(conductors.partition_point(|&n| n <= 100));
    for (rows, columns) in [(old, &primes[primes.partition_point(|&p| p <= 331)..]), (new, &primes[..])] {
        for (rows, columns) in columns.chunks(14).flat_map(|columns| rows.chunks(50).map(move |rows| (rows, columns))) {
            document.table(grid(results, &format!("musty-beyond-{}-{}", rows[0], columns[0]), rows, columns));
        }
    }
    let dividing = data.cyclotomic.iter().filter(|((n, p), _)| n % p == 0).map(|((n, p), lambda)| cells![n, p, lambda]);
    let caption = "The values $λ_p^−(ℚ(ζ_ℓ))$ for $p$ dividing $ℓ$.";
    document.table(
        Table::new("musty-asterisks", caption, &["$ℓ$", "$p$", "$λ^−$"], dividing.collect())
            .with_keys(&[0, 1])
            .in_groups(5),
    );
    document.table(results.claims(
        "musty",
        &["Section 7"],
        "The closing observation of Musty (2014); each pair is $ℓ$:$p$.",
    ));
    Ok(document)
}
