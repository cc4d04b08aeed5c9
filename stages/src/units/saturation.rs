//! The units of a real field in one block, and so the order of that block of its class group.
//!
//! Let θ be the formal unit whose χ-part is that of the norm of 1 − ζ of χ's own conductor, halved.
//! The class number formula says that the σθ/θ have index h in the units E. Every circular unit is
//! θ to a known exponent in Q[G] (Sinnott, 1980), so elimination gives the index of the lattice U
//! of known units. A unit of U that is a p-th power at many places is given its root, until the
//! places prove that there is none. Then U = E at p.

use super::block::{Block, BlockField, Pick, Translates, distinct, rows};
use super::circular::{self, Unit, angles, levels};
use super::roots::{Power, RootFinder};
use crate::arith::elimination::{Pivot, combination, echelon, relations};
use crate::arith::primes::p_part;
use crate::arith::{Modulus, Residues};
use crate::fields::galois::Galois;
use crate::fields::place::{Place, Places};
use crate::{Error, Result, require};

/// The odds that a unit is a power, at which its root is tried.
const ODDS: u64 = 1 << 9;
/// Far more places than a block needs; it only ends a search that cannot tell.
const PLACE_LIMIT: usize = 400;
/// The largest M of the symbols that bound the index at once. A unit is seldom a root of as high an order.
const DEEPEST_SYMBOL: u64 = 1 << 8;
/// That bound is given up after this many places in a row that leave it as it is.
const SYMBOL_PATIENCE: u32 = 5;

/// All the units of a block.
pub struct Saturated {
    /// Their conjugates generate the units at p.
    pub units: Vec<Unit>,
    /// The inverse of each root among them, if those were asked for.
    pub inverses: Vec<Unit>,
    /// The exponent of p in the order of the class group's block.
    pub length: u32,
}

/// Known units with their exponents: entry σ is that of σ⁻¹, times `scale`.
struct Lattice<'a> {
    field: &'a BlockField,
    factor: &'a [u64],
    units: Vec<Unit>,
    exponents: Vec<Vec<i128>>,
    scale: u128,
    /// A basis over Z_p, which was chosen among the first `spanned` units.
    basis: Vec<Pick>,
    spanned: usize,
}

/// The exponent of s at a level, times the degree.
fn exponent_at_level(group: &Galois, level: u64) -> Vec<i128> {
    let mut values = vec![0; group.degree()];
    values[0] = group.degree() as i128;
    let (inside, outside): (Vec<u64>, Vec<u64>) =
        group.prime_powers().iter().partition(|&&power| level.is_multiple_of(power));
    let coset_sums = |values: &[i128], members: &[usize]| {
        let mut sums = vec![None; values.len()];
        for element in 0..values.len() {
            if sums[element].is_none() {
                let sum: i128 =
                    members.iter().map(|&member| values[group.times(element, member)]).sum();
                for &member in members.iter() {
                    sums[group.times(element, member)] = Some(sum);
                }
            }
        }
        sums.into_iter().flatten().collect::<Vec<i128>>()
    };
    // The norm to the subfield of this level, and then an Euler factor for each of its primes.
    let fixing =
        group.generate(outside.iter().flat_map(|&power| group.decomposition(power).0.generators));
    values = coset_sums(&values, &fixing.members);
    for power in inside {
        let (inertia, frobenius) = group.decomposition(power);
        let sums = coset_sums(&values, &inertia.members);
        for (element, value) in values.iter_mut().enumerate() {
            *value -= sums[group.times(element, frobenius)] / inertia.members.len() as i128;
        }
    }
    values
}

