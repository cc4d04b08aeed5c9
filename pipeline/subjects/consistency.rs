//! The checks between tables: wherever two of them speak of one field, they give it one h⁺, one h⁻, one
//! class number and one class group. These only read the rows, so `verify` always does them in full.

use super::atlas::tables::{AtlasRow, Fields};
use super::census::tables::Census;
use super::class_groups::tables::{ClassGroups, GroupRow, RealClassNumbers};
use super::exact::tables::ExactClassNumbers;
use super::fields::tables::ClassNumbers;
use super::h_minus::tables::{HMinus, Newman};
use super::h_plus::tables::HPlus;
use crate::engine::{Table, audit::Audit};
use anyhow::Result;
use cyclotab_stages::Hypotheses;
use cyclotab_stages::arith::expression::join;
use cyclotab_stages::arith::parallel;
use cyclotab_stages::arith::primes::totient;
use cyclotab_stages::class_numbers::plus::schoof::DEFAULT_MAX_ORDER;
use cyclotab_stages::context::basis::{Basis, is_part_of};
use cyclotab_stages::fields::{AbelianField, CyclotomicField};
use rug::Integer;
use std::collections::BTreeMap;
use std::fmt;

/// A field, named in the same way whichever table it comes from.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Cyclotomic(u64),
    RealCyclotomic(u64),
    ImaginaryQuadratic(u64),
    Generators(String),
}

impl Key {
    fn of(field: &AbelianField) -> Self {
        let conductor = field.conductor();
        if field.degree() == totient(conductor) {
            Self::Cyclotomic(conductor)
        } else if field.is_real() && 2 * field.degree() == totient(conductor) {
            Self::RealCyclotomic(conductor)
        } else if !field.is_real() && field.degree() == 2 {
            Self::ImaginaryQuadratic(conductor)
        } else {
            Self::Generators(join(field.generators()))
        }
    }

    fn cyclotomic(n: u64) -> Self {
        Self::Cyclotomic(CyclotomicField::new(n.max(1)).least_conductor)
    }

    fn real_cyclotomic(n: u64) -> Self {
        Self::RealCyclotomic(CyclotomicField::new(n.max(1)).least_conductor)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cyclotomic(n) => write!(f, "Q(ζ_{n})"),
            Self::RealCyclotomic(n) => write!(f, "Q(ζ_{n})⁺"),
            Self::ImaginaryQuadratic(size) => write!(f, "Q(√−{size})"),
            Self::Generators(labels) => write!(f, "the field {labels}"),
        }
    }
}

/// h⁺ is the class number of the real subfield, and is filed under that.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Invariant {
    ClassNumber,
    RelativeClassNumber,
    ClassGroup,
}

impl Invariant {
    fn name(self) -> &'static str {
        match self {
            Self::ClassNumber => "the class number",
            Self::RelativeClassNumber => "h⁻",
            Self::ClassGroup => "the class group",
        }
    }
}

/// What one table says of one invariant of one field.
struct Statement {
    table: &'static str,
    value: String,
    /// If the value rests on h̃⁺, the order below which it has all the simple factors.
    max_order: Option<u64>,
}

impl Statement {
    /// Whether this is what a search up to its bound would find, if the other is right.
    fn is_part_of(&self, other: &Self) -> bool {
        let order = |value: &str| -> Option<Integer> {
            value.split(' ').map(|factor| factor.parse::<Integer>().ok()).product()
        };
        match (self.max_order, order(&self.value), order(&other.value)) {
            (Some(bound), Some(part), Some(whole)) => {
                part != whole && is_part_of(&part, bound, &whole)
            }
            _ => false,
        }
    }

    fn agrees_with(&self, other: &Self) -> bool {
        self.value == other.value || self.is_part_of(other) || other.is_part_of(self)
    }
}

#[derive(Default)]
struct Statements(BTreeMap<(Key, Invariant), Vec<Statement>>);

fn max_order_of(status: &Basis) -> Option<u64> {
    status.assumes(Hypotheses::H_PLUS).then_some(DEFAULT_MAX_ORDER)
}

impl Statements {
    /// An empty value says nothing.
    fn add<T: Table>(
        &mut self,
        key: Key,
        invariant: Invariant,
        value: impl ToString,
        max_order: Option<u64>,
    ) {
        let value = value.to_string();
        if !value.is_empty() {
            let statement = Statement { table: T::NAME, value, max_order };
            self.0.entry((key, invariant)).or_default().push(statement);
        }
    }

