//! Parts of a cell.
//!
//! Every range of a profile starts at the beginning, so what one profile wants of a cell is a box
//! with a corner at the cell's start, and what several have wanted is a staircase of such boxes.
//! The difference of two staircases is a few boxes anywhere in the cell: the work left to do.

use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A box of parameters: one range for each axis of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block(pub Vec<Range<u64>>);

impl Block {
    /// The box that holds just one place.
    pub fn of_place(place: &[u64]) -> Self {
        Self(place.iter().map(|&x| x..x + 1).collect())
    }

    /// The ranges, to be named: `let [conductors, primes] = block.sides();`.
    pub fn sides<const N: usize>(&self) -> [Range<u64>; N] {
        std::array::from_fn(|axis| self.0[axis].clone())
    }

    /// Whether the point lies in the box.
    pub fn contains(&self, point: &[u64]) -> bool {
        self.0.iter().zip(point).all(|(side, x)| side.contains(x))
    }

    /// The box without the points below `corner`, as disjoint boxes.
    fn without(mut self, corner: &[u64]) -> Vec<Self> {
        if self.0.iter().zip(corner).any(|(side, &end)| end <= side.start) {
            return vec![self];
        }
        let mut pieces = Vec::new();
        for (axis, &end) in corner.iter().enumerate() {
            if end < self.0[axis].end {
                let mut piece = self.clone();
                piece.0[axis].start = end;
                pieces.push(piece);
                self.0[axis].end = end;
            }
        }
        pieces
    }
}

/// A union of boxes that all begin at `start`. Equal sets of points have equal regions.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Region {
    start: Vec<u64>,
    /// The far corners, which are excluded. They are sorted, and none lies below another.
    ends: Vec<Vec<u64>>,
}

fn is_below(corner: &[u64], other: &[u64]) -> bool {
    corner.iter().zip(other).all(|(a, b)| a <= b)
}

impl Region {
    fn new(start: Vec<u64>, mut ends: Vec<Vec<u64>>) -> Self {
        ends.retain(|end| start.iter().zip(end).all(|(first, end)| first < end));
        ends.sort();
        ends.dedup();
        let is_hidden =
            |end: &&Vec<u64>| ends.iter().any(|other| other != *end && is_below(end, other));
        let ends: Vec<Vec<u64>> = ends.iter().filter(|end| !is_hidden(end)).cloned().collect();
        if ends.is_empty() { Self::default() } else { Self { start, ends } }
    }

    /// One box. Its sides must begin where those of its cell do.
    pub fn of<const N: usize>(sides: [Range<u64>; N]) -> Self {
        let start = sides.iter().map(|side| side.start).collect();
        Self::new(start, vec![sides.iter().map(|side| side.end).collect()])
    }

    /// The points of either of two regions of one cell.
    pub fn union(&self, other: &Self) -> Self {
        let start = if self.ends.is_empty() { &other.start } else { &self.start };
        Self::new(start.clone(), [&self.ends[..], &other.ends].concat())
    }

    /// The points of both of two regions of one cell.
    pub fn intersection(&self, other: &Self) -> Self {
        let mut ends = Vec::new();
        for ours in &self.ends {
            for theirs in &other.ends {
                ends.push(ours.iter().zip(theirs).map(|(a, b)| *a.min(b)).collect());
            }
        }
        Self::new(self.start.clone(), ends)
    }

    /// Whether the point lies in the region.
    pub fn contains(&self, point: &[u64]) -> bool {
        let is_inside = |end: &Vec<u64>| point.iter().zip(end).all(|(x, end)| x < end);
        is_below(&self.start, point) && self.ends.iter().any(is_inside)
    }

    /// Whether it shares a point with a box, on the axes that both have.
    pub fn meets(&self, block: &Block) -> bool {
        let starts_in_time = self.start.iter().zip(&block.0).all(|(&start, side)| start < side.end);
        let reaches =
            |end: &Vec<u64>| end.iter().zip(&block.0).all(|(&end, side)| end > side.start);
        starts_in_time && self.ends.iter().any(reaches)
    }

    /// Whether every point of `other` lies in the region.
    pub fn covers(&self, other: &Self) -> bool {
        other.ends.iter().all(|theirs| self.ends.iter().any(|ours| is_below(theirs, ours)))
    }

    /// The points that `held` lacks, as disjoint boxes. Whatever lies below a point along the last
    /// axis is in `held`, in its own box, or in an earlier one.
    pub fn minus(&self, held: &Self) -> Vec<Block> {
        let mut blocks = Vec::new();
        for (i, end) in self.ends.iter().enumerate() {
            let mut pieces = vec![Block(self.start.iter().zip(end).map(|(&a, &b)| a..b).collect())];
            for corner in self.ends[..i].iter().chain(&held.ends) {
                pieces = pieces.into_iter().flat_map(|piece| piece.without(corner)).collect();
            }
            blocks.extend(pieces);
        }
        blocks
    }

    /// The region as JSON, which keys hash and lists of tasks hold.
    pub fn to_text(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    /// The region as disjoint boxes.
    pub fn blocks(&self) -> Vec<Block> {
        self.minus(&Self::default())
    }
}

/// Sizes of a range, for estimates of cost.
pub trait Measure {
    /// How many integers it holds.
    fn length(&self) -> f64;
    /// A typical member.
    fn middle(&self) -> f64;
    /// About how many primes it holds.
    fn primes(&self) -> f64 {
        self.length() / (self.middle() + 2.0).ln()
    }
}

impl Measure for Range<u64> {
    fn length(&self) -> f64 {
        self.end.saturating_sub(self.start) as f64
    }

    fn middle(&self) -> f64 {
        (self.start + self.end) as f64 / 2.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn regions_behave_as_sets_of_points() {
        let mut random = fastrand::Rng::with_seed(6);
        let points: Vec<[u64; 3]> = (0..125).map(|i| [2 + i % 5, i / 5 % 5, i / 25]).collect();
        for _ in 0..2000 {
            let mut region = || {
                let mut one =
                    || Region::of([2..random.u64(2..7), 0..random.u64(..5), 0..random.u64(..4)]);
                one().union(&one()).union(&one())
            };
            let a = region();
            let b = region();
            let blocks = a.minus(&b);
            assert_eq!(a.union(&b), b.union(&a));
            assert_eq!(b.covers(&a), blocks.is_empty());
            for point in &points {
                let holder = |point: &[u64]| blocks.iter().position(|block| block.contains(point));
                let times = blocks.iter().filter(|block| block.contains(point)).count();
                assert_eq!(times, usize::from(a.contains(point) && !b.contains(point)));
                assert_eq!(a.union(&b).contains(point), a.contains(point) || b.contains(point));
                assert_eq!(
                    a.intersection(&b).contains(point),
                    a.contains(point) && b.contains(point)
                );
                if times == 1 {
                    assert!(holder(&[point[0], point[1], 0]) <= holder(point));
                }
            }
        }
    }
}