impl<'a> Lattice<'a> {
    fn circular(field: &'a BlockField, factor: &'a [u64]) -> Self {
        let group = &field.group;
        let is_principal = field.character.order() == 1;
        let units = Vec::new();
        let exponents = Vec::new();
        let scale = group.degree() as u128;
        let mut lattice =
            Self { field, factor, units, exponents, scale, basis: Vec::new(), spanned: 0 };
        // If ψ is not trivial, τ − 1 is a unit of the block for a generator τ of Δ.
        let movers = if is_principal {
            group.generate(0..group.degree()).generators
        } else {
            vec![field.tame_element(1)]
        };
        for level in levels(group)
            .into_iter()
            .filter(|level| level.is_multiple_of(field.character.conductor()))
        {
            let angles = angles(group, level);
            let at_level = exponent_at_level(group, level);
            for &tau in &movers {
                let difference = (0..at_level.len())
                    .map(|element| at_level[group.times(element, tau)] - at_level[element])
                    .collect();
                lattice.add(
                    Unit::Quotient { angles: angles.clone(), tau: group.representatives[tau] },
                    difference,
                );
            }
            if is_principal && !group.prime_powers().contains(&level) {
                lattice.add(Unit::Square { angles }, at_level.iter().map(|e| 2 * e).collect());
            }
        }
        lattice
    }

    fn add(&mut self, unit: Unit, exponent: Vec<i128>) {
        if exponent.iter().any(|&e| e != 0) {
            self.units.push(unit);
            self.exponents.push(exponent);
        }
    }

    /// Adds the p-th root of a product of powers.
    fn add_root(&mut self, root: Unit, powers: &[Power]) -> Result<()> {
        let group = &self.field.group;
        let p = i128::from(self.field.p);
        let too_large =
            || Error::Inapplicable(format!("the units at p = {p} need exponents past 2^127"));
        let mut exponent = vec![0i128; group.degree()];
        for power in powers {
            for (element, sum) in exponent.iter_mut().enumerate() {
                let moved = self.exponents[power.unit][group.times(element, power.element)];
                let term = moved.checked_mul(power.exponent.into());
                *sum = term.and_then(|term| sum.checked_add(term)).ok_or_else(too_large)?;
            }
        }
        if exponent.iter().all(|e| e % p == 0) {
            for e in &mut exponent {
                *e /= p;
            }
        } else {
            for e in self.exponents.iter_mut().flatten() {
                *e = e.checked_mul(p).ok_or_else(too_large)?;
            }
            self.scale = self.scale.checked_mul(p as u128).ok_or_else(too_large)?;
        }
        self.add(root, exponent);
        Ok(())
    }

    /// Chooses a basis, and returns the exponent of p in the index of the σθ/θ in the lattice.
    fn choose_basis(&mut self) -> Result<i64> {
        let p = self.field.p;
        for precision in self.field.precisions() {
            let block = Block::new(self.field, self.factor, precision);
            let image = |exponent: &Vec<i128>| {
                block.image(&exponent.iter().map(|&e| block.ring.signed(e)).collect::<Vec<u64>>())
            };
            let images: Vec<Translates> = self.exponents.iter().map(image).collect();
            let picks = [self.basis.clone(), distinct(&images, self.spanned)].concat();
            let pivots = echelon(rows(&images, &picks), block.rank(), p, block.ring).pivots;
            if pivots.len() == block.rank() - usize::from(self.field.character.order() == 1) {
                (self.basis, self.spanned) =
                    (pivots.iter().map(|pivot| picks[pivot.index]).collect(), self.units.len());
                let scaled = (1..)
                    .map_while(|k| u128::from(p).checked_pow(k))
                    .take_while(|&power| self.scale.is_multiple_of(power))
                    .count() as i64;
                return Ok(pivots.iter().map(|pivot| scaled - i64::from(pivot.valuation)).sum());
            }
        }
        Err(Error::Inapplicable(format!(
            "the units at p = {p} need a precision past the limit 2^62"
        )))
    }

    /// A combination of the basis as a product of powers whose other blocks are p-th powers.
    fn purified(&self, block: &Block, coefficients: &[u64]) -> Vec<Power> {
        let group = &self.field.group;
        let ring = block.ring;
        let idempotent: Vec<u64> =
            (0..self.field.character.order() as usize).map(|e| block.idempotent(e)).collect();
        let mut exponents = vec![vec![0; group.degree()]; self.units.len()];
        for (pick, &c) in self.basis.iter().zip(coefficients).filter(|(_, c)| **c != 0) {
            for (e, &weight) in idempotent.iter().enumerate() {
                let element = group.times(
                    self.field.element_of_translate(pick.translate),
                    self.field.tame_element(e),
                );
                exponents[pick.number][element] =
                    ring.add(exponents[pick.number][element], ring.mul(c, weight));
            }
        }
        let mut powers = Vec::new();
        for (unit, of_unit) in exponents.iter().enumerate() {
            let used = of_unit.iter().enumerate().filter(|(_, e)| **e != 0);
            powers.extend(used.map(|(element, &e)| Power {
                unit,
                element,
                exponent: ring.centred(e),
            }));
        }
        powers
    }
}

