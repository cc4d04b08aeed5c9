//! Collecting relations, and enlarging the base while they come too slowly.

use super::base::{self, FactorBase, Relation};
use super::by_norm::ByNorm;
use super::search::Searcher;
use crate::arith::divider::strip_all;
use crate::fields::ring::{Number, Ring, Splitting};
use crate::{Result, require};

/// The number of primes in the first factor base, which then grows by a quarter at a time.
const FIRST_COLUMNS: usize = 10;
/// The least number of rational primes under the first base that split completely.
const FIRST_SPLIT_PRIMES: usize = 2;
/// From this many on, the base no longer grows merely because relations come slowly.
const AMPLE_COLUMNS: usize = 500;
/// No field within reach needs as many; the linear algebra of more would take minutes.
const MOST_COLUMNS: usize = 1_000;
/// The most random primes from which an ideal of the search starts, beside the one that is wanted.
const MOST_EXTRA_PRIMES: usize = 2;
/// The linear algebra of k primes costs as much as trying this many times k² numbers, so a search
/// that has tried more enlarges the base.
const TRIALS_A_SQUARE: u64 = 12;
/// The number of relations by which a search may fall behind its pace, since it goes by chance.
const HEAD_START: u64 = 3;
/// A small base reaches only finitely many numbers, and in a field with small units all may be known
/// already. A search gives up after this many times the usual number of ideals.
const EXHAUSTED: u64 = 500;
/// The orbits of relations beyond those that the rank needs, before the first try.
const SPARE_RELATIONS: usize = 3;
/// An ample base gets this share more, since each later relation would cost a reduction of its large lattice.
const SPARE_PARTS: usize = 2;
/// In multiplications, the cost of trying one number, for each unit of degree.
const TRIAL_COST: u64 = 25;

/// The state of the search.
pub struct Collection<'a> {
    pub ring: &'a Ring,
    pub searcher: Searcher<'a>,
    unused_primes: ByNorm<'a>,
    pub base: FactorBase,
    pub relations: Vec<Relation>,
    random: fastrand::Rng,
    /// The relations that were searched for, and the ideals that it took.
    found: usize,
    ideals: u64,
    /// Those of them that went to searches in an exhausted base.
    wasted: u64,
    /// The orbits that have had a relation searched for them.
    served: usize,
    most_ideals: u64,
}

impl<'a> Collection<'a> {
    pub fn new(ring: &'a Ring, effort: u64) -> Self {
        let searcher = Searcher::new(ring);
        let mut collection = Self {
            ring,
            most_ideals: effort / (searcher.trials() * TRIAL_COST * ring.degree as u64),
            searcher,
            unused_primes: ByNorm::new(ring),
            base: FactorBase::default(),
            relations: Vec::new(),
            random: fastrand::Rng::with_seed(0),
            found: 0,
            ideals: 0,
            wasted: 0,
            served: 0,
        };
        collection.grow_to(FIRST_COLUMNS);
        // Only primes that split completely make ideals that no automorphism fixes.
        let splits = |orbit: &&base::Orbit| orbit.splitting.count as usize == ring.degree;
        while collection.base.orbits.iter().filter(splits).count() < FIRST_SPLIT_PRIMES {
            collection.grow_to(collection.base.columns.len() + 1);
        }
        collection
    }

    /// Adds the primes above a rational prime to the base, and that prime to the relations.
    pub fn add_prime(&mut self, splitting: Splitting) {
        self.base.add(self.ring, splitting);
        let prime = self.ring.one.iter().map(|c| c * i128::from(splitting.prime)).collect();
        self.relations.extend(self.base.relation(self.ring, prime));
    }

    fn grow_to(&mut self, columns: usize) {
        while self.base.columns.len() < columns {
            let splitting = self.unused_primes.next().expect("endless");
            let is_inert = splitting.degree as usize == self.ring.degree;
            if !is_inert && !self.base.contains(splitting.prime) {
                self.add_prime(splitting);
            }
        }
    }

    pub fn grow(&mut self) {
        self.grow_to(self.base.columns.len() * 5 / 4);
    }

