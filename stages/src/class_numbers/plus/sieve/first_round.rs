//! The first auxiliary prime for residue fields of prime order, for many primes p at once.

use super::auxiliary::find_primes;
use super::strike::{Outcome, Strike};
use super::{Sieve, Zero};
use crate::Result;
use crate::arith::lanes::{self, LANES};
use crate::arith::logarithm::Logarithms;
use crate::arith::montgomery::Montgomery64;
use crate::arith::parallel;
use crate::arith::primes::prime_divisors;
use crate::arith::transforms::exponent::radices;
use crate::arith::{Modulus, Residues};

/// The number of primes that a thread takes at a time. It keeps the lanes full in the search for their r.
const TASK: usize = 16 * LANES;
/// What the baby and giant steps for √(p·buckets), and an entry of the scalar transform, cost in
/// multiplications on lanes.
const STEP_COST: u64 = 30;
const ENTRY_COST: u64 = 300;

/// The work of the first round at a prime p, for a character of a given conductor and order.
pub fn first_round_cost(conductor: u64, order: u64, p: u64) -> u64 {
    let by_logarithms = STEP_COST * (p * order).isqrt() + ENTRY_COST * order;
    let multiplications = conductor + 30 * order + radices(order, p).1.min(by_logarithms);
    2_000 + multiplications / 2
}

impl Sieve {
    /// The zeros at one p, from the (r − 1)/p-th powers of the products of the buckets.
    fn zeros_by_logarithms(&self, p: u64, r: u64, powers: Vec<u64>) -> Result<Vec<Zero>> {
        let large = Montgomery64::new(r);
        let small = Modulus::new(p);
        let powers: Vec<u64> = powers.into_iter().map(|x| large.element(x.into())).collect();
        let base = powers.iter().copied().find(|&x| x != large.one());
        let base = base.unwrap_or_else(|| large.root_of_unity(p, &[p]));
        let table = Logarithms::new(large, base, p, powers.len());
        let logarithms = powers.iter().map(|&x| table.of(x)).collect::<Result<Vec<u64>>>()?;
        let mut zeros = Vec::new();
        for (index, cycle) in self.cycles.iter().enumerate() {
            let w = small.root_of_unity(cycle.order, &prime_divisors(cycle.order));
            let relation = self.relation(&logarithms, index, cycle.order, small);
            for (root, value) in small.powers(w).zip(small.fourier(relation, w, &|_| true)) {
                if value == 0 && cycle.wanted.contains(&small.order(root, cycle.order)) {
                    zeros.push(Zero { p, cycle: index, root });
                }
            }
        }
        Ok(zeros)
    }

    /// For each cycle the radices of a transform in the exponent, or none at all where logarithms
    /// are cheaper.
    pub(super) fn method(&self, primes: &[u64]) -> Vec<Vec<usize>> {
        let p = primes[primes.len() / 2];
        let mut all = Vec::new();
        let mut on_lanes = 0;
        let mut by_logarithms = STEP_COST * (p * self.count as u64).isqrt();
        for cycle in &self.cycles {
            let (radices, cost) = radices(cycle.order, p);
            all.push(radices);
            on_lanes += cost;
            by_logarithms += ENTRY_COST * cycle.order;
        }
        let lanes_used = primes.len().next_multiple_of(LANES) as u64;
        if on_lanes * lanes_used < by_logarithms * primes.len() as u64 { all } else { Vec::new() }
    }

    /// One auxiliary prime for each p.
    pub(super) fn first_primes(&self, primes: &[u64]) -> Result<Vec<u64>> {
        let step = self.root_order() * if self.conductor.is_multiple_of(2) { 1 } else { 2 };
        let steps: Vec<u64> = primes.iter().map(|p| step * p).collect();
        find_primes(&steps).ok_or_else(|| self.out_of_primes(primes[0]))
    }

    pub(super) fn zeros_at(
        &self,
        primes: &[u64],
        auxiliary: &[u64],
        radices: &[Vec<usize>],
    ) -> Result<Vec<Zero>> {
        let tested: Vec<Vec<bool>> =
            self.cycles.iter().take(radices.len()).map(super::Cycle::tested_powers).collect();
        let longest = self.cycles.iter().map(|cycle| cycle.order).max().unwrap_or(1);
        let cost = first_round_cost(self.conductor, longest, primes[primes.len() / 2]);
        let mut zeros = Vec::new();
        for (p, r) in primes.chunks(LANES).zip(auxiliary.chunks(LANES)) {
            crate::budget::spend(cost * p.len() as u64);
            let strike = Strike { sieve: self, p, r, radices, tested: &tested };
            match lanes::run(r.iter().copied().max().unwrap_or(0), strike) {
                Outcome::Zeros(found) => zeros.extend(found),
                Outcome::Powers(powers) => {
                    for lane in 0..p.len() {
                        let of_lane = powers.iter().map(|words| words[lane]).collect();
                        zeros.extend(self.zeros_by_logarithms(p[lane], r[lane], of_lane)?);
                    }
                }
            }
        }
        Ok(zeros)
    }

    /// The factors X − root that survive one auxiliary prime, sorted. Each p is odd, and is 1 modulo
    /// the order of every character.
    pub fn zeros(&self, primes: &[u64]) -> Result<Vec<Zero>> {
        let of_task = |primes: &[u64]| {
            self.zeros_at(primes, &self.first_primes(primes)?, &self.method(primes))
        };
        let tasks: Vec<&[u64]> = primes.chunks(TASK).collect();
        let found: Vec<Vec<Zero>> = parallel::try_map(&tasks, |task| of_task(task))?;
        let mut zeros = found.concat();
        zeros.sort_unstable();
        Ok(zeros)
    }

    /// The work of [`Self::zeros`] without its search for auxiliary primes, for the benchmarks.
    pub fn kernel_alone(self, primes: Vec<u64>) -> Option<Box<dyn Fn()>> {
        let auxiliary = self.first_primes(&primes).ok()?;
        let radices = self.method(&primes);
        let work = move || drop(std::hint::black_box(self.zeros_at(&primes, &auxiliary, &radices)));
        Some(Box::new(work))
    }
}
