//! Class numbers of real cyclotomic fields, in the layout of Schoof (2003).

use super::plot::{BLACK, GREY, Plot, ticks};
use super::{Cell, Document, Results, Table, cells, thousands};
use crate::validate::Data;
use crate::validate::schoof::{Survey, Term, is_whole, terms};
use anyhow::Result;
use cyclotab_stages::schoof::{DEFAULT_MAX_ORDER, Eigenspace, families, heuristics};

/// The presentation of a module, as mathematics.
pub(super) fn module(space: &Eigenspace) -> String {
    let ring = if space.order == space.p { format!("ℤ_{{{}}}", space.p) } else { "W".into() };
    let exponents =
        space.ideal.split('^').enumerate().map(|(i, part)| match part.find(|c: char| !c.is_ascii_digit()) {
            Some(end) if i > 0 => format!("^{{{}}}{}", &part[..end], &part[end..]),
            _ => part.into(),
        });
    format!("${ring}[T]/{}$", exponents.collect::<String>().replace('*', "").replace('z', "ζ"))
}

/// What is proved of the values, and what they mean.
pub(super) fn meaning(data: &Data) -> String {
    let (probable, bound) =
        (data.h_plus.iter().filter(|row| row.status != "proved").count(), thousands(data.profile.schoof.max_order));
    let status = match probable {
        0 => format!(
            "Each of the {} simple factors has a certificate that `cyclotab verify` checks in exact integers, so every $h̃^+$ is proved.",
            thousands(data.spaces.len())
        ),
        _ => format!(
            "{probable} of the values have no certificate: they are proved upper bounds for $h̃^+$, and only probable as values."
        ),
    };
    format!(
        "$h̃^+$ is the order of the part of the class group of $ℚ(ζ_l + ζ_l^{{−1}})$ whose simple Jordan–Hölder factors have order below {bound}. {status} \
         A proved $h̃^+$ divides the class number $h^+$. It is not proved to equal $h^+$: either it does, or $h^+$ is at least {bound} times as large."
    )
}

/// Observed and expected numbers of conductors with a simple factor of each order below 150.
pub(super) fn histogram(name: &str, survey: &Survey, max_l: u64) -> Plot {
    let orders = heuristics::orders(150.min(survey.max_order));
    let observed = |q: u64| {
        survey.by_conductor.values().filter(|spaces| spaces.iter().any(|space| space.order == q)).count() as f64
    };
    let bars: Vec<[f64; 3]> = orders
        .iter()
        .map(|order| [order.q as f64, observed(order.q), survey.by_conductor.len() as f64 * order.share()])
        .collect();
    let top = bars.iter().map(|bar| bar[1].max(bar[2])).fold(1.0, f64::max) * 1.05;
    let caption = format!(
        "The number of primes $l$ ≤ {} with a simple factor of order $q < 150$, beside the Cohen–Lenstra estimate.",
        thousands(max_l)
    );
    // The prime powers stand evenly spaced, as they thin out.
    let labels =
        bars.iter().enumerate().skip(1).step_by(3).map(|(i, bar)| (i as f64 + 0.5, bar[0].to_string())).collect();
    let mut plot = Plot::new(
        name,
        caption,
        [("order $q$", [0.5, bars.len().max(1) as f64], labels), ("primes $l$", [0.0, top], ticks(top))],
        &[(BLACK, "observed"), (GREY, "expected")],
    );
    for (i, [_, observed, expected]) in bars.into_iter().enumerate().skip(1).map(|(i, bar)| (i as f64, bar)) {
        plot.rectangle([i + 0.1, 0.0], [i + 0.5, observed], BLACK);
        plot.rectangle([i + 0.5, 0.0], [i + 0.9, expected], GREY);
    }
    plot
}

pub(super) fn largest(name: &str, survey: &Survey) -> Table {
    Table::new(
        name,
        "Large $h̃^+$.",
        &["$l$", "$h̃^+$"],
        survey.largest().into_iter().map(|(h, l)| cells![l, h]).collect(),
    )
    .in_groups(4)
}

