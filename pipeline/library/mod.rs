//! The library: the [`Context`], a function for each question with the usual options, and their types.
//!
//! It needs only the mathematics, so it is all that is built without the feature `pipeline`.

mod census;
mod class_groups;
mod exact;
pub(crate) mod fields;
mod gold;
mod greenberg;
mod h_minus;
mod h_plus;
mod irregular_primes;
mod l_values;
mod lambda;
mod ray_class;
mod units;

pub use census::*;
pub use class_groups::*;
pub use exact::*;
pub use fields::{abelian_fields, class_number};
pub use gold::*;
pub use greenberg::*;
pub use h_minus::*;
pub use h_plus::*;
pub use irregular_primes::*;
pub use l_values::*;
pub use lambda::*;
pub use ray_class::*;
pub use units::*;

pub use cyclotab_stages::arith::factor::Primality;
pub use cyclotab_stages::arith::{FundamentalDiscriminant, Prime, Status};
pub use cyclotab_stages::characters::PrimitiveCharacter;
pub use cyclotab_stages::class_groups::explicit::Power;
pub use cyclotab_stages::class_groups::explicit::ideals::{Generator, Generators, IdealClass};
pub use cyclotab_stages::class_groups::explicit::units::{Fundamental, Units};
pub use cyclotab_stages::class_groups::saved::Certificate;
pub use cyclotab_stages::class_numbers::RelativeClassNumber;
pub use cyclotab_stages::class_numbers::plus::SimpleFactor;
pub use cyclotab_stages::class_numbers::plus::schoof::Eigenspace;
pub use cyclotab_stages::context::{
    Answer, CharacterPart, Claim, ClassGroup, Context, ExactClassNumber, Group, Obstacle, Options,
    PClassGroup,
};
pub use cyclotab_stages::fields::AbelianField;
pub use cyclotab_stages::gold::GoldRow;
pub use cyclotab_stages::greenberg::{RealGrowth, RealPart};
pub use cyclotab_stages::lambda::{Choice, polynomial::IwasawaPolynomial, quadratic::Growth};
pub use cyclotab_stages::{Error, Hypotheses, Result};
pub use rug::Integer;

use cyclotab_stages::class_groups::session::Reach;

/// The context of the functions that take no options. Each of its searches ends by itself.
fn usual() -> Context {
    Context::unbounded(Reach::USUAL)
}

/// Those functions report every obstacle as a limit.
fn as_limit(error: Error) -> Error {
    match error {
        Error::Budget(cause) | Error::Inapplicable(cause) => Error::Limit(cause),
        other => other,
    }
}

/// The value of an answer.
fn value_of<T>(answer: Result<Answer<T>>) -> Result<T> {
    answer.and_then(Answer::into_value).map_err(as_limit)
}
