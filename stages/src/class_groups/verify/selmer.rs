//! The subquotient of a block that Jacobi sums and derivatives show.
//!
//! If (x) = 𝔞ᴹ and 𝔞 is principal, then x is a unit times an M-th power. So the logarithms of such x modulo
//! M, taken modulo those of the units, span a quotient of a group of classes. For products of the J/J̄
//! the ideal is (𝔞/𝔞̄)ᴹ and the unit is a root of unity, whose logarithms are 0 at our places.
//!
//! The units need not be found. The circular ones have finite index, so the logarithms of every unit lie
//! in the saturation of theirs, which is computed to more digits than M has.

use super::recipes::{Kind, Source, seen_by};
use crate::arith::elimination::{combination, echelon, elementary_divisors, relations};
use crate::arith::groups::Partition;
use crate::arith::parallel;
use crate::arith::primes::p_part;
use crate::arith::transforms::padded_length;
use crate::arith::{Modulus, Residues};
use crate::class_groups::evidence::Auxiliary;
use crate::fields::genus::genus_group;
use crate::fields::periods::Norms;
use crate::fields::place::{Place, Places};
use crate::units::block::{Block, BlockField, Pick, Translates, distinct, rows};
use crate::units::circular;
use crate::{Error, Result, require};

/// A table of logarithms has the square root of this many entries.
const LARGEST_MODULUS: u64 = 1 << 46;
/// The number of places at which the index of the circular units is estimated.
const UNIT_PLACES: usize = 8;
/// The number of random products beyond the generators. With them, the products fail to span with a chance below 2⁻¹⁰.
const SPARE_PRODUCTS: usize = 10;
/// The number of places in a row that add nothing, after which the check ends.
const PATIENCE: u32 = 12;

fn block_modulo<'a>(field: &'a BlockField, factor: &[u64], precision: u32) -> Result<Block<'a>> {
    let p = field.p;
    let fits = precision > 0 && p.checked_pow(precision).is_some_and(|m| m <= LARGEST_MODULUS);
    require!(fits, Limit, "logarithms modulo {p}^{precision} are past the limit 2^46");
    Ok(Block::new(field, factor, precision))
}

/// Places at which the roots of unity have the logarithm 0 in a block, over primes that are 1 modulo
/// some more numbers.
fn places_for<'a>(block: &Block<'a>, mut moduli: Vec<u64>) -> Result<Places<'a>> {
    let field = block.field;
    let step = block.ring.get().checked_mul(p_part(2 * field.group.modulus, field.p));
    moduli.push(step.ok_or_else(|| Error::Limit("the places are past the limit".into()))?);
    Ok(Places::new(&field.group, field.p, &moduli))
}

fn images<'a>(block: &'a Block<'a>, numbers: &[Vec<u64>]) -> Vec<Translates<'a>> {
    numbers.iter().map(|values| block.image(values)).collect()
}

fn append(table: &mut Vec<Vec<u64>>, columns: Vec<Vec<u64>>) {
    table.resize(columns.len(), Vec::new());
    for (row, more) in table.iter_mut().zip(columns) {
        row.extend(more);
    }
}

/// The logarithms of the τN/N, for the norm N of each 1 − ζ and each generator τ of the group.
fn unit_logs(block: &Block, place: &Place) -> Result<Vec<Vec<u64>>> {
    let field = block.field;
    let group = &field.group;
    let by_orbit = place.logs(&Norms(group), field.p, block.ring.get())?;
    let mut all = Vec::new();
    for level in seen_by(field, circular::levels(group)) {
        let logs = group.at_level(level, &by_orbit);
        for tau in group.generate(0..group.degree()).generators {
            let moved = |element: usize| logs[group.times(element, tau)];
            all.push((0..logs.len()).map(|e| block.ring.sub(moved(e), logs[e])).collect());
        }
    }
    Ok(all)
}

/// Circular units of full rank, and the digits that their saturation is expected to lose.
#[derive(Default)]
struct Units {
    basis: Vec<Pick>,
    lost: u32,
}

impl Units {
    fn new(field: &BlockField, factor: &[u64]) -> Result<Self> {
        let mut precision = 1;
        loop {
            let block = block_modulo(field, factor, precision)?;
            if block.unit_rank() == 0 {
                return Ok(Self::default());
            }
            let mut places = places_for(&block, Vec::new())?;
            let mut picks = Vec::new();
            let mut table = Vec::new();
            for _ in 0..UNIT_PLACES {
                let at_place = images(&block, &unit_logs(&block, &places.next(false)?)?);
                picks.extend(distinct(&at_place, 0));
                table.push(at_place);
            }
            picks.sort_unstable();
            picks.dedup();
            let mut logs = Vec::new();
            table.iter().for_each(|at_place| append(&mut logs, rows(at_place, &picks)));
            let pivots = echelon(logs, UNIT_PLACES * block.rank(), field.p, block.ring).pivots;
            if pivots.len() == block.unit_rank() {
                let lost = pivots.last().map_or(0, |pivot| pivot.valuation);
                return Ok(Self {
                    basis: pivots.iter().map(|pivot| picks[pivot.index]).collect(),
                    lost,
                });
            }
            precision += precision.div_ceil(2).max(if field.p == 2 { 8 } else { 1 });
        }
    }

