//! Submodules of Wⁿ, for W an unramified local ring of finite precision, in Howell's echelon form.

use crate::arith::local_ring::{Local, LocalRing};
use rug::{Integer, ops::Pow};

/// An element of Wⁿ. As a polynomial in T, it has the constant term first.
pub(super) type Row = Vec<Local>;

/// A submodule. The row for column i ends at i with the entry p^v; the rows up to i span all
/// elements that end there.
#[derive(Clone)]
pub(super) struct Submodule<'a> {
    ring: &'a LocalRing,
    /// (v, row) for each column, with v the precision and an empty row where nothing ends.
    pub rows: Vec<(u32, Row)>,
}

impl<'a> Submodule<'a> {
    pub fn new(ring: &'a LocalRing, width: usize) -> Self {
        Self { ring, rows: vec![(ring.precision, Row::new()); width] }
    }

    fn scaled(&self, row: &[Local], scale: &Local) -> Row {
        row.iter().map(|x| self.ring.mul(x, scale)).collect()
    }

    /// Reduces entry i of `row` modulo the pivot of column i.
    fn reduce_at(&self, row: &mut [Local], i: usize) {
        let (v, pivot) = &self.rows[i];
        let quotient: Local =
            row[i].iter().map(|x| x / Integer::from(self.ring.p).pow(*v)).collect();
        if !quotient.iter().all(Integer::is_zero) {
            row.iter_mut()
                .zip(self.scaled(pivot, &quotient))
                .for_each(|(x, y)| *x = self.ring.sub(x, &y));
        }
    }

    /// The canonical representative of a row modulo the submodule.
    pub fn reduce(&self, mut row: Row) -> Row {
        (0..row.len()).rev().for_each(|i| self.reduce_at(&mut row, i));
        row
    }

    pub fn contains(&self, row: &[Local]) -> bool {
        self.reduce(row.to_vec()).iter().flatten().all(Integer::is_zero)
    }

    pub fn insert(&mut self, row: Row) {
        let (ring, p, mut pending) = (self.ring, Integer::from(self.ring.p), vec![row]);
        while let Some(row) = pending.pop() {
            let mut row = self.reduce(row);
            let Some(i) = row.iter().rposition(|x| ring.content(x) < ring.precision) else {
                continue;
            };
            row.truncate(i + 1);
            let v = ring.content(&row[i]);
            let unit = row[i].iter().map(|x| x / p.clone().pow(v)).collect();
            let row = self
                .scaled(&row, &ring.inv(&unit).expect("an element without the factor p is a unit"));
            pending.push(self.scaled(&row, &ring.integer(p.clone().pow(ring.precision - v))));
            pending.push(std::mem::replace(&mut self.rows[i], (v, row)).1);
        }
    }

    /// The submodule with more generators.
    pub fn with(mut self, rows: impl IntoIterator<Item = Row>) -> Self {
        rows.into_iter().for_each(|row| self.insert(row));
        self
    }

    /// The length of Wⁿ modulo the submodule.
    pub fn colength(&self) -> u32 {
        self.rows.iter().map(|(v, _)| v).sum()
    }

    /// Generators, each of full width.
    pub fn generators(&self) -> impl Iterator<Item = Row> {
        self.rows.iter().filter(|(_, row)| !row.is_empty()).map(|(_, row)| {
            let mut row = row.clone();
            row.resize(self.rows.len(), self.ring.integer(0));
            row
        })
    }

    /// The x whose image lies in this submodule, where `images[i]` is the image of the i-th unit
    /// vector.
    pub fn preimage(&self, images: Vec<Row>) -> Self {
        let (n, zero) = (images.len(), self.ring.integer(0));
        let unit = |i: usize| (0..n).map(|j| self.ring.integer(u32::from(i == j))).collect::<Row>();
        let graph = images.into_iter().enumerate().map(|(i, image)| [unit(i), image].concat());
        let target = self.generators().map(|row| [vec![zero.clone(); n], row].concat());
        let mut joint = Self::new(self.ring, n + self.rows.len()).with(target.chain(graph));
        joint.rows.truncate(n);
        joint
    }
}
