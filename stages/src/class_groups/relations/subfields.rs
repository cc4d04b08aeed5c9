//! The structure of a block from the relations of its cyclic subfields, whatever its own degree.
//!
//! Each largest cyclic subfield gets a factor base that has the same few split primes. `s_units` turns
//! their relations into a lower bound, and more primes are added until that has the known order.

use super::collection::Collection;
use crate::arith::groups::Partition;
use crate::arith::primes::{divisors, is_prime, p_part};
use crate::characters::PrimitiveCharacter;
use crate::class_groups::certificate::Witness;
use crate::class_groups::evidence::{Evidence, LowerBound, SubfieldRelations};
use crate::class_groups::s_units::{self, DEGREE_LIMIT, Family, Subfield};
use crate::fields::AbelianField;
use crate::fields::genus::genus_group;
use crate::fields::integers::{PeriodsAt, SplitPeriods};
use crate::fields::ring::{Number, Ring};
use crate::units::block::BlockField;
use crate::{Result, if_reached};

/// S starts here: few such primes divide the discriminant of a period, and few relations have one by
/// chance.
const FIRST_PRIME: u64 = 1 << 15;
/// The number of primes that each round adds to S, and of spare relations that it adds to each subfield. A prime
/// enlarges the group with a chance of at least ½, until it is whole.
const STEP: usize = 2;
/// The number of rounds that add nothing after which the search ends.
const PATIENCE: u32 = 4;
/// The number of places beyond one for each prime of S. Each round adds the same number again.
const SPARE_PLACES: usize = 6;

/// One cyclic subfield, and the search in it.
struct Part<'a> {
    character: &'a PrimitiveCharacter,
    subfield: &'a Subfield<'a>,
    collection: Collection<'a>,
}

impl<'a> Part<'a> {
    fn extend(&mut self, primes: &[PeriodsAt]) -> Result<()> {
        for place in primes {
            if !self.collection.base.contains(place.prime) {
                self.collection.add_prime(self.collection.ring.splitting(place.prime));
            }
        }
        self.collection.fill()?;
        (0..STEP).try_for_each(|_| self.collection.add_relation(&[]).map(drop))
    }

    fn numbers(&self) -> Vec<Number> {
        self.collection.relations.iter().map(|relation| relation.number.clone()).collect()
    }

    fn family(&self, primes: &[PeriodsAt]) -> Family<'a> {
        let Collection { ring, base, relations, .. } = &self.collection;
        let is_foreign = |column: usize| {
            let prime = base.orbits[base.columns[column].orbit].splitting.prime;
            primes.iter().all(|place| place.prime != prime)
        };
        let columns: Vec<usize> = (0..base.columns.len()).filter(|&c| is_foreign(c)).collect();
        let powers: Vec<usize> =
            (0..ring.degree).map(|j| ring.automorphism(self.subfield.residue(j))).collect();
        let mut foreign = Vec::new();
        for relation in relations {
            for &automorphism in &powers {
                let row = base.row(ring, relation, automorphism);
                foreign.push(columns.iter().map(|&column| row[column]).collect());
            }
        }
        Family { subfield: self.subfield, numbers: self.numbers(), foreign }
    }

    fn relations(&self) -> SubfieldRelations {
        let ring = self.collection.ring;
        let poles: Vec<Witness> = self.collection.base.poles(ring);
        SubfieldRelations {
            character: self.character.to_string(),
            basis: self.subfield.basis.clone(),
            table: ring.table.clone(),
            action: ring.actions[ring.automorphism(self.subfield.residue(1))].clone(),
            poles,
            numbers: self.numbers(),
        }
    }
}