    /// Looks for a relation in which a given prime occurs, until `until` ideals have been tried in
    /// all. Up to `skipped` of the shortest numbers of an ideal are passed over, for variety.
    fn search(&mut self, column: usize, skipped: usize, until: u64) -> Result<bool> {
        let Self { searcher, base, random, .. } = self;
        let is_smooth = |cofactor: u128| strip_all(&base.dividers, cofactor) == 1;
        let prime = searcher.times_column(&searcher.whole_ring(), base, base.columns[column]);
        while self.ideals < until {
            // Ideals with a fixed number of primes would give only relations of one parity.
            let mut start = prime.clone();
            for _ in 0..random.usize(..=MOST_EXTRA_PRIMES) {
                start = searcher.times_any(&start, base, random).unwrap_or(start);
            }
            let trunk = searcher.balanced(start, base, random);
            for attempt in 0..searcher.branches(base) {
                self.ideals += 1;
                require!(
                    self.ideals <= self.most_ideals && base.columns.len() <= MOST_COLUMNS,
                    Budget,
                    "the effort is spent before the class group has enough relations"
                );
                let branch =
                    if attempt == 0 { None } else { searcher.times_any(&trunk, base, random) };
                let ideal = branch.as_ref().unwrap_or(&trunk);
                let number = searcher.find(ideal, random.usize(..=skipped), is_smooth);
                let is_new =
                    |number: &Number| self.relations.iter().all(|old| old.number != *number);
                let relation = number.filter(is_new).and_then(|x| base.relation(self.ring, x));
                if let Some(relation) = relation {
                    self.relations.push(relation);
                    self.found += 1;
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The number of relations that the first try needs, for the orbits that have been served.
    fn wanted(&self) -> usize {
        let is_large = self.base.columns.len() >= AMPLE_COLUMNS;
        self.served + SPARE_RELATIONS + if is_large { self.served / SPARE_PARTS } else { 0 }
    }

    /// Finds a relation for each orbit of the base and a few more, with a larger base if that is
    /// quicker.
    pub fn fill(&mut self) -> Result<()> {
        let mut until = self.ideals + HEAD_START * self.pace();
        while self.served < self.base.orbits.len() || self.found < self.wanted() {
            let unserved = self.base.orbits.get(self.served).map(|orbit| orbit.first_column);
            let column = unserved.unwrap_or_else(|| self.random.usize(..self.base.columns.len()));
            until = if self.base.columns.len() < AMPLE_COLUMNS {
                until + self.pace()
            } else {
                u64::MAX
            };
            if !self.search(column, 0, until)? {
                self.grow();
                until = self.ideals + HEAD_START * self.pace();
            } else if unserved.is_some() {
                self.served += 1;
            }
        }
        Ok(())
    }

    /// The ideals that a relation has taken on average.
    pub fn usual_ideals(&self) -> u64 {
        1 + (self.ideals - self.wasted) / self.found as u64
    }

    /// The ideals that a relation may take on average.
    fn pace(&self) -> u64 {
        let trials = TRIALS_A_SQUARE * (self.base.columns.len() as u64).pow(2);
        1 + trials / self.searcher.trials() / (self.base.orbits.len() + SPARE_RELATIONS) as u64
    }

    /// Finds one more relation for each orbit of the base.
    pub fn serve_again(&mut self) -> Result<()> {
        for orbit in 0..self.base.orbits.len() {
            self.search(self.base.orbits[orbit].first_column, self.ring.degree, u64::MAX)?;
        }
        Ok(())
    }

    /// Finds one more relation, half of the time for one of the `dense` primes, which have no pivot.
    /// It returns false if the base has no more to give there.
    pub fn add_relation(&mut self, dense: &[usize]) -> Result<bool> {
        let column = if !dense.is_empty() && self.random.bool() {
            dense[self.random.usize(..dense.len())]
        } else {
            self.random.usize(..self.base.columns.len())
        };
        let patience = EXHAUSTED * self.usual_ideals();
        let is_found = self.search(column, self.ring.degree, self.ideals + patience)?;
        if !is_found {
            self.wasted += patience;
        }
        Ok(is_found)
    }
}
