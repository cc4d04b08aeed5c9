//! Submodules of Rⁿ in Howell's echelon form, for R a ring whose only ideals are the powers of p.
//!
//! At most one row ends in each column, with a power of p there, and the rows up to a column span
//! all the elements that end by it. So remainders are canonical. A remainder costs n² products.

use super::{Local, LocalRing};
use crate::arith::primes::p_part;
use crate::arith::{Modulus, Residues};
use rug::{Integer, ops::Pow};

/// What the echelon form needs of R.
pub trait ChainRing {
    type Element: Clone + PartialEq;

    /// The least k with pᵏ = 0.
    fn precision(&self) -> u32;
    /// pᵏ.
    fn power_of_p(&self, k: u32) -> Self::Element;
    fn is_zero(&self, x: &Self::Element) -> bool;
    /// The exponent of p in x ≠ 0, and the inverse of the unit that is left.
    fn split(&self, x: &Self::Element) -> (u32, Self::Element);
    /// The quotient of x by a power of p, with the remainder dropped.
    fn quotient(&self, x: &Self::Element, power: &Self::Element) -> Self::Element;
    fn product(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;
    /// Takes scale·other from a row that is no longer than `other`.
    fn subtract(&self, row: &mut [Self::Element], scale: &Self::Element, other: &[Self::Element]);
}

/// Z/pᵏ in a word.
#[derive(Clone, Copy)]
pub struct PrimePower {
    pub p: u64,
    pub ring: Modulus,
}

impl ChainRing for PrimePower {
    type Element = u64;

    fn precision(&self) -> u32 {
        self.ring.get().ilog(self.p)
    }

    fn power_of_p(&self, k: u32) -> u64 {
        self.ring.pow(self.ring.reduce(self.p), k)
    }

    fn is_zero(&self, x: &u64) -> bool {
        *x == 0
    }

    fn split(&self, &x: &u64) -> (u32, u64) {
        let power = p_part(x, self.p);
        (power.ilog(self.p), self.ring.inv(x / power))
    }

    fn quotient(&self, x: &u64, power: &u64) -> u64 {
        if x < power { 0 } else { x / power }
    }

    fn product(&self, &x: &u64, &y: &u64) -> u64 {
        self.ring.mul(x, y)
    }

    fn subtract(&self, row: &mut [u64], &scale: &u64, other: &[u64]) {
        self.ring.accumulate(row, self.ring.neg(scale), other);
    }
}

/// The ring must be unramified.
impl ChainRing for LocalRing {
    type Element = Local;

    fn precision(&self) -> u32 {
        self.precision
    }

    fn power_of_p(&self, k: u32) -> Local {
        self.integer(Integer::from(self.p).pow(k))
    }

    fn is_zero(&self, x: &Local) -> bool {
        x.iter().all(Integer::is_zero)
    }

    fn split(&self, x: &Local) -> (u32, Local) {
        let valuation = self.content(x);
        let unit = self.quotient(x, &self.power_of_p(valuation));
        (valuation, self.inv(&unit).expect("an element without the factor p is a unit"))
    }

    fn quotient(&self, x: &Local, power: &Local) -> Local {
        x.iter().map(|coordinate| Integer::from(coordinate / &power[0])).collect()
    }

    fn product(&self, x: &Local, y: &Local) -> Local {
        self.mul(x, y)
    }

    fn subtract(&self, row: &mut [Local], scale: &Local, other: &[Local]) {
        for (x, y) in row.iter_mut().zip(other) {
            *x = self.sub(x, &self.mul(y, scale));
        }
    }
}

type Row<R> = Vec<<R as ChainRing>::Element>;

/// The row that ends in some column.
#[derive(Clone)]
pub struct Pivot<E> {
    /// The exponent of p in its last entry.
    pub valuation: u32,
    /// It has the full width.
    pub row: Vec<E>,
}

/// A submodule.
#[derive(Clone)]
pub struct Howell<'a, R: ChainRing> {
    ring: &'a R,
    pivots: Vec<Option<Pivot<R::Element>>>,
}

