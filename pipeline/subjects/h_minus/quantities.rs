//! h⁻ in a user's table.

use crate::library::h_minus;
use crate::subjects::common::Spending;
use crate::subjects::common::quantity::{Answer, Case, Name, Of, Quantity, Solver, just};
use crate::subjects::fields::naming::field_of;
use anyhow::Result;
use cyclotab_stages::arith::parallel;
use cyclotab_stages::census;

/// Both candidates count where the unit index is not determined.
fn answer(case: &Case) -> Result<Answer> {
    if matches!(case.name, Name::Cyclotomic(1 | 2)) {
        return just(1);
    }
    Ok(Answer::proved(h_minus(&field_of(&case.name)?)?.candidates().into_iter().map(|(_, h)| h)))
}

/// The size of the discriminant, if the field is imaginary quadratic.
fn quadratic_size(case: &Case) -> Option<u64> {
    match case.name {
        Name::Cyclotomic(_) => None,
        _ => Some(field_of(&case.name).ok()?.quadratic_discriminant()?.get().unsigned_abs()),
    }
}

/// The quadratic fields are taken together, by counting forms.
fn solver(cases: &[&Case], _: Spending) -> Result<Solver> {
    let sizes = parallel::map(cases, |case| quadratic_size(case));
    let mut sizes: Vec<u64> = sizes.into_iter().flatten().collect();
    sizes.sort_unstable();
    let class_numbers = census::class_numbers(&sizes);
    Ok(Box::new(move |case| {
        match quadratic_size(case).and_then(|size| sizes.binary_search(&size).ok()) {
            Some(index) => just(class_numbers[index]),
            None => answer(case),
        }
    }))
}

pub(super) const ALL: &[Quantity] = &[Quantity {
    names: "h_minus hminus",
    symbol: "h_minus",
    meaning: "the relative class number h⁻",
    of: &[Of::Cyclotomic, Of::Field, Of::Imaginary],
    headers: "hminus h* h- hstar h1 h-p hp- h*p hp* h-n hn- h-l hl- h-m hm- relativeclassnumber firstfactor \
        minusclassnumber determinant",
    loose_headers: "h classnumber hp hn hl",
    solver,
    ..Quantity::PLAIN
}];
