//! h̃⁺ in a user's table.

use crate::library::h_plus;
use crate::subjects::common::quantity::{Answer, Case, Of, Quantity, just};
use anyhow::Result;
use cyclotab_stages::Hypotheses;
use cyclotab_stages::arith::Prime;
use cyclotab_stages::class_numbers::plus;
use cyclotab_stages::class_numbers::plus::schoof::DEFAULT_MAX_ORDER;
use rug::Integer;

fn value(case: &Case, prove: bool) -> Result<Integer> {
    let max_order = case.max_order.unwrap_or(DEFAULT_MAX_ORDER);
    Ok(match Prime::new(case.size()) {
        Ok(l) => h_plus(l, max_order, prove)?.value,
        Err(_) => plus::total_order(&plus::simple_factors(case.size(), max_order)?),
    })
}

fn answer(case: &Case) -> Result<Answer> {
    if matches!(case.size(), 1 | 2) {
        return just(1);
    }
    let value = value(case, false)?;
    // The search proves that a factor is absent, and a factor that it finds is only probable.
    let of_factors = Hypotheses::PROBABLE.only_if(value > 1);
    let of_larger_factors = Hypotheses::H_PLUS.only_if(case.max_order.is_none());
    Ok(Answer::proved([value]).assuming(of_factors.and(of_larger_factors)))
}

/// h⁺ could have a factor of larger order than we look for. And a factor that the table lacks is
/// proved before the table is said to be wrong.
fn doubt(case: &Case, printed: &Integer, ours: &Integer) -> Result<Option<String>> {
    if !printed.is_divisible(ours) {
        value(case, true)?;
    } else if case.max_order.is_none() && Integer::from(printed / ours) >= DEFAULT_MAX_ORDER {
        return Ok(Some(format!(
            "simple factors of order {DEFAULT_MAX_ORDER} or more are not looked for; see `hplus \
             --max-order`"
        )));
    }
    Ok(None)
}

pub(super) const ALL: &[Quantity] = &[Quantity {
    names: "h_plus hplus",
    symbol: "h_plus",
    meaning: "h⁺ of the real cyclotomic field, compared with h̃⁺",
    of: &[Of::Cyclotomic],
    headers: "hplus h+ hl+ h+l hp+ h+p hn+ h+n hm+ h+m htildeplus htilde+ secondfactor plusclassnumber",
    loose_headers: "h classnumber hp hn hl",
    solver: |_, _| Ok(Box::new(answer)),
    doubt,
    ..Quantity::PLAIN
}];
