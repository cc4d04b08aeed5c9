//! λ of imaginary quadratic fields, in the layout of Dummit et al. (1991).

use super::{Cell, Document, Results, Table, cells, thousands};
use anyhow::Result;

pub(super) fn report(results: &Results) -> Result<Document> {
    let (data, mut document) = (results.data, Document::new("dummit", "Iwasawa's $λ$ of imaginary quadratic fields"));
    let ranges = data
        .profile
        .gold
        .ranges
        .iter()
        .map(|range| format!("$d$ ≤ {} and $p$ ≤ {}", thousands(range.max_discriminant), thousands(range.max_p)));
    let ranges = ranges.collect::<Vec<_>>().join(", and ");
    document.text(format!(
        "This is Table I of Dummit, Ford, Kisilevsky and Sands (1991), recomputed for {ranges}. There are {} fields and {} pairs $(d, p)$ with $p$ odd \
         and $λ_p > 1$. Gold's criterion finds the pairs, and the $p$-adic $L$-function confirms each and gives its $λ_p$; $λ_2$ comes from the formula \
         of Ferrero and Kida. Every value is proved.",
        thousands(data.class_numbers.len()),
        thousands(data.gold.len()),
    ));
    let row = |(&d, h): (&u64, &u64)| {
        let entry = |(p, lambda, exact): (u64, u64, bool)| {
            let text = if !exact {
                format!("{p}*")
            } else if lambda > 2 {
                format!("{p}({lambda})")
            } else {
                p.to_string()
            };
            results.cell(["dummit", "Table I"], &format!("d={d} p={p}"), text)
        };
        let lambda_two =
            results.cell(["dummit", "Table I"], &format!("d={d} p=2"), format!("({})", data.quadratic[&(d, 2)]));
        vec![
            Cell::new(d),
            results.cell(["dummit", "Table I"], &format!("d={d} h"), h),
            lambda_two,
            Cell::list(data.gold_hits(d, u64::MAX).map(entry), ", "),
        ]
    };
    let starred = if data.gold.values().all(|(_, exact)| *exact) { "" } else { " An asterisk means only $λ_p > 1$." };
    let caption = format!(
        "All $λ_p > 1$ of the imaginary quadratic fields of discriminant $−d$, for {ranges}. $λ_p = 2$ unless a value follows in parentheses.{starred}"
    );
    document.table(
        Table::new(
            "dummit-1",
            caption,
            &["$d$", "$h$", "$p = 2$", "odd primes"],
            data.class_numbers.iter().map(row).collect(),
        )
        .with_keys(&[0, 3]),
    );

    let settled =
        data.gold.iter().filter(|&(&(d, p), &(_, exact))| d < 1000 && (20_000..10_000_000).contains(&p) && exact);
    let rows: Vec<_> = settled.clone().map(|((d, p), (lambda, _))| cells![d, p, lambda]).collect();
    document.heading("The starred entries");
    document.text(format!(
        "For $p$ above 20,000 the paper proves only $λ_p > 1$, and stars the entry. Of the {} such entries here, {} have $λ_p = 2$, as its authors expected.",
        rows.len(),
        settled.filter(|(_, (lambda, _))| *lambda == 2).count(),
    ));
    document.table(
        Table::new(
            "dummit-starred",
            "The exact $λ_p$ of the entries that Dummit et al. (1991) left starred.",
            &["$d$", "$p$", "$λ$"],
            rows,
        )
        .with_keys(&[0, 1])
        .in_groups(3),
    );
    Ok(document)
}
