//! Going up the tower of one character until its module stops growing.
//!
//! The relations generate an ideal J of Λ = O[[T]], and Λ/(J, ωₙ) is dual to the units of layer n
//! modulo the circular ones (Kraft and Schoof, 1995). Where p splits, the relations and ωₙ are
//! divided by T. Some relations of layer n give a part I of (J, ωₙ, pᵏ, Tᵐ). If I holds ωₙ₋₁,
//! p^(k−1) and T^(m−1), then Nakayama's lemma puts all of I in J, so Λ/J is finite and λ = 0.
//!
//! If p is 2 or divides the order of ψ, Λ/J is that dual only up to a bounded power of p. That is
//! enough: if it is finite, the units modulo the circular ones have a bounded exponent, and λ = 0.
//!
//! Where p splits, the unit of the base is not among the conjugates of that of a layer. With its
//! logarithm as a second part, the relations present a module that has the order of the class
//! group.

use super::certificate::Certificate;
use super::fixed_classes;
use super::module::{Space, Submodule};
use super::relations::{Relation, Tower};
use crate::arith::groups::Partition;
use crate::arith::poly::Polynomials;
use crate::arith::primes::{p_part, totient};
use crate::arith::{Modulus, Prime};
use crate::characters::PrimitiveCharacter;
use crate::class_numbers::real::class_number;
use crate::{Error, Result, budget, lambda, require};

/// The most terms of a power series.
pub const TERM_LIMIT: usize = 256;
/// Below this a relation often misses, with a chance of 1/p, so more are taken at a time.
const SMALL_PRIME_END: u64 = 12;
/// The odds against a missing relation, for a result that is called probable.
const ODDS: u64 = 1 << 40;
/// The same before the next layer is tried, where a miss costs only time.
const LAYER_ODDS: u64 = 80;
/// The cost of one prime, in multiplications, below which all the lanes are filled at once.
const CHEAP_LAYER: f64 = 1e7;
/// The same above which the L-function is tried first. It costs only p + f steps, but its check costs up to their product.
const DEAR_LAYER: f64 = 1e8;
/// The most logarithms in one relation, which bounds its memory.
pub const LOGARITHM_LIMIT: u64 = 1 << 23;
/// The kernel works in vector lanes, so it does about this many multiplications in one unit of the budget.
pub const MULTIPLICATIONS_A_UNIT: u64 = 10;
/// The percentage of the remaining budget that one climb gets.
pub(super) const SHARE: u32 = 90;

/// What the climb has found.
#[derive(Clone, Debug, Default)]
pub struct IwasawaModule {
    /// The proof of λ = 0.
    pub certificate: Option<Certificate>,
    /// The least n with ωₙ in J; if there is no proof, the last layer that was reached.
    pub layer: u32,
    /// J, for a quadratic character, and the exponent of p in its index.
    pub ideal: String,
    pub index: u32,
    /// Upper bounds for the exponents of p in the class numbers of the layers from 0.
    pub exponents: Vec<u32>,
    /// Λ/(J, ωₙ) as a group for those layers, once J is final and if p does not split.
    pub groups: Vec<Partition>,
    /// Whether the last exponent bounds all later ones too.
    pub is_final: bool,
    /// What ended the climb before the module was found, if anything did.
    pub obstacle: Option<Error>,
    /// Whether that was the budget of the question, so that another question might get further.
    pub is_cut_short: bool,
}

/// The two modules of some relations.
struct Modules<'a> {
    space: &'a Space,
    is_split: bool,
    /// J, with all of the second part.
    ideal: Submodule<'a>,
    /// The relations of the class group, where p splits.
    classes: Submodule<'a>,
    /// The primes that made J grow, and how many in a row have changed nothing.
    witnesses: Vec<u64>,
    unchanged: u32,
}

impl<'a> Modules<'a> {
    fn new(space: &'a Space, is_split: bool, layer: u32) -> Self {
        let classes = Submodule::new(space).with(space.omega(layer, is_split));
        let ideal = classes.with(space.monomial(1, space.terms));
        Self { space, is_split, ideal, classes, witnesses: Vec::new(), unchanged: 0 }
    }