/// A character of each largest cyclic subfield. Every character of the block is a power of one.
fn largest_characters(field: &BlockField) -> Result<Vec<PrimitiveCharacter>> {
    let whole = field.whole()?;
    let is_in_block =
        |c: &&PrimitiveCharacter| c.order() / p_part(c.order(), field.p) == field.character.order();
    let all: Vec<&PrimitiveCharacter> = whole.orbits().iter().filter(is_in_block).collect();
    let has_root = |c: &&PrimitiveCharacter| {
        all.iter().any(|root| root.order() > c.order() && root.pow(field.p).orbit() == **c)
    };
    Ok(all.iter().copied().filter(|c| !has_root(c)).cloned().collect())
}

/// The rings of those subfields, if relations reach them all.
fn rings(characters: &[PrimitiveCharacter]) -> Result<Option<Vec<Ring>>> {
    let mut rings = Vec::new();
    for character in characters {
        let subfield = AbelianField::generated_by(std::slice::from_ref(character))?;
        if !super::reaches(subfield.degree(), &subfield.absolute_discriminant()) {
            return Ok(None);
        }
        rings.push(Ring::new(&subfield)?);
    }
    Ok(Some(rings))
}

fn search(field: &BlockField, factor: &[u64], target: u32, effort: u64) -> Result<LowerBound> {
    let group = &field.group;
    let mut known = LowerBound::default();
    let characters = largest_characters(field)?;
    let Some(rings) = rings(&characters)? else { return Ok(known) };
    let mut subfields = Vec::new();
    for (character, ring) in characters.iter().zip(&rings) {
        subfields.push(Subfield::new(group, character, ring.basis_in_periods()?));
    }
    let mut parts = Vec::new();
    for ((character, ring), subfield) in characters.iter().zip(&rings).zip(&subfields) {
        parts.push(Part { character, subfield, collection: Collection::new(ring, effort) });
    }
    let periods = SplitPeriods::new(group);
    let mut supply = (FIRST_PRIME..).filter(|&q| is_prime(q)).filter_map(|q| periods.at(q));
    // The principal block needs as many generators as the genus group, and the others at least one.
    let genus = if field.character.order() == 1 {
        genus_group(group, field.p)
    } else {
        Partition::default()
    };
    let mut primes: Vec<PeriodsAt> = supply.by_ref().take(genus.exponents().len()).collect();
    let mut places = primes.len();
    let mut idle = 0;
    while known.group.length() < target && idle < PATIENCE {
        primes.extend(supply.by_ref().take(STEP));
        places += STEP + SPARE_PLACES;
        if if_reached(parts.iter_mut().try_for_each(|part| part.extend(&primes)))?.is_none() {
            break;
        }
        let families: Vec<Family> = parts.iter().map(|part| part.family(&primes)).collect();
        let found = s_units::classes(field, factor, &periods, &families, &primes, places);
        idle += 1;
        let Some(found) = if_reached(found)? else {
            // A small field has few short numbers, so its relations often repeat each other.
            let served = parts.iter_mut().try_for_each(|part| part.collection.serve_again());
            if if_reached(served)?.is_none() {
                break;
            }
            continue;
        };
        if found.length() > known.group.length() {
            let subfields = parts.iter().map(Part::relations).collect();
            let primes = primes.iter().map(|place| place.prime).collect();
            let evidence = vec![Evidence::Subfields { primes, places, subfields }];
            known = LowerBound { group: found, evidence };
            idle = 0;
        }
    }
    Ok(known)
}

/// A subquotient of a block whose length is at most `target`; the block itself if it reaches that.
/// `effort` bounds the multiplications in each subfield.
pub fn subquotient(
    field: &BlockField,
    factor: &[u64],
    target: u32,
    effort: u64,
) -> Result<LowerBound> {
    let degree = field.group.degree();
    if degree == 1 || degree > DEGREE_LIMIT {
        return Ok(LowerBound::default());
    }
    let cost_of_periods = (degree.pow(4) + degree * field.group.modulus as usize)
        * divisors(field.group.modulus).len();
    if cost_of_periods as u64 > effort {
        return Ok(LowerBound::default());
    }
    Ok(if_reached(search(field, factor, target, effort))?.unwrap_or_default())
}
