//! The kernel of the sieve: all the polynomials ax² + bx + c of discriminant D with one leading coefficient.
//!
//! The integer (2ax + b + √D)/2 has the norm a·(ax² + bx + c). If a is a product of s primes, then b is a sum
//! of s terms, whose signs give 2^(s−1) polynomials. Gray's code changes one sign at a time, and that moves
//! the roots of the polynomial by a known shift.

use super::base::{FactorBase, log2};
use super::{PrimePower, Relation};
use crate::arith::lanes::{Backend, Kernel};
use crate::arith::{Modulus, Residues};
use crate::budget;
use rug::Integer;

/// A cell that reaches this is examined. It starts lower by the bits that the sieve must find.
const THRESHOLD: u8 = 128;
/// The cells past the end, which take the steps that overshoot, so that those need no branch.
const SPARE_CELLS: usize = 64;
/// The number of cells, and of primes, that are looked at together, which the compiler turns into vector code.
const CELLS_A_RUN: usize = 128;
const PRIMES_A_RUN: usize = 32;
/// The work of examining a value, beside that for each prime of the base.
const EXAMINING_COST: u64 = 700;

pub struct Family<'a> {
    base: &'a FactorBase,
    /// The places in the base of the primes of a.
    chosen: &'a [usize],
    a: Integer,
    b: Integer,
    /// Twice each term of b, and what it is divided by 2a modulo each prime.
    terms: Vec<Integer>,
    shifts: Vec<Vec<u32>>,
    /// The first two cells whose values each prime divides. The cell i is that of x = i − length/2.
    first_roots: Vec<u32>,
    second_roots: Vec<u32>,
    /// Those of the base, but 0 for the primes of a.
    weights: Vec<u8>,
    cells: Vec<u8>,
    relations: Vec<Relation>,
}

impl<'a> Family<'a> {
    pub fn new(base: &'a FactorBase, chosen: &'a [usize]) -> Self {
        let count = base.primes.len();
        budget::spend(count as u64 * (100 + 12 * chosen.len() as u64));
        let a: Integer = chosen.iter().map(|&place| Integer::from(base.primes[place])).product();
        let term = |&place: &usize| {
            let p = base.primes[place];
            let rest = Integer::from(&a / p);
            let field = Modulus::new(p.into());
            let scale = field.mul(base.roots[place].into(), field.inv(rest.mod_u(p).into()));
            rest * field.centred(scale)
        };
        let halves: Vec<Integer> = chosen.iter().map(term).collect();
        let mut b: Integer = halves.iter().sum();
        if b.is_odd() != base.discriminant.is_odd() {
            b += &a;
        }
        let mut family = Self {
            base,
            chosen,
            a,
            b,
            terms: halves.into_iter().map(|half| half * 2u32).collect(),
            shifts: vec![vec![0; count]; chosen.len()],
            first_roots: vec![0; count],
            second_roots: vec![0; count],
            weights: base.weights.clone(),
            cells: vec![0; base.length as usize + SPARE_CELLS],
            relations: Vec::new(),
        };
        for place in 0..count {
            if base.primes[place] == 2 || chosen.contains(&place) {
                family.weights[place] = 0;
            } else {
                family.set_roots(place);
            }
        }
        family
    }

    /// The roots are (±√D − b)/2a.
    fn set_roots(&mut self, place: usize) {
        let p = self.base.primes[place];
        let field = Modulus::new(p.into());
        let reduced = |x: &Integer| u64::from(x.mod_u(p));
        let inverse = field.inv(field.reduce(2 * reduced(&self.a)));
        let middle = field.reduce((self.base.length / 2).into());
        let centre = field.sub(middle, field.mul(reduced(&self.b), inverse));
        let spread = field.mul(self.base.roots[place].into(), inverse);
        self.first_roots[place] = field.add(centre, spread) as u32;
        self.second_roots[place] = field.sub(centre, spread) as u32;
        for (shifts, term) in self.shifts.iter_mut().zip(&self.terms) {
            shifts[place] = field.mul(reduced(term), inverse) as u32;
        }
    }

    /// Changes the sign of one term of b.
    #[inline(always)]
    fn flip(&mut self, term: usize, was_positive: bool) {
        if was_positive {
            self.b -= &self.terms[term];
        } else {
            self.b += &self.terms[term];
        }
        for roots in [&mut self.first_roots, &mut self.second_roots] {
            for ((root, &shift), &p) in
                roots.iter_mut().zip(&self.shifts[term]).zip(&self.base.primes)
            {
                let step = if was_positive { shift } else { p.wrapping_sub(shift) };
                let sum = root.wrapping_add(step);
                *root = sum.min(sum.wrapping_sub(p));
            }
        }
    }

