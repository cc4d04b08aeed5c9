//! That the generators have no relation at a prime p, and that the unit is no p-th power.
//!
//! Take the unit, −1 if p = 2, and the numbers of the generators whose orders p divides. Either failure would
//! make some product of those a p-th power. Their power residue symbols show that none is.

use super::Cycle;
use crate::arith::ideals::{QuadraticRing, prime_root};
use crate::arith::logarithm::residue_symbols;
use crate::arith::primes::{AUXILIARY_LIMIT, one_modulo};
use crate::arith::{Modulus, Residues};
use crate::class_groups::verify::{LARGEST_SYMBOL, SPARE_AUXILIARIES, rank};
use crate::{Error, Result, budget, require};

/// The residues of the numbers at a prime above q, if that has the degree 1 and they are units there.
fn residues(ring: &QuadraticRing, cycles: &[&Cycle], q: u64) -> Option<Vec<u64>> {
    budget::spend(2_000);
    let root = prime_root(&ring.discriminant, q)? % q;
    cycles.iter().map(|cycle| cycle.number.residue(Modulus::new(q), root)).collect()
}

pub fn check(ring: &QuadraticRing, cycles: &[Cycle], unit: Option<&Cycle>, p: u64) -> Result<()> {
    require!(p < LARGEST_SYMBOL, Limit, "two invariant factors share a prime past the limit 2^40");
    let divisible = cycles.iter().filter(|cycle| cycle.order.is_divisible(&p.into()));
    let cycles: Vec<&Cycle> = divisible.chain(unit).collect();
    let wanted = cycles.len() + usize::from(p == 2);
    let mut rows: Vec<Vec<u64>> = Vec::new();
    let with_residues = |q: u64| Some((q, residues(ring, &cycles, q)?));
    let places = one_modulo(p, 3..AUXILIARY_LIMIT).filter_map(with_residues);
    for (q, mut values) in places.take(2 * wanted + SPARE_AUXILIARIES) {
        let field = Modulus::new(q);
        if p == 2 {
            values.push(q - 1);
        }
        if let [only] = values[..] {
            if field.pow(only, (q - 1) / p) != 1 {
                return Ok(());
            }
            continue;
        }
        rows.push(residue_symbols(field, field.root_of_unity(p, &[p]), &values, p, p)?);
        if rows.len() >= wanted && rank(rows.clone(), p) == wanted {
            return Ok(());
        }
    }
    Err(Error::Check(format!("the generators and the unit are not saturated at {p}")))
}
