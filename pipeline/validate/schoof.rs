//! The tables of Schoof (2003), and the figures in his sections 4 and 6.

use super::{Data, tally::Tally, tally::read_csv};
use anyhow::Result;
use cyclotab_stages::arith::expression::join;
use cyclotab_stages::schoof::{DEFAULT_MAX_ORDER, Eigenspace, families::is_starred, heuristics, ideal, total_order};
use rug::Integer;
use std::collections::{BTreeMap, BTreeSet};

pub(super) const MAIN: &str = include_str!("../../data/published/schoof_2003_main.csv");
pub(super) const SMALL: &str = include_str!("../../data/published/schoof_2003_table_4_1.csv");
pub(super) const LARGE: &str = include_str!("../../data/published/schoof_2003_table_4_2.csv");
pub(super) const MODULES: &str = include_str!("../../data/published/schoof_2003_tables_4_3_4_4.csv");

/// One term q^s of the Main Table, with its degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term {
    pub degree: u64,
    pub order: u64,
    pub exponent: u32,
}

impl Term {
    pub fn power(self) -> String {
        if self.exponent == 1 { self.order.to_string() } else { format!("{}^{}", self.order, self.exponent) }
    }
}

/// The terms of one conductor, by degree.
pub fn terms<'a>(spaces: impl IntoIterator<Item = &'a Eigenspace>) -> Result<Vec<Term>> {
    let all = spaces.into_iter().map(Eigenspace::terms).collect::<Result<Vec<_>, _>>()?.concat();
    let mut terms: Vec<Term> =
        all.into_iter().map(|(order, exponent, degree)| Term { degree, order, exponent }).collect();
    terms.sort();
    Ok(terms)
}

fn describe(terms: &[Term]) -> String {
    let list = terms.iter().map(|term| format!("{} (degree {})", term.power(), term.degree)).collect::<Vec<_>>();
    if list.is_empty() { "1".into() } else { list.join(", ") }
}

/// Our results inside a range of conductors and orders.
pub struct Survey<'a> {
    /// The eigenspaces of each conductor, also where there are none.
    pub by_conductor: BTreeMap<u64, Vec<&'a Eigenspace>>,
    pub max_order: u64,
}

impl<'a> Survey<'a> {
    pub fn new(data: &'a Data, max_l: u64, max_order: u64) -> Self {
        let mut by_conductor: BTreeMap<u64, Vec<_>> =
            data.h_plus.iter().filter(|row| row.l <= max_l).map(|row| (row.l, Vec::new())).collect();
        for space in data.spaces.iter().filter(|space| space.l <= max_l && space.order < max_order) {
            by_conductor.entry(space.l).or_default().push(space);
        }
        Self { by_conductor, max_order }
    }

    pub fn spaces(&self) -> impl Iterator<Item = &'a Eigenspace> + Clone {
        self.by_conductor.values().flatten().copied()
    }

    /// h̃⁺ of each conductor.
    pub fn class_numbers(&self) -> BTreeMap<u64, Integer> {
        self.by_conductor.iter().map(|(&l, spaces)| (l, total_order(spaces.iter().copied()))).collect()
    }

    /// The twenty largest h̃⁺ with their conductors, increasing.
    pub fn largest(&self) -> Vec<(Integer, u64)> {
        let mut all: Vec<_> = self.class_numbers().into_iter().filter(|(_, h)| *h > 1).map(|(l, h)| (h, l)).collect();
        all.sort();
        all.split_off(all.len().saturating_sub(20))
    }

    /// The estimates of section 6 for this range, each under the name of the claim.
    pub fn estimates(&self) -> Vec<(&'static str, f64)> {
        let (orders, fields) = (heuristics::orders(self.max_order.min(1_000_000)), self.by_conductor.len() as f64);
        let shares: Vec<f64> = orders.iter().map(|order| order.share()).collect();
        let bound = heuristics::constant() * fields / self.max_order as f64;
        vec![
            ("expected simple factors", fields * shares.iter().sum::<f64>()),
            (
                "expected percentage of trivial class groups",
                100.0 * shares.iter().map(|share| 1.0 - share).product::<f64>(),
            ),
            ("the constant c", heuristics::constant()),
            ("bound on -log P", bound),
            ("percentage chance that the table gives h+", 100.0 * (-bound).exp()),
        ]
    }
}

fn main_table(survey: &Survey, tally: &mut Tally) -> Result<()> {
    let printed: BTreeMap<u64, (String, String)> = read_csv::<(u64, String, String)>(MAIN)?
        .into_iter()
        .map(|(l, orders, degrees)| (l, (orders, degrees)))
        .collect();
    let mut asterisks = Vec::new();
    for (&l, spaces) in &survey.by_conductor {
        let (mut theirs, mut starred, (orders, degrees)) =
            (Vec::new(), BTreeSet::new(), printed.get(&l).cloned().unwrap_or_default());
        for (power, degree) in orders.split_whitespace().zip(degrees.split_whitespace()) {
            let (order, exponent) = power.split_once('^').unwrap_or((power, "1"));
            let term = Term {
                degree: degree.trim_end_matches('*').parse()?,
                order: order.parse()?,
                exponent: exponent.parse()?,
            };
            if term.order < survey.max_order {
                starred.extend(degree.ends_with('*').then_some(term.degree));
                theirs.push(term);
            }
        }
        theirs.sort();
        let ours = terms(spaces.iter().copied())?;
        tally.equal("Main Table", &format!("l={l}"), describe(&theirs), describe(&ours));
        let degrees: BTreeSet<u64> = theirs.iter().map(|term| term.degree).collect();
        asterisks.extend(degrees.into_iter().map(|degree| (l, degree, starred.contains(&degree))));
    }
    let mark = |starred: bool| if starred { "*" } else { "no *" };
    for (l, degree, starred) in asterisks {
        tally.equal("Asterisks", &format!("l={l} degree={degree}"), mark(starred), mark(is_starred(l, degree)));
    }
    Ok(())
}

