//! The table `statistics`: every count and expected value that a report shows.
//!
//! A subject's figures are one struct. Each row holds one of its numbers, or a list of numbers,
//! under a path such as `ranges.0.pairs`.

use crate::engine::Summary;
use anyhow::Result;
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub const STATISTICS: Summary<Statistic> = Summary::new("statistics", "statistics", 7);

/// One row.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Statistic {
    pub subject: String,
    pub name: String,
    /// In JSON.
    pub value: String,
}

/// Cuts each real number to ten digits, so that the stored bytes are the same on every machine.
fn rounded(value: Value) -> Value {
    match value {
        Value::Array(items) => items.into_iter().map(rounded).collect(),
        Value::Number(number) if number.is_f64() => {
            number.as_f64().and_then(|x| format!("{x:.9e}").parse::<f64>().ok()).into()
        }
        other => other,
    }
}

fn add_rows(subject: &str, path: &str, value: Value, rows: &mut Vec<Statistic>) {
    let mut descend = |step: &str, inner: Value| {
        add_rows(
            subject,
            &if path.is_empty() { step.into() } else { format!("{path}.{step}") },
            inner,
            rows,
        );
    };
    match value {
        Value::Object(fields) => fields.into_iter().for_each(|(name, inner)| descend(&name, inner)),
        Value::Array(items) if items.iter().any(Value::is_object) => {
            for (i, inner) in items.into_iter().enumerate() {
                descend(&i.to_string(), inner);
            }
        }
        Value::Null if path.is_empty() => {}
        plain => rows.push(Statistic {
            subject: subject.into(),
            name: path.into(),
            value: rounded(plain).to_string(),
        }),
    }
}

/// The rows of a subject's figures.
pub fn to_rows(subject: &str, figures: Value) -> Vec<Statistic> {
    let mut rows = Vec::new();
    add_rows(subject, "", figures, &mut rows);
    rows
}

/// The figures again.
pub fn from_rows(rows: &[Statistic]) -> Result<Value> {
    let mut figures = Value::Null;
    for row in rows {
        let mut place = &mut figures;
        for step in row.name.split('.') {
            let Ok(index) = step.parse::<usize>() else {
                place = &mut place[step];
                continue;
            };
            match place {
                Value::Array(items) => items.resize(items.len().max(index + 1), Value::Null),
                _ => *place = vec![Value::Null; index + 1].into(),
            }
            place = &mut place[index];
        }
        *place = serde_json::from_str(&row.value)?;
    }
    Ok(figures)
}

/// The chance of exactly k events under Poisson's law.
pub fn poisson(mean: f64, k: u64) -> f64 {
    (1..=k).fold((-mean).exp(), |chance, i| chance * mean / i as f64)
}
