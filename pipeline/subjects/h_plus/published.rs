//! The tables of Schoof (2003), and the figures in his sections 4 and 6.

use super::Ranges;
use super::survey::{Survey, Term, terms};
use crate::base::{frame, row};
use crate::compare::{Paper, Tally, read_csv};
use crate::engine::Inputs;
use anyhow::Result;
use cyclotab_stages::class_numbers::plus::schoof::families::is_starred;
use cyclotab_stages::class_numbers::plus::schoof::{
    DEFAULT_MAX_ORDER, Eigenspace, heuristics, ideal,
};
use serde::Deserialize;
use std::collections::BTreeSet;

const MAIN: &str = include_str!("../../../data/published/schoof_2003_main.csv");
const SMALL: &str = include_str!("../../../data/published/schoof_2003_table_4_1.csv");
const LARGE: &str = include_str!("../../../data/published/schoof_2003_table_4_2.csv");
const MODULES: &str = include_str!("../../../data/published/schoof_2003_tables_4_3_4_4.csv");
pub(super) const PAPER: Paper = Paper {
    key: "schoof",
    citation: "Schoof (2003)",
    files: &[MAIN, SMALL, LARGE, MODULES],
    late_tables: &[],
};
pub(super) const MAIN_TABLE: &str = "Main Table";
pub(super) const ASTERISKS: &str = "Asterisks";
pub(super) const FREQUENCIES: &str = "Table 4.1";
/// His last conductor, and the next prime.
const LAST: u64 = 9973;
pub(super) const BEYOND: u64 = 10_007;

/// The name of a cell: a conductor, or something of it.
pub(super) fn cell(l: u64, what: &str) -> String {
    format!("l={l} {what}").trim_end().into()
}

/// The name of a cell of his Table 4.1.
pub(super) fn frequency_cell(h: u32, what: &str) -> String {
    format!("h={h} {what}")
}

/// A row of the Main Table.
pub(super) struct Entry {
    pub l: u64,
    pub terms: Vec<Term>,
    /// The degrees that have an asterisk.
    starred: BTreeSet<u64>,
}

/// The Main Table, without the terms of order `max_order` or more.
pub(super) fn main_table(max_order: u64) -> Result<Vec<Entry>> {
    #[derive(Deserialize)]
    struct Printed {
        l: u64,
        orders: String,
        degrees: String,
    }
    let mut entries = Vec::new();
    for Printed { l, orders, degrees } in read_csv(MAIN)? {
        let mut entry = Entry { l, terms: Vec::new(), starred: BTreeSet::new() };
        for (power, degree) in orders.split_whitespace().zip(degrees.split_whitespace()) {
            let (order, exponent) = power.split_once('^').unwrap_or((power, "1"));
            let term = Term {
                degree: degree.trim_end_matches('*').parse()?,
                order: order.parse()?,
                exponent: exponent.parse()?,
            };
            if term.order < max_order {
                if degree.ends_with('*') {
                    entry.starred.insert(term.degree);
                }
                entry.terms.push(term);
            }
        }
        entry.terms.sort();
        entries.push(entry);
    }
    Ok(entries)
}

/// A row of Table 4.3 or 4.4.
#[derive(Deserialize)]
pub(super) struct Module {
    table: String,
    pub l: u64,
    pub q: u64,
    pub degree: u64,
    #[serde(rename = "p_part_of_group")]
    pub p_part: u64,
    order: String,
    module: String,
}

pub(super) fn modules() -> Result<Vec<Module>> {
    read_csv(MODULES)
}

fn describe(terms: &[Term]) -> String {
    let list: Vec<String> =
        terms.iter().map(|term| format!("{} (degree {})", term.power(), term.degree)).collect();
    if list.is_empty() { "1".into() } else { list.join(", ") }
}

fn compare_main_table(survey: &Survey, tally: &mut Tally) -> Result<()> {
    let entries = main_table(survey.max_order)?;
    let joined =
        frame::left_join(&survey.fields, |field| row![field.l], &entries, |entry| row![entry.l])?;
    for pair in &joined {
        let his = describe(pair.right.map_or(&[], |entry| &entry.terms));
        tally.equal(MAIN_TABLE, &cell(pair.left.l, ""), his, describe(&terms(&pair.left.spaces)?));
    }
    let mark = |starred: bool| if starred { "*" } else { "no *" };
    for Entry { l, terms, starred } in joined.iter().filter_map(|pair| pair.right) {
        for degree in terms.iter().map(|term| term.degree).collect::<BTreeSet<u64>>() {
            let name = cell(*l, &format!("degree={degree}"));
            tally.equal(
                ASTERISKS,
                &name,
                mark(starred.contains(&degree)),
                mark(is_starred(*l, degree)),
            );
        }
    }
    Ok(())
}

