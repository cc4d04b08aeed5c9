//! What a search for principal primes would face, which is quick to tell.

use super::tally::Tally;
use super::test_cost;
use crate::Result;
use crate::arith::interval::Interval;
use crate::arith::primes::primes_in;
use crate::characters::PrimitiveCharacter;
use crate::class_groups::hecke::{Hecke, Shape, zeta};
use crate::class_groups::poitou::Poitou;
use crate::fields::AbelianField;
use crate::fields::ring::Splitting;
use rug::Integer;

/// The terms of a sum are numbered by bytes, with their signs.
const MOST_DEGREE: u64 = 128;
const MOST_CONDUCTOR: u64 = 20_000;
/// The search stops at a bound this low, up to which Schoof's test takes a moment.
pub const TARGET: f64 = 200_000.0;
/// The widest test function under GRH whose bound can still be that low.
pub const WIDTH_UNDER_GRH: f64 = 12.0;
/// The primes that do not split count up to this norm; the others would add less than 10⁻³.
pub const FREE_END: u64 = 1 << 24;
/// The forecast counts the split primes of up to this many bits, and extrapolates beyond.
const FORECAST_BITS: u32 = 18;
/// Past this, the norms of sums of four terms, as a logarithm, no search finds small primes.
const MOST_LOG_NORM: f64 = 90.0;
/// The work of making one prime known, while the norms are small. From a logarithm of `SMALL_LOG_NORM` on, it
/// doubles with each `PRIME_COST_DOUBLING` of that. These are fitted to searches.
const PRIME_COST: f64 = 15_000.0;
const SMALL_LOG_NORM: f64 = 35.0;
const PRIME_COST_DOUBLING: f64 = 6.0;
/// The same for the work before the peeling runs.
const START_COST: f64 = 2e7;
const START_COST_DOUBLING: f64 = 3.2;
/// Poitou's inequality is quicker than setting up the count if it needs no more primes than this.
const FEW_PRIMES: u64 = 600;
/// The primes of a relation have at most this many bits.
const MOST_BITS: u32 = 32;

/// How the primes of the field of a character split.
pub struct Primes {
    /// The values of χᵗ for each t that divides d, by increasing t.
    powers: Vec<(u64, Vec<u32>)>,
}

impl Primes {
    fn new(character: &PrimitiveCharacter) -> Self {
        let order = character.order();
        let values = |t: u64| (order / t, character.pow(t).exponents());
        Self { powers: crate::arith::primes::divisors(order).into_iter().map(values).collect() }
    }

    /// The first power that does not vanish at p is the character of its inertia field.
    pub fn splitting(&self, prime: u64) -> Splitting {
        let at = |(order, values): &(u64, Vec<u32>)| {
            let exponent = values[(prime % values.len() as u64) as usize];
            (exponent != crate::characters::ZERO).then_some((*order, u64::from(exponent)))
        };
        let (order, exponent) = self.powers.iter().find_map(at).expect("1 does not vanish");
        let count = crate::arith::gcd(order, exponent);
        Splitting { prime, degree: (order / count) as u32, count: count as u32 }
    }

    pub fn splits(&self, prime: u64) -> bool {
        let values = &self.powers[0].1;
        values[(prime % values.len() as u64) as usize] == 0
    }
}

/// What a search would face.
pub struct Forecast {
    /// It has the primes that do not split.
    pub tally: Tally,
    pub free: Vec<Splitting>,
    pub primes: Primes,
    /// The logarithm of the norm of a typical sum of four terms.
    pub log_norm: f64,
    /// The norm up to which the split primes are best made known, and about how many those are.
    pub end: u64,
    pub count: u64,
    /// About the work of making those known, and of Schoof's test.
    proof_cost: f64,
}

fn discriminant(character: &PrimitiveCharacter) -> Option<Integer> {
    Some(AbelianField::generated_by(std::slice::from_ref(character)).ok()?.absolute_discriminant())
}

/// A conjugate of a sum of four terms is about normal, with the variance 4·rd/d.
fn log_norm(character: &PrimitiveCharacter, discriminant: &Integer) -> f64 {
    let degree = character.order() as f64;
    let log_variance = (Interval::exact(4.0) / degree).ln().low;
    0.5 * Interval::ln_of_integer(discriminant).low + degree * (0.5 * log_variance - 0.635)
}