    fn add(&mut self, relations: &[Relation]) {
        for relation in relations {
            let row = self.space.row(relation, self.is_split);
            let is_witness = self.ideal.add(row.clone());
            if is_witness {
                self.witnesses.push(relation.prime);
            }
            self.unchanged = if (self.is_split && self.classes.add(row)) || is_witness {
                0
            } else {
                self.unchanged + 1
            };
        }
    }

    fn classes(&self) -> &Submodule<'a> {
        if self.is_split { &self.classes } else { &self.ideal }
    }

    /// ωₙ₋₁, where that of layer −1 is 1.
    fn omega_before(&self, layer: u32) -> Vec<u64> {
        layer
            .checked_sub(1)
            .map_or(self.space.monomial(1, 0), |before| self.space.omega(before, self.is_split))
    }

    fn has_room(&self, module: &Submodule) -> bool {
        let top = self.space.ring.get() / self.space.p;
        [0, self.space.terms]
            .iter()
            .all(|&position| module.contains(self.space.monomial(top, position)))
    }

    fn has_terms(&self, module: &Submodule) -> bool {
        module.contains(self.space.monomial(1, self.space.terms - 1))
    }

    fn is_stable(&self, module: &Submodule, layer: u32) -> bool {
        self.has_room(module) && self.has_terms(module) && module.contains(self.omega_before(layer))
    }

    /// The least layer whose ω a module holds.
    fn layer_of(&self, module: &Submodule) -> u32 {
        (0..).find(|&layer| module.contains(self.space.omega(layer, self.is_split))).unwrap_or(0)
    }

    fn group(&self, layer: u32) -> Partition {
        let relations = self.ideal.with(self.space.omega(layer, false));
        let powers = std::iter::successors(Some(1), |&power| Some(power * self.space.p));
        let length = |power: u64| {
            relations.index()
                - relations.with(self.space.monomial(self.space.ring.reduce(power), 0)).index()
        };
        let mut lengths: Vec<u32> = powers.map(length).take_while(|&length| length > 0).collect();
        lengths.push(0);
        Partition::from_lengths(&lengths)
    }

    fn exponents(&self, last: u32) -> Vec<u32> {
        (0..=last)
            .map(|layer| self.classes().with(self.space.omega(layer, self.is_split)).index())
            .collect()
    }
}

/// A lower bound for ν of a real quadratic field whose λ is 0, at an odd p. The class number of the base
/// divides those of the layers, and so does that of the fixed classes.
pub fn least_exponent(character: &PrimitiveCharacter, p: u64) -> Result<u32> {
    let d = character.conductor();
    if character.is_one_at(p) {
        fixed_classes::length(d, p)
    } else {
        Ok(p_part(class_number(d)?, p).ilog(p))
    }
}

pub struct Climb<'a> {
    pub character: &'a PrimitiveCharacter,
    pub p: u64,
    /// Whether the module and ν are wanted, and not only λ.
    pub wants_module: bool,
    /// The most multiplications for one layer.
    pub effort: u64,
}