/// Tables 4.3 and 4.4. A module agrees if it does for some choice of the generator and of ζ.
fn modules(survey: &Survey, tally: &mut Tally) -> Result<()> {
    let mut ours: Vec<&Eigenspace> = survey.spaces().filter(|space| space.length > 1).collect();
    for (table, l, q, degree, p_part, order, module) in
        read_csv::<(String, u64, u64, u64, u64, String, String)>(MODULES)?
    {
        if !survey.by_conductor.contains_key(&l) || q >= survey.max_order {
            continue;
        }
        let (table, printed) = (format!("Table {table}"), format!("q={q} d={degree} pi={p_part} order={order}"));
        let Some(space) = ours.iter().position(|space| space.l == l && space.order == q).map(|at| ours.remove(at))
        else {
            tally.equal(&table, &format!("l={l}"), printed, "no such module");
            continue;
        };
        tally.equal(
            &table,
            &format!("l={l}"),
            printed,
            format!("q={q} d={} pi={} order={q}^{}", space.degree, space.p_part, space.length),
        );
        let generators = match module.split_once("[T]/") {
            Some((_, generators)) => generators.into(),
            None => format!("(T, {})", module.trim_matches(|c: char| !c.is_ascii_digit())),
        };
        tally.record(
            &table,
            &format!("l={l} module"),
            &module,
            space.presentation(),
            Some(ideal::matches(space, &generators)?),
        );
    }
    ours.iter()
        .for_each(|space| tally.equal("Table 4.3", &format!("l={}", space.l), "not listed", space.presentation()));
    Ok(())
}

fn statistics(survey: &Survey, tally: &mut Tally) -> Result<()> {
    let (class_numbers, spaces) = (survey.class_numbers(), survey.spaces());
    for (h, count, percent) in read_csv::<(u32, usize, String)>(SMALL)? {
        let ours = class_numbers.values().filter(|&value| *value == h).count();
        tally.equal("Table 4.1", &format!("h={h} count"), count, ours);
        tally.decimal(
            "Table 4.1",
            &format!("h={h} percent"),
            &percent,
            100.0 * ours as f64 / class_numbers.len() as f64,
        )?;
    }
    for ((l, h), (our_h, our_l)) in read_csv::<(u64, u64)>(LARGE)?.into_iter().zip(survey.largest()) {
        tally.equal("Table 4.2", &format!("l={our_l}"), format!("{h} at l = {l}"), format!("{our_h} at l = {our_l}"));
    }
    tally.claim("Section 4", "odd primes below 10000", [class_numbers.len()])?;
    tally.claim("Section 4", "primes in the Main Table", [class_numbers.values().filter(|&h| *h > 1).count()])?;
    tally.claim("Section 4", "simple factors", [spaces.clone().count()])?;
    tally.claim(
        "Section 4",
        "simple factors with multiplicity above 1",
        [spaces.clone().filter(|space| space.length > 1).count()],
    )?;
    tally.claim(
        "Section 4",
        "primes whose module is not isomorphic to its dual",
        spaces.clone().filter(|space| !space.self_dual).map(|space| space.l),
    )?;
    tally.claim(
        "Section 6",
        "simple factors of order below 150",
        [spaces.clone().filter(|space| space.order < 150).count()],
    )?;
    let mut large: Vec<u64> = spaces.map(|space| space.order).filter(|&order| order >= 150).collect();
    large.sort_unstable();
    tally.claim("Section 6", "orders of the other simple factors", [join(large)])?;
    let orders = heuristics::orders(survey.max_order);
    let tested: u64 = class_numbers.keys().map(|l| orders.iter().map(|order| order.factors(l / 2)).sum::<u64>()).sum();
    let claim = "simple factors tested (more than so many millions)";
    let (printed, millions) = (tally.printed(claim)?, tested as f64 / 1e6);
    tally.record("Section 6", claim, &printed, format!("{millions:.1}"), Some(millions > printed.parse::<f64>()?));
    survey.estimates().into_iter().try_for_each(|(claim, value)| tally.estimate("Section 6", claim, value))
}

/// Whether the profile covers his whole range.
pub fn is_whole(data: &Data) -> bool {
    data.profile.schoof.max_l >= 9973 && data.profile.schoof.max_order >= DEFAULT_MAX_ORDER
}

/// Returns whether his whole range was within the profile.
pub(super) fn compare(data: &Data, tally: &mut Tally) -> Result<bool> {
    let survey = Survey::new(data, 10_000, data.profile.schoof.max_order.min(DEFAULT_MAX_ORDER));
    main_table(&survey, tally)?;
    modules(&survey, tally)?;
    if is_whole(data) {
        statistics(&survey, tally)?;
    }
    Ok(is_whole(data))
}
