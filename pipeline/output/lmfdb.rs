//! The file with which the LMFDB updates its table of number fields.
//!
//! It has a line of names, a line of PostgreSQL's types, an empty line, and then one line for each field, with `|`
//! between the entries and `\N` for what is not known. Invariant factors increase there.

use super::typed::{Content, Typed};
use super::{Notation, Sheet};
use crate::base::Value;
use crate::base::progress::say;
use anyhow::{Result, bail, ensure};
use cyclotab_stages::Hypotheses;
use cyclotab_stages::fields::AbelianField;
use rug::Integer;
use std::io::Write;

const UNKNOWN: &str = "\\N";
/// The columns that say what the values rest on.
const STATUSES: [&str; 2] = ["status", "units_status"];
/// The LMFDB's columns that we can fill, each with its type. A table must have one of the first three.
const COLUMNS: [(&str, &str); 8] = [
    ("class_number", "numeric"),
    ("narrow_class_number", "bigint"),
    ("regulator", "numeric"),
    ("class_group", "jsonb"),
    ("narrow_class_group", "bigint[]"),
    ("relative_class_number", "numeric"),
    ("torsion_order", "smallint"),
    ("unit_signature_rank", "smallint"),
];

#[derive(Default)]
pub(super) struct UpdateFile {
    has_header: bool,
    /// The rows that are open, or assume more than GRH, which that table cannot say.
    left_out: usize,
}

/// A column of ours that the LMFDB has.
struct Source {
    place: usize,
    name: &'static str,
    sql_type: &'static str,
}

fn sources(sheet: &Sheet, notation: &Notation) -> Vec<Source> {
    let source = |&(name, sql_type): &(&'static str, &'static str)| {
        let synonyms = notation.synonyms.iter().filter(|(_, theirs)| *theirs == name);
        let mut ours = synonyms.map(|(ours, _)| *ours).chain([name]);
        Some(Source { place: ours.find_map(|ours| sheet.position(ours))?, name, sql_type })
    };
    COLUMNS.iter().filter_map(source).collect()
}

fn between_commas(numbers: &[Integer]) -> String {
    numbers.iter().map(Integer::to_string).collect::<Vec<String>>().join(",")
}

fn entry(value: &Value, sql_type: &str) -> String {
    let is_list = matches!(sql_type, "jsonb" | "bigint[]");
    let fits = |n: &Integer| !sql_type.starts_with("bigint") || n.to_i64().is_some();
    match Typed::new(value, is_list.then_some(Content::List)) {
        Typed::List(mut factors) if factors.iter().all(fits) => {
            factors.reverse();
            let [open, close] = if sql_type == "jsonb" { ['[', ']'] } else { ['{', '}'] };
            format!("{open}{}{close}", between_commas(&factors))
        }
        Typed::Integer(n) if fits(&n) => n.to_string(),
        Typed::Text(decimal) => decimal,
        _ => UNKNOWN.into(),
    }
}

/// The conductor of a field, and the Conrey indices of all its characters modulo that, increasing.
fn key(name: &str) -> Result<String> {
    // A quadratic field may be too large to be built, and its one label says all.
    if let Some((modulus, index)) = name.split_once('.')
        && let (Ok(modulus), Ok(index)) = (modulus.parse::<Integer>(), index.parse::<Integer>())
        && index.clone().square() % &modulus == 1
    {
        return Ok(format!("{modulus}|{{1,{index}}}"));
    }
    let field: AbelianField = name.parse()?;
    let conductor = field.conductor();
    let mut indices: Vec<Integer> =
        field.characters().iter().map(|c| c.label_modulo(conductor).into()).collect();
    indices.sort();
    Ok(format!("{conductor}|{{{}}}", between_commas(&indices)))
}

/// Whether a status assumes GRH. There is no answer if it is open, or assumes more. A stored row has only these words.
fn uses_grh(status: &str) -> Option<bool> {
    let grh = Hypotheses::GRH.to_string();
    let clauses: Vec<&str> = status.split("; ").collect();
    let is_allowed = |clause: &&str| {
        *clause == Hypotheses::NONE.to_string()
            || *clause == grh
            || clause.contains("not determined")
    };
    (!status.starts_with("open") && clauses.iter().all(is_allowed))
        .then(|| clauses.contains(&&grh[..]))
}

impl UpdateFile {
    pub fn write(
        &mut self,
        sheet: &Sheet,
        notation: &Notation,
        out: &mut impl Write,
    ) -> Result<()> {
        let sources = sources(sheet, notation);
        let is_main = |source: &Source| COLUMNS[..3].iter().any(|(name, _)| *name == source.name);
        ensure!(
            sources.iter().any(is_main),
            "--format lmfdb needs a class number or a regulator; it goes with class-group, units and export atlas"
        );
        ensure!(sheet.position("status").is_some(), "--format lmfdb needs the column status");
        let places = 0..sheet.columns.len();
        let statuses: Vec<usize> =
            places.filter(|&at| STATUSES.contains(&&sheet.columns[at][..])).collect();
        let labels = sheet.position("generators").or(sheet.position("label"));
        let conductor = sheet.position("conductor").filter(|_| notation.are_cyclotomic);
        let Some(naming) = labels.or(conductor) else {
            bail!("--format lmfdb needs the labels of each field's characters")
        };
        if !self.has_header {
            let names: Vec<&str> = sources.iter().map(|source| source.name).collect();
            let types: Vec<&str> = sources.iter().map(|source| source.sql_type).collect();
            writeln!(out, "conductor|dirichlet_group|{}|used_grh", names.join("|"))?;
            writeln!(out, "numeric|bigint[]|{}|boolean\n", types.join("|"))?;
            self.has_header = true;
        }
        for row in &sheet.rows {
            let given = statuses.iter().filter(|&&at| row[at] != Value::Missing);
            let each: Option<Vec<bool>> = given.map(|&at| uses_grh(&row[at].to_string())).collect();
            let Some(each) = each else {
                self.left_out += 1;
                continue;
            };
            let name = row[naming].to_string();
            let mut entries =
                vec![key(&if labels.is_some() { name } else { format!("Qzeta{name}") })?];
            entries.extend(sources.iter().map(|source| entry(&row[source.place], source.sql_type)));
            entries.push(if each.contains(&true) { "t" } else { "f" }.into());
            writeln!(out, "{}", entries.join("|"))?;
        }
        Ok(())
    }

    pub fn say_what_is_left_out(&self) {
        if self.left_out > 0 {
            say(format!(
                "note: {} rows are left out, which are open or assume more than GRH",
                self.left_out
            ));
        }
    }
}