/// A place, with the images there of the units so far.
struct Witness<'a> {
    place: Place,
    images: Vec<Translates<'a>>,
}

impl<'a> Witness<'a> {
    /// Keeps of some combinations of the basis those that are p-th powers at this place and its
    /// conjugates.
    fn sift(
        &mut self,
        block: &'a Block<'a>,
        lattice: &Lattice,
        combinations: Option<Vec<Vec<u64>>>,
    ) -> Result<Vec<Vec<u64>>> {
        let p = block.field.p;
        let ring = block.ring;
        let new = circular::logs(
            &block.field.group,
            &lattice.units[self.images.len()..],
            &self.place,
            p,
            ring,
        )?;
        self.images.extend(new.iter().map(|logs| block.image(logs)));
        let of_basis = rows(&self.images, &lattice.basis);
        let Some(combinations) = combinations else { return Ok(relations(of_basis, p, ring)) };
        let images = combinations.iter().map(|c| combination(c, &of_basis, ring)).collect();
        Ok(relations(images, p, ring).iter().map(|c| combination(c, &combinations, ring)).collect())
    }
}

/// Whether residue symbols alone show that a block of the class group is zero. No root is taken.
///
/// The M-th powers in the lattice U have no symbols modulo M. So the products with none bound the index of U, if
/// their orders are below M. Some of them may be the (M/2)-th powers of units that are squares only in a larger
/// abelian field. Each such unit that a twisted place shows to be no square halves the bound.
pub fn is_zero_by_symbols(field: &BlockField, factor: &[u64]) -> Result<bool> {
    let p = field.p;
    let mut lattice = Lattice::circular(field, factor);
    let Ok(missing @ 1..) = u32::try_from(-lattice.choose_basis()?) else { return Ok(false) };
    let precision = (missing + 2).min(DEEPEST_SYMBOL.ilog(p)).max(2);
    let block = Block::new(field, factor, precision);
    let mut places = Places::new(&field.group, p, &[block.ring.get() * p_part(2, p)]);
    let mut candidates = None;
    let mut pivots = Vec::new();
    let mut least = u32::MAX;
    let mut unchanged = 0;
    while least > missing && unchanged < SYMBOL_PATIENCE {
        let mut witness = Witness { place: places.next(false)?, images: Vec::new() };
        let sifted = witness.sift(&block, &lattice, candidates.take())?;
        pivots = echelon(sifted, lattice.basis.len(), p, block.ring).pivots;
        let length = pivots.iter().map(|pivot| precision - pivot.valuation).sum();
        unchanged = if length == least { unchanged + 1 } else { 0 };
        least = length;
        candidates = Some(pivots.iter().map(|pivot| pivot.row.clone()).collect());
    }
    if pivots.iter().any(|pivot| pivot.valuation == 0) {
        return Ok(false);
    }
    if p == 2 && field.character.order() == 1 && least > missing {
        let modulo_two = Block::new(field, factor, 1);
        let halved = |pivot: &Pivot| pivot.row.iter().map(|x| x >> pivot.valuation & 1).collect();
        let mut squares: Vec<Vec<u64>> = pivots.iter().map(halved).collect();
        let mut places = Places::new(&field.group, p, &[4]);
        let mut unchanged = 0;
        while least > missing
            && unchanged < SYMBOL_PATIENCE
            && (least - missing) as usize <= squares.len()
        {
            let mut witness = Witness { place: places.next(true)?, images: Vec::new() };
            let before = squares.len();
            squares = witness.sift(&modulo_two, &lattice, Some(squares))?;
            least -= (before - squares.len()) as u32;
            unchanged = if squares.len() == before { unchanged + 1 } else { 0 };
        }
    }
    Ok(least == missing)
}