/// Tables 4.3 and 4.4. A module agrees if it does for some choice of the generator and of ζ.
fn compare_modules(survey: &Survey, tally: &mut Tally) -> Result<()> {
    let mut unlisted: Vec<&Eigenspace> = survey.spaces().filter(|space| space.length > 1).collect();
    for Module { table, l, q, degree, p_part, order, module } in modules()? {
        if q >= survey.max_order || survey.fields.last().is_none_or(|last| last.l < l) {
            continue;
        }
        let table = format!("Table {table}");
        let printed = format!("q={q} d={degree} pi={p_part} order={order}");
        let Some(at) = unlisted.iter().position(|space| space.l == l && space.order == q) else {
            tally.equal(&table, &cell(l, ""), printed, "no such module");
            continue;
        };
        let space = unlisted.remove(at);
        let computed =
            format!("q={q} d={} pi={} order={q}^{}", space.degree, space.p_part, space.length);
        tally.equal(&table, &cell(l, ""), printed, computed);
        let generators = match module.split_once("[T]/") {
            Some((_, generators)) => generators.into(),
            None => format!("(T, {})", module.trim_matches(|c: char| !c.is_ascii_digit())),
        };
        let agrees = ideal::matches(space, &generators)?;
        tally.record(&table, &cell(l, "module"), &module, space.presentation(), Some(agrees));
    }
    for space in unlisted {
        tally.equal("Table 4.3", &cell(space.l, ""), "not listed", space.presentation());
    }
    Ok(())
}

fn compare_small_and_large(survey: &Survey, tally: &mut Tally) -> Result<()> {
    for (h, count, percent) in read_csv::<(u32, usize, String)>(SMALL)? {
        let ours = survey.frequency(h);
        tally.equal(FREQUENCIES, &frequency_cell(h, "count"), count, ours);
        tally.decimal(
            FREQUENCIES,
            &frequency_cell(h, "percent"),
            &percent,
            survey.percent(ours),
        )?;
    }
    for ((l, h), ours) in read_csv::<(u64, u64)>(LARGE)?.into_iter().zip(survey.largest()) {
        tally.equal(
            "Table 4.2",
            &cell(ours.l, ""),
            format!("{h} at l = {l}"),
            format!("{} at l = {}", ours.h, ours.l),
        );
    }
    Ok(())
}

fn compare_text(survey: &Survey, tally: &mut Tally) -> Result<()> {
    let fourth = "Section 4";
    let sixth = "Section 6";
    tally.claim(fourth, "odd primes below 10000", [survey.fields.len()])?;
    tally.claim(fourth, "primes in the Main Table", [survey.fields.len() - survey.frequency(1)])?;
    tally.claim(fourth, "simple factors", [survey.spaces().count()])?;
    let repeated = survey.spaces().filter(|space| space.length > 1).count();
    tally.claim(fourth, "simple factors with multiplicity above 1", [repeated])?;
    let not_self_dual = survey.spaces().filter(|space| !space.self_dual).map(|space| space.l);
    tally.claim(fourth, "primes whose module is not isomorphic to its dual", not_self_dual)?;

    let (small, mut large): (Vec<u64>, Vec<u64>) =
        survey.spaces().map(|space| space.order).partition(|&order| order < 150);
    large.sort_unstable();
    tally.claim(sixth, "simple factors of order below 150", [small.len()])?;
    tally.claim(sixth, "orders of the other simple factors", large)?;
    let orders = heuristics::orders(survey.max_order);
    let tested: u64 = survey
        .fields
        .iter()
        .flat_map(|field| orders.iter().map(|order| order.factors(field.l / 2)))
        .sum();
    let claim = "simple factors tested (more than so many millions)";
    let printed = tally.printed(claim)?;
    let millions = tested as f64 / 1e6;
    tally.record(
        sixth,
        claim,
        &printed,
        format!("{millions:.1}"),
        Some(millions > printed.parse::<f64>()?),
    );

    let estimates = survey.estimates();
    tally.estimate(sixth, "expected simple factors", estimates.simple_factors)?;
    tally.estimate(
        sixth,
        "expected percentage of trivial class groups",
        estimates.percent_trivial,
    )?;
    tally.estimate(sixth, "the constant c", estimates.constant)?;
    tally.estimate(sixth, "bound on -log P", estimates.bound)?;
    tally.estimate(sixth, "percentage chance that the table gives h+", estimates.percent_complete)
}

pub(super) fn compare(inputs: &Inputs, ranges: &Ranges, tally: &mut Tally) -> Result<()> {
    let survey = Survey::new(inputs, LAST, ranges.max_order.min(DEFAULT_MAX_ORDER))?;
    compare_main_table(&survey, tally)?;
    compare_modules(&survey, tally)?;
    tally.is_whole = ranges.max_l >= LAST && ranges.max_order >= DEFAULT_MAX_ORDER;
    if tally.is_whole {
        compare_small_and_large(&survey, tally)?;
        compare_text(&survey, tally)?;
    }
    Ok(())
}
