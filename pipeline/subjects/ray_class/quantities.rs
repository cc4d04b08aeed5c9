//! Highly irregular primes in a user's table.

use crate::subjects::common::quantity::{Answer, Case, Of, Quantity, Shape, just};
use anyhow::Result;
use cyclotab_stages::Hypotheses;
use cyclotab_stages::arith::{FundamentalDiscriminant, Prime};
use cyclotab_stages::ray_class::CmField;

fn answer(case: &Case) -> Result<Answer> {
    let field = CmField::new(FundamentalDiscriminant::new(-(case.size() as i64))?)?;
    let is_hit = !field.search(&field.group(Prime::new(case.p)?)?)?.is_empty();
    Ok(just(u64::from(is_hit))?.assuming(Hypotheses::PROBABLE.only_if(is_hit)))
}

pub(super) const ALL: &[Quantity] = &[Quantity {
    names: "highly_irregular irregular",
    symbol: "high irregularity",
    meaning: "whether p is highly irregular",
    of: &[Of::Imaginary],
    has_prime: true,
    shape: Shape::Flag,
    headers: "highlyirregular",
    solver: |_, _| Ok(Box::new(answer)),
    doubt: |_, _, ours| {
        Ok((*ours == 1).then(|| "our hit is only probable; see `irregular --prove`".into()))
    },
    ..Quantity::PLAIN
}];
