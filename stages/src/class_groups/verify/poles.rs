//! The primes of a base, each given by a number with one pole, and the valuations at them.

use super::order::{Matrix, Order, apply};
use super::{LARGEST_END, rank, reduced};
use crate::arith::primes::is_prime;
use crate::arith::remainders::residue;
use crate::class_groups::certificate::Witness;
use crate::fields::ring::{Ring, Splitting};
use crate::{Result, require};
use rug::Integer;
use std::collections::BTreeMap;

pub struct Poles<'a> {
    order: &'a Order,
    /// For each rational prime, the products with the τ of each prime above it.
    by_prime: BTreeMap<u64, Vec<Matrix>>,
}

impl<'a> Poles<'a> {
    /// The numbers that τ takes into (p) form an ideal, whose index is p to the rank of τ. So rank f
    /// means one simple pole, and rank fg for the sum means that the g poles differ.
    pub fn new(facts: &Ring, order: &'a Order, poles: &[Witness]) -> Result<Self> {
        let mut given: BTreeMap<u64, Matrix> = BTreeMap::new();
        for pole in poles {
            given.entry(pole.prime).or_default().push(order.number(&pole.number)?);
        }
        let mut by_prime = BTreeMap::new();
        for (p, numbers) in given {
            require!(p < LARGEST_END && is_prime(p), Check, "{p} is no prime of a base");
            let Splitting { degree, count, .. } = facts.splitting(p);
            let sum = apply(&vec![1.into(); numbers.len()], &numbers);
            let multiples: Vec<Matrix> = numbers.iter().map(|x| order.multiples(x)).collect();
            require!(
                numbers.len() == count as usize
                    && multiples.iter().all(|rows| rank(reduced(rows, p), p) == degree as usize)
                    && rank(reduced(&order.multiples(&sum), p), p) == (degree * count) as usize,
                Check,
                "the primes above {p} are not all in the base"
            );
            by_prime.insert(p, multiples);
        }
        require!(!by_prime.is_empty(), Check, "the base is empty");
        Ok(Self { order, by_prime })
    }

    pub fn contains(&self, p: u64) -> bool {
        self.by_prime.contains_key(&p)
    }

    /// The rational prime under each of its primes, in the order of the valuations.
    pub fn primes(&self) -> impl Iterator<Item = u64> {
        self.by_prime.iter().flat_map(|(&p, poles)| poles.iter().map(move |_| p))
    }

    fn without_base(&self, norm: Integer) -> Integer {
        self.by_prime.keys().fold(norm, |rest, &p| rest.remove_factor(&p.into()).0)
    }

    /// The norm without the primes of the base.
    pub fn foreign_norm(&self, x: &[Integer]) -> Integer {
        self.without_base(self.order.norm(x))
    }

    /// The valuations of a number that has no other primes.
    pub fn valuations(&self, x: &[Integer]) -> Result<Vec<Integer>> {
        self.valuations_beside(x, &1.into())
    }

    /// Those of a number whose other primes have a given norm: how often it can be multiplied by each τ/p.
    pub fn valuations_beside(&self, x: &[Integer], foreign: &Integer) -> Result<Vec<Integer>> {
        let norm = self.order.norm(x);
        require!(
            self.without_base(norm.clone()) == *foreign,
            Check,
            "a relation has a prime outside the base"
        );
        let mut valuations = Vec::new();
        for (&p, poles) in &self.by_prime {
            if residue(&norm, p) != 0 {
                valuations.extend(poles.iter().map(|_| Integer::new()));
                continue;
            }
            for pole in poles {
                let divided = |y: &Vec<Integer>| {
                    let product = apply(y, pole);
                    let is_whole = product.iter().all(|c| residue(c, p) == 0);
                    is_whole.then(|| product.into_iter().map(|c| c / p).collect())
                };
                let quotients = std::iter::successors(Some(x.to_vec()), divided);
                valuations.push((quotients.count() - 1).into());
            }
        }
        Ok(valuations)
    }
}
