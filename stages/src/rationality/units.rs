//! Real fields of small degree whose units are short, where a prime costs only a few powers.
//!
//! Let the odd p divide neither the conductor nor h. The field is p-rational exactly when the Fermat quotients
//! (εᵖ/σε − 1)/p of its fundamental units are independent modulo p, where σ is the Frobenius of p.

use crate::arith::elimination::{combination, elementary_divisors};
use crate::arith::powers::positive_power;
use crate::arith::remainders::residue;
use crate::arith::{Modulus, Prime, Residues};
use crate::class_groups::explicit::units::{WrittenUnits, written_with_inverses};
use crate::fields::AbelianField;
use crate::fields::ring::{Number, Ring};
use crate::{Result, budget};
use rug::Integer;

/// Below this, the square of a prime is a word.
const PRIME_END: u64 = 1 << 31;

pub(super) struct ShortUnits {
    ring: Ring,
    found: WrittenUnits,
}

impl ShortUnits {
    pub fn new(field: &AbelianField) -> Result<Self> {
        let found = written_with_inverses(field)?;
        Ok(Self { ring: Ring::new(field)?, found })
    }

    /// Whether the test applies at p, and the field passes it.
    pub fn show_rational(&self, prime: Prime) -> bool {
        let p = prime.get();
        let divides = |n: &Integer| residue(n, p) == 0;
        if p == 2
            || p >= PRIME_END
            || divides(&self.ring.discriminant)
            || divides(&self.found.class_number)
        {
            return false;
        }
        let n = self.ring.degree;
        budget::spend(4 * n.pow(4) as u64 * u64::from(p.ilog2()));
        let square = Modulus::new(p * p);
        let reduced =
            |number: &Number| number.iter().map(|&c| square.signed(c)).collect::<Vec<u64>>();
        let table: Vec<Vec<u64>> = self.ring.table.iter().flatten().map(reduced).collect();
        let times = |x: &[u64], y: &[u64]| {
            let mut coefficients = Vec::with_capacity(table.len());
            for i in 0..n {
                coefficients.extend(
                    (0..i).map(|j| square.add(square.mul(x[i], y[j]), square.mul(x[j], y[i]))),
                );
                coefficients.push(square.mul(x[i], y[i]));
            }
            combination(&coefficients, &table, square)
        };
        let frobenius: Vec<Vec<u64>> =
            self.ring.actions[self.ring.automorphism(p)].iter().map(reduced).collect();
        let one = reduced(&self.ring.one);
        let mut quotients = Vec::new();
        for pair in &self.found.pairs {
            let [unit, inverse] =
                pair.each_ref().map(|x| x.iter().map(|c| residue(c, p * p)).collect::<Vec<u64>>());
            let power = positive_power(&unit, p.into(), |x, y| times(x, y));
            let ratio = times(&power, &combination(&inverse, &frobenius, square));
            quotients.push(ratio.iter().zip(&one).map(|(&x, &y)| square.sub(x, y) / p).collect());
        }
        elementary_divisors(quotients, p, Modulus::new(p)).len() == n - 1
    }
}
