//! Tables that list fields under their value, such as all discriminants with class number 5.

use super::header::{Key, Role, is_plural, role};
use super::layout::{Block, Row};
use super::options::Options;
use crate::input::grammar;
use crate::input::marks::GAP;
use cyclotab_stages::fields::naming;

/// The number of rows that tell whether a column holds lists.
const SAMPLE: usize = 100;

fn entries(cell: &str, key: Key) -> Vec<&str> {
    let inside = |open: char, close: char| cell.strip_prefix(open)?.strip_suffix(close);
    let list = inside('[', ']').or(inside('{', '}')).unwrap_or(cell);
    let pieces: Vec<&str> = if key == Key::Field {
        // One polynomial may be the list of its coefficients.
        naming::parts(if list.contains(['[', 'x', 'Q']) { list } else { cell }).collect()
    } else if list.contains([',', ';']) {
        list.split([',', ';']).collect()
    } else {
        list.split([' ', GAP]).collect()
    };
    pieces
        .into_iter()
        .map(|piece| piece.trim_matches([' ', GAP, '.']))
        .filter(|piece| !piece.is_empty())
        .collect()
}

/// The key of a column whose cells are lists.
fn listed_key(block: &Block, options: &Options, column: usize) -> Option<Key> {
    let header = block.headers.get(column).map_or("", String::as_str);
    let mapping = options.map.iter().rfind(|mapping| block.column_of(mapping) == Some(column));
    let Role::Key(key) = mapping.map_or_else(|| role(header), |mapping| mapping.role.clone())
    else {
        return None;
    };
    if !matches!(key, Key::Quadratic(_) | Key::Conductor | Key::Field) {
        return None;
    }
    let is_list = |cell: &&String| {
        grammar::wide_key(cell, "").is_err()
            && entries(cell, key).iter().all(|entry| entry.parse::<i128>().is_ok())
    };
    let rows = block.rows.iter().take(SAMPLE);
    let cells: Vec<&String> =
        rows.filter_map(|row| row.cells.get(column)).filter(|cell| !cell.is_empty()).collect();
    let lists = cells.iter().copied().filter(is_list).count();
    let are_most_lists = key != Key::Field && 2 * lists > cells.len();
    (is_plural(header) || are_most_lists).then_some(key)
}

/// Gives each field of such a table a row of its own.
pub(super) fn lists(block: &mut Block, options: &Options) {
    let width = block.rows.first().map_or(0, |row| row.cells.len());
    let found = (0..width).find_map(|column| Some((column, listed_key(block, options, column)?)));
    let Some((column, key)) = found else { return };
    let mut above: Vec<String> = Vec::new();
    for mut row in std::mem::take(&mut block.rows) {
        if row.fault.is_some() || row.cells.get(column).is_none_or(String::is_empty) {
            block.rows.push(row);
            continue;
        }
        let list = std::mem::take(&mut row.cells[column]);
        // A long list runs on under its value.
        if row.cells.iter().all(String::is_empty) && above.len() == row.cells.len() {
            row.cells.clone_from(&above);
        }
        let mut entries = entries(&list, key);
        // `1,009` is one number, and a cell of dots is no empty list: its row must be reported.
        let is_unreadable = entries.is_empty() && !list.starts_with(['[', '{']);
        if is_unreadable || grammar::wide_key(&list, "").is_ok() {
            entries = vec![&list];
        }
        block.is_spread |= entries.len() > 1;
        for entry in entries {
            let mut cells = row.cells.clone();
            cells[column] = entry.into();
            block.rows.push(Row { number: row.number, cells, fault: None });
        }
        above = row.cells;
    }
}
