//! The query `fields`.

use super::naming::FieldOptions;
use crate::base::{Value, row};
use crate::output::{Column, Kind, Printer};
use crate::subjects::common::{Ask, Cases, Spending};
use anyhow::Result;
use cyclotab_stages::arith::expression::join;
use cyclotab_stages::fields::AbelianField;
use rug::Integer;

/// List abelian fields, with their Galois groups and discriminants
#[derive(Clone, Debug, clap::Args)]
#[command(group(clap::ArgGroup::new("fields").required(true)))]
pub struct List {
    #[command(flatten)]
    options: FieldOptions,
}

pub fn signature(field: &AbelianField) -> &'static str {
    if field.is_real() { "real" } else { "imaginary" }
}

impl Ask for List {
    const NAME: &str = "fields";
    const EXAMPLES: &str = "Example:\n  cyclotab fields --conductor 3..100 --degree 5";
    const CLAIM: &str = "The description";
    const METHOD: &str = "the group of characters";
    const COLUMNS: &[Column] = &[Column::new("discriminant", Kind::Integer, "$D$")];

    fn names(&mut self) -> Option<&mut Vec<String>> {
        Some(&mut self.options.field)
    }

    fn answer(&self, spending: Spending, printer: &mut Printer) -> Result<()> {
        let context = &spending.context()?;
        let fields = self.options.fields(context)?;
        let cases = Cases {
            label: "fields",
            columns: &[
                "conductor",
                "degree",
                "generators",
                "galois_group",
                "signature",
                "discriminant",
            ],
            count: fields.len(),
            cost: &|_| 1.0,
            key: &|case| fields[case].key(context),
        };
        cases.print_within(context, printer, |case| {
            let field = fields[case].build()?;
            let group = Value::Group(field.galois_group().into_iter().map(Integer::from).collect());
            Ok(vec![row![
                field.conductor(),
                field.degree(),
                join(field.generators()),
                group,
                signature(&field),
                field.discriminant()
            ]])
        })
    }
}
