//! The self-initialising quadratic sieve, with one large prime (Contini, 1997).
//!
//! For b² ≡ kn mod a, the values ((ax + b)² − kn)/a are small. With a a product of s primes, the
//! 2^(s−1) choices of b follow one from another by a change of sign, and so do the roots of the
//! sieve.

use super::squares::{self, Relation};
use crate::arith::primes::primes_in;
use crate::arith::{Modulus, Residues};
use rug::Integer;
use std::collections::{HashMap, HashSet};

/// x runs from −HALF to HALF.
const HALF: u32 = 1 << 15;
/// Smaller primes are not sieved.
const LEAST_SIEVED: u32 = 30;
/// The largest cofactor that is kept, as a multiple of the largest member. It is kept since it may well come again.
const LARGE_PRIME_FACTOR: u64 = 100;
/// What the threshold allows for the large prime and for the small primes that are not sieved.
const SLACK_BITS: u32 = 21;
/// Each spare relation halves the chance that no square splits n.
const SPARE_RELATIONS: usize = 60;
/// Far more families of polynomials than 60 digits need; it only ends a failed search.
const FAMILY_LIMIT: u32 = 1_000_000;

/// A prime of the factor base, with a square root of kn and the two places where it divides.
struct Member {
    p: u32,
    root: u32,
    log: u8,
    places: [u32; 2],
}

/// The k that makes small primes divide the values most often (Knuth and Schroeppel).
fn multiplier(n: &Integer) -> u32 {
    let score = |k: u32| {
        let product = Integer::from(n * k);
        let of_two = [2.0, 0.5, 1.0, 0.5][product.mod_u(8) as usize / 2] * std::f64::consts::LN_2;
        let of_prime =
            |p: u64| f64::from(product.kronecker(&p.into()) + 1) * (p as f64).ln() / (p - 1) as f64;
        of_two + primes_in(3..500).iter().map(|p| of_prime(p.get())).sum::<f64>()
            - f64::from(k).ln() / 2.0
    };
    [1, 3, 5, 7, 11, 13, 15, 17, 19, 21, 23, 29, 31, 33, 35, 37, 39, 41, 43]
        .into_iter()
        .max_by(|&a, &b| score(a).total_cmp(&score(b)))
        .unwrap_or(1)
}

struct Sieve {
    product: Integer,
    members: Vec<Member>,
    relations: Vec<Relation>,
    /// The relations with one large prime, by that prime.
    partial: HashMap<u64, Relation>,
    cells: Vec<u8>,
}

impl Sieve {
    /// The indices of some members whose product is near √(2kn)/HALF.
    fn choose(&self, random: &mut fastrand::Rng) -> Vec<usize> {
        let mut left = (2.0 * self.product.to_f64()).sqrt() / f64::from(HALF);
        let typical = f64::from(self.members[self.members.len() / 2].p.min(2000));
        let count = (left.ln() / typical.ln()).ceil().max(2.0) as usize;
        let mut chosen = Vec::new();
        while chosen.len() < count {
            let wanted = left.powf(1.0 / (count - chosen.len()) as f64);
            let near = self.members.partition_point(|member| f64::from(member.p) < wanted);
            let reach = if chosen.len() + 1 == count { 4 } else { 30 };
            let index = random.usize(
                near.saturating_sub(reach).max(2)..(near + reach + count).min(self.members.len()),
            );
            if !chosen.contains(&index) && self.members[index].root != 0 {
                left /= f64::from(self.members[index].p);
                chosen.push(index);
            }
        }
        chosen.sort_unstable();
        chosen
    }

    /// Factors the value at one place of the sieve, and keeps it if it is smooth enough.
    fn examine(&mut self, a: &Integer, b: &Integer, chosen: &[usize], place: u32) {
        let x = Integer::from(a * (i64::from(place) - i64::from(HALF))) + b;
        let mut value = (Integer::from(&x * &x) - &self.product).div_exact(a);
        let mut indices: Vec<u32> =
            chosen.iter().map(|&index| index as u32 + 1).chain((value < 0).then_some(0)).collect();
        value.abs_mut();
        for (index, member) in (1..).zip(&self.members) {
            let is_unsieved = member.p < LEAST_SIEVED || member.places[0] == u32::MAX;
            while (is_unsieved || member.places.contains(&(place % member.p)))
                && value != 0
                && value.is_divisible_u(member.p)
            {
                value.div_exact_u_mut(member.p);
                indices.push(index);
            }
        }
        let relation = Relation { x, cofactor: 1, indices };
        let largest = u64::from(self.members[self.members.len() - 1].p);
        match value.to_u64().filter(|&rest| rest < LARGE_PRIME_FACTOR * largest) {
            Some(1) => self.relations.push(relation),
            Some(large) => match self.partial.get(&large) {
                Some(other) => self.relations.push(Relation {
                    x: relation.x * &other.x,
                    cofactor: large,
                    indices: [&relation.indices[..], &other.indices].concat(),
                }),
                None => _ = self.partial.insert(large, relation),
            },
            None => {}
        }
    }

