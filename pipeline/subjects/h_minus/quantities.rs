//! h⁻ in a user's table.

use crate::subjects::common::quantity::{Answer, Case, Name, Of, Quantity, just};
use crate::subjects::fields::naming::field_of;
use anyhow::Result;
use cyclotab_stages::class_numbers::h_minus;

/// Both candidates count where the unit index is not determined.
fn answer(case: &Case) -> Result<Answer> {
    if matches!(case.name, Name::Cyclotomic(1 | 2)) {
        return just(1);
    }
    Ok(h_minus(&field_of(&case.name)?)?.candidates().into_iter().map(|(_, h)| h).collect())
}

pub(super) const ALL: &[Quantity] = &[Quantity {
    names: "h_minus hminus",
    symbol: "h_minus",
    meaning: "the relative class number h⁻",
    of: &[Of::Cyclotomic, Of::Field, Of::Imaginary],
    headers: "hminus h* h- hstar h1 h-p hp- h*p hp* h-n hn- h-l hl- h-m hm- relativeclassnumber firstfactor \
        minusclassnumber determinant",
    loose_headers: "h classnumber hp hn hl",
    solver: |_| Ok(Box::new(answer)),
    ..Quantity::PLAIN
}];
