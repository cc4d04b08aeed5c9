//! The S-units of one cyclic subfield over Z_p: its units, and the few relations that present its p-class group.

use crate::arith::elimination::{combination, echelon};
use crate::arith::groups::Partition;
use crate::arith::remainders::residue;
use crate::arith::{Modulus, Residues};
use crate::class_groups::certificate::Power;
use crate::class_groups::relations::s_units::{SUnits, Valued};
use crate::{Result, require};

/// A product of the numbers of the S-units, and perhaps of one witness.
#[derive(Clone)]
pub struct Product {
    /// Its valuations at the primes of S that generate the p-class group. At the other primes of S it has none.
    pub classes: Vec<u64>,
    /// The exponents of the numbers of the S-units.
    pub exponents: Vec<u64>,
}

/// A product that takes one prime of S out of any other. Its valuations are followed by its exponents.
struct Eliminator {
    column: usize,
    /// Its valuation at the column is −1.
    row: Vec<u64>,
}

pub struct Local {
    ring: Modulus,
    prime_count: usize,
    number_count: usize,
    eliminators: Vec<Eliminator>,
    /// The primes of S that remain.
    class_columns: Vec<usize>,
    /// One relation for each of them.
    pub relations: Vec<Product>,
    /// A basis of the units. Their exponents are right modulo the size of the ring over the exponent of the p-class group.
    pub units: Vec<Product>,
}

impl Local {
    /// `ring` is Z/pᵏ, where pᵏ is larger than the exponent of the p-class group.
    pub fn new(s_units: &SUnits, p: u64, ring: Modulus) -> Result<Self> {
        let prime_count = s_units.prime_count();
        let number_count = s_units.numbers.len();
        let signed = |valued: &Valued| -> Vec<u64> {
            valued.valuations.iter().map(|&v| ring.signed(v.into())).collect()
        };
        let valuations: Vec<Vec<u64>> = s_units.numbers.iter().map(signed).collect();
        let row = |powers: &Vec<Power>| {
            let mut exponents = vec![0; number_count];
            for power in powers {
                exponents[power.number] = residue(&power.exponent.0, ring.get());
            }
            [combination(&exponents, &valuations, ring), exponents].concat()
        };
        let reduced = echelon(s_units.basis.iter().map(row).collect(), prime_count, p, ring);
        let presented = Partition::new(reduced.pivots.iter().map(|pivot| pivot.valuation));
        require!(
            reduced.pivots.len() == prime_count
                && presented == Partition::of_orders(&s_units.class_group.factors, p)
                && reduced.cleared.len() + 1 == s_units.ring().places().len(),
            Check,
            "the S-units of a subfield do not give its class group"
        );

        let mut eliminators = Vec::new();
        let mut class_columns: Vec<usize> = (0..prime_count).collect();
        for pivot in reduced.pivots.iter().filter(|pivot| pivot.valuation == 0) {
            let column = pivot.row.iter().position(|x| x % p != 0).expect("a pivot has a unit");
            let scale = ring.neg(ring.inv(pivot.row[column]));
            let row = pivot.row.iter().map(|&x| ring.mul(x, scale)).collect();
            eliminators.push(Eliminator { column, row });
            class_columns.retain(|&other| other != column);
        }
        let mut local = Self {
            ring,
            prime_count,
            number_count,
            eliminators,
            class_columns,
            relations: Vec::new(),
            units: Vec::new(),
        };
        let relations = reduced.pivots.iter().filter(|pivot| pivot.valuation > 0);
        local.relations = relations.map(|pivot| local.product(&pivot.row)).collect();
        local.units = reduced.cleared.iter().map(|row| local.product(row)).collect();
        Ok(local)
    }

    fn product(&self, row: &[u64]) -> Product {
        Product {
            classes: self.class_columns.iter().map(|&column| row[column]).collect(),
            exponents: row[self.prime_count..].to_vec(),
        }
    }

    /// The rank of the p-class group.
    pub fn rank(&self) -> usize {
        self.class_columns.len()
    }

    /// A witness times the S-units that leave only the remaining primes of S in its ideal.
    pub fn reduce(&self, witness: &Valued) -> Product {
        let ring = self.ring;
        let mut row: Vec<u64> = witness.valuations.iter().map(|&v| ring.signed(v.into())).collect();
        row.resize(self.prime_count + self.number_count, 0);
        crate::budget::spend((self.eliminators.len() * row.len()) as u64);
        for eliminator in &self.eliminators {
            let valuation = row[eliminator.column];
            if valuation != 0 {
                ring.accumulate(&mut row, valuation, &eliminator.row);
            }
        }
        self.product(&row)
    }
}
