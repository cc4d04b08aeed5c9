//! The lower bound on the p-class group of L: its image under a homomorphism.
//!
//! Let M = Σ a_F·N_F be the norm relation. An ideal 𝔟 has a norm in each cyclic subfield F, which is the ideal of
//! a number x_F times primes of S. Map 𝔟 to the exponents of those primes, and to the M-th power residue symbols of
//! x = Π x_F^(a_F). The x_F are known only up to S-units, so divide by the images of those. If 𝔟 = (β), then x may be
//! taken to be β^M, and the image is 0. Only the p-parts of M and of the exponents are kept.

use super::local::Product;
use super::setting::{Conjugate, FIRST_PLACE, Sample, Setting, lifted, symbols_of_product};
use crate::arith::elimination::{elementary_divisors, relations};
use crate::arith::groups::Partition;
use crate::arith::primes::{moebius, p_part};
use crate::arith::{Modulus, Residues, gcd, parallel};
use crate::class_groups::relations::s_units::Valued;
use crate::fields::compositum::SplitPrime;
use crate::fields::ring::PrimeIdeal;
use crate::{Result, budget, require};

/// The primes whose classes are mapped start here, past the bases of most subfields.
const FIRST_IDEAL: u64 = 1 << 10;
/// The number of primes that may be passed over because a subfield finds no witness for them.
const MOST_SKIPPED: usize = 20;

/// The relation M = a_Q·N_Q + Σ a_F·N_F. The number x_Q is the norm of the x_F of the first subfield.
pub struct NormRelation {
    /// Z modulo the p-part of M.
    pub ring: Modulus,
    /// The a_F and a_Q in that ring.
    pub weights: Vec<u64>,
    pub rational_weight: u64,
}

impl NormRelation {
    /// The idempotents of the orbits of characters add up to 1, and each is Σ μ([F : F′])·N_F′/[L : F′] over the
    /// subfields F′ of its field F.
    fn new(setting: &Setting) -> Self {
        let mut weights = Vec::new();
        let mut rational_weight: i64 = 1;
        for smaller in &setting.cyclic {
            let degree = smaller.character.order();
            let above = setting.cyclic.iter().filter(|one| one.powers.contains(smaller.character));
            let sum: i32 = above.map(|one| moebius(one.character.order() / degree)).sum();
            weights.push(i64::from(sum) * degree as i64);
            rational_weight += i64::from(moebius(degree));
        }
        let all = weights.iter().chain([&rational_weight]);
        let common = all.fold(0, |common, weight| gcd(common, weight.unsigned_abs()));
        let ring = Modulus::new(p_part(setting.field.degree() / common, setting.p));
        let reduced = |weight: i64| ring.signed((weight / common as i64).into());
        let weights = weights.into_iter().map(reduced).collect();
        Self { ring, weights, rational_weight: reduced(rational_weight) }
    }

    /// What the number x_F adds to the symbols of x, from the symbols of its conjugates at each place.
    fn share(&self, member: usize, degree: usize, symbols: &[u64]) -> Vec<u64> {
        let ring = self.ring;
        let rational_weight = if member == 0 { self.rational_weight } else { 0 };
        let mut share = Vec::with_capacity(symbols.len());
        for at_place in symbols.chunks(degree) {
            let of_norm = ring.mul(rational_weight, at_place.iter().sum());
            share.extend(
                at_place.iter().map(|&x| ring.add(of_norm, ring.mul(self.weights[member], x))),
            );
        }
        share
    }
}

/// One cyclic subfield's part in the image of an ideal or of an S-unit.
pub struct Share {
    pub product: Product,
    /// What it adds to the symbols, for each place and each automorphism of the subfield.
    symbols: Vec<u64>,
}

/// One cyclic subfield's part in all the images.
pub struct Shares {
    /// The witnesses of the conjugates of each prime in turn, and their shares.
    pub witnesses: Vec<Valued>,
    pub of_witnesses: Vec<Share>,
    /// The shares of its relations, and then of its units.
    pub of_s_units: Vec<Share>,
}

pub struct Ideals<'a> {
    pub setting: &'a Setting<'a>,
    pub relation: NormRelation,
    pub shares: Vec<Shares>,
    /// The primes of L that are mapped.
    pub primes: Vec<Conjugate>,
    /// Generators of the products whose image is 0. Each has the exponents of the S-units of each subfield in turn, and
    /// then those of the primes.
    pub kernel: Vec<Vec<u64>>,
}