/// Whether the norms of short sums are small enough for any search.
pub fn has_small_norms(character: &PrimitiveCharacter) -> bool {
    character.order() <= MOST_DEGREE
        && character.conductor() <= MOST_CONDUCTOR
        && discriminant(character).is_some_and(|size| log_norm(character, &size) <= MOST_LOG_NORM)
}

impl Forecast {
    /// There is none if the norms are too large for any search.
    pub fn new(character: &PrimitiveCharacter) -> Result<Option<Self>> {
        let Some(discriminant) = discriminant(character).filter(|_| has_small_norms(character))
        else {
            return Ok(None);
        };
        let degree = character.order();
        let primes = Primes::new(character);
        let listed = primes_in(2..1 << FORECAST_BITS);
        let (split, mut free): (Vec<Splitting>, Vec<Splitting>) =
            listed.iter().map(|p| primes.splitting(p.get())).partition(|s| primes.splits(s.prime));
        free.retain(|splitting| splitting.norm() <= FREE_END);
        let poitou = |width: Option<f64>| Poitou::with_width(degree, true, &discriminant, width);
        let mut tally =
            Tally { poitou: poitou(None), under_grh: poitou(Some(WIDTH_UNDER_GRH)), hecke: None };
        for &splitting in &free {
            tally.add(splitting);
        }
        let log_norm = log_norm(character, &discriminant);
        let mut forecast =
            Self { tally, free, primes, log_norm, end: 2, count: 0, proof_cost: 0.0 };
        if !forecast.try_poitou(&split) {
            let shape = Shape::new(degree, true, &discriminant);
            let hecke = zeta::of_character(character, shape, &|p| forecast.primes.splitting(p))?;
            forecast.plan_count(character, hecke, &split);
        }
        Ok(Some(forecast))
    }

    /// The least effort with which a search is worth trying. It is half of what one is likely to take.
    pub fn least_effort(&self, assumes_grh: bool) -> f64 {
        let start = if self.log_norm > SMALL_LOG_NORM {
            START_COST * self.growth(START_COST_DOUBLING)
        } else {
            0.0
        };
        if assumes_grh { start / 2.0 } else { (start + self.proof_cost) / 2.0 }
    }

    /// The factor by which large norms raise a cost that doubles with each `doubling` of their logarithm.
    fn growth(&self, doubling: f64) -> f64 {
        let doublings = (self.log_norm - SMALL_LOG_NORM).max(0.0) / doubling;
        (Interval::LN_2 * doublings).exp().low
    }

    /// Returns whether a few primes give a small bound by Poitou's inequality.
    fn try_poitou(&mut self, split: &[Splitting]) -> bool {
        let mut sum = self.tally.poitou.clone();
        for &splitting in split.iter().take(FEW_PRIMES as usize) {
            if sum.bound().is_some_and(|bound| bound <= TARGET) {
                return true;
            }
            sum.add(splitting);
            self.end = splitting.prime;
            self.count += 1;
        }
        false
    }

    /// Finds how far the primes should go: until Schoof's test costs less than they do.
    fn plan_count(
        &mut self,
        character: &PrimitiveCharacter,
        mut hecke: Hecke,
        split: &[Splitting],
    ) {
        for &splitting in &self.free {
            hecke.add(splitting);
        }
        self.tally.hecke = Some(hecke.clone());
        for &splitting in split {
            hecke.add(splitting);
        }
        self.proof_cost = f64::INFINITY;
        for bits in (FORECAST_BITS..=MOST_BITS).step_by(2) {
            self.end = 1 << bits;
            // There are about 1.5·2ᵇ/b primes of at most b bits.
            self.count = 3 * self.end / (2 * u64::from(bits) * character.order());
            if let Some(found) = hecke.bound() {
                let search = self.count as f64 * PRIME_COST * self.growth(PRIME_COST_DOUBLING);
                let test = test_cost(character, found.bound);
                self.proof_cost = self.proof_cost.min(search + test);
                if found.bound <= TARGET || test <= search {
                    break;
                }
            }
            hecke.add_expected(bits..bits + 2);
        }
    }
}
