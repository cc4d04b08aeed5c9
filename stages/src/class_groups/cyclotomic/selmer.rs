//! Lower bounds for a class group, from numbers whose ideals are M-th powers.
//!
//! If (x) = 𝔞ᴹ, the logarithms of x modulo M at some places, taken modulo those of the units,
//! depend only on the class of 𝔞. So the group that they span is a subquotient of the class group.
//! Once it has the known order, it is the whole.

use crate::arith::elimination::{combination, echelon, relations};
use crate::arith::{Residues, groups::Partition};
use crate::units::block::{Block, Pick, Translates, rows};

/// The number of random products beyond the rank. With them, the products fail to generate with a chance below 1/64.
const SPARE_PRODUCTS: usize = 6;

/// Some products of the conjugates of numbers whose factorizations are known modulo M.
struct Products {
    picks: Vec<Pick>,
    exponents: Vec<Vec<u64>>,
    /// Their logarithms at all the places so far.
    logs: Vec<Vec<u64>>,
}

/// The table of logarithms in one block.
pub struct Pairing<'a> {
    block: &'a Block<'a>,
    /// A bound on the rank.
    rank: usize,
    sources: Vec<Products>,
    units: Vec<Vec<u64>>,
    random: fastrand::Rng,
}

impl<'a> Pairing<'a> {
    pub fn new(block: &'a Block<'a>, rank: usize) -> Self {
        Self {
            block,
            rank,
            sources: Vec::new(),
            units: Vec::new(),
            random: fastrand::Rng::with_seed(1),
        }
    }

    fn images(&self, numbers: &[Vec<u64>]) -> Vec<Translates<'a>> {
        numbers.iter().map(|values| self.block.image(values)).collect()
    }

    /// Adds numbers by the valuations of their conjugates at one split prime. Apart from the
    /// conjugates of that prime, their ideals must be M-th powers. Only the conjugates in `basis`
    /// are used, if that is given.
    pub fn add_source(&mut self, valuations: &[Vec<u64>], basis: Option<&[Pick]>) {
        let ring = self.block.ring;
        let images = self.images(valuations);
        let all = (0..images.len()).flat_map(|number| {
            (0..self.block.rank()).map(move |translate| Pick { number, translate })
        });
        let picks: Vec<Pick> = basis.map_or_else(|| all.collect(), <[Pick]>::to_vec);
        let mut exponents = relations(rows(&images, &picks), self.block.field.p, ring);
        // A few more random products than the rank generate as much as all.
        if exponents.len() > self.rank + SPARE_PRODUCTS {
            let mut mixed = || {
                combination(
                    &exponents.iter().map(|_| self.random.u64(..ring.get())).collect::<Vec<u64>>(),
                    &exponents,
                    ring,
                )
            };
            exponents = (0..self.rank + SPARE_PRODUCTS).map(|_| mixed()).collect();
        }
        self.sources.push(Products { picks, logs: vec![Vec::new(); exponents.len()], exponents });
    }

    /// Adds the logarithms of the conjugates of one source's numbers at its next place.
    pub fn add_logs(&mut self, source: usize, logs: &[Vec<u64>]) {
        let of_picks = rows(&self.images(logs), &self.sources[source].picks);
        let products = &mut self.sources[source];
        for (row, exponents) in products.logs.iter_mut().zip(&products.exponents) {
            row.extend(combination(exponents, &of_picks, self.block.ring));
        }
    }

    /// The same for numbers whose conjugates generate all the units, apart from roots of unity.
    pub fn add_unit_logs(&mut self, logs: &[Vec<u64>]) {
        let images = self.images(logs);
        let rank = self.block.rank();
        self.units.resize(images.len() * rank, Vec::new());
        for (i, row) in self.units.iter_mut().enumerate() {
            row.extend(images[i / rank].row(i % rank));
        }
    }

    /// A basis of the span of some rows, and the exponent of p in its order.
    fn span(&self, rows: Vec<Vec<u64>>) -> (Vec<Vec<u64>>, u32) {
        let p = self.block.field.p;
        let ring = self.block.ring;
        let width = rows.first().map_or(0, Vec::len);
        let pivots = echelon(rows, width, p, ring).pivots;
        let length = pivots.iter().map(|pivot| ring.get().ilog(p) - pivot.valuation).sum();
        (pivots.into_iter().map(|pivot| pivot.row).collect(), length)
    }

    /// The group that the sources span modulo the units.
    pub fn group(&self) -> Partition {
        self.group_of(&Vec::from_iter(0..self.sources.len()))
    }

    /// Sources that span as much as all, none of which can be left out. By Nakayama's lemma no
    /// fewer do. The early ones are preferred.
    pub fn needed_sources(&self) -> Vec<usize> {
        let mut needed = Vec::from_iter(0..self.sources.len());
        let whole = self.group();
        for source in (0..self.sources.len()).rev() {
            let others: Vec<usize> =
                needed.iter().copied().filter(|&other| other != source).collect();
            if self.group_of(&others) == whole {
                needed = others;
            }
        }
        needed
    }

    fn group_of(&self, sources: &[usize]) -> Partition {
        let p = self.block.field.p;
        let ring = self.block.ring;
        let (units, of_units) = self.span(self.units.clone());
        let (mut multiples, _) = self
            .span(sources.iter().flat_map(|&source| self.sources[source].logs.clone()).collect());
        let mut lengths = Vec::new();
        while lengths.last() != Some(&0) {
            lengths.push(self.span([&units[..], &multiples].concat()).1 - of_units);
            multiples.iter_mut().flatten().for_each(|x| *x = ring.mul(*x, p));
        }
        Partition::from_lengths(&lengths)
    }
}