impl Climb<'_> {
    /// Refuses a layer unless the relations of a given number of primes are within the effort and the memory.
    fn check_cost(&self, tower: &Tower, layer: u32, primes: usize) -> Result<()> {
        let logarithms = self.p.saturating_pow(layer).saturating_mul(tower.order as u64);
        require!(
            logarithms <= LOGARITHM_LIMIT,
            Limit,
            "a relation in layer {layer} has {logarithms} logarithms, past the limit 2^23"
        );
        let cost = tower.cost(layer) * primes as f64;
        require!(
            cost <= self.effort as f64,
            Budget,
            "layer {layer} needs an effort of at least {:.0e}",
            cost / MULTIPLICATIONS_A_UNIT as f64
        );
        Ok(())
    }

    /// The primes above p at which the lowest layer does not show the module to be zero.
    fn screen(&self, tower: &Tower, certificate: &mut Certificate) -> Result<()> {
        let ring = Polynomials(Modulus::new(self.p));
        let layer = u32::from(tower.is_split);
        let mut primes = tower.primes(tower.least_precision(layer))?;
        let batch = if self.p < SMALL_PRIME_END { 4 } else { 1 };
        for _ in 0..3 {
            for relation in
                tower.relations(layer, 1, &primes.by_ref().take(batch).collect::<Vec<u64>>())?
            {
                // The value at T = 0 of the series, or of its quotient by T.
                let mut sums = Vec::new();
                for (j, logs) in (0..).zip(relation.logs.chunks(tower.order)) {
                    sums = ring.add_scaled(sums, if tower.is_split { j } else { 1 }, logs);
                }
                let common = ring.gcd(sums, certificate.factor.clone());
                if common != certificate.factor {
                    certificate.screen.push(relation.prime);
                }
                certificate.factor = common;
            }
            if certificate.factor.len() == 1 {
                break;
            }
        }
        Ok(())
    }

    /// Adds relations of a layer in which the modules are stable, until a missing one is as
    /// unlikely as 2⁻⁴⁰.
    fn confirm(
        &self,
        tower: &Tower,
        modules: &mut Modules,
        primes: &mut impl Iterator<Item = u64>,
    ) -> Result<()> {
        let layer = modules.layer_of(modules.classes());
        let precision = modules.space.ring.get().ilog(self.p);
        if modules.classes().index() == 0 {
            return Ok(());
        }
        // A module that is as small as the class groups allow can lack no relation.
        let least = least_exponent(self.character, self.p)?;
        while modules.classes().index() > least && modules.unchanged <= ODDS.ilog(self.p) {
            let batch = if tower.cost(layer) < CHEAP_LAYER { 32 } else { 8 };
            modules.add(&tower.relations(
                layer,
                precision,
                &primes.take(batch).collect::<Vec<u64>>(),
            )?);
        }
        Ok(())
    }

    fn climb(
        &self,
        tower: &Tower,
        mut certificate: Certificate,
        found: &mut IwasawaModule,
    ) -> Result<()> {
        let mut layer = u32::from(tower.is_split);
        let mut spare = if (3..SMALL_PRIME_END).contains(&self.p) { 2 } else { 0 };
        let mut terms = 8;
        let batch = if self.p < SMALL_PRIME_END { 8 } else { 2 };
        // The rank of O over Z_p. An elimination takes about the cube of that of the whole space.
        let rank =
            (certificate.factor.len() - 1) as u64 * totient(p_part(tower.order as u64, self.p));
        loop {
            self.check_cost(tower, layer, batch)?;
            require!(
                terms <= TERM_LIMIT,
                Limit,
                "the power series of layer {layer} is past the limit of {TERM_LIMIT} terms"
            );
            let can_eliminate = (rank as f64 * terms as f64).powi(3) <= self.effort as f64;
            require!(can_eliminate, Budget, "the elimination in layer {layer} needs more effort");
            let precision = tower.least_precision(layer) + spare;
            let mut primes = tower.primes(precision)?;
            let space = Space::new(self.p, precision, terms, tower.order, &certificate.factor);
            let mut modules = Modules::new(&space, tower.is_split, layer);
            let is_done = |modules: &Modules| {
                modules.is_stable(
                    if self.wants_module { modules.classes() } else { &modules.ideal },
                    layer,
                )
            };
            while !is_done(&modules) && modules.unchanged <= LAYER_ODDS.ilog(self.p) {
                modules.add(&tower.relations(
                    layer,
                    precision,
                    &primes.by_ref().take(batch).collect::<Vec<u64>>(),
                )?);
            }
            found.is_final = modules.is_stable(modules.classes(), layer);
            if modules.is_stable(&modules.ideal, layer) {
                certificate = Certificate {
                    layer,
                    precision,
                    terms,
                    witnesses: modules.witnesses.clone(),
                    ..certificate
                };
                // The lowest layer is the quickest to verify.
                found.certificate.get_or_insert_with(|| certificate.clone());
                if self.wants_module && found.is_final {
                    self.confirm(tower, &mut modules, &mut primes)?;
                }
                found.layer = modules.layer_of(&modules.ideal);
                found.ideal =
                    if tower.order == 2 { modules.ideal.presentation() } else { String::new() };
            } else if found.certificate.is_none() {
                found.layer = layer;
            }
            found.index = modules.ideal.index();
            let last = if found.is_final { modules.layer_of(modules.classes()) } else { layer };
            let is_cut =
                !modules.has_room(modules.classes()) || !modules.has_terms(modules.classes());
            if found.is_final || !is_cut {
                found.exponents = modules.exponents(last);
            }
            if found.is_final && self.wants_module && !tower.is_split {
                found.groups = (0..=last).map(|layer| modules.group(layer)).collect();
            }
            if found.is_final || (found.certificate.is_some() && !self.wants_module) {
                break;
            }
            // A layer is done again only if it may have failed for want of precision.
            if !modules.has_room(modules.classes()) {
                spare += 1;
            }
            terms *= if modules.has_terms(modules.classes()) { 1 } else { 2 };
            if !is_cut || !modules.classes().contains(modules.omega_before(layer)) {
                layer += 1;
            }
        }
        Ok(())
    }

    /// Climbs as far as the budget and the limits allow.
    pub fn run(&self) -> Result<IwasawaModule> {
        let mut found = IwasawaModule::default();
        // The inner result is that of the climb, and the outer says whether the budget lasted.
        let outcome = budget::share(SHARE, || Ok(self.search(&mut found)));
        found.is_cut_short = outcome.is_err();
        match outcome.and_then(|inner| inner) {
            Ok(()) => {}
            Err(error) if error.is_obstacle() => {
                // The exponents are those of an earlier layer, or have not been confirmed.
                found.is_final &= !found.is_cut_short;
                found.obstacle = Some(error);
            }
            Err(error) => return Err(error),
        }
        Ok(found)
    }

    /// Whether the first layer is dear, and L_p(s, χ) is a unit. The part of the field at χ is then p-rational, and has
    /// no classes in any layer.
    fn is_rational(&self, tower: &Tower) -> Result<bool> {
        let is_tame =
            !(2 * self.character.order() * self.character.conductor()).is_multiple_of(self.p);
        let is_dear = tower.cost(tower.is_split.into()) > DEAR_LAYER;
        Ok(is_tame && is_dear && lambda::has_unit_values(self.character, Prime::new(self.p)?)?)
    }

    fn search(&self, found: &mut IwasawaModule) -> Result<()> {
        let tower = Tower::new(self.character, self.p);
        let order = self.character.order();
        let factor = Polynomials(Modulus::new(self.p)).cyclotomic(order / p_part(order, self.p));
        let character = self.character.to_string();
        let mut certificate = Certificate {
            character,
            p: self.p,
            screen: Vec::new(),
            factor,
            layer: 0,
            precision: 0,
            terms: 0,
            witnesses: Vec::new(),
        };
        let has_unit = tower.is_split && order == 2 && self.p > 2;
        let is_settled = if has_unit {
            fixed_classes::length(self.character.conductor(), self.p)? == 0
        } else {
            self.is_rational(&tower)?
        };
        if is_settled {
            found.certificate = Some(Certificate { factor: vec![1], ..certificate });
            found.ideal = "(1)".into();
            found.exponents = vec![0];
            found.is_final = true;
            return Ok(());
        }
        self.check_cost(&tower, tower.is_split.into(), 1)?;
        if !(self.wants_module && tower.is_split) {
            self.screen(&tower, &mut certificate)?;
        }
        if certificate.factor.len() > 1 {
            return self.climb(&tower, certificate, found);
        }
        found.certificate = Some(certificate);
        found.ideal = "(1)".into();
        if !tower.is_split {
            found.exponents = vec![0];
            found.is_final = true;
        }
        Ok(())
    }
}
