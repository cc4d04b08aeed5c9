//! A norm from Q(ζₙ) in two steps, through the fixed field of a subgroup H of index k.
//!
//! The norm β to that field has only a k-th of the digits, so few primes determine its traces
//! tⱼ = Tr(β·ζ⁻ʲ). They depend only on the orbit of j under H, and n·β = Σ tⱼ·ζʲ. Modulo each of the many
//! primes that the whole norm needs, the k conjugates of β then come from the Gaussian periods, in
//! n/2 + k² steps and with no transform.

use crate::arith::lanes::{Backend, Kernel, LANES, LaneRing, Lanes, spread};
use crate::arith::montgomery::Montgomery64;
use crate::arith::primes::{factorize, p_part, totient, units};
use crate::arith::remainders::Digits;
use crate::arith::{Modulus, Residues};

/// The mark of a residue that is no unit.
pub const NO_COSET: u32 = u32::MAX;
/// The number of bits in each digit of a trace as it goes to the lanes.
pub const DIGIT_BITS: u32 = 48;

/// The units modulo an even n, over a subgroup.
pub struct Cosets {
    subgroup: Vec<u64>,
    pub count: usize,
    /// The coset of each residue.
    pub of: Vec<u32>,
    representatives: Vec<u64>,
}

/// A subgroup of the units of any order that divides theirs. It grows by one prime at a time.
fn subgroup(n: u64, order: u64, is_unit: &[bool]) -> Vec<u64> {
    let ring = Modulus::new(n);
    let all = totient(n);
    let mut members = vec![1];
    let mut is_member = vec![false; n as usize];
    is_member[1] = true;
    for (q, exponent) in factorize(order) {
        let of_sylow =
            (1..n).filter(|&a| is_unit[a as usize]).map(|a| ring.pow(a, all / p_part(all, q)));
        for _ in 0..exponent {
            let mut new =
                of_sylow.clone().find(|&a| !is_member[a as usize]).expect("q divides the index");
            while !is_member[ring.pow(new, q) as usize] {
                new = ring.pow(new, q);
            }
            let powers = ring.powers(new).take(q as usize);
            members = powers.flat_map(|x| members.iter().map(move |&y| ring.mul(x, y))).collect();
            members.iter().for_each(|&member| is_member[member as usize] = true);
        }
    }
    members
}

impl Cosets {
    pub fn new(n: u64, count: usize) -> Self {
        let ring = Modulus::new(n);
        let is_unit = units(n);
        let subgroup = if count == 1 {
            (1..n).filter(|&a| is_unit[a as usize]).collect()
        } else {
            subgroup(n, totient(n) / count as u64, &is_unit)
        };
        let mut of = vec![NO_COSET; n as usize];
        let mut representatives = Vec::new();
        for a in (1..n).filter(|&a| is_unit[a as usize]) {
            if of[a as usize] == NO_COSET {
                subgroup
                    .iter()
                    .for_each(|&h| of[ring.mul(a, h) as usize] = representatives.len() as u32);
                representatives.push(a);
            }
        }
        Self { subgroup, count, of, representatives }
    }
}

/// The orbit of one j. That of j + n/2 has the opposite trace and period, so it needs no term.
struct Term {
    /// The order of its stabiliser.
    weight: u64,
    /// For each coset a, the orbits of aj and of −aj.
    moved: Vec<u32>,
    mirrored: Vec<u32>,
}

/// The orbits of H on all the residues.
pub struct Descent {
    /// That of each j below n/2.
    orbit_of: Vec<u32>,
    /// For each orbit, that of j + n/2.
    opposite: Vec<u32>,
    terms: Vec<Term>,
}

