//! What a certificate of relations shows beside the class group. Once it has passed, its S-units are all the S-units,
//! and so they give the regulator, the narrow class group and the class of any prime.

use super::order::{Matrix, Order};
use super::places::Places;
use super::{Checker, lattice};
use crate::arith::interval::Enclosure;
use crate::arith::parallel;
use crate::arith::primes::is_prime;
use crate::class_groups::certificate::{Certificate, PrimeOrder};
use crate::fields::AbelianField;
use crate::fields::ring::Ring;
use crate::{Error, Result, require};
use rug::{Integer, ops::Pow};

/// A sign needs only a few correct bits.
const SIGN_BITS: u32 = 32;

pub struct SUnitGroup<'a> {
    facts: Ring,
    order: Order,
    certificate: &'a Certificate,
    numbers: Matrix,
    /// The valuations of the basis of the S-units.
    valuations: Matrix,
}

impl<'a> SUnitGroup<'a> {
    /// The certificate must have passed [`check`](super::check).
    pub fn of_field(field: &AbelianField, certificate: &'a Certificate) -> Result<Self> {
        Self::new(Ring::new(field)?, Order::new(field, &certificate.table)?, certificate)
    }

    /// The same after [`check_quadratic`](super::check_quadratic).
    pub fn of_discriminant(d: i128, certificate: &'a Certificate) -> Result<Self> {
        Self::new(Ring::quadratic(d)?, Order::quadratic(d, &certificate.table)?, certificate)
    }

    fn new(facts: Ring, order: Order, certificate: &'a Certificate) -> Result<Self> {
        let numbers: Matrix =
            certificate.numbers.iter().map(|x| order.number(x)).collect::<Result<_>>()?;
        let checker = Checker::new(&facts, &order, certificate)?;
        let of_numbers = parallel::try_map(&numbers, |x| checker.base.valuations(x))?;
        let valuations = checker.of_units(&of_numbers);
        Ok(Self { facts, order, certificate, numbers, valuations })
    }

    fn checker(&self) -> Result<Checker<'_>> {
        Checker::new(&self.facts, &self.order, self.certificate)
    }

    fn class_group(&self) -> Vec<Integer> {
        self.certificate.factors.iter().map(|factor| factor.0.clone()).collect()
    }

    fn class_number(&self) -> Integer {
        self.class_group().into_iter().product()
    }

    /// The volume of the S-units is hR.
    pub fn regulator(&self, digits: u32) -> Result<String> {
        let checker = self.checker()?;
        let reciprocal = Enclosure::exact((Integer::from(1), self.class_number()));
        Enclosure::digits_of(digits, |bits| {
            let volume = checker.volume(&self.numbers, &self.valuations, bits)?;
            Ok(volume.enclosure().map(|volume| volume.times(&reciprocal)))
        })
    }

    /// The products of S with a sign at each real place, modulo the S-units.
    pub fn narrow_group(&self) -> Result<Vec<Integer>> {
        if !self.facts.is_real() {
            return Ok(self.class_group());
        }
        let places = Places::new(&self.order, true, SIGN_BITS)?;
        let signs = parallel::try_map(&self.numbers, |x| places.signs(x))?;
        let mut rows = self.valuations.clone();
        for (row, of_unit) in rows.iter_mut().zip(self.checker()?.of_units(&signs)) {
            row.extend(of_unit.iter().map(|sign| Integer::from(sign.is_odd())));
        }
        let first = self.certificate.poles.len();
        let width = first + self.order.degree;
        rows.push((0..width).map(|column| Integer::from(column >= first)).collect());
        for place in first..width {
            rows.push((0..width).map(|column| Integer::from(column == place) * 2).collect());
        }
        lattice::classes(&rows, width)
    }

    pub fn signature_rank(&self) -> Result<u64> {
        if !self.facts.is_real() {
            return Ok(0);
        }
        let narrow_order: Integer = self.narrow_group()?.into_iter().product();
        let missing = (narrow_order / self.class_number()).significant_bits() - 1;
        Ok(self.order.degree as u64 - u64::from(missing))
    }

    /// The order of a class is the factor by which its ideal, as one more relation, makes the group smaller.
    pub fn check_orders(&self, primes: &[PrimeOrder]) -> Result<()> {
        let base = self.checker()?.base;
        parallel::try_each(primes, |PrimeOrder { prime, order, number }| {
            require!(is_prime(*prime), Check, "{prime} is no prime");
            let degree = self.facts.splitting(*prime).degree;
            let mut row = vec![Integer::new(); self.certificate.poles.len()];
            if let Some(column) = base.primes().position(|p| p == *prime) {
                row[column] = 1.into();
            } else if degree as usize != self.order.degree {
                let number = number.as_ref();
                let number =
                    number.ok_or_else(|| Error::Check(format!("{prime} has no witness")))?;
                let norm = Integer::from(*prime).pow(degree);
                row = base.valuations_beside(&self.order.number(number)?, &norm)?;
            }
            let width = row.len();
            let rows = [&self.valuations[..], &[row]].concat();
            let rest: Integer = lattice::classes(&rows, width)?.into_iter().product();
            require!(rest * &order.0 == self.class_number(), Check, "{prime} has another order");
            Ok(())
        })
    }
}
