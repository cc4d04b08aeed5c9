//! What both bounds share: the field L and the prime p, the primes that are drawn, and the residue symbols there.

use super::Cyclic;
use super::local::Local;
use crate::arith::elimination::combination;
use crate::arith::groups::Partition;
use crate::arith::logarithm::residue_symbols;
use crate::arith::montgomery::Montgomery64;
use crate::arith::primes::{is_prime, p_part, prime_divisors};
use crate::arith::{Modulus, Residues, lcm, parallel};
use crate::class_groups::relations::s_units::Valued;
use crate::fields::AbelianField;
use crate::fields::compositum::{Compositum, SplitPrime};
use crate::fields::ring::Ring;
use crate::{Error, Result};

/// The primes of the residue symbols start here, and those of the ideals stay below.
pub const FIRST_PLACE: u64 = 1 << 26;
/// In the first round, the number of rational primes and of primes of L beyond those that are likely to be needed.
/// Each one halves the chance that a second round is needed.
const SPARE_PRIMES: usize = 4;
const SPARE_CONJUGATES: usize = 16;

pub struct Setting<'a> {
    pub field: &'a AbelianField,
    pub p: u64,
    /// The cyclic subfields by increasing degree. The next two have the same order.
    pub cyclic: Vec<&'a Cyclic<'a>>,
    pub compositum: Compositum<'a>,
    pub locals: Vec<Local>,
    /// Z/P, where P is p² times the p-part of the degree. The symbols of the units are taken modulo P.
    pub symbol_ring: Modulus,
    /// The ring of the exponents. Its size is P times the largest exponent of a subfield's p-class group.
    pub exponent_ring: Modulus,
}

impl<'a> Setting<'a> {
    pub fn new(field: &'a AbelianField, cyclic: Vec<&'a Cyclic<'a>>, p: u64) -> Result<Self> {
        let modulus = p * p * p_part(field.degree(), p);
        let factors = cyclic.iter().flat_map(|cyclic| &cyclic.s_units.class_group.factors);
        let largest = Partition::of_orders(factors, p).exponents().first().copied().unwrap_or(0);
        let size = p.checked_pow(largest).and_then(|power| power.checked_mul(modulus));
        let exponent_ring =
            size.filter(|&size| size < 1 << 62).map(Modulus::new).ok_or_else(|| {
                Error::Limit(format!("the classes at p = {p} need a precision past the limit 2^62"))
            })?;
        let rings: Vec<&Ring> = cyclic.iter().map(|cyclic| cyclic.s_units.ring()).collect();
        Ok(Self {
            field,
            p,
            compositum: Compositum::new(&rings, field.conductor(), field.degree() as usize)?,
            locals: parallel::try_map(&cyclic, |one| Local::new(&one.s_units, p, exponent_ring))?,
            cyclic,
            symbol_ring: Modulus::new(modulus),
            exponent_ring,
        })
    }

    /// The rank of the units of L.
    pub fn unit_rank(&self) -> usize {
        self.compositum.degree / if self.field.is_real() { 1 } else { 2 } - 1
    }

    /// Of some odd numbers, the primes that split completely and lie under no prime of any S.
    pub fn usable(&self, candidates: impl Iterator<Item = u64>) -> impl Iterator<Item = u64> {
        let is_new =
            |prime: u64| self.cyclic.iter().all(|one| !one.s_units.has_primes_above(prime));
        candidates.filter(move |&n| self.compositum.splits(n) && is_prime(n) && is_new(n))
    }

    /// For each of some numbers of a subfield, the symbols of its conjugates at each place in turn. The size of
    /// `ring` divides ℓ − 1 for each place ℓ.
    pub fn symbols(
        &self,
        member: usize,
        numbers: &[Valued],
        places: &[SplitPrime],
        ring: Modulus,
    ) -> Result<Vec<Vec<u64>>> {
        let degree = self.compositum.members[member].ring.degree;
        crate::budget::spend((numbers.len() * places.len() * degree * (100 + 10 * degree)) as u64);
        let mut all = vec![Vec::new(); numbers.len()];
        for place in places {
            let field = Montgomery64::new(place.field.get());
            let conjugates = numbers.iter().flat_map(|x| place.conjugates(member, &x.number));
            let values: Vec<u64> = conjugates.map(|x| field.element(x.into())).collect();
            // Every subfield gets the same root.
            let root = field.root_of_unity(ring.get(), &[self.p]);
            let symbols = residue_symbols(field, root, &values, self.p, ring.get())?;
            for (row, of_number) in all.iter_mut().zip(symbols.chunks(degree)) {
                row.extend(of_number);
            }
        }
        Ok(all)
    }
}

/// The symbols of a product, from its exponents and the symbols of the numbers.
pub fn symbols_of_product(exponents: &[u64], symbols: &[Vec<u64>], ring: Modulus) -> Vec<u64> {
    let reduced: Vec<u64> = exponents.iter().map(|&e| ring.reduce(e)).collect();
    combination(&reduced, symbols, ring)
}

/// How many primes one round draws. No result depends on that, but only whether there is one.
#[derive(Clone, Copy)]
pub struct Sample {
    pub rational_primes: usize,
    spare_conjugates: usize,
    seed: u64,
}

/// A prime σ𝔭 of L, or the symbol x ↦ (σx/𝔭), where 𝔭 is one of a list.
#[derive(Clone, Copy)]
pub struct Conjugate {
    pub prime: usize,
    pub element: usize,
}

impl Sample {
    pub fn of_round(setting: &Setting, round: u32) -> Self {
        // The central class field shows how many generators the class group needs as a Galois module.
        let invariants = setting.field.galois_group();
        let rank = invariants.iter().filter(|&&order| order.is_multiple_of(setting.p)).count();
        let generators = prime_divisors(setting.field.conductor()).len() + rank * (rank - 1) / 2;
        Self {
            rational_primes: generators + (SPARE_PRIMES << round),
            spare_conjugates: SPARE_CONJUGATES << (2 * round),
            seed: round.into(),
        }
    }

    /// Some more than `count` primes of L, shared evenly among the rational primes.
    pub fn conjugates(&self, degree: usize, count: usize) -> Vec<Conjugate> {
        let mut random = fastrand::Rng::with_seed(self.seed + count as u64);
        let each = (count + self.spare_conjugates).div_ceil(self.rational_primes);
        let mut elements: Vec<usize> = (0..degree).collect();
        let mut all = Vec::new();
        for prime in 0..self.rational_primes {
            random.shuffle(&mut elements);
            all.extend(elements.iter().take(each).map(|&element| Conjugate { prime, element }));
        }
        all
    }

    /// The primes for the symbols. The roots of unity of L are P-th powers at them.
    pub fn places(&self, setting: &Setting) -> Vec<SplitPrime> {
        let roots = p_part(setting.field.roots_of_unity(), setting.p);
        let step = lcm(2, setting.symbol_ring.get() * roots);
        let candidates = (FIRST_PLACE.div_ceil(step)..).map(|k| k * step + 1);
        let primes: Vec<u64> = setting.usable(candidates).take(self.rational_primes).collect();
        parallel::map(&primes, |&prime| setting.compositum.prime_above(prime))
    }
}

/// The symbols of a number of a subfield at some primes of L, from those of its own conjugates at each place.
pub fn lifted<'a>(
    setting: &'a Setting,
    member: usize,
    symbols: &'a [u64],
    columns: &'a [Conjugate],
) -> impl Iterator<Item = u64> {
    let member = &setting.compositum.members[member];
    let degree = member.ring.degree;
    columns.iter().map(move |at| symbols[at.prime * degree + member.restriction[at.element]])
}
