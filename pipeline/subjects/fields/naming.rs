//! The ways in which a query names abelian fields.

use super::discriminants::Discriminants;
use crate::base::progress::{Progress, say};
use crate::base::sets::{self, Set};
use crate::base::within_limit;
use crate::subjects::common::{Key, check_rows, quantity::Name};
use anyhow::{Context, Result, bail, ensure};
use cyclotab_stages::Error;
use cyclotab_stages::arith::{FundamentalDiscriminant, expression::join};
use cyclotab_stages::characters::{LARGE_CONDUCTOR_LIMIT, PrimitiveCharacter};
use cyclotab_stages::fields::families::Listed;
use cyclotab_stages::fields::{AbelianField, large_quadratic, naming};

/// The primitive character of a label, with a note if the label is not primitive.
pub fn character(label: &str) -> Result<PrimitiveCharacter> {
    let character: PrimitiveCharacter = label.parse()?;
    if label.trim().split('.').next() != Some(&character.conductor().to_string()) {
        say(format!(
            "note: character {} is imprimitive; using the primitive character {character} that \
             induces it",
            label.trim()
        ));
    }
    Ok(character)
}

/// The field of a fundamental discriminant.
pub fn quadratic_field(d: i128) -> Result<AbelianField> {
    within_limit!(
        d.unsigned_abs() <= u128::from(LARGE_CONDUCTOR_LIMIT),
        "discriminant {d} is past the limit |D| ≤ 2^60 here"
    );
    Ok(AbelianField::of_discriminant(d as i64))
}

/// The field that a row of a user's table names.
pub fn field_of(name: &Name) -> Result<AbelianField> {
    Ok(match name {
        Name::Cyclotomic(n) => {
            AbelianField::check_cyclotomic(*n).and_then(|()| AbelianField::cyclotomic(*n))?
        }
        Name::Imaginary(d) if d.unsigned_abs() > FundamentalDiscriminant::LIMIT => {
            quadratic_field(large_quadratic::check_discriminant(&(*d).into())?)?
        }
        Name::Imaginary(d) => AbelianField::quadratic(FundamentalDiscriminant::new(*d)?),
        Name::Real(d) => AbelianField::real_quadratic(*d)?,
        Name::Field(name) | Name::Character(name) => naming::abelian_field(name)?
            .ok_or_else(|| Error::Limit("the field is not abelian".into()))?,
    })
}

/// The field of the option `--field`, with a note if that is repeated, and on each imprimitive label.
pub fn named(names: &[String]) -> Result<AbelianField> {
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    for part in names.iter().flat_map(|name| naming::parts(name)) {
        if naming::is_label(part) {
            character(part)?;
        }
    }
    if names.len() > 1 {
        say(format!("note: --field is given {} times, which names the compositum", names.len()));
    }
    let _progress = Progress::new("finding the field", 1.0);
    Ok(naming::compositum(&names)?)
}

/// The ways to name imaginary quadratic fields.
#[derive(Clone, Debug, clap::Args)]
#[group(required = true, multiple = false)]
pub struct QuadraticOptions {
    /// The discriminants
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    disc: Option<Set>,
    /// One field by any name, such as x^2+239 or 2.0.239.1
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    field: Vec<String>,
}

/// The discriminant of a named field, which must be imaginary quadratic.
pub fn imaginary_quadratic(names: &[String]) -> Result<FundamentalDiscriminant> {
    let d = named(names)?.signed_discriminant_if_quadratic().filter(|&d| d < 0);
    Ok(FundamentalDiscriminant::new(d.context("this needs an imaginary quadratic field")?)?)
}

impl QuadraticOptions {
    /// The discriminants as a set.
    pub fn set(&self) -> Result<Set> {
        self.disc.clone().map_or_else(|| imaginary_quadratic(&self.field)?.to_string().parse(), Ok)
    }
}

/// The ways to name abelian fields.
#[derive(Clone, Debug, clap::Args)]
pub struct FieldOptions {
    /// Cyclotomic fields Q(ζ_n), for n in this set
    #[arg(long, value_name = "SET", group = "fields", allow_hyphen_values = true)]
    pub conductor: Option<Set>,
    /// With a conductor: the subfield fixed by these units, such as 4,11 or -1
    #[arg(long, value_name = "UNITS", value_delimiter = ',', allow_hyphen_values = true, value_parser = sets::number)]
    #[arg(conflicts_with_all = ["disc", "field"])]
    pub subgroup: Vec<i64>,
    /// With conductors: every abelian field that has one of them and a degree in this set
    #[arg(long, value_name = "SET", allow_hyphen_values = true, conflicts_with_all = ["disc", "field", "subgroup"])]
    pub degree: Option<Set>,
    /// Quadratic fields, for the discriminants in this set
    #[arg(long, value_name = "SET", group = "fields", allow_hyphen_values = true)]
    pub disc: Option<Discriminants>,
    /// One field by any name: x^2+239, [239,0,1], Q(sqrt(5),zeta7), Q(zeta39)+, 2.0.239.1, or
    /// labels of characters such as 5.2,7.2 or 35.f
    #[arg(long, value_name = "NAME", group = "fields", allow_hyphen_values = true)]
    pub field: Vec<String>,
}