impl<'a, R: ChainRing> Howell<'a, R> {
    /// The zero submodule.
    pub fn new(ring: &'a R, width: usize) -> Self {
        Self { ring, pivots: vec![None; width] }
    }

    /// The canonical representative of a row, or of its start, modulo the submodule.
    pub fn reduce(&self, mut row: Row<R>) -> Row<R> {
        crate::budget::spend(10 * row.len() as u64);
        for column in (0..row.len()).rev() {
            let Some(pivot) = &self.pivots[column] else { continue };
            let quotient = self.ring.quotient(&row[column], &pivot.row[column]);
            if !self.ring.is_zero(&quotient) {
                crate::budget::spend(2 * column as u64);
                self.ring.subtract(&mut row[..=column], &quotient, &pivot.row);
            }
        }
        row
    }

    pub fn contains(&self, row: Row<R>) -> bool {
        self.reduce(row).iter().all(|x| self.ring.is_zero(x))
    }

    /// Adds a row, and says whether the submodule grew. `images` gives the images of a row under
    /// the linear maps that the submodule must be closed under.
    pub fn close(&mut self, row: Row<R>, images: impl Fn(&Row<R>) -> Vec<Row<R>>) -> bool {
        let ring = self.ring;
        let scaled = |row: &Row<R>, scale: &R::Element| -> Row<R> {
            row.iter().map(|x| ring.product(x, scale)).collect()
        };
        let mut pending = vec![row];
        let mut has_grown = false;
        while let Some(row) = pending.pop() {
            let row = self.reduce(row);
            let Some(column) = row.iter().rposition(|x| !ring.is_zero(x)) else { continue };
            let (valuation, inverse) = ring.split(&row[column]);
            let row = scaled(&row, &inverse);
            pending.push(scaled(&row, &ring.power_of_p(ring.precision() - valuation)));
            pending.extend(images(&row));
            if let Some(replaced) = self.pivots[column].replace(Pivot { valuation, row }) {
                pending.push(replaced.row);
            }
            has_grown = true;
        }
        has_grown
    }

    /// The submodule with more generators.
    pub fn with(mut self, rows: impl IntoIterator<Item = Row<R>>) -> Self {
        for row in rows {
            self.close(row, |_| Vec::new());
        }
        self
    }

    /// The length of Rⁿ modulo the submodule.
    pub fn colength(&self) -> u32 {
        let precision = self.ring.precision();
        self.pivots
            .iter()
            .map(|pivot| pivot.as_ref().map_or(precision, |pivot| pivot.valuation))
            .sum()
    }

    pub fn generators(&self) -> impl Iterator<Item = Row<R>> {
        self.pivots.iter().flatten().map(|pivot| pivot.row.clone())
    }

    /// Of an ideal of R[T] in the first columns, the reduced Gröbner basis by increasing degree: the
    /// rows at which the valuation drops, each up to its leading term.
    pub fn reduced_basis(&self, columns: usize) -> Vec<Row<R>> {
        let mut basis = Vec::new();
        let mut least = u32::MAX;
        for (column, pivot) in self.pivots[..columns].iter().enumerate() {
            let Some(pivot) = pivot.as_ref().filter(|pivot| pivot.valuation < least) else {
                continue;
            };
            least = pivot.valuation;
            let mut row = self.reduce(pivot.row[..column].to_vec());
            row.push(pivot.row[column].clone());
            basis.push(row);
        }
        basis
    }

    /// The x whose image lies in this submodule, where `images[i]` is the image of the i-th unit
    /// vector.
    pub fn preimage(&self, images: Vec<Row<R>>) -> Self {
        let n = images.len();
        let zeros = vec![self.ring.power_of_p(self.ring.precision()); n];
        let mut joint = Self::new(self.ring, n + self.pivots.len());
        joint = joint.with(self.generators().map(|row| [zeros.clone(), row].concat()));
        for (i, image) in images.into_iter().enumerate() {
            let mut graph = [zeros.clone(), image].concat();
            graph[i] = self.ring.power_of_p(0);
            joint = joint.with([graph]);
        }
        joint.pivots.truncate(n);
        for pivot in joint.pivots.iter_mut().flatten() {
            pivot.row.truncate(n);
        }
        joint
    }
}
