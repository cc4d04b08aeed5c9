//! The fixed boundaries at which work is cut into shards.
//!
//! They never move, so widening a range leaves the full cells as they are. The built-in profiles end on boundaries,
//! so that each one's shards are among those of the next.

use std::ops::Range;

/// One parameter's boundaries: up to each bound, cells of the given width; the last width goes on for ever.
pub struct Axis {
    letter: char,
    digits: usize,
    widths: &'static [(u64, u64)],
}

const ON: u64 = u64::MAX;
pub const DISCRIMINANT: Axis = Axis { letter: 'd', digits: 7, widths: &[(100, 100), (1000, 900), (ON, 1000)] };
pub const CONDUCTOR: Axis =
    Axis { letter: 'n', digits: 6, widths: &[(41, 41), (101, 60), (2001, 100), (20_001, 50), (ON, 10)] };
pub const FACTORED: Axis = Axis { letter: 'p', digits: 4, widths: &[(40, 40), (200, 80), (ON, 4)] };
pub const LAMBDA_PRIME: Axis =
    Axis { letter: 'p', digits: 6, widths: &[(100, 100), (332, 232), (1000, 668), (ON, 500)] };
pub const IRREGULAR: Axis = Axis { letter: 'p', digits: 8, widths: &[(100_000, 1000), (ON, 200)] };
pub const GOLD_PRIME: Axis = Axis {
    letter: 'p',
    digits: 14,
    widths: &[(100_000, 100_000), (10_000_000, 9_900_000), (GOLD_FAR, 10_000_000), (ON, 100_000_000)],
};
/// From this p on, Gold's scan is much faster in wide windows, so a shard has more primes and fewer fields.
pub const GOLD_FAR: u64 = 10_000_000_000;
pub const FAR_DISCRIMINANT: Axis = Axis { letter: 'd', digits: 7, widths: &[(ON, 100)] };
pub const REAL_CONDUCTOR: Axis = Axis { letter: 'l', digits: 8, widths: &[(200_000, 500), (1_000_000, 200), (ON, 40)] };
pub const RAY_PRIME: Axis = Axis {
    letter: 'p',
    digits: 7,
    widths: &[(6, 6), (50, 44), (308, 258), (700, 392), (1000, 300), (20_000, 500), (ON, 100)],
};

/// A cell along one axis.
#[derive(Clone, Debug)]
pub struct Cell {
    /// The whole cell, such as `d0000100-0000999`.
    pub name: String,
    /// The part of it that is wanted.
    pub range: Range<u64>,
}

impl Cell {
    pub fn len(&self) -> u64 {
        self.range.end - self.range.start
    }

    /// A typical value, for estimates of cost.
    pub fn middle(&self) -> f64 {
        (self.range.start + self.range.end) as f64 / 2.0
    }

    /// About how many primes it holds.
    pub fn primes(&self) -> f64 {
        self.len() as f64 / (self.middle() + 2.0).ln()
    }
}

impl Axis {
    /// The whole cell that holds `n`.
    pub fn cell(&self, n: u64) -> Cell {
        let at = self.widths.partition_point(|&(until, _)| until <= n);
        let (from, width) = (self.widths[..at].last().map_or(0, |&(until, _)| until), self.widths[at].1);
        let (start, digits) = (n - (n - from) % width, self.digits);
        Cell {
            name: format!("{}{start:0digits$}-{:0digits$}", self.letter, start + width - 1),
            range: start..start + width,
        }
    }

    /// The cells that cover 0..=`last`; none if `last` is 0.
    pub fn cells(&self, last: u64) -> impl Iterator<Item = Cell> {
        let whole = std::iter::successors((last > 0).then(|| self.cell(0)), |cell| Some(self.cell(cell.range.end)));
        whole
            .take_while(move |cell| cell.range.start <= last)
            .map(move |cell| Cell { range: cell.range.start..cell.range.end.min(last + 1), ..cell })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_tile_their_axis() {
        for axis in [
            DISCRIMINANT,
            FAR_DISCRIMINANT,
            CONDUCTOR,
            FACTORED,
            LAMBDA_PRIME,
            IRREGULAR,
            GOLD_PRIME,
            REAL_CONDUCTOR,
            RAY_PRIME,
        ] {
            let cells: Vec<Cell> = axis.cells(u64::MAX / 2).take(3000).collect();
            assert!(cells.windows(2).all(|pair| pair[0].range.end == pair[1].range.start));
            assert!(cells.iter().all(|cell| axis.cell(cell.range.end - 1).name == cell.name));
        }
    }
}
