//! The fixed boundaries at which a parameter is cut into cells.
//!
//! They never move, since stored files are named after them.

use std::ops::Range;

/// The bound of the last width of an axis, which goes on for ever.
pub const ON: u64 = u64::MAX;

/// One parameter's boundaries.
pub struct Axis {
    /// The letter and the number of digits in the names of its cells.
    pub letter: char,
    pub digits: usize,
    /// Pairs (bound, width): up to each bound, the cells have that width.
    pub widths: &'static [(u64, u64)],
}

/// A cell along one axis.
#[derive(Clone, Debug)]
pub struct Cell {
    /// The whole cell, such as `d0000100-0000999`.
    pub name: String,
    /// The part of it that is wanted.
    pub range: Range<u64>,
}

impl Axis {
    /// The whole cell that holds `n`.
    pub fn cell(&self, n: u64) -> Cell {
        let at = self.widths.partition_point(|&(bound, _)| bound <= n);
        let first_of_width = self.widths[..at].last().map_or(0, |&(bound, _)| bound);
        let width = self.widths[at].1;
        let start = n - (n - first_of_width) % width;
        let letter = self.letter;
        let digits = self.digits;
        let last = start + width - 1;
        Cell {
            name: format!("{letter}{start:0digits$}-{last:0digits$}"),
            range: start..start + width,
        }
    }

    /// The cells that cover 0..=`last`; none if `last` is 0.
    pub fn cells(&self, last: u64) -> impl Iterator<Item = Cell> {
        let whole = std::iter::successors((last > 0).then(|| self.cell(0)), |cell| {
            Some(self.cell(cell.range.end))
        });
        whole
            .take_while(move |cell| cell.range.start <= last)
            .map(move |cell| Cell { range: cell.range.start..cell.range.end.min(last + 1), ..cell })
    }
}

/// The ranges that the name of a cell stands for, such as `h002_p0000006-0000049`.
pub fn ranges_of(cell: &str) -> Option<Vec<Range<u64>>> {
    let range = |part: &str| {
        let numbers = part.get(1..)?;
        let (first, last) = numbers.split_once('-').unwrap_or((numbers, numbers));
        Some(first.parse().ok()?..last.parse::<u64>().ok()?.checked_add(1)?)
    };
    cell.split('_').map(range).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_tile_their_axis_and_are_told_by_their_names() {
        let axis =
            Axis { letter: 'n', digits: 6, widths: &[(41, 41), (101, 60), (2001, 100), (ON, 10)] };
        let cells: Vec<Cell> = axis.cells(u64::MAX / 2).take(300).collect();
        assert!(cells.windows(2).all(|pair| pair[0].range.end == pair[1].range.start));
        for cell in cells {
            assert_eq!(axis.cell(cell.range.end - 1).name, cell.name);
            assert_eq!(ranges_of(&format!("h002_{}", cell.name)).unwrap(), [2..3, cell.range]);
        }
    }
}
