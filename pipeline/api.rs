//! The library: each subject's functions, and the types that they take and give.

pub use crate::subjects::census::library::*;
pub use crate::subjects::class_groups::library::{
    CharacterPart, ClassGroup, Group, PClassGroup, class_group, h_plus_factors, p_class_group,
    quadratic_class_group,
};
pub use crate::subjects::exact::library::{ExactClassNumber, exact_h_plus};
pub use crate::subjects::fields::library::*;
pub use crate::subjects::gold::library::*;
pub use crate::subjects::greenberg::library::*;
pub use crate::subjects::h_minus::library::*;
pub use crate::subjects::h_plus::library::*;
pub use crate::subjects::irregular_primes::library::*;
pub use crate::subjects::lambda::library::*;
pub use crate::subjects::ray_class::library::*;

pub use cyclotab_stages::arith::factor::Primality;
pub use cyclotab_stages::arith::{FundamentalDiscriminant, Prime, Status};
pub use cyclotab_stages::characters::PrimitiveCharacter;
pub use cyclotab_stages::class_numbers::RelativeClassNumber;
pub use cyclotab_stages::class_numbers::plus::SimpleFactor;
pub use cyclotab_stages::class_numbers::plus::schoof::Eigenspace;
pub use cyclotab_stages::fields::AbelianField;
pub use cyclotab_stages::gold::GoldRow;
pub use cyclotab_stages::greenberg::{RealGrowth, RealPart};
pub use cyclotab_stages::lambda::{Choice, polynomial::IwasawaPolynomial, quadratic::Growth};
pub use cyclotab_stages::{Error, Result};
pub use rug::Integer;
