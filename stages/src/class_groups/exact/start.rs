//! Starts the peeling where it stalls, by a base.
//!
//! It stalls if the norms are large, or if most primes have a class. The smallest unknown primes are then
//! taken as *seeds* until the peeling runs. The relations that turn out to be spare hold among the seeds, and
//! `verify::Base` finds from them the order of the group that the seeds generate.

use super::peeling::{Peeled, Peeling, Relation};
use crate::class_groups::certificate::Sum;
use foldhash::HashMap;
use std::collections::BTreeSet;

/// The number of split primes by which the peeling is judged.
const FIRST_PRIMES: usize = 128;
/// A class in a subfield leaves half of the primes unknown or more; this has a margin.
const STALLED_PARTS: usize = 4;
/// At first, the spare relations must outnumber the seeds by this.
const LEAST_SPARE: usize = 12;
/// At first, each seed also gets this many spare relations in which it occurs itself.
const SPARE_OF_A_SEED: usize = 2;

/// Whether many of the first split primes are unknown.
pub fn is_stalled(peeling: &Peeling, split_primes: &[u64]) -> bool {
    let first = split_primes.iter().take(FIRST_PRIMES);
    first.filter(|&&prime| !peeling.knows(prime as u32)).count() * STALLED_PARTS > FIRST_PRIMES
}

/// A base that is likely to do.
pub struct Proposal {
    pub seeds: Vec<u64>,
    pub numbers: Vec<Sum>,
}

/// Some relations, with those that made their primes known, and so on back to the seeds.
fn with_ancestors(chosen: Vec<u32>, relations: &[Relation], peeled: &[Peeled]) -> BTreeSet<u32> {
    let sources: HashMap<u32, u32> =
        peeled.iter().filter_map(|step| Some((step.prime?, step.relation))).collect();
    let mut all = BTreeSet::new();
    let mut pending = chosen;
    while let Some(relation) = pending.pop() {
        if all.insert(relation) {
            pending.extend(
                relations[relation as usize].primes().filter_map(|prime| sources.get(&prime)),
            );
        }
    }
    all
}

/// A base with at most `most_seeds` seeds. Each earlier failure doubles the spare relations.
pub fn propose(
    relations: &[Relation],
    split_primes: &[u64],
    most_seeds: usize,
    failures: u32,
) -> Option<Proposal> {
    let mut peeling = Peeling::default();
    let mut peeled = peeling.peel(relations);
    let mut seeds = Vec::new();
    // The place in `peeled` from which on everything follows from the last seed.
    let mut last_start = 0;
    while is_stalled(&peeling, split_primes) {
        if seeds.len() == most_seeds {
            return None;
        }
        let seed = *split_primes.iter().find(|&&prime| !peeling.knows(prime as u32))?;
        seeds.push(seed);
        peeling.assume(seed as u32);
        last_start = peeled.len();
        peeled.extend(peeling.peel(relations));
    }
    let spare_from = |start: usize| {
        peeled[start..].iter().filter(|step| step.prime.is_none()).map(|step| step.relation)
    };
    let wanted = (seeds.len() + LEAST_SPARE) << failures;
    let mut chosen: Vec<u32> = spare_from(last_start).take(wanted).collect();
    if chosen.len() < wanted {
        return None;
    }
    for &seed in &seeds {
        let has_seed = |&relation: &u32| {
            relations[relation as usize].primes().any(|prime| u64::from(prime) == seed)
        };
        chosen.extend(spare_from(0).filter(has_seed).take(SPARE_OF_A_SEED << failures));
    }
    let all = with_ancestors(chosen, relations, &peeled);
    Some(Proposal {
        seeds,
        numbers: all.iter().map(|&place| relations[place as usize].number).collect(),
    })
}
