//! Class numbers of real cyclotomic fields, in the layout of Schoof (2003).

use super::class_groups::{ClassGroups, Pair};
use super::published::{
    self, ASTERISKS, BEYOND, Entry, FREQUENCIES, MAIN_TABLE, Module, PAPER, cell, frequency_cell,
};
use super::statistics::{Frequency, Large, Statistics, WithOrder};
use super::survey::{RealCyclotomicField, Survey, Term, terms};
use super::tables::Modules;
use super::{NAME, Ranges};
use crate::output::document::Exhibits;
use crate::output::plot::{Axis, BLACK, GREY, Plot, Tick};
use crate::output::{Cell, Table, cells};
use crate::subjects::common::Results;
use anyhow::Result;
use cyclotab_stages::arith::expression::join;
use cyclotab_stages::class_numbers::plus::schoof::families::is_starred;
use cyclotab_stages::class_numbers::plus::schoof::{DEFAULT_MAX_ORDER, Eigenspace};

/// The presentation of a module, as mathematics.
fn presentation(space: &Eigenspace) -> String {
    let ring = if space.order == space.p { format!("ℤ_{{{}}}", space.p) } else { "W".into() };
    let mut parts = space.ideal.split('^');
    let mut ideal = parts.next().unwrap_or_default().to_string();
    for part in parts {
        let (exponent, rest) =
            part.split_at(part.find(|c: char| !c.is_ascii_digit()).unwrap_or(part.len()));
        ideal += &format!("^{{{exponent}}}{rest}");
    }
    format!("${ring}[T]/{}$", ideal.replace('*', "").replace('z', "ζ"))
}

/// The prime powers stand evenly spaced, as they thin out. No simple factor has the first, 2.
fn histogram(name: &str, bars: &[WithOrder]) -> Plot {
    let top =
        bars.iter().map(|bar| bar.expected.max(bar.observed as f64)).fold(1.0, f64::max) * 1.05;
    let placed = || bars.iter().enumerate().skip(1).map(|(i, bar)| (i as f64, bar));
    let ticks = placed()
        .step_by(3)
        .map(|(x, bar)| Tick { value: x + 0.5, label: bar.order.to_string() })
        .collect();
    let across = Axis { title: "order $q$", range: [0.5, bars.len().max(1) as f64], ticks };
    let mut plot = Plot::new(
        name,
        [across, Axis::up_to("primes $l$", top)],
        &[(BLACK, "observed"), (GREY, "expected")],
    );
    for (x, bar) in placed() {
        plot.rectangle([x + 0.1, 0.0], [x + 0.5, bar.observed as f64], BLACK);
        plot.rectangle([x + 0.5, 0.0], [x + 0.9, bar.expected], GREY);
    }
    plot
}

fn largest(name: &str, fields: &[Large]) -> Table {
    Table::new(
        name,
        &["$l$", "$h̃^+$"],
        fields.iter().map(|field| cells![field.l, &field.h]).collect(),
    )
    .in_groups(4)
}

fn row_of_main_table(
    results: &Results,
    field: &RealCyclotomicField,
    entries: &[Entry],
) -> Result<Vec<Cell>> {
    let l = field.l;
    let ours = terms(&field.spaces)?;
    let power = |term: &Term| {
        if term.exponent == 1 {
            term.order.to_string()
        } else {
            format!("{}^{{{}}}", term.order, term.exponent)
        }
    };
    let degree = |term: &Term| {
        let with_star =
            |starred: bool| format!("{}{}", term.degree, if starred { "*" } else { "" });
        let starred = is_starred(l, term.degree);
        let printed =
            results.printed(&PAPER, ASTERISKS, &cell(l, &format!("degree={}", term.degree)));
        Cell::corrected(with_star(starred), printed.map(|_| with_star(!starred)))
    };
    let orders = Cell::new(format!("${}$", ours.iter().map(power).collect::<Vec<_>>().join("{·}")));
    let degrees = Cell::list(ours.iter().map(degree), ",");
    if results.printed(&PAPER, MAIN_TABLE, &cell(l, "")).is_none() {
        return Ok(vec![Cell::new(l), orders, degrees]);
    }
    let his = entries.iter().find(|entry| entry.l == l).map_or(&[][..], |entry| &entry.terms);
    let marked = |unmarked: Cell, part: fn(&Term) -> String, gap: &str| {
        let [ours, his] =
            [&ours[..], his].map(|terms| terms.iter().map(part).collect::<Vec<_>>().join(gap));
        if ours == his { unmarked } else { Cell::corrected(unmarked.text(), Some(his)) }
    };
    Ok(vec![
        Cell::new(l),
        marked(orders, Term::power, "·"),
        marked(degrees, |term| term.degree.to_string(), ","),
    ])
}

