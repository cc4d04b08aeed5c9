//! The rows of `lambda --nu` for fields of any degree.

use crate::base::{Value, row};
use crate::library::{Context, Prime};
use crate::output::Printer;
use crate::subjects::common::{Cases, check_rows};
use crate::subjects::fields::naming::GivenField;
use anyhow::Result;
use cyclotab_stages::arith::expression::join;
use cyclotab_stages::lambda::growth;

pub(super) fn print_growth(
    fields: &[GivenField],
    primes: &[Prime],
    context: &Context,
    printer: &mut Printer,
) -> Result<()> {
    check_rows(fields.len(), primes.len())?;
    let given = |case: usize| &fields[case / primes.len()];
    let prime = |case: usize| primes[case % primes.len()];
    let cases = Cases {
        label: "lambda",
        columns: &[
            "conductor",
            "p",
            "lambda_minus",
            "nu_minus",
            "exponents",
            "status",
            "degree",
            "generators",
        ],
        count: fields.len() * primes.len(),
        cost: &|case| given(case).size().to_f64(),
        key: &|case| [given(case).key(context), vec![("p", prime(case).get().into())]].concat(),
    };
    cases.print_within(context, printer, |case| {
        let field = given(case).build()?;
        let found = growth::minus(&field, prime(case))?;
        let values = row![found.lambda, found.nu, Value::list(found.exponents), "proved"];
        let name = row![field.degree(), join(field.generators())];
        Ok(vec![[row![given(case).conductor(), prime(case).get()], values, name].concat()])
    })
}