fn main_table(results: &Results, survey: &Survey) -> Result<Table> {
    let mut rows = Vec::new();
    for (&l, spaces) in survey.by_conductor.iter().filter(|(_, spaces)| !spaces.is_empty()) {
        let terms = terms(spaces.iter().copied())?;
        let power = |term: &Term| {
            if term.exponent == 1 { term.order.to_string() } else { format!("{}^{{{}}}", term.order, term.exponent) }
        };
        let star = |starred: bool| if starred { "*" } else { "" };
        let degree = |term: &Term| {
            let printed = results.printed(["schoof", "Asterisks"], &format!("l={l} degree={}", term.degree));
            Cell::corrected(
                format!("{}{}", term.degree, star(families::is_starred(l, term.degree))),
                printed.map(|mark| format!("{}{}", term.degree, star(mark == "*"))),
            )
        };
        let mut orders = Cell::new(format!("${}$", terms.iter().map(power).collect::<Vec<_>>().join("{·}")));
        let mut degrees = Cell::list(terms.iter().map(degree), ",");
        if let Some(printed) = results.printed(["schoof", "Main Table"], &format!("l={l}")) {
            let (powers, numbers): (Vec<&str>, Vec<&str>) =
                printed.split(", ").filter_map(|term| term.trim_end_matches(')').split_once(" (degree ")).unzip();
            let mark = |cell: &Cell, same: bool, printed: String| {
                if same { cell.clone() } else { Cell::corrected(cell.text(), Some(printed)) }
            };
            orders = mark(&orders, terms.iter().map(|term| term.power()).eq(powers.iter().copied()), powers.join("·"));
            degrees = mark(
                &degrees,
                terms.iter().map(|term| term.degree.to_string()).eq(numbers.iter().copied()),
                numbers.join(","),
            );
        }
        rows.push(vec![Cell::new(l), orders, degrees]);
    }
    let caption = format!(
        "Main Table: the primes $l$ ≤ {} with $h̃^+ > 1$, as a product of the orders of the simple factors, with their degrees. An asterisk marks a \
         subfield in one of the families with small units, with $n > 0$.",
        thousands(results.data.profile.schoof.max_l)
    );
    Ok(Table::new("schoof-main", caption, &["$l$", "$h̃^+$", "deg"], rows).in_groups(3))
}

fn modules(
    results: &Results,
    survey: &Survey,
    name: &str,
    caption: &str,
    lengths: std::ops::RangeInclusive<u32>,
) -> Table {
    let row = |space: &Eigenspace| {
        let table = ["schoof", if space.length == 2 { "Table 4.3" } else { "Table 4.4" }];
        let printed = results.printed(table, &format!("l={}", space.l)).unwrap_or("");
        let column = |name: &str, value: u64| {
            let theirs = printed
                .split(' ')
                .find_map(|entry| entry.strip_prefix(name))
                .filter(|theirs| *theirs != value.to_string());
            Cell::corrected(value, theirs.map(String::from))
        };
        vec![
            Cell::new(space.l),
            Cell::new(space.order),
            column("d=", space.degree),
            column("pi=", space.p_part),
            Cell::new(format!("${}^{{{}}}$", space.order, space.length)),
            results.cell(table, &format!("l={} module", space.l), module(space)),
            Cell::new(if space.self_dual { "yes" } else { "no" }),
        ]
    };
    let rows = survey.spaces().filter(|space| lengths.contains(&space.length)).map(row);
    Table::new(name, caption, &["$l$", "$q$", "$d$", "$π$", "$#$", "$B_φ^⊥$", "self-dual"], rows.collect())
}

fn cohomology(survey: &Survey) -> Table {
    let group = |orders: &str| {
        let orders: Vec<&str> = orders.split(' ').collect();
        let power = |run: &[&str]| {
            if run.len() == 1 { format!("ℤ/{}", run[0]) } else { format!("(ℤ/{})^{{{}}}", run[0], run.len()) }
        };
        format!("${}$", orders.chunk_by(|a, b| a == b).map(power).collect::<Vec<_>>().join(" × "))
    };
    let mut rows = Vec::new();
    for space in survey.spaces() {
        let parts = space.cohomology.split("; ").filter_map(|entry| {
            entry.split_once(": ").and_then(|(size, groups)| Some((size, groups.split_once(" / ")?)))
        });
        let parts: Vec<_> = parts.filter(|(_, groups)| *groups != ("1", "1")).collect();
        for run in parts.chunk_by(|a, b| a.1 == b.1) {
            let sizes = run.iter().map(|(size, _)| *size).collect::<Vec<_>>().join(", ");
            rows.push(cells![space.l, space.order, space.degree, sizes, group(run[0].1.0), group(run[0].1.1)]);
        }
    }
    let caption = "The non-zero Tate cohomology groups of the eigenspaces $B_φ$, for the subgroups $H$ of the $p$-part of the Galois group.";
    Table::new("schoof-cohomology", caption, &["$l$", "$q$", "$d$", "$#H$", "$Ĥ^0(H, B_φ)$", "$Ĥ^1(H, B_φ)$"], rows)
}