impl Descent {
    pub fn new(cosets: &Cosets) -> Self {
        let n = cosets.of.len();
        let ring = Modulus::new(n as u64);
        let mut orbit_of = vec![NO_COSET; n];
        let mut firsts = Vec::new();
        let mut weights = Vec::new();
        for j in 0..n as u64 {
            if orbit_of[j as usize] == NO_COSET {
                let images = cosets.subgroup.iter().map(|&h| ring.mul(j, h));
                images.clone().for_each(|image| orbit_of[image as usize] = firsts.len() as u32);
                weights.push(images.filter(|&image| image == j).count() as u64);
                firsts.push(j);
            }
        }
        let opposite: Vec<u32> =
            firsts.iter().map(|&j| orbit_of[(j as usize + n / 2) % n]).collect();
        let conjugates = |j: u64| {
            cosets.representatives.iter().map(|&a| orbit_of[ring.mul(a, j) as usize]).collect()
        };
        let term = |orbit: usize| Term {
            weight: weights[orbit],
            moved: conjugates(firsts[orbit]),
            mirrored: conjugates(ring.neg(firsts[orbit])),
        };
        let terms =
            (0..firsts.len()).filter(|&orbit| orbit < opposite[orbit] as usize).map(term).collect();
        orbit_of.truncate(n / 2);
        Self { orbit_of, opposite, terms }
    }

    /// The tⱼ of the terms modulo a prime, given ζ and the conjugates of β there.
    pub fn traces(&self, field: Montgomery64, zeta: u64, conjugates: &[u64]) -> Vec<u64> {
        let mut sums = vec![field.zero(); self.opposite.len()];
        for (&orbit, power) in self.orbit_of.iter().zip(field.powers(zeta)) {
            sums[orbit as usize] = field.add(sums[orbit as usize], power);
        }
        let period = |orbit: u32| {
            field.sub(sums[orbit as usize], sums[self.opposite[orbit as usize] as usize])
        };
        let trace = |term: &Term| {
            let products = conjugates
                .iter()
                .zip(&term.mirrored)
                .map(|(&x, &orbit)| field.mul(x, period(orbit)));
            let sum = products.fold(field.zero(), |sum, product| field.add(sum, product));
            field.integer(field.mul(sum, field.element(term.weight.into())))
        };
        self.terms.iter().map(trace).collect()
    }
}

/// The norm of (n/2)·β, modulo each of some primes ≡ 1 mod n.
pub struct Norms<'a> {
    pub descent: &'a Descent,
    pub traces: &'a [Digits],
    pub primes: &'a [u64],
}

impl Kernel for Norms<'_> {
    type Output = Vec<u64>;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> Vec<u64> {
        let Descent { orbit_of, opposite, terms } = self.descent;
        let mut norms = Vec::new();
        for primes in self.primes.chunks(LANES) {
            crate::budget::spend(primes.len() as u64 * (orbit_of.len() + terms.len()) as u64);
            let ring = Lanes::<B, K>::new(backend, &spread(primes, |&r| r));
            let zero = ring.splat(0);
            let zeta = ring.root_of_unity(2 * orbit_of.len() as u64);
            let mut sums = vec![zero; opposite.len()];
            let mut power = ring.one();
            for &orbit in orbit_of {
                sums[orbit as usize] = ring.add(sums[orbit as usize], power);
                power = ring.mul(power, zeta);
            }
            let mut periods = Vec::with_capacity(sums.len());
            for (&sum, &other) in sums.iter().zip(opposite) {
                periods.push(ring.sub(sum, sums[other as usize]));
            }
            let base = ring.splat(1 << DIGIT_BITS);
            let mut conjugates = vec![zero; terms[0].moved.len()];
            for (term, trace) in terms.iter().zip(self.traces) {
                let mut value = zero;
                for &digit in &trace.digits {
                    value = ring.add(ring.mul(value, base), ring.splat(digit));
                }
                if trace.is_negative {
                    value = ring.sub(zero, value);
                }
                for (conjugate, &orbit) in conjugates.iter_mut().zip(&term.moved) {
                    *conjugate = ring.add(*conjugate, ring.mul(value, periods[orbit as usize]));
                }
            }
            let mut norm = ring.one();
            for conjugate in conjugates {
                norm = ring.mul(norm, conjugate);
            }
            norms.extend(&ring.integers(norm)[..primes.len()]);
        }
        norms
    }
}
