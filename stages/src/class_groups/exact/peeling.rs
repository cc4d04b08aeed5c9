//! Peeling: a relation with one unknown prime makes that prime known, which may free other relations.

use crate::class_groups::certificate::Sum;
use foldhash::{HashMap, HashSet};
use std::collections::VecDeque;

/// The most split primes of one relation. Few norms have more.
const MOST_PRIMES: usize = 7;

/// A number whose norm has these split primes, each once.
#[derive(Clone, Copy)]
pub struct Relation {
    pub number: Sum,
    /// The unused places hold 0.
    primes: [u32; MOST_PRIMES],
}

impl Relation {
    /// There is none without a prime, or with too many. The primes must be below 2³².
    pub fn new(number: Sum, primes: &[u64]) -> Option<Self> {
        if !(1..=MOST_PRIMES).contains(&primes.len()) {
            return None;
        }
        Some(Self {
            number,
            primes: std::array::from_fn(|i| primes.get(i).map_or(0, |&q| q as u32)),
        })
    }

    pub fn primes(&self) -> impl Iterator<Item = u32> + use<> {
        self.primes.into_iter().take_while(|&prime| prime != 0)
    }
}

/// What became of a relation, which is given by its place in the list.
#[derive(Clone, Copy)]
pub struct Peeled {
    pub relation: u32,
    /// The prime that it made known. There is none if all its primes were known, so that it is spare.
    pub prime: Option<u32>,
}

#[derive(Default)]
pub struct Peeling {
    known: HashSet<u32>,
    /// For each relation, the number of its primes that are not known.
    unknown_counts: Vec<u8>,
    /// For each unknown prime, the relations that have it.
    waiting: HashMap<u32, Vec<u32>>,
    /// The relations with at most one unknown prime. Taking the oldest first keeps the chains short.
    ready: VecDeque<u32>,
}

impl Peeling {
    pub fn knows(&self, prime: u32) -> bool {
        self.known.contains(&prime)
    }

    /// Takes the prime as known, and returns whether that is new.
    pub fn assume(&mut self, prime: u32) -> bool {
        for relation in self.waiting.remove(&prime).unwrap_or_default() {
            let count = &mut self.unknown_counts[relation as usize];
            *count -= 1;
            if *count == 1 {
                self.ready.push_back(relation);
            }
        }
        self.known.insert(prime)
    }

    /// Takes in the relations that were added to the list since the last call, and peels as far as possible.
    pub fn peel(&mut self, relations: &[Relation]) -> Vec<Peeled> {
        for (place, relation) in relations.iter().enumerate().skip(self.unknown_counts.len()) {
            let unknown = || relation.primes().filter(|prime| !self.known.contains(prime));
            let count = unknown().count();
            self.unknown_counts.push(count as u8);
            if count <= 1 {
                self.ready.push_back(place as u32);
                continue;
            }
            for prime in unknown() {
                self.waiting.entry(prime).or_default().push(place as u32);
            }
        }
        let mut peeled = Vec::new();
        while let Some(relation) = self.ready.pop_front() {
            let prime = relations[relation as usize].primes().find(|&prime| !self.knows(prime));
            if let Some(prime) = prime {
                self.assume(prime);
            }
            peeled.push(Peeled { relation, prime });
        }
        peeled
    }
}