    fn sieve(&mut self, a: &Integer, b: &Integer, chosen: &[usize]) {
        // A cell passes 127 when what is left of its value may be a large prime.
        let largest = self.members[self.members.len() - 1].p;
        let needed = (self.product.significant_bits() / 2 + HALF.ilog2())
            .saturating_sub(largest.ilog2() + SLACK_BITS)
            .max(10);
        self.cells.fill(128 - needed as u8);
        for member in
            self.members.iter().filter(|member| member.p >= LEAST_SIEVED && member.root != 0)
        {
            for mut place in member.places.map(|place| place as usize) {
                while let Some(cell) = self.cells.get_mut(place) {
                    *cell = cell.wrapping_add(member.log);
                    place = place.wrapping_add(member.p as usize);
                }
            }
        }
        for start in (0..self.cells.len()).step_by(64) {
            if self.cells[start..start + 64].iter().fold(0, |all, cell| all | cell) >= 128 {
                for place in start..start + 64 {
                    if self.cells[place] >= 128 {
                        self.examine(a, b, chosen, place as u32);
                    }
                }
            }
        }
    }

    /// Sieves all the polynomials of one a.
    fn family(&mut self, chosen: &[usize]) {
        crate::budget::spend(100_000 << chosen.len());
        let a: Integer = chosen.iter().map(|&index| Integer::from(self.members[index].p)).product();
        let part = |&index: &usize| {
            let member = &self.members[index];
            let rest = Integer::from(&a / self.members[index].p);
            let ring = Modulus::new(member.p.into());
            let scale = ring.mul(member.root.into(), ring.inv(rest.mod_u(member.p).into()));
            rest * scale
        };
        let parts: Vec<Integer> = chosen.iter().map(part).collect();
        let mut b: Integer = parts.iter().sum();
        let mut shifts = vec![Vec::new(); parts.len()];
        for member in &mut self.members {
            let ring = Modulus::new(member.p.into());
            let divides = a.is_divisible_u(member.p);
            let inverse = if divides { 0 } else { ring.inv(a.mod_u(member.p).into()) };
            let place = |root: u64| {
                ring.add(
                    ring.mul(ring.sub(root, b.mod_u(member.p).into()), inverse),
                    ring.reduce(HALF.into()),
                ) as u32
            };
            member.places = if divides {
                [u32::MAX; 2]
            } else {
                [member.root.into(), ring.neg(member.root.into())].map(place)
            };
            for (shift, part) in shifts.iter_mut().zip(&parts) {
                shift.push(ring.mul(2 * u64::from(part.mod_u(member.p)), inverse) as u32);
            }
        }
        for step in 1u32..=1 << (parts.len() - 1) {
            self.sieve(&a, &b, chosen);
            // Gray's code changes the sign of one part.
            let index = step.trailing_zeros() as usize;
            let is_taken = (step >> step.trailing_zeros()) % 4 == 1;
            b += parts[index].clone() * if is_taken { -2 } else { 2 };
            for (member, &shift) in
                self.members.iter_mut().zip(&shifts[index]).filter(|(_, shift)| **shift != 0)
            {
                let shift = if is_taken { shift } else { member.p - shift };
                member.places = member
                    .places
                    .map(|place| (place + shift).min((place + shift).wrapping_sub(member.p)));
            }
        }
    }
}

/// A proper divisor of n, a composite of 64 to 200 bits that is no power and has no factor below
/// 2¹⁷.
pub(super) fn split(n: &Integer) -> Option<Integer> {
    let product = Integer::from(n * multiplier(n));
    let size = (30.0 * 1.0255f64.powi(n.significant_bits() as i32)) as usize;
    let member = |p: u64| {
        let root =
            if p == 2 { Some(1) } else { Modulus::new(p).sqrt(product.mod_u(p as u32).into()) };
        Some(Member {
            p: p as u32,
            root: root? as u32,
            log: (p as f64).log2().round() as u8,
            places: [0; 2],
        })
    };
    let members: Vec<Member> =
        primes_in(2..1 << 17).iter().filter_map(|p| member(p.get())).take(size).collect();
    let base: Vec<i64> =
        [-1].into_iter().chain(members.iter().map(|member| member.p.into())).collect();
    let mut sieve = Sieve {
        product,
        members,
        relations: Vec::new(),
        partial: HashMap::new(),
        cells: vec![0; 2 * HALF as usize],
    };
    let mut random = fastrand::Rng::with_seed(1);
    let mut used = HashSet::new();
    for _ in 0..FAMILY_LIMIT {
        let chosen = sieve.choose(&mut random);
        if used.insert(chosen.clone()) {
            sieve.family(&chosen);
        }
        if sieve.relations.len() > base.len() + SPARE_RELATIONS {
            return squares::divisor(n, &base, &sieve.relations);
        }
    }
    None
}
