//! The layout behind `--grid`.

use super::table::side_by_side;
use super::{Notation, Sheet};
use crate::base::{Value, frame, row};
use anyhow::{Result, ensure};

/// The width of a line of columns that stand side by side.
const LINE: usize = 64;

/// The first two columns, repeated side by side.
fn in_groups(sheet: &Sheet) -> Sheet {
    let names = &sheet.columns[..2];
    let widest =
        sheet.rows.iter().map(|row| row[0].to_string().len() + row[1].to_string().len()).max();
    let width = widest.unwrap_or(0).max(names.concat().len()) + 4;
    let groups = (LINE / width).clamp(1, sheet.rows.len().max(1));
    let pairs: Vec<Vec<Value>> = sheet.rows.iter().map(|row| row[..2].to_vec()).collect();
    Sheet {
        columns: vec![names; groups].concat(),
        rows: side_by_side(&pairs, groups, Value::Missing),
        ..Sheet::default()
    }
}

/// The place of the column whose values are the entries of a grid, unless those only say `yes`.
pub(super) fn shown_column(sheet: &Sheet, notation: &Notation) -> Option<usize> {
    let shown = notation.values.iter().find_map(|name| sheet.position(name).filter(|&at| at > 0));
    shown.filter(|_| !sheet.lists_hits)
}

/// One row for each value of the first column, and one column for each value of the column
/// `across`.
fn pivot(sheet: &Sheet, across: usize, notation: &Notation) -> Result<Sheet> {
    let shown = shown_column(sheet, notation);
    let exact = sheet.position("exact");
    let entry = |row: &&Vec<Value>| match shown {
        Some(at) if exact.is_some_and(|exact| row[exact] == Value::Truth(false)) => {
            format!("≥{}", row[at])
        }
        Some(at) => row[at].to_string(),
        None if row.contains(&Value::Open) => "open".into(),
        None => "yes".into(),
    };
    let by_prime = frame::groups(&sheet.rows, |row| vec![row[across].clone()])?;
    let mut primes: Vec<i64> =
        by_prime.iter().filter_map(|rows| rows[0][across].as_i64()).collect();
    primes.sort_unstable();
    let cells = frame::groups(&sheet.rows, |row| vec![row[0].clone(), row[across].clone()])?;

    let mut grid = Sheet::default();
    grid.columns.push(format!("{} \\ p", sheet.columns[0]));
    grid.columns.extend(primes.iter().map(i64::to_string));
    for line in frame::groups(&cells, |cell| row![cell[0][0].clone()])? {
        let mut row = vec![Value::Missing; grid.columns.len()];
        row[0] = line[0][0][0].clone();
        for cell in line {
            if let Some(at) = cell[0][across].as_i64().and_then(|p| primes.binary_search(&p).ok()) {
                row[at + 1] = cell.iter().map(entry).collect::<Vec<_>>().join("/").into();
            }
        }
        grid.rows.push(row);
    }
    Ok(grid)
}

/// A sheet with one column for each p; or, without a column p to spread, in groups side by side.
pub(super) fn grid(sheet: &Sheet, notation: &Notation) -> Result<Sheet> {
    ensure!(sheet.columns.len() > 1, "--grid needs two columns or more");
    match sheet.position("p").filter(|&at| at > 0) {
        Some(across) => pivot(sheet, across, notation),
        None => Ok(in_groups(sheet)),
    }
}
