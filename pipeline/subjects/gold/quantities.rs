//! Lists of primes with λ > 1 in a user's table.

use crate::subjects::common::quantity::{Answer, Case, Of, Quantity, Shape, just};
use anyhow::Result;
use cyclotab_stages::arith::{FundamentalDiscriminant, Prime};
use cyclotab_stages::gold::GoldField;

fn answer(case: &Case) -> Result<Answer> {
    let field = GoldField::new(FundamentalDiscriminant::new(-(case.size() as i64))?);
    just(u64::from(field.lambda(Prime::new(case.p)?)? > 1))
}

pub(super) const ALL: &[Quantity] = &[Quantity {
    names: "gold",
    symbol: "lambda > 1",
    meaning: "whether λ > 1 at p",
    of: &[Of::Imaginary],
    has_prime: true,
    shape: Shape::Flag,
    headers: "lambda>1",
    solver: |_, _| Ok(Box::new(answer)),
    ..Quantity::PLAIN
}];