/// The units of one block of a real field, given by a factor of the cyclotomic polynomial modulo p.
pub fn saturate(field: &BlockField, factor: &[u64], wants_inverses: bool) -> Result<Saturated> {
    let p = field.p;
    let group = &field.group;
    let block = Block::new(field, factor, 1);
    // Only here can a unit that is no p-th power become one in a larger abelian field.
    let may_twist = p == 2 && field.character.order() == 1;
    let mut places = Places::new(group, p, &[p * p_part(2, p)]);
    let patience = ODDS.ilog(p.saturating_pow(block.degree as u32)) as usize + 2;
    let mut lattice = Lattice::circular(field, factor);
    let mut finder = RootFinder::new(group);
    let mut witnesses = Vec::<Witness>::new();
    let mut random = fastrand::Rng::with_seed(1);
    let mut inverses = Vec::new();
    'lattices: loop {
        let index = lattice.choose_basis()?;
        let mut candidates = None::<Vec<Vec<u64>>>;
        let mut unchanged = 0;
        for count in 0..PLACE_LIMIT {
            if count == witnesses.len() {
                witnesses.push(Witness { place: places.next(may_twist)?, images: Vec::new() });
            }
            let before = candidates.as_ref().map(Vec::len);
            let sifted = witnesses[count].sift(&block, &lattice, candidates.take())?;
            let left = candidates.insert(sifted);
            if left.is_empty() {
                require!(index >= 0, Check, "the class number formula gave a fraction at p = {p}");
                return Ok(Saturated { units: lattice.units, inverses, length: index as u32 });
            }
            unchanged = if before == Some(left.len()) { unchanged + 1 } else { 0 };
            if unchanged > 8 * patience {
                break;
            } else if unchanged > 0 && unchanged.is_multiple_of(patience) {
                let mut weights: Vec<u64> = left.iter().map(|_| random.u64(..p)).collect();
                weights[random.usize(..left.len())] = 1;
                let powers =
                    lattice.purified(&block, &combination(&weights, left, Modulus::new(p)));
                if let Some(root) = finder.root(&lattice.units, &powers, p)? {
                    if wants_inverses {
                        let negated: Vec<Power> = powers
                            .iter()
                            .map(|power| Power { exponent: -power.exponent, ..*power })
                            .collect();
                        inverses.extend(finder.root(&lattice.units, &negated, p)?);
                    }
                    lattice.add_root(root, &powers)?;
                    continue 'lattices;
                }
            }
        }
        return Err(Error::Inapplicable(format!(
            "no place within the limits tells whether a unit of conductor {} is a power",
            group.modulus
        )));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::characters::PrimitiveCharacter;

    #[test]
    fn symbols_alone_show_only_blocks_that_are_zero() {
        use crate::units::block::Characters;
        let mut shown = 0;
        for conductor in (15..330).filter(|n| n % 4 != 2) {
            let field = crate::fields::AbelianField::cyclotomic(conductor).unwrap();
            for p in [2, 3] {
                let Characters { tame, wild } = Characters::of_real_subfield(&field, p).unwrap();
                for character in tame.into_iter().filter(|_| !wild.is_empty()) {
                    let block = BlockField::new(p, character, &wild).unwrap();
                    for factor in block.primes() {
                        if is_zero_by_symbols(&block, &factor).unwrap() {
                            assert_eq!(saturate(&block, &factor, false).unwrap().length, 0);
                            shown += 1;
                        }
                    }
                }
            }
        }
        assert!(shown > 20, "{shown}");
    }

    #[test]
    fn exponents_that_outgrow_their_integers_are_refused() {
        let field =
            BlockField::new(1_000_003, &PrimitiveCharacter::of_discriminant(5), &[]).unwrap();
        let mut lattice = Lattice::circular(&field, &[1, 1]);
        let root_of_last = |_| {
            let last = Power { unit: lattice.units.len() - 1, element: 0, exponent: 1 };
            lattice.add_root(Unit::Periods(Vec::new()), &[last])
        };
        assert!(matches!((0..7).try_for_each(root_of_last), Err(Error::Inapplicable(_))));
    }
}