/// One field of a query, not yet built.
pub enum GivenField {
    Cyclotomic(u64),
    Fixed(u64, Vec<i64>),
    Quadratic(FundamentalDiscriminant),
    RealQuadratic(u64),
    Listed(Listed),
    Built(AbelianField),
}

impl FieldOptions {
    /// The discriminants as an ordinary SET, if they are given.
    pub fn disc_set(&self) -> Result<Option<Set>> {
        self.disc.as_ref().map(Discriminants::set).transpose()
    }

    /// The fields, for a question about the minus part. A family keeps its imaginary members.
    pub fn imaginary_fields(&self) -> Result<Vec<GivenField>> {
        let mut fields = self.fields()?;
        fields.retain(|field| !matches!(field, GivenField::Listed(listed) if listed.is_real));
        ensure!(!fields.is_empty(), "all these fields are real, so they have no minus part");
        Ok(fields)
    }

    pub fn fields(&self) -> Result<Vec<GivenField>> {
        if let Some(set) = self.disc_set()? {
            let discriminants = set.discriminants()?;
            check_rows(discriminants.len(), 1)?;
            return Ok(discriminants.into_iter().map(GivenField::Quadratic).collect());
        }
        let Some(set) = &self.conductor else {
            return Ok(vec![GivenField::Built(named(&self.field)?)]);
        };
        let conductors = set.conductors()?;
        if let Some(degrees) = &self.degree {
            if let Some(degree) = degrees.singles().find(|&degree| degree < 2) {
                bail!("{degree} is no degree of a field other than Q; the least is 2");
            }
            let listed = super::library::listed(&conductors, |degree| degrees.contains(degree))?;
            ensure!(
                !listed.is_empty(),
                "no abelian field has a conductor in {set} and a degree in {degrees}"
            );
            return Ok(listed.into_iter().map(GivenField::Listed).collect());
        }
        check_rows(conductors.len(), 1)?;
        if self.subgroup.is_empty() {
            // Refuse before any work. Only a conductor above the limit can have a character of
            // order above it.
            let large = conductors
                .iter()
                .rev()
                .take_while(|&&n| n > cyclotab_stages::characters::ORDER_LIMIT);
            large.copied().try_for_each(AbelianField::check_cyclotomic)?;
        }
        let field = |n: u64| {
            if self.subgroup.is_empty() {
                GivenField::Cyclotomic(n)
            } else {
                GivenField::Fixed(n, self.subgroup.clone())
            }
        };
        Ok(conductors.into_iter().map(field).collect())
    }
}

impl GivenField {
    /// The conductor as the user gave it.
    pub fn conductor(&self) -> u64 {
        match self {
            Self::Cyclotomic(n) | Self::Fixed(n, _) | Self::RealQuadratic(n) => *n,
            Self::Quadratic(d) => d.size(),
            Self::Listed(listed) => listed.conductor,
            Self::Built(field) => field.conductor(),
        }
    }

    pub fn build(&self) -> Result<AbelianField> {
        Ok(match self {
            Self::Cyclotomic(n) => AbelianField::cyclotomic(*n)?,
            Self::Fixed(n, subgroup) => AbelianField::fixed_by(*n, subgroup)?,
            Self::Quadratic(d) => AbelianField::quadratic(*d),
            Self::RealQuadratic(d) => AbelianField::real_quadratic(*d)?,
            Self::Listed(listed) => listed.build()?,
            Self::Built(field) => field.clone(),
        })
    }

    /// The columns that name it.
    pub fn key(&self) -> Key {
        let conductor = self.conductor();
        let mut key = vec![("conductor", conductor.into())];
        if let Some(field) = self.is_general().then(|| self.build().ok()).flatten() {
            key.push(("degree", field.degree().into()));
            key.push(("generators", join(field.generators()).into()));
        }
        key
    }

    /// Whether the conductor alone does not name the field, so that rows show its degree too.
    pub fn is_general(&self) -> bool {
        !matches!(self, Self::Cyclotomic(_))
    }
}