    fn add_cyclotomic(&mut self, row: &GroupRow) {
        let key = Key::cyclotomic(row.conductor);
        let max_order = max_order_of(&row.status);
        let real = Key::real_cyclotomic(row.conductor);
        self.add::<ClassGroups>(real, Invariant::ClassNumber, &row.h_plus, max_order);
        self.add::<ClassGroups>(key.clone(), Invariant::ClassNumber, &row.order, max_order);
        self.add::<ClassGroups>(key.clone(), Invariant::ClassGroup, &row.structure, max_order);
        if let (Ok(order), Ok(h_plus)) =
            (row.order.parse::<Integer>(), row.h_plus.parse::<Integer>())
            && h_plus > 0
        {
            let h_minus = rug::Rational::from((order, h_plus));
            self.add::<ClassGroups>(key, Invariant::RelativeClassNumber, h_minus, None);
        }
    }

    fn add_from_atlas(&mut self, row: &AtlasRow, key: Key, real: Key) {
        let max_order = max_order_of(&row.status);
        self.add::<Fields>(real, Invariant::ClassNumber, &row.h_plus, max_order);
        self.add::<Fields>(key.clone(), Invariant::ClassNumber, &row.class_number, max_order);
        self.add::<Fields>(key.clone(), Invariant::RelativeClassNumber, &row.h_minus, None);
        if let Some(factors) = &row.class_group {
            let group = if factors.is_empty() { "1".into() } else { factors.join(" ") };
            self.add::<Fields>(key, Invariant::ClassGroup, group, max_order);
        }
    }
}

/// Sets all the tables of class numbers and class groups against each other.
pub(super) fn check(audit: &mut Audit) -> Result<()> {
    use Invariant::{ClassNumber, RelativeClassNumber};
    let mut all = Statements::default();
    let mut failures = Vec::new();
    for row in audit.read::<HPlus>()? {
        all.add::<HPlus>(Key::real_cyclotomic(row.l), ClassNumber, row.h_plus, Some(row.max_order));
    }
    for row in audit.read::<RealClassNumbers>()? {
        let key = Key::real_cyclotomic(row.conductor);
        all.add::<RealClassNumbers>(key, ClassNumber, row.h_plus, Some(row.max_order));
    }
    for row in audit.read::<ExactClassNumbers>()? {
        all.add::<ExactClassNumbers>(
            Key::real_cyclotomic(row.conductor),
            ClassNumber,
            row.h_plus,
            None,
        );
    }
    for row in audit.read::<HMinus>()? {
        all.add::<HMinus>(Key::cyclotomic(row.conductor), RelativeClassNumber, row.h_minus, None);
    }
    for row in audit.read::<Newman>()? {
        all.add::<Newman>(Key::cyclotomic(row.p), RelativeClassNumber, row.determinant, None);
    }
    for row in audit.read::<ClassGroups>()? {
        all.add_cyclotomic(&row);
    }
    let atlas = audit.read::<Fields>()?;
    let keys = |row: &AtlasRow| -> cyclotab_stages::Result<[Key; 2]> {
        let field: AbelianField = row.label.parse()?;
        Ok([Key::of(&field), Key::of(&field.real_subfield())])
    };
    for (row, keys) in atlas.iter().zip(parallel::map(&atlas, keys)) {
        match keys {
            Ok([key, real]) => all.add_from_atlas(row, key, real),
            Err(error) => {
                failures.push(format!("the atlas has the label {:?}: {error}", row.label))
            }
        }
    }
    for row in audit.read::<ClassNumbers>()? {
        let key = Key::ImaginaryQuadratic(row.discriminant.unsigned_abs());
        all.add::<ClassNumbers>(key, ClassNumber, row.h, None);
    }
    for row in audit.read::<Census>()? {
        // The census has millions of fields that no other table has.
        let key = (Key::ImaginaryQuadratic(row.discriminant.unsigned_abs()), ClassNumber);
        if all.0.contains_key(&key) {
            all.add::<Census>(key.0, ClassNumber, row.h, None);
        }
    }
    all.0.retain(|_, statements| statements.len() > 1);
    for ((key, invariant), statements) in &all.0 {
        let mut pairs = statements.iter().flat_map(|a| statements.iter().map(move |b| (a, b)));
        if let Some((a, b)) = pairs.find(|(a, b)| !a.agrees_with(b)) {
            let name = invariant.name();
            failures.push(format!(
                "{name} of {key} is {} in {}, and {} in {}",
                a.value, a.table, b.value, b.table
            ));
        }
    }
    audit.record_between_tables(
        "one h⁺, one h⁻ and one class group for a field",
        all.0.len(),
        failures,
    );
    Ok(())
}
