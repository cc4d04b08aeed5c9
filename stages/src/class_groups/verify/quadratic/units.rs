//! What a certificate of a real field shows beside the class group: the fundamental unit, and the narrow group.

use super::Cycle;
use crate::arith::ideals::{Compact, QuadraticRing};
use crate::arith::interval::Enclosure;
use crate::arith::lattice::quotient;
use crate::class_groups::certificate::QuadraticCertificate;
use crate::{Error, Result};
use rug::Integer;

pub struct RealUnits {
    pub ring: QuadraticRing,
    /// The fundamental unit of positive distance, up to its sign.
    pub unit: Compact,
    /// The invariant factors of the narrow class group.
    pub narrow: Vec<Integer>,
}

impl RealUnits {
    /// The certificate must have passed [`check`](super::check).
    pub fn new(discriminant: &Integer, certificate: &QuadraticCertificate) -> Result<Self> {
        let ring = QuadraticRing::new(discriminant);
        let regulator = certificate.regulator.as_ref();
        let regulator = regulator.ok_or_else(|| Error::Check("the field is not real".into()))?;
        let unit = Cycle::of_regulator(&ring, &regulator.0)?.number;
        // The last column is the class of the principal ideals whose generators have a negative norm.
        let last = certificate.generators.len();
        let row_with = |sign: u32| {
            let mut row = vec![Integer::new(); last];
            row.push(sign.into());
            row
        };
        let mut rows = vec![row_with(if ring.has_negative_norm(&unit) { 1 } else { 2 })];
        for (place, generator) in certificate.generators.iter().enumerate() {
            let cycle = Cycle::of_generator(&ring, generator)?;
            let mut row = row_with(ring.has_negative_norm(&cycle.number).into());
            row[place] = cycle.order;
            rows.push(row);
        }
        let narrow = quotient(rows, last + 1).expect("no entry of the diagonal is 0");
        Ok(Self { ring, unit, narrow })
    }

    pub fn regulator(&self, digits: u32) -> Result<String> {
        Enclosure::digits_of(digits, |bits| Ok(self.ring.close_distance(&self.unit, bits)))
    }

    pub fn signature_rank(&self) -> u64 {
        if self.ring.has_negative_norm(&self.unit) { 2 } else { 1 }
    }
}
