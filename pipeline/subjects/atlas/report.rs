//! The figures of the atlas: what is proved, the fields with h = 1, the records, and the p-parts beside
//! the predictions of Cohen, Lenstra (1984) and Martinet (1990).

use super::NAME;
use super::tables::{self, AtlasRow};
use crate::output::plot::{Axis, BLACK, Plot, RED};
use crate::output::{Table, cells, document::Exhibits};
use crate::subjects::common::{Results, Standing};
use anyhow::Result;
use cyclotab_stages::Hypotheses;
use cyclotab_stages::arith::primes::{divisors, totient};
use cyclotab_stages::characters::PrimitiveCharacter;
use cyclotab_stages::context::basis::Clause;
use cyclotab_stages::units::block::residue_degree;
use rug::Integer;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};

/// The number of imaginary abelian fields with h = 1 (Yamamura, 1994). They have degree at most 24.
const ALL_WITH_CLASS_NUMBER_ONE: usize = 172;
/// The number of factors past which the product of a prediction no longer changes.
const FACTORS: i32 = 40;
/// The number of conductors in one line of the table of statuses.
const BAND: u64 = 500;

#[derive(Default, Serialize, Deserialize)]
struct OfDegree {
    degree: u64,
    fields: usize,
    proved: usize,
    under_grh: usize,
    /// The real and the imaginary fields that are proved to have h = 1.
    with_class_number_one: [usize; 2],
}

/// The statuses of the fields whose conductors lie in one band.
#[derive(Default, Serialize, Deserialize)]
struct OfBand {
    first: u64,
    last: u64,
    fields: usize,
    proved: usize,
    /// A field may count in several of the next three.
    under_grh: usize,
    assume_h_plus: usize,
    otherwise_open: usize,
}

/// A real cyclic field whose class number is not proved. It is in the way of every field that contains it.
#[derive(Serialize, Deserialize)]
struct Obstacle {
    label: String,
    degree: u64,
    is_under_grh: bool,
}

/// The proved field with the most of something.
#[derive(Serialize, Deserialize)]
struct Record {
    what: String,
    value: String,
    label: String,
    conductor: u64,
    degree: u64,
}