pub(super) fn report(results: &Results) -> Result<Document> {
    let (data, mut document) = (results.data, Document::new("schoof", "Class numbers of real cyclotomic fields"));
    let (max_l, max_order) = (data.profile.schoof.max_l, data.profile.schoof.max_order);
    let survey = Survey::new(data, max_l, max_order);
    document.text(format!("These are the tables of Schoof (2003). {}", meaning(data)));
    document.table(main_table(results, &survey)?);
    let mut unstarred = Vec::new();
    for (&l, spaces) in &survey.by_conductor {
        let mut degrees: Vec<u64> = terms(spaces.iter().copied())?.iter().map(|term| term.degree).collect();
        degrees.dedup();
        let has_negative_parameter = |&degree: &u64| families::parameter(l, degree).is_some_and(|n| n < 0);
        unstarred
            .extend(degrees.into_iter().filter(has_negative_parameter).map(|degree| format!("{l} (degree {degree})")));
    }
    if !unstarred.is_empty() {
        document.text(format!(
            "The asterisks follow the paper, which takes each family with $n > 0$. With $n < 0$, the families of degree 5 and 6 also have $l$ = {}.",
            unstarred.join(", ")
        ));
    }

    document.heading("Small and large values");
    document.text("No simple factor has order 2, so $h̃^+$ is never twice an odd number.");
    // His counts can be set against ours only over his own range.
    let same_range = is_whole(data) && max_l < 10_007 && max_order == DEFAULT_MAX_ORDER;
    let (class_numbers, paper) = (survey.class_numbers(), if same_range { "schoof" } else { "" });
    let frequency = |h: u32| {
        let count = class_numbers.values().filter(|&value| *value == h).count();
        let percent = format!("{:.1}", 100.0 * count as f64 / class_numbers.len() as f64);
        vec![
            Cell::new(h),
            results.cell([paper, "Table 4.1"], &format!("h={h} count"), count),
            results.cell([paper, "Table 4.1"], &format!("h={h} percent"), percent),
        ]
    };
    document.table(
        Table::new(
            "schoof-4-1",
            "Small $h̃^+$.",
            &["$h̃^+$", "freq", "%"],
            (1..=20).filter(|h| h % 4 != 2).map(frequency).collect(),
        )
        .with_keys(&[])
        .in_groups(3),
    );
    document.table(largest("schoof-4-2", &survey));

    document.heading("Module structure");
    document.text(
        "$B$ is the group of units modulo the cyclotomic units, $B_φ$ an eigenspace, and $B_φ^⊥$ its dual. The least primitive root modulo $l$ acts as \
         $ζ(1 + T)$, with $ζ$ a root of unity of order $d$, and $W = ℤ_p[ζ]$. Each ideal is given by its reduced Gröbner basis. The paper does not fix \
         $1 + T$ or $ζ$, so its ideals are compared with these over all choices.",
    );
    document.table(modules(results, &survey, "schoof-4-3", "$B_φ^⊥$ of length 2.", 2..=2));
    document.table(modules(results, &survey, "schoof-4-4", "$B_φ^⊥$ of length 3 and more.", 3..=u32::MAX));
    document.text(
        "By Proposition 5.1 of the paper, the class group has the same cohomology as $B$. A subgroup whose part prime to $p$ acts non-trivially on $B_φ$ \
         has none; any other has that of its $p$-part.",
    );
    document.table(cohomology(&survey));

    document.heading("Heuristics");
    document.text(
        "The estimates below apply the Cohen–Lenstra heuristics as in section 6 of the paper. They are not theorems.",
    );
    document.figure(histogram("schoof-figure-6-1", &survey, max_l));
    document.table(results.claims(
        "schoof",
        &["Section 4", "Section 6"],
        "The figures in sections 4 and 6 of Schoof (2003).",
    ));
    Ok(document)
}