fn row_of_modules(
    results: &Results,
    table: &str,
    space: &Eigenspace,
    printed: &[Module],
) -> Vec<Cell> {
    let is_marked = results.printed(&PAPER, table, &cell(space.l, "")).is_some();
    let his = printed.iter().find(|his| is_marked && his.l == space.l && his.q == space.order);
    let marked = |ours: u64, his: Option<u64>| {
        Cell::corrected(ours, his.filter(|&his| his != ours).map(|his| his.to_string()))
    };
    vec![
        Cell::new(space.l),
        Cell::new(space.order),
        marked(space.degree, his.map(|his| his.degree)),
        marked(space.p_part, his.map(|his| his.p_part)),
        Cell::new(format!("${}^{{{}}}$", space.order, space.length)),
        results.cell(&PAPER, table, &cell(space.l, "module"), presentation(space)),
        Cell::new(if space.self_dual { "yes" } else { "no" }),
    ]
}

/// One entry of the stored column `cohomology`: the order of H, and the cyclic factors of Ĥ⁰ and
/// Ĥ¹.
struct Cohomology<'a> {
    subgroup: &'a str,
    groups: [&'a str; 2],
}

impl<'a> Cohomology<'a> {
    fn parse(entry: &'a str) -> Option<Self> {
        let (subgroup, groups) = entry.split_once(": ")?;
        Some(Self { subgroup, groups: groups.split_once(" / ")?.into() })
    }
}

fn abelian_group(orders: &str) -> String {
    let orders: Vec<&str> = orders.split(' ').collect();
    let power = |run: &[&str]| {
        if run.len() == 1 {
            format!("ℤ/{}", run[0])
        } else {
            format!("(ℤ/{})^{{{}}}", run[0], run.len())
        }
    };
    format!("${}$", orders.chunk_by(|a, b| a == b).map(power).collect::<Vec<_>>().join(" × "))
}

fn beside_class_groups(pairs: &[Pair]) -> Table {
    let mut rows = Vec::new();
    for pair in pairs {
        let units = abelian_group(&join(&pair.units));
        let class_group = if pair.is_open() {
            "not determined".into()
        } else {
            abelian_group(&join(&pair.class_group))
        };
        let verdict = if pair.differs() { "differ" } else { "" };
        rows.push(cells![pair.l, pair.order, pair.degree, units, class_group, verdict]);
    }
    Table::new(
        "schoof-class-groups",
        &["$l$", "$q$", "$d$", "$B$", "ideal classes", "the two"],
        rows,
    )
}

fn cohomology(survey: &Survey) -> Table {
    let mut rows = Vec::new();
    for space in survey.spaces() {
        let all = space.cohomology.split("; ").filter_map(Cohomology::parse);
        let non_zero: Vec<Cohomology> = all.filter(|entry| entry.groups != ["1", "1"]).collect();
        for run in non_zero.chunk_by(|a, b| a.groups == b.groups) {
            let subgroups = run.iter().map(|entry| entry.subgroup).collect::<Vec<_>>().join(", ");
            let [even, odd] = run[0].groups.map(abelian_group);
            rows.push(cells![space.l, space.order, space.degree, subgroups, even, odd]);
        }
    }
    Table::new(
        "schoof-cohomology",
        &["$l$", "$q$", "$d$", "$#H$", "$Ĥ^0(H, B_φ)$", "$Ĥ^1(H, B_φ)$"],
        rows,
    )
}

