//! The genus group: the quotient of the class group that belongs to abelian fields.
//!
//! The largest abelian field that is unramified over ours is fixed by the elements of H that are 1
//! at all primes but one, and by −1 if the field is real.

use super::galois::Galois;
use crate::arith::groups::Partition;
use crate::arith::primes::p_part;
use crate::arith::{Modulus, Residues};

/// The p-part of the genus group.
pub fn genus_group(field: &Galois, p: u64) -> Partition {
    let f = field.modulus;
    let ring = Modulus::new(field.modulus);
    let mut members = vec![1];
    let mut is_member = vec![false; f as usize];
    is_member[1] = true;
    let mut adjoin = |h: u64| {
        let mut next = if is_member[h as usize] { members.len() } else { 0 };
        while let Some(product) = members.get(next).map(|&member| ring.mul(member, h)) {
            if !std::mem::replace(&mut is_member[product as usize], true) {
                members.push(product);
            }
            next += 1;
        }
        members.len() as u64
    };
    for power in field.prime_powers() {
        field
            .subgroup
            .iter()
            .filter(|&&h| (h - 1).is_multiple_of(f / power))
            .for_each(|&h| _ = adjoin(h));
    }
    let fixing = adjoin(if field.conjugation() == 0 { f - 1 } else { 1 });
    // The orders of the subgroups of pᵏ-th powers, from the smallest up.
    let top = p_part(field.subgroup.len() as u64 / fixing, p).ilog(p);
    let mut lengths = Vec::new();
    for k in (0..=top).rev() {
        let order =
            field.subgroup.iter().map(|&h| adjoin(ring.pow(h, p.pow(k)))).max().unwrap_or(fixing);
        lengths.insert(0, p_part(order / fixing, p).ilog(p));
    }
    Partition::from_lengths(&lengths)
}