/// How many cyclic fields have classes of order p at their faithful characters.
#[derive(Serialize, Deserialize)]
struct AtPrime {
    p: u64,
    observed: usize,
    expected: f64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Statistics {
    fields: usize,
    proved: usize,
    lambda_plus_proved: usize,
    open_towers: usize,
    imaginary_with_class_number_one: usize,
    yamamura: usize,
    degrees: Vec<OfDegree>,
    bands: Vec<OfBand>,
    obstacles: Vec<Obstacle>,
    records: Vec<Record>,
    /// For the real fields, and for the imaginary ones.
    p_parts: [Vec<AtPrime>; 2],
}

fn records(proved: &[&AtlasRow]) -> Vec<Record> {
    let record = |what: &str, measure: &dyn Fn(&AtlasRow) -> Integer| {
        // The first of those that tie.
        let row = proved.iter().rev().max_by_key(|row| measure(row))?;
        Some(Record {
            what: what.into(),
            value: measure(row).to_string(),
            label: row.label.clone(),
            conductor: row.conductor,
            degree: row.degree,
        })
    };
    let number = |text: &str| text.parse::<Integer>().unwrap_or_default();
    let rank = |row: &AtlasRow, p: u32| {
        Integer::from(
            row.class_group
                .iter()
                .flatten()
                .filter(|factor| number(factor).is_divisible_u(p))
                .count(),
        )
    };
    let mut all = vec![
        record("class number", &|row| number(&row.class_number)),
        record("class number of a real field", &|row| {
            if row.is_real() { number(&row.class_number) } else { 0.into() }
        }),
        record("degree of a real field with $h = 1$", &|row| {
            if row.is_real() && row.class_number == "1" { row.degree.into() } else { 0.into() }
        }),
        record("$λ^-$ at an odd prime", &|row| {
            row.lambda_minus_by_p.iter().skip(1).copied().max().unwrap_or(0).into()
        }),
    ];
    for p in [2, 3, 5, 7] {
        all.push(record(&format!("${p}$-rank"), &|row| rank(row, p)));
    }
    all.into_iter().flatten().collect()
}

/// The chance that a character of some order has classes at p: at each prime above p, of norm q, it has
/// none with the chance Π (1 − q⁻ᵏ) over k ≥ 1, or over k ≥ 2 if it is even and so has a unit.
fn chance(order: u64, p: u64, is_real: bool) -> f64 {
    let degree = residue_degree(order, p);
    let q = (p as f64).powi(degree as i32);
    let none: f64 = (1 + i32::from(is_real)..FACTORS).map(|k| 1.0 - q.powi(-k)).product();
    1.0 - none.powi((totient(order) / u64::from(degree)) as i32)
}

/// For p prime to 2n, the p-part of a cyclic field's h is the product of those at its characters.
fn p_parts(proved: &[&AtlasRow]) -> Result<[Vec<AtPrime>; 2]> {
    let mut cyclic: Vec<&AtlasRow> =
        proved.iter().copied().filter(|row| row.galois_group.len() == 1).collect();
    cyclic.sort_by_key(|row| row.degree);
    let mut relative: HashMap<PrimitiveCharacter, rug::Rational> = HashMap::new();
    let start = || {
        tables::primes()
            .iter()
            .skip(1)
            .map(|p| AtPrime { p: p.get(), observed: 0, expected: 0.0 })
            .collect()
    };
    let mut counts: [Vec<AtPrime>; 2] = [start(), start()];
    for row in cyclic {
        let character: PrimitiveCharacter = row.label.parse()?;
        let proper = divisors(row.degree).into_iter().filter(|&t| t > 1 && t < row.degree);
        let below: Option<rug::Rational> =
            proper.map(|t| relative.get(&character.pow(t).orbit())).product();
        let Some(below) = below else { continue };
        let part = row.class_number.parse::<Integer>()? / below;
        for count in counts[usize::from(!row.is_real())]
            .iter_mut()
            .filter(|count| !row.degree.is_multiple_of(count.p))
        {
            if part.numer().is_divisible(&count.p.into()) {
                count.observed += 1;
            }
            count.expected += chance(row.degree, count.p, row.is_real());
        }
        relative.insert(character, part);
    }
    Ok(counts)
}

fn bands(rows: &[AtlasRow]) -> Vec<OfBand> {
    let mut bands: BTreeMap<u64, OfBand> = BTreeMap::new();
    for row in rows {
        let number = (row.conductor - 1) / BAND;
        let band = bands.entry(number).or_default();
        band.first = number * BAND + 1;
        band.last = band.last.max(row.conductor);
        band.fields += 1;
        band.proved += usize::from(row.is_proved());
        band.under_grh += usize::from(row.status.assumes(Hypotheses::GRH));
        band.assume_h_plus += usize::from(row.status.assumes(Hypotheses::H_PLUS));
        let has_cofactor = row.status.assumes(Hypotheses::SQUAREFREE_COFACTOR);
        band.otherwise_open += usize::from(has_cofactor || row.class_group.is_none());
    }
    bands.into_values().collect()
}

fn obstacles(rows: &[AtlasRow]) -> Vec<Obstacle> {
    let mut all = Vec::new();
    for row in rows.iter().filter(|row| row.is_real() && row.galois_group.len() == 1) {
        let is_under_grh = !row.status.assumes(Hypotheses::H_PLUS);
        if !is_under_grh || row.status.assumes(Hypotheses::GRH) {
            all.push(Obstacle { label: row.label.clone(), degree: row.degree, is_under_grh });
        }
    }
    all
}

/// The table of the statuses, and that of the fields in the way.
fn tables_of_obstacles(bands: &[OfBand], obstacles: &[Obstacle]) -> [Table; 2] {
    let of_band = |band: &OfBand| {
        cells![
            format!("{} to {}", band.first, band.last),
            band.fields,
            band.proved,
            format!("{:.1}", 100.0 * band.proved as f64 / band.fields as f64),
            band.under_grh,
            band.assume_h_plus,
            band.otherwise_open
        ]
    };
    let headers =
        ["conductor", "fields", "proved", "per cent", "assume GRH", "assume $h̃^+ = h^+$", "other"];
    let of_obstacle = |field: &Obstacle| {
        cells![&field.label, field.degree, if field.is_under_grh { "yes" } else { "no" }]
    };
    let lines = obstacles.iter().map(of_obstacle).collect();
    [
        Table::new("atlas-statuses", &headers, bands.iter().map(of_band).collect()),
        Table::new("atlas-obstacles", &["field", "degree", "GRH"], lines).in_groups(3),
    ]
}

pub(super) fn statistics(rows: &[AtlasRow]) -> Result<Statistics> {
    let mut degrees: BTreeMap<u64, OfDegree> = BTreeMap::new();
    for row in rows {
        let counts = degrees.entry(row.degree).or_default();
        counts.degree = row.degree;
        counts.fields += 1;
        if row.status.0 == [Clause::Assumes(Hypotheses::GRH)] {
            counts.under_grh += 1;
        }
        if row.is_proved() {
            counts.proved += 1;
        }
        if row.is_proved() && row.class_number == "1" {
            counts.with_class_number_one[usize::from(!row.is_real())] += 1;
        }
    }
    let proved: Vec<&AtlasRow> = rows.iter().filter(|row| row.is_proved()).collect();
    Ok(Statistics {
        fields: rows.len(),
        proved: proved.len(),
        lambda_plus_proved: rows
            .iter()
            .filter(|row| row.lambda_plus_status == Standing::Proved)
            .count(),
        open_towers: rows.iter().map(|row| row.lambda_plus_open_at.len()).sum(),
        imaginary_with_class_number_one: degrees
            .values()
            .map(|counts| counts.with_class_number_one[1])
            .sum(),
        yamamura: ALL_WITH_CLASS_NUMBER_ONE,
        degrees: degrees.into_values().collect(),
        bands: bands(rows),
        obstacles: obstacles(rows),
        records: records(&proved),
        p_parts: p_parts(&proved)?,
    })
}

fn plot(name: &str, counts: &[AtPrime]) -> Plot {
    let top =
        counts.iter().map(|count| count.expected.max(count.observed as f64)).fold(1.0, f64::max);
    let axes = [Axis::up_to("$p$", 50.0), Axis::up_to("fields", 1.05 * top)];
    let mut plot = Plot::new(name, axes, &[(BLACK, "observed"), (RED, "predicted")]);
    for count in counts {
        let p = count.p as f64;
        plot.rectangle([p - 0.8, 0.0], [p, count.observed as f64], BLACK);
        plot.rectangle([p, 0.0], [p + 0.8, count.expected], RED);
    }
    plot
}

pub(super) fn exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    if results.statistics[NAME].is_null() {
        return Ok(());
    }
    let Statistics { degrees, bands, obstacles, records, p_parts, .. } = results.figures(NAME)?;
    exhibits.tables.extend(tables_of_obstacles(&bands, &obstacles));
    let of_degree = |counts: &OfDegree| {
        let share = format!("{:.1}", 100.0 * counts.proved as f64 / counts.fields as f64);
        let [real, imaginary] = counts.with_class_number_one;
        cells![
            counts.degree,
            counts.fields,
            counts.proved,
            share,
            counts.under_grh,
            real,
            imaginary
        ]
    };
    let headers = [
        "degree",
        "fields",
        "proved",
        "per cent",
        "under GRH",
        "real, $h = 1$",
        "imaginary, $h = 1$",
    ];
    exhibits.tables.push(Table::new(
        "atlas-degrees",
        &headers,
        degrees.iter().map(of_degree).collect(),
    ));
    let of_record = |record: &Record| {
        cells![&record.what, &record.value, &record.label, record.conductor, record.degree]
    };
    let headers = ["largest", "value", "field", "conductor", "degree"];
    exhibits.tables.push(Table::new(
        "atlas-records",
        &headers,
        records.iter().map(of_record).collect(),
    ));
    exhibits
        .figures
        .extend([plot("atlas-real", &p_parts[0]), plot("atlas-imaginary", &p_parts[1])]);
    Ok(())
}