fn frequencies(results: &Results, ranges: &Ranges, small: &[Frequency]) -> Table {
    // His counts can be set against ours only over his own range.
    let is_his_range = ranges.max_l < BEYOND && ranges.max_order == DEFAULT_MAX_ORDER;
    let row = |&Frequency { h, count, percent }: &Frequency| {
        let marked = |what: &str, ours: String| {
            if is_his_range {
                results.cell(&PAPER, FREQUENCIES, &frequency_cell(h, what), ours)
            } else {
                Cell::new(ours)
            }
        };
        vec![
            Cell::new(h),
            marked("count", count.to_string()),
            marked("percent", format!("{percent:.1}")),
        ]
    };
    Table::new("schoof-4-1", &["$h̃^+$", "freq", "%"], small.iter().map(row).collect())
        .with_keys(&[])
        .in_groups(3)
}

pub(super) fn exhibits(results: &Results, ranges: &Ranges, exhibits: &mut Exhibits) -> Result<()> {
    let statistics: Statistics = results.figures(NAME)?;
    let survey = Survey::new(results.inputs, ranges.max_l, ranges.max_order)?;
    let entries = published::main_table(ranges.max_order)?;
    let modules = published::modules()?;
    let listed = survey.fields.iter().filter(|field| !field.spaces.is_empty());
    let rows =
        listed.map(|field| row_of_main_table(results, field, &entries)).collect::<Result<_>>()?;
    exhibits.tables.push(Table::new("schoof-main", &["$l$", "$h̃^+$", "deg"], rows).in_groups(3));
    exhibits.tables.push(frequencies(results, ranges, &statistics.small));
    exhibits.tables.push(largest("schoof-4-2", &statistics.largest));
    for (name, table, lengths) in
        [("schoof-4-3", "Table 4.3", 2..3), ("schoof-4-4", "Table 4.4", 3..u32::MAX)]
    {
        let spaces = survey.spaces().filter(|space| lengths.contains(&space.length));
        let rows = spaces.map(|space| row_of_modules(results, table, space, &modules)).collect();
        exhibits.tables.push(Table::new(
            name,
            &["$l$", "$q$", "$d$", "$π$", "$#$", "$B_φ^⊥$", "self-dual"],
            rows,
        ));
    }
    exhibits.tables.push(beside_class_groups(&results.inputs.read::<ClassGroups>()?));
    exhibits.tables.push(cohomology(&survey));
    exhibits.figures.push(histogram("schoof-figure-6-1", &statistics.by_order));
    exhibits.tables.push(results.statements(
        &PAPER,
        &["Section 4", "Section 6"],
        &[("h+", "h⁺"), ("-log", "−log")],
    ));
    Ok(())
}

pub(super) fn summary_exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    let statistics: Statistics = results.figures(NAME)?;
    exhibits.figures.push(histogram("h-plus-orders", &statistics.by_order));
    exhibits.tables.push(largest("h-plus-largest", &statistics.largest));
    let mut pairs = results.inputs.read::<ClassGroups>()?;
    pairs.retain(|pair| pair.units != pair.class_group);
    exhibits.tables.push(beside_class_groups(&pairs));
    let long = results
        .inputs
        .read::<Modules>()?
        .into_iter()
        .filter(|space| space.length > 2 && space.l >= BEYOND);
    let rows = long.map(|space| {
        cells![space.l, space.order, space.degree, space.length, presentation(&space)]
    });
    exhibits.tables.push(Table::new(
        "h-plus-modules",
        &["$l$", "$q$", "$d$", "length", "$B_φ^⊥$"],
        rows.collect(),
    ));
    Ok(())
}
