//! The questions about units, narrow groups, the classes of primes, and quadratic orders.

use super::answer::Answer;
use super::questions::or_open;
use super::{ClassGroup, Context, claims};
use crate::arith::Prime;
use crate::class_groups::Whole;
use crate::class_groups::certificate::{FurtherClaims, Long};
use crate::class_groups::explicit::ideals::{self, Generators, IdealClass, PrimeAbove};
use crate::class_groups::explicit::proof;
use crate::class_groups::explicit::units::{self, Fundamental, Units};
use crate::class_groups::method::NumberField;
use crate::class_groups::quadratic::orders;
use crate::class_groups::saved::Certificate;
use crate::class_groups::session::Session;
use crate::fields::AbelianField;
use crate::{Hypotheses, Result, require};
use rug::Integer;

/// Checks a certificate, and adds it to an answer with whatever it assumes.
fn certified<T>(mut answer: Answer<T>, certificate: Certificate) -> Result<Answer<T>> {
    for claim in claims::check(&certificate)? {
        answer.rests_on = answer.rests_on.and(claim.rests_on);
    }
    answer.certificates.push(certificate);
    Ok(answer)
}

/// The same for some claims of a field, if the session proves.
fn with_claims<T>(
    answer: Answer<T>,
    field: NumberField,
    claims: FurtherClaims,
    session: &Session,
) -> Result<Answer<T>> {
    if !session.proves {
        return Ok(answer);
    }
    let further = Some(claims);
    certified(answer, Certificate { further, ..proof::of_class_group(field, session)? })
}

impl Context {
    /// Runs one such question. None has a choice of methods.
    #[doc(hidden)]
    pub fn explicit<T>(&self, question: impl FnOnce(&Session) -> Result<T>) -> Result<T> {
        require!(
            self.session.forced.is_none(),
            Invalid,
            "units, narrow groups and ideal classes have no choice of methods"
        );
        self.search(|| question(&self.session))
    }

    /// The same where there is no certificate.
    fn uncertified<T>(
        &self,
        what: &str,
        question: impl FnOnce(&Session) -> Result<T>,
    ) -> Result<T> {
        require!(!self.session.proves, Invalid, "{what} have no certificates");
        self.explicit(question)
    }

    /// The regulator to some significant digits, the roots of unity, the signature rank and the index of the circular
    /// units. A certificate shows the regulator and that rank.
    ///
    /// # Errors
    /// If `digits` is outside 1..=10,000, or the field is past the limits of every method.
    pub fn units(&self, field: &AbelianField, digits: u32) -> Result<Answer<Units>> {
        self.units_of(NumberField::Abelian(field), digits)
    }

    /// The same for a field that may be given by its discriminant.
    #[doc(hidden)]
    pub fn units_of(&self, field: NumberField, digits: u32) -> Result<Answer<Units>> {
        or_open(self.explicit(|session| {
            let found = units::units(field, digits, session)?;
            let claims = FurtherClaims {
                regulator: Some(found.regulator.clone()),
                signature_rank: found.signature_rank,
                narrow: found
                    .narrow_class_group
                    .clone()
                    .map(|group| group.into_iter().map(Long).collect()),
                ..FurtherClaims::default()
            };
            let answer = with_claims(Answer::known((), found.rests_on), field, claims, session)?;
            let rests_on = answer.rests_on;
            Ok(answer.map(|()| Units { rests_on, ..found }))
        }))
    }

    /// A basis of the units modulo the roots of unity.
    ///
    /// # Errors
    /// If the field is neither quadratic nor reached by relations, or the options ask for a proof.
    pub fn fundamental_units(&self, field: &AbelianField) -> Result<Answer<Fundamental>> {
        self.fundamental_units_of(NumberField::Abelian(field))
    }