    /// Adds the weight of each prime to the cells whose values it divides. The loops have the same length for
    /// long runs of primes, so the processor predicts their ends.
    #[inline(always)]
    fn sieve(&mut self) {
        let length = self.base.length as usize;
        let cells = &mut self.cells[..];
        let mut add = |cell: usize, weight: u8| cells[cell] = cells[cell].wrapping_add(weight);
        let roots = self.first_roots.iter().zip(&self.second_roots);
        let members = self.base.primes.iter().zip(&self.weights).zip(roots);
        for ((&p, &weight), (&first, &second)) in members.skip(self.base.first_sieved) {
            let p = p as usize;
            let mut first = first as usize;
            let mut second = second as usize;
            let mut reach = p;
            while reach <= length {
                add(first, weight);
                add(second, weight);
                first = first.wrapping_add(p);
                second = second.wrapping_add(p);
                reach = reach.wrapping_add(p);
            }
            let spare = length | (p % SPARE_CELLS);
            add(first.min(spare), weight);
            add(second.min(spare ^ 1), weight);
        }
    }

    /// The places of the primes that may divide the value of a cell. No other prime of the base does.
    #[inline(always)]
    fn suspects(&self, cell: u32) -> Vec<usize> {
        let FactorBase { primes, inverses, largest_quotients, .. } = self.base;
        let mut suspects = Vec::with_capacity(2 * self.chosen.len() + 8);
        suspects.push(0);
        suspects.extend(self.chosen);
        for start in (0..primes.len()).step_by(PRIMES_A_RUN) {
            let run = start..primes.len().min(start + PRIMES_A_RUN);
            let roots = self.first_roots[run.clone()].iter().zip(&self.second_roots[run.clone()]);
            let tests = inverses[run.clone()].iter().zip(&largest_quotients[run.clone()]);
            let divides = primes[run].iter().zip(roots).zip(tests).map(
                |((&p, (&first, &second)), (&inverse, &largest))| {
                    let quotient =
                        |root: u32| cell.wrapping_add(p).wrapping_sub(root).wrapping_mul(inverse);
                    quotient(first).min(quotient(second)) <= largest
                },
            );
            if divides.clone().fold(false, |any, divides| any | divides) {
                suspects.extend((start..).zip(divides).filter(|pair| pair.1).map(|pair| pair.0));
            }
        }
        suspects.sort_unstable();
        suspects.dedup();
        suspects
    }

    /// Factors the norm at a cell, and keeps it if at most one large prime is left.
    #[inline(always)]
    fn examine(&mut self, cell: u32) {
        let base = self.base;
        budget::spend(EXAMINING_COST + base.primes.len() as u64 / 6);
        let twice_x = 2 * i64::from(cell) - i64::from(base.length);
        let trace = Integer::from(&self.a * twice_x) + &self.b;
        let mut rest = (Integer::from(trace.square_ref()) - &base.discriminant).abs() >> 2u32;
        let mut factors = Vec::with_capacity(2 * self.chosen.len() + 8);
        for place in self.suspects(cell) {
            let prime = base.primes[place];
            let mut exponent = 0;
            while rest.is_divisible_u(prime) {
                rest.div_exact_u_mut(prime);
                exponent += 1;
            }
            if exponent > 0 {
                factors.push(PrimePower { prime, exponent });
            }
        }
        // What is left is below the square of the last prime of the base, so it is 1 or a prime.
        match rest.to_u32().filter(|&rest| rest <= base.largest_large_prime) {
            None => return,
            Some(1) => {}
            Some(prime) => factors.push(PrimePower { prime, exponent: 1 }),
        }
        for factor in &mut factors {
            if trace.mod_u(2 * factor.prime) > factor.prime {
                factor.exponent = -factor.exponent;
            }
        }
        self.relations.push(Relation { trace, factors });
    }

    #[inline(always)]
    fn scan(&mut self) {
        for start in (0..self.base.length as usize).step_by(CELLS_A_RUN) {
            let run = start..start + CELLS_A_RUN;
            if self.cells[run.clone()].iter().fold(0, |all, cell| all | cell) >= THRESHOLD {
                for cell in run {
                    if self.cells[cell] >= THRESHOLD {
                        self.examine(cell as u32);
                    }
                }
            }
        }
    }

    /// The value with which each cell starts.
    fn start(&self) -> u8 {
        let a = self.a.to_f64();
        let at_middle = self.base.discriminant.to_f64().abs() / (4.0 * a);
        let at_end = a * f64::from(self.base.length / 2).powi(2);
        let needed = log2(at_middle.max(at_end / 2.0)) - self.base.allowance;
        THRESHOLD - needed.clamp(1.0, THRESHOLD.into()) as u8
    }
}

impl Kernel for Family<'_> {
    type Output = Vec<Relation>;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(mut self, _: B) -> Vec<Relation> {
        let start = self.start();
        let cost = u64::from(self.base.length) / 2 + 2 * self.base.primes.len() as u64;
        for step in 1u32..=1 << (self.chosen.len() - 1) {
            budget::spend(cost);
            self.cells.fill(start);
            self.sieve();
            self.scan();
            let term = step.trailing_zeros();
            self.flip(term as usize, (step >> term) % 4 == 1);
        }
        self.relations
    }
}
