//! The check of the relations of cyclic subfields. It proves that their bases lie in the field, and
//! finds their ideals with its own ring. The saturation is that of `s_units`.

use super::order::{Order, apply};
use super::poles::Poles;
use crate::arith::elimination::combination;
use crate::arith::groups::Partition;
use crate::arith::parallel;
use crate::arith::primes::is_prime;
use crate::arith::{Residues, gcd};
use crate::characters::{PrimitiveCharacter, SMALL_DEGREE};
use crate::class_groups::certificate::PeriodTerm;
use crate::class_groups::evidence::SubfieldRelations;
use crate::class_groups::s_units::{self, DEGREE_LIMIT, Family, Subfield};
use crate::fields::AbelianField;
use crate::fields::integers::{PeriodsAt, SplitPeriods};
use crate::fields::place::PLACE_FLOOR;
use crate::fields::ring::{Number, Ring};
use crate::units::block::BlockField;
use crate::{Error, Result, require};
use rug::Integer;
use std::collections::BTreeSet;

/// The most places that a certificate may ask for, which is far more than any search takes.
const MOST_PLACES: usize = 1_000;

/// The character of some relations, once their periods are known to be those of its field.
fn character_of(whole: &AbelianField, relations: &SubfieldRelations) -> Result<PrimitiveCharacter> {
    let label = &relations.character;
    let is_named = |c: &&PrimitiveCharacter| c.to_string() == *label && c.order() <= SMALL_DEGREE;
    let Some(character) = whole.orbits().iter().find(is_named) else {
        return Err(Error::Check(format!("{label} names no small subfield")));
    };
    let is_period = |term: &PeriodTerm| {
        character.conductor().is_multiple_of(term.level)
            && term.power < term.level
            && gcd(term.power, term.level) == 1
    };
    let degree = character.order() as usize;
    require!(
        relations.basis.len() == degree
            && relations.basis.iter().flatten().all(is_period)
            && relations.action.len() == degree
            && relations.action.iter().all(|image| image.len() == degree),
        Check,
        "the basis of {label} is misshapen"
    );
    Ok(character.clone())
}

/// That the periods obey the table and the action. An integer that vanishes at every prime above r is
/// a multiple of r, and so it is zero if its conjugates are smaller than r.
fn check_basis(
    subfield: &Subfield,
    relations: &SubfieldRelations,
    large: &PeriodsAt,
) -> Result<()> {
    let ring = large.ring;
    let values = subfield.basis_at(large);
    let size_of_term = |term: &PeriodTerm| Integer::from(term.coefficient).abs() * term.level;
    let sizes: Vec<Integer> =
        relations.basis.iter().map(|terms| terms.iter().map(size_of_term).sum()).collect();
    let equals = |number: &Number, conjugates: Vec<u64>, size: Integer| {
        let terms = number.iter().zip(&sizes).map(|(&c, size)| Integer::from(c).abs() * size);
        let reduced: Vec<u64> = number.iter().map(|&c| ring.signed(c)).collect();
        size + terms.sum::<Integer>() < large.prime
            && combination(&reduced, &values, ring) == conjugates
    };
    for (i, row) in relations.table.iter().enumerate() {
        let mut moved = values[i].clone();
        moved.rotate_left(1);
        let mut holds =
            !moved.contains(&0) && equals(&relations.action[i], moved, sizes[i].clone());
        for (j, number) in row.iter().enumerate() {
            let product = values[i].iter().zip(&values[j]).map(|(&x, &y)| ring.mul(x, y));
            holds &= equals(number, product.collect(), sizes[i].clone() * &sizes[j]);
        }
        require!(holds, Check, "the periods of {} do not obey their table", relations.character);
    }
    Ok(())
}

/// The valuations of each τʲx outside S.
fn foreign_valuations(
    poles: &Poles,
    order: &Order,
    relations: &SubfieldRelations,
    primes: &[u64],
) -> Result<Vec<Vec<i64>>> {
    let action: Vec<Vec<Integer>> =
        relations.action.iter().map(|image| order.number(image)).collect::<Result<_>>()?;
    let mut conjugates = Vec::new();
    for number in &relations.numbers {
        let all = std::iter::successors(Some(order.number(number)?), |x| Some(apply(x, &action)));
        conjugates.extend(all.take(order.degree));
    }
    let row = |x: &Vec<Integer>| {
        let valuations = poles.valuations(x)?.into_iter().zip(poles.primes());
        let foreign = valuations.filter(|(_, p)| !primes.contains(p));
        Ok(foreign.map(|(valuation, _)| valuation.to_i64_wrapping()).collect())
    };
    parallel::try_map(&conjugates, row)
}

/// The subquotient of a block that the relations show.
pub fn shown(
    field: &BlockField,
    factor: &[u64],
    primes: &[u64],
    places: usize,
    all: &[SubfieldRelations],
) -> Result<Partition> {
    let group = &field.group;
    require!(
        (2..=DEGREE_LIMIT).contains(&group.degree()) && places <= MOST_PLACES,
        Check,
        "the field or the number of places is larger than any that a search takes"
    );
    require!(BTreeSet::from_iter(primes).len() == primes.len(), Check, "S has a prime twice");
    let periods = SplitPeriods::new(group);
    let above = |&q: &u64| {
        let place = if q < PLACE_FLOOR && is_prime(q) { periods.at(q) } else { None };
        place.ok_or_else(|| Error::Check(format!("{q} is no usable split prime")))
    };
    let base: Vec<PeriodsAt> = primes.iter().map(above).collect::<Result<_>>()?;
    let large = group.large_split_primes().find_map(|r| periods.at(r)).expect("there are many");
    let whole = field.whole()?;
    let mut subfields = Vec::new();
    let mut valuations = Vec::new();
    for relations in all {
        let character = character_of(&whole, relations)?;
        let cyclic = AbelianField::generated_by(std::slice::from_ref(&character))?;
        let order = Order::new(&cyclic, &relations.table)?;
        let subfield = Subfield::new(group, &character, relations.basis.clone());
        check_basis(&subfield, relations, &large)?;
        let poles = Poles::new(&Ring::new(&cyclic)?, &order, &relations.poles)?;
        valuations.push(foreign_valuations(&poles, &order, relations, primes)?);
        subfields.push(subfield);
    }
    let mut families = Vec::new();
    for ((subfield, foreign), relations) in subfields.iter().zip(valuations).zip(all) {
        families.push(Family { subfield, numbers: relations.numbers.clone(), foreign });
    }
    s_units::classes(field, factor, &periods, &families, &base, places)
}
