//! The questions about units, narrow groups and the classes of primes.

use super::answer::Answer;
use super::questions::or_open;
use super::{ClassGroup, Context};
use crate::arith::Prime;
use crate::class_groups::explicit::ideals::{self, IdealClass};
use crate::class_groups::explicit::units::{self, Units};
use crate::class_groups::method::NumberField;
use crate::class_groups::session::Session;
use crate::fields::AbelianField;
use crate::{Result, require};

impl Context {
    /// Runs one such question. None has a certificate or a choice of methods.
    #[doc(hidden)]
    pub fn explicit<T>(&self, question: impl FnOnce(&Session) -> Result<T>) -> Result<T> {
        require!(
            !self.session.proves,
            Invalid,
            "units, narrow groups and ideal classes have no certificates"
        );
        require!(
            self.session.forced.is_none(),
            Invalid,
            "units, narrow groups and ideal classes have no choice of methods"
        );
        self.search(|| question(&self.session))
    }

    /// The regulator to some significant digits, the roots of unity and the signature rank.
    ///
    /// # Errors
    /// If `digits` is outside 1..=10,000, the field is past the limits of every method, or the options ask for a proof.
    pub fn units(&self, field: &AbelianField, digits: u32) -> Result<Answer<Units>> {
        let found =
            self.explicit(|session| units::units(NumberField::Abelian(field), digits, session));
        or_open(found.map(|found| Answer::known(found.clone(), found.rests_on)))
    }

    /// The narrow class group of a field that may be given by its discriminant.
    #[doc(hidden)]
    pub fn narrow(&self, field: NumberField) -> Result<Answer<ClassGroup>> {
        if !field.is_real() {
            return self.whole(field, |_, group| group);
        }
        let found = self.explicit(|session| units::narrow(field, session));
        or_open(found.map(|whole| Answer::known(ClassGroup::of(&whole), whole.rests_on)))
    }

    /// The narrow class group. That of an imaginary field is the ordinary one, and `h_plus` is always an ordinary
    /// class number.
    ///
    /// # Errors
    /// If the field is past the limits of every method, or the options ask for a proof.
    pub fn narrow_class_group(&self, field: &AbelianField) -> Result<Answer<ClassGroup>> {
        self.narrow(NumberField::Abelian(field))
    }

    /// The class of one prime above p.
    ///
    /// # Errors
    /// If relations do not reach the field, the norm of that prime passes 2⁴⁰, or the options ask for a proof.
    pub fn ideal_class(&self, field: &AbelianField, p: Prime) -> Result<Answer<IdealClass>> {
        let found = self
            .explicit(|session| ideals::primes_above(NumberField::Abelian(field), &[p], session));
        or_open(found.and_then(|(mut primes, rests_on)| {
            Ok(Answer::known(primes.swap_remove(0).class?, rests_on))
        }))
    }
}
