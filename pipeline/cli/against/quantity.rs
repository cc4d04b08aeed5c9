//! The things that a table can state, and their values.

use anyhow::{Context, Result};
use cyclotab_stages::arith::{FundamentalDiscriminant, Prime};
use cyclotab_stages::class_numbers::{self, irregular::irregular_indices};
use cyclotab_stages::fields::AbelianField;
use cyclotab_stages::{gold::GoldField, ray_class::CmField, schoof};
use rug::Integer;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Field {
    Cyclotomic(u64),
    /// Conrey labels, separated by spaces.
    Generated(String),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Quantity {
    HMinus(Field),
    HPlus {
        l: u64,
        max_order: u64,
    },
    ClassNumber(i64),
    LambdaMinus(Field, u64),
    Lambda(i64, u64),
    Character {
        label: String,
        twist: i64,
        p: u64,
        prime: String,
    },
    IrregularIndex(u64),
    /// 1 if the prime is highly irregular, and 0 if not.
    HighlyIrregular(i64, u64),
}

impl Field {
    fn build(&self) -> Result<AbelianField> {
        Ok(match self {
            Self::Cyclotomic(n) => {
                AbelianField::check_cyclotomic(*n).and_then(|()| AbelianField::cyclotomic(*n))?
            }
            Self::Generated(labels) => AbelianField::generated_by(
                &labels.split_whitespace().map(str::parse).collect::<Result<Vec<_>, _>>()?,
            )?,
        })
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cyclotomic(n) => write!(f, "conductor {n}"),
            Self::Generated(labels) => write!(f, "the field of {labels}"),
        }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::HMinus(field) => write!(f, "h_minus of {field}"),
            Self::HPlus { l, .. } => write!(f, "h_plus of l = {l}"),
            Self::ClassNumber(d) => write!(f, "h of D = {d}"),
            Self::LambdaMinus(field, p) => write!(f, "lambda_minus of {field} at p = {p}"),
            Self::Lambda(d, p) => write!(f, "lambda of D = {d} at p = {p}"),
            Self::Character { label, p, .. } => write!(f, "lambda of {label} at p = {p}"),
            Self::IrregularIndex(p) => write!(f, "index of p = {p}"),
            Self::HighlyIrregular(d, p) => {
                write!(f, "whether p = {p} is highly irregular for D = {d}")
            }
        }
    }
}

impl Quantity {
    /// The right value; or several, where the table does not say which prime above p or which unit
    /// index it means.
    pub fn compute(&self) -> Result<Vec<Integer>> {
        let (quadratic, prime) = (FundamentalDiscriminant::new, Prime::new);
        let one = |value: u64| Ok(vec![Integer::from(value)]);
        match self {
            Self::HMinus(Field::Cyclotomic(1 | 2)) | Self::HPlus { l: 2, .. } => one(1),
            Self::HMinus(field) => Ok(class_numbers::h_minus(&field.build()?)?
                .candidates()
                .into_iter()
                .map(|(_, h)| h)
                .collect()),
            &Self::HPlus { l, max_order } => {
                let field = schoof::RealField::new(
                    prime(l).context("Schoof's method needs a prime conductor")?,
                )?;
                Ok(vec![schoof::total_order(&field.eigenspaces(max_order)?)])
            }
            &Self::ClassNumber(d) => one(class_numbers::class_number(quadratic(d)?)),
            Self::LambdaMinus(field, p) => {
                one(crate::subjects::lambda::library::lambda_minus(&field.build()?, prime(*p)?)?)
            }
            &Self::Lambda(d, p) => one(GoldField::new(quadratic(d)?).lambda(prime(p)?)?),
            Self::Character { label, twist, p, prime: name } => {
                let choices = crate::subjects::lambda::library::character_lambda(
                    &label.parse()?,
                    *twist,
                    prime(*p)?,
                )?;
                let named: Vec<_> = choices
                    .iter()
                    .filter(|choice| choice.prime.replace(' ', "") == name.replace(' ', ""))
                    .collect();
                let values: std::collections::BTreeSet<u64> = if named.is_empty() {
                    choices.iter().map(|choice| choice.lambda).collect()
                } else {
                    [named[0].lambda].into()
                };
                Ok(values.into_iter().map(Integer::from).collect())
            }
            &Self::IrregularIndex(p) => one(irregular_indices(prime(p)?)?.len() as u64),
            &Self::HighlyIrregular(d, p) => {
                let field = CmField::new(quadratic(d)?)?;
                one(u64::from(!field.search(&field.group(prime(p)?)?)?.is_empty()))
            }
        }
    }
}