    /// The saturation of their logarithms modulo M, unless that loses more digits than it may.
    fn saturation(&self, logs: &[Vec<u64>], fine: &Block, ring: Modulus) -> Option<Vec<Vec<u64>>> {
        let p = fine.field.p;
        let width = logs.first().map_or(0, Vec::len);
        let pivots = echelon(logs.to_vec(), width, p, fine.ring).pivots;
        if pivots.len() < self.basis.len() || pivots.iter().any(|pivot| pivot.valuation > self.lost)
        {
            return None;
        }
        let divided =
            |row: &[u64], power: u64| row.iter().map(|x| ring.reduce(x / power)).collect();
        Some(pivots.iter().map(|pivot| divided(&pivot.row, p.pow(pivot.valuation))).collect())
    }
}

/// Some products of the conjugates of one prime's numbers, whose ideals are M-th powers.
struct Powers<'a> {
    source: Source<'a>,
    picks: Vec<Pick>,
    exponents: Vec<Vec<u64>>,
}

impl<'a> Powers<'a> {
    fn new(
        source: Source<'a>,
        block: &Block,
        count: usize,
        random: &mut fastrand::Rng,
    ) -> Result<Self> {
        let ring = block.ring;
        let valuations = images(block, &source.valuations()?);
        let picks = source.conjugates(block.rank());
        let all = relations(rows(&valuations, &picks), block.field.p, ring);
        let mut exponents = Vec::new();
        for _ in 0..count {
            let coefficients: Vec<u64> = all.iter().map(|_| random.u64(..ring.get())).collect();
            exponents.push(combination(&coefficients, &all, ring));
        }
        Ok(Self { source, picks, exponents })
    }

    fn logarithms(&self, block: &Block, place: &Place) -> Result<Vec<Vec<u64>>> {
        let logs = rows(&images(block, &self.source.logarithms(place)?), &self.picks);
        Ok(self.exponents.iter().map(|row| combination(row, &logs, block.ring)).collect())
    }
}

/// The group that some primes show with M = p^`precision`. It stops at the length `target`.
pub fn shown(
    field: &BlockField,
    factor: &[u64],
    kind: Kind,
    precision: u32,
    primes: &[Auxiliary],
    target: u32,
) -> Result<Partition> {
    let p = field.p;
    let block = block_modulo(field, factor, precision)?;
    let units = match kind {
        Kind::Quotients => Units::default(),
        Kind::All(_) => Units::new(field, factor)?,
    };
    let fine = block_modulo(field, factor, precision + units.lost)?;
    let mut random = fastrand::Rng::with_seed(0);
    let count = (target as usize).min(block.rank()) + SPARE_PRODUCTS;
    let mut all = Vec::new();
    for &auxiliary in primes {
        let source = Source::new(field, kind, auxiliary, block.ring)?;
        all.push(Powers::new(source, &block, count, &mut random)?);
    }
    let with_derivatives = primes.iter().filter(|auxiliary| auxiliary.modulus > 1);
    let mut moduli: Vec<u64> = with_derivatives.map(|auxiliary| auxiliary.prime).collect();
    if !field.is_real() {
        moduli.push(padded_length(field.group.modulus));
    }
    let mut places = places_for(&fine, moduli)?;
    // A number whose root lies in Q(ζ) is a power at all the usual places.
    let has_genus =
        (2 * field.group.modulus).is_multiple_of(p) && genus_group(&field.group, p).length() > 0;
    let mut of_units = Vec::new();
    let mut of_powers = Vec::new();
    let mut found = Partition::default();
    let mut idle = 0;
    while found.length() < target && idle < PATIENCE {
        let place = places.next(has_genus && idle > 1)?;
        let logs = parallel::try_map(&all, |powers| powers.logarithms(&block, &place))?;
        append(&mut of_powers, logs.concat());
        if !units.basis.is_empty() {
            append(&mut of_units, rows(&images(&fine, &unit_logs(&fine, &place)?), &units.basis));
        }
        idle += 1;
        let Some(saturation) = units.saturation(&of_units, &fine, block.ring) else { continue };
        // The saturation is a free summand, which accounts for the first divisors.
        let divisors = elementary_divisors([saturation, of_powers.clone()].concat(), p, block.ring);
        let group = Partition::new(divisors[units.basis.len()..].iter().map(|v| precision - v));
        if found.union(&group) != found {
            found = found.union(&group);
            idle = 0;
        }
    }
    Ok(found)
}
