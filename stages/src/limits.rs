//! The limits that the manual states. Each is defined beside its method, and a test compares the two.

use crate::arith::factor;
use crate::class_groups::relations;
use crate::class_numbers::plus::schoof;
use crate::class_numbers::{formula, plus};
use crate::fields::{large_quadratic, naming};
use crate::l_values::{exact, irregular};
use crate::{
    census, characters, class_groups, gold, greenberg, lambda, rationality, ray_class, units,
};

/// One row of the manual's table.
pub struct Limit {
    /// The words with which the row starts.
    pub of: &'static str,
    pub values: Vec<u128>,
}

pub fn all() -> Vec<Limit> {
    let row = |of: &'static str, values: &[u128]| Limit { of, values: values.to_vec() };
    vec![
        row(
            "Conductor, modulus of a label, size of a discriminant",
            &[characters::CONDUCTOR_LIMIT.into()],
        ),
        row(
            "Conductor of a field whose characters have small orders",
            &[
                characters::SMALL_DEGREE_CONDUCTOR_LIMIT.into(),
                characters::SMALL_DEGREE.into(),
                characters::COMPOSITUM_DEGREE.into(),
            ],
        ),
        row(
            "Its discriminant, for relations",
            &[2, relations::DISCRIMINANT_BITS.into(), relations::BITS_A_DEGREE.into()],
        ),
        row(
            "Size of a quadratic discriminant",
            &[
                large_quadratic::DIGIT_LIMIT.into(),
                census::SIZE_LIMIT.into(),
                census::PRIME_LIMIT.into(),
            ],
        ),
        row(
            "The same for the method `relations`",
            &[large_quadratic::SHORT_LIMIT, formula::QUADRATIC_LIMIT.into()],
        ),
        row("A prime that is proved", &[factor::PROVED_DIGITS.into()]),
        row(
            "Digits of a regulator",
            &[
                class_groups::explicit::units::DIGIT_LIMIT.into(),
                relations::presentation::NORM_LIMIT.into(),
                class_groups::quadratic::orders::SIZE_LIMIT.into(),
            ],
        ),
        row(
            "`l-value`",
            &[
                lambda::PRIME_LIMIT.into(),
                lambda::polynomial::PRECISION_LIMIT as u128,
                lambda::function::TERM_LIMIT.into(),
                exact::INDEX_LIMIT.into(),
                lambda::function::WORK_LIMIT as u128,
            ],
        ),
        row("p for `p-rational`", &[rationality::PRIME_LIMIT.into(), lambda::PRIME_LIMIT.into()]),
        row("Degree of a polynomial", &[naming::formula::DEGREE_LIMIT as u128]),
        row(
            "A name",
            &[
                naming::tokens::TOKEN_LIMIT as u128,
                naming::tokens::DIGIT_LIMIT as u128,
                naming::conjugates::COUNT_LIMIT.into(),
            ],
        ),
        row("Order of a character", &[characters::ORDER_LIMIT.into()]),
        row("p for `lambda` of a field or a character", &[lambda::PRIME_LIMIT.into()]),
        row("p for `gold` and `lambda --disc`", &[gold::PRIME_LIMIT.into()]),
        row(
            "p for `class-group`; for `greenberg`",
            &[class_groups::PRIME_LIMIT.into(), greenberg::PRIME_LIMIT.into()],
        ),
        row("Rank of a block of the group ring", &[units::block::RANK_LIMIT as u128]),
        row("Root of a circular unit", &[units::reals::TABLE_LIMIT.into()]),
        row(
            "A layer for `greenberg`",
            &[
                greenberg::climb::LOGARITHM_LIMIT.into(),
                greenberg::climb::TERM_LIMIT as u128,
                greenberg::layers::LARGEST_LAYER_CONDUCTOR.into(),
            ],
        ),
        row("Terms of a Stickelberger element", &[lambda::stickelberger::TERM_LIMIT.into()]),
        row(
            "`--polynomial`",
            &[lambda::polynomial::PRECISION_LIMIT as u128, lambda::polynomial::WORK_LIMIT as u128],
        ),
        row("`hplus --prove`, composite conductor", &[plus::verify::DEGREE_LIMIT.into()]),
        row(
            "`hplus`",
            &[
                schoof::PRIME_CONDUCTOR_LIMIT.into(),
                plus::COMPOSITE_CONDUCTOR_LIMIT.into(),
                schoof::ORDER_LIMIT.into(),
                schoof::PRODUCT_LIMIT.into(),
            ],
        ),
        row(
            "`irregular`, `ray-class`",
            &[ray_class::PRIME_LIMIT.into(), ray_class::CLASS_NUMBER_LIMIT.into()],
        ),
        row("`irregular --prove`", &[ray_class::certificate::DEGREE_LIMIT.into()]),
        row("`irregular-primes`", &[irregular::LIMIT.into()]),
    ]
}