/// For each subfield, the witnesses of all its primes above some rational ones.
fn witnesses(setting: &Setting, count: usize) -> Result<Vec<Vec<Valued>>> {
    let of_prime = |&prime: &u64| -> Option<Vec<Vec<Valued>>> {
        let above = setting.compositum.prime_above(prime);
        let mut of_subfields = Vec::new();
        for (cyclic, images) in setting.cyclic.iter().zip(above.homomorphisms) {
            let splitting = cyclic.s_units.ring().splitting(prime);
            let under = PrimeIdeal { splitting, tests: images[..1].to_vec() };
            of_subfields.push(cyclic.s_units.witnesses(&under)?);
        }
        Some(of_subfields)
    };
    let mut supply =
        setting.usable((FIRST_IDEAL + 1..FIRST_PLACE).step_by(2)).take(count + MOST_SKIPPED);
    let mut all = vec![Vec::new(); setting.cyclic.len()];
    let mut found = 0;
    while found < count {
        let primes: Vec<u64> = supply.by_ref().take(count - found).collect();
        require!(!primes.is_empty(), Inapplicable, "a cyclic subfield has too few smooth numbers");
        for of_subfields in parallel::map(&primes, of_prime).into_iter().flatten() {
            all.iter_mut().zip(of_subfields).for_each(|(known, new)| known.extend(new));
            found += 1;
        }
    }
    Ok(all)
}

fn shares(
    setting: &Setting,
    relation: &NormRelation,
    member: usize,
    witnesses: &[Valued],
    places: &[SplitPrime],
) -> Result<Shares> {
    let ring = relation.ring;
    let local = &setting.locals[member];
    let s_units = &setting.cyclic[member].s_units;
    let of_numbers = setting.symbols(member, &s_units.numbers, places, ring)?;
    let share = |product: Product, of_witness: &[u64]| {
        let mut symbols = symbols_of_product(&product.exponents, &of_numbers, ring);
        ring.accumulate(&mut symbols, 1, of_witness);
        Share { product, symbols: relation.share(member, s_units.ring().degree, &symbols) }
    };
    let mut of_witnesses = Vec::new();
    for (witness, own) in witnesses.iter().zip(setting.symbols(member, witnesses, places, ring)?) {
        of_witnesses.push(share(local.reduce(witness), &own));
    }
    let products = local.relations.iter().chain(&local.units);
    let of_s_units = products.map(|product| share(product.clone(), &[])).collect();
    Ok(Shares { witnesses: witnesses.to_vec(), of_witnesses, of_s_units })
}

impl<'a> Ideals<'a> {
    /// The images of enough primes to generate a group of this length.
    pub fn new(
        setting: &'a Setting<'a>,
        sample: Sample,
        places: &[SplitPrime],
        length: u32,
    ) -> Result<Self> {
        let relation = NormRelation::new(setting);
        let witnesses = witnesses(setting, sample.rational_primes)?;
        let shares = parallel::try_indices(witnesses.len(), &|member| {
            shares(setting, &relation, member, &witnesses[member], places)
        })?;
        let degree = setting.compositum.degree;
        let primes = sample.conjugates(degree, length as usize);
        let columns = sample.conjugates(degree, setting.unit_rank() + length as usize);
        let mut ideals = Self { setting, relation, shares, primes, kernel: Vec::new() };

        let mut rows = Vec::new();
        for (member, shares) in ideals.shares.iter().enumerate() {
            for share in &shares.of_s_units {
                rows.push(ideals.row(|other| (other == member).then_some(share), &columns));
            }
        }
        rows.extend(parallel::map(&ideals.primes, |&prime| {
            let share =
                |member: usize| &ideals.shares[member].of_witnesses[ideals.witness(prime, member)];
            ideals.row(|member| Some(share(member)), &columns)
        }));
        ideals.kernel = relations(rows, setting.p, setting.exponent_ring);
        Ok(ideals)
    }

    /// The place among a subfield's witnesses of that for the norm of a prime.
    pub fn witness(&self, prime: Conjugate, member: usize) -> usize {
        let member = &self.setting.compositum.members[member];
        prime.prime * member.ring.degree + member.restriction[prime.element]
    }

    /// An image, from the shares of the subfields: its exponents in each of them, and then its symbols.
    fn row<'b>(
        &self,
        share: impl Fn(usize) -> Option<&'b Share>,
        columns: &[Conjugate],
    ) -> Vec<u64> {
        let mut row = Vec::new();
        let mut sums = vec![0; columns.len()];
        for (member, local) in self.setting.locals.iter().enumerate() {
            let Some(share) = share(member) else {
                row.resize(row.len() + local.rank(), 0);
                continue;
            };
            budget::spend(2 * columns.len() as u64);
            row.extend(&share.product.classes);
            for (sum, symbol) in
                sums.iter_mut().zip(lifted(self.setting, member, &share.symbols, columns))
            {
                *sum += symbol;
            }
        }
        let ring = self.relation.ring;
        let scale = self.setting.exponent_ring.get() / ring.get();
        row.extend(sums.into_iter().map(|sum| ring.reduce(sum) * scale));
        row
    }

    /// The group that the primes generate, modulo some products whose image is 0.
    pub fn modulo(&self, products: &[Vec<u64>]) -> Partition {
        let Setting { p, exponent_ring, .. } = *self.setting;
        let count = self.primes.len();
        let of_primes = products.iter().map(|product| product[product.len() - count..].to_vec());
        let mut exponents = elementary_divisors(of_primes.collect(), p, exponent_ring);
        exponents.resize(count, exponent_ring.get().ilog(p));
        Partition::new(exponents)
    }

    /// The image of the group that the primes generate. It is a subquotient of the class group.
    pub fn image(&self) -> Partition {
        self.modulo(&self.kernel)
    }
}