    /// The same for a field that may be given by its discriminant.
    #[doc(hidden)]
    pub fn fundamental_units_of(&self, field: NumberField) -> Result<Answer<Fundamental>> {
        let found = self.uncertified("written units", |session| units::fundamental(field, session));
        or_open(found.map(|found| Answer::known(found.clone(), found.rests_on)))
    }

    /// The narrow class group. That of an imaginary field is the ordinary one, and `h_plus` is always an ordinary
    /// class number.
    ///
    /// # Errors
    /// If the field is past the limits of every method.
    pub fn narrow_class_group(&self, field: &AbelianField) -> Result<Answer<ClassGroup>> {
        self.narrow(NumberField::Abelian(field))
    }

    /// The same for a field that may be given by its discriminant.
    #[doc(hidden)]
    pub fn narrow(&self, field: NumberField) -> Result<Answer<ClassGroup>> {
        if !field.is_real() {
            return self.whole(field, |_, group| group);
        }
        or_open(self.explicit(|session| {
            let whole = units::narrow(field, session)?;
            let mut claims = FurtherClaims::default();
            if whole.open.is_empty() {
                claims.narrow = Some(whole.factors.iter().cloned().map(Long).collect());
            }
            if let Some(order) = &whole.order {
                let missing = Integer::from(order / &whole.plus_order).significant_bits() - 1;
                claims.signature_rank = Some(field.degree() - u64::from(missing));
            }
            let answer = with_claims(Answer::known((), whole.rests_on), field, claims, session)?;
            let rests_on = answer.rests_on;
            Ok(answer.map(|()| ClassGroup::of(&Whole { rests_on, ..whole })))
        }))
    }

    /// Ideals that generate the class group, with the action of the Galois group.
    ///
    /// # Errors
    /// If the field is neither quadratic nor reached by relations, or the options ask for a proof.
    pub fn class_group_generators(&self, field: &AbelianField) -> Result<Answer<Generators>> {
        self.generators_of(NumberField::Abelian(field))
    }

    /// The same for a field that may be given by its discriminant.
    #[doc(hidden)]
    pub fn generators_of(&self, field: NumberField) -> Result<Answer<Generators>> {
        let found =
            self.uncertified("written ideals", |session| ideals::generators(field, session));
        or_open(found.map(|found| Answer::known(found.clone(), found.rests_on)))
    }

    /// The class of one prime above p. A certificate shows its order.
    ///
    /// # Errors
    /// If relations do not reach the field, or the norm of that prime passes 2⁴⁰.
    pub fn ideal_class(&self, field: &AbelianField, p: Prime) -> Result<Answer<IdealClass>> {
        let answer = self.primes_above(NumberField::Abelian(field), &[p])?;
        let Answer { value, rests_on, method, certificates, obstacle } = answer;
        let value = value.map(|mut all| all.swap_remove(0).class).transpose()?;
        Ok(Answer { value, rests_on, method, certificates, obstacle })
    }

    /// The same for several primes, and a field that may be given by its discriminant.
    #[doc(hidden)]
    pub fn primes_above(
        &self,
        field: NumberField,
        primes: &[Prime],
    ) -> Result<Answer<Vec<PrimeAbove>>> {
        or_open(self.explicit(|session| {
            let found = ideals::primes_above(field, primes, session)?;
            let answer = Answer::known(found.primes, found.rests_on);
            match found.certificate {
                Some(certificate) => certified(answer, certificate),
                None => Ok(answer),
            }
        }))
    }

    /// The invariant factors of the class group of the quadratic order of discriminant `d`, or of its narrow group.
    ///
    /// # Errors
    /// If `d` is a square, is not 0 or 1 modulo 4, or passes 10¹¹ in size; or if the options ask for a proof.
    pub fn order_class_group(&self, d: i64, is_narrow: bool) -> Result<Answer<Vec<Integer>>> {
        let found = self.uncertified("orders", |_| orders::structure(d, is_narrow));
        or_open(found.map(|factors| Answer::known(factors, Hypotheses::NONE)))
    }
}
