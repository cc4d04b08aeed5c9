//! The ways in which a query names abelian fields.

use super::discriminants::Discriminants;
use super::layer::Layer;
use crate::base::Value;
use crate::base::progress::{Progress, say};
use crate::base::sets::{self, Set};
use crate::library::Context;
use crate::subjects::common::{Key, NoField, check_rows, quantity::Name, within};
use anyhow::{Context as _, Result, bail, ensure};
use cyclotab_stages::Error;
use cyclotab_stages::arith::{FundamentalDiscriminant, expression::join};
use cyclotab_stages::characters::{
    CONDUCTOR_LIMIT, LARGE_CONDUCTOR_LIMIT, PrimitiveCharacter, SMALL_DEGREE_CONDUCTOR_LIMIT,
};
use cyclotab_stages::class_groups::method::NumberField;
use cyclotab_stages::fields::families::Listed;
use cyclotab_stages::fields::{AbelianField, large_quadratic, naming};
use rug::Integer;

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
fn quadratic_field(d: &Integer) -> Result<AbelianField> {
    Ok(NumberField::Quadratic(d).by_characters()?.into_owned())
}

/// Q(ζₙ). If its characters are past their limit, it is refused before they are listed.
fn cyclotomic_field(n: u64) -> Result<AbelianField> {
    if n <= CONDUCTOR_LIMIT {
        AbelianField::check_cyclotomic(n)?;
    }
    Ok(AbelianField::cyclotomic(n)?)
}

/// The field that a row of a user's table names.
pub fn field_of(name: &Name) -> Result<AbelianField> {
    Ok(match name {
        Name::Cyclotomic(n) => cyclotomic_field(*n)?,
        Name::Imaginary(d) if d.unsigned_abs() > FundamentalDiscriminant::LIMIT => {
            large_quadratic::check_discriminant(&(*d).into())?;
            AbelianField::of_discriminant(*d)
        }
        Name::Imaginary(d) => AbelianField::quadratic(FundamentalDiscriminant::new(*d)?),
        Name::Real(d) => AbelianField::real_quadratic(*d)?,
        Name::LargeQuadratic(d) => quadratic_field(d)?,
        Name::Order(d) => {
            return Err(Error::Limit(format!("discriminant {d} is not fundamental")).into());
        }
        Name::Field(name) | Name::Character(name) => naming::abelian_field(name)?
            .ok_or_else(|| Error::Limit("the field is not abelian".into()))?,
    })
}

/// Says that it was the name that took the whole budget, if it was.
pub fn found_by_name<T>(outcome: cyclotab_stages::Result<T>) -> Result<T> {
    if let Err(cause @ Error::Budget(_)) = outcome {
        let obstacle = crate::library::Obstacle::new(cause);
        return Err(
            Error::Budget(format!("the field of this name was not found: {obstacle}")).into()
        );
    }
    Ok(outcome?)
}

/// The field of the option `--field`, with a note if that is repeated, and on each imprimitive label.
pub fn named(names: &[String], context: &Context) -> Result<AbelianField> {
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
    found_by_name(context.search(|| naming::compositum(&names)))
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
    pub field: Vec<String>,
}

/// The discriminant of a named field, which must be imaginary quadratic.
pub fn imaginary_quadratic(names: &[String], context: &Context) -> Result<FundamentalDiscriminant> {
    let d = named(names, context)?.signed_discriminant_if_quadratic().filter(|&d| d < 0);
    Ok(FundamentalDiscriminant::new(d.context("this needs an imaginary quadratic field")?)?)
}

impl QuadraticOptions {
    /// The discriminants as a set.
    pub fn set(&self, context: &Context) -> Result<Set> {
        self.disc
            .clone()
            .map_or_else(|| imaginary_quadratic(&self.field, context)?.to_string().parse(), Ok)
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
    #[arg(conflicts_with_all = ["disc", "field", "field_list"])]
    pub subgroup: Vec<i64>,
    /// With conductors: every abelian field that has one of them and a degree in this set
    #[arg(long, value_name = "SET", allow_hyphen_values = true, conflicts_with_all = ["disc", "field", "field_list", "subgroup"])]
    pub degree: Option<Set>,
    /// Quadratic fields, for the discriminants in this set
    #[arg(long, value_name = "SET", group = "fields", allow_hyphen_values = true)]
    disc: Option<Discriminants>,
    /// One field by any name: x^2+239, [239,0,1], Q(sqrt(5),zeta7), Q(zeta39)+, 2.0.239.1, or
    /// labels of characters such as 5.2,7.2 or 35.f
    #[arg(long, value_name = "NAME", group = "fields", allow_hyphen_values = true)]
    pub field: Vec<String>,
    /// Keep only the real fields, or the imaginary ones
    #[arg(long, value_enum)]
    pub signature: Option<Signature>,
    #[command(flatten)]
    pub layer: Layer,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Signature {
    Real,
    Imaginary,
}

pub const NO_FIELD: NoField = NoField("none of these fields has that signature");

/// One field of a query, not yet built.
pub enum GivenField {
    Cyclotomic(u64),
    Fixed(u64, Vec<i64>),
    /// By its fundamental discriminant.
    Quadratic(Integer),
    Listed(Listed),
    Built(AbelianField),
}

impl FieldOptions {
    /// The same, with the conductors of a positional argument if there is one.
    pub fn or_conductors(&self, set: Option<&Set>) -> Self {
        Self { conductor: set.or(self.conductor.as_ref()).cloned(), ..self.clone() }
    }

    /// Whether `--signature` keeps the real fields, or the imaginary ones.
    pub fn keeps(&self, is_real: bool) -> bool {
        self.signature.is_none_or(|signature| is_real == (signature == Signature::Real))
    }

    /// The discriminants that `--signature` keeps, if the fields of the query are given by those.
    pub fn disc(&self) -> Result<Option<Discriminants>> {
        match (&self.disc, self.signature) {
            _ if self.layer.is_given() => Ok(None),
            (Some(all), Some(signature)) => {
                Ok(Some(all.of_sign(signature == Signature::Real).ok_or(NO_FIELD)?))
            }
            (all, _) => Ok(all.clone()),
        }
    }

    /// The same as an ordinary SET.
    pub fn disc_set(&self) -> Result<Option<Set>> {
        self.disc()?.as_ref().map(Discriminants::set).transpose()
    }

    /// The fields, for a question about the minus part. A family keeps its imaginary members.
    pub fn imaginary_fields(&self, context: &Context) -> Result<Vec<GivenField>> {
        let mut fields = self.fields(context)?;
        let is_family = self.degree.is_some();
        fields.retain(|field| match field {
            GivenField::Listed(listed) => !listed.is_real,
            GivenField::Built(layer) => !(is_family && layer.is_real()),
            _ => true,
        });
        ensure!(!fields.is_empty(), "all these fields are real, so they have no minus part");
        Ok(fields)
    }

    /// The discriminants, if the fields are given by those, or by the name of a very large quadratic one.
    pub fn discriminants(&self, context: &Context) -> Result<Option<Vec<Integer>>> {
        match (self.disc()?, &self.field[..]) {
            (Some(disc), _) => disc.of_either_sign(context).map(Some),
            (None, [name]) if !self.layer.is_given() => {
                let large =
                    found_by_name(context.search(|| naming::large_quadratic_discriminant(name)))?;
                ensure!(large.as_ref().is_none_or(|d| self.keeps(*d > 0)), NO_FIELD);
                Ok(large.map(|d| vec![d]))
            }
            _ => Ok(None),
        }
    }

    /// The fields, of which the quadratic ones may be real, and of any size.
    pub fn fields_of_any_size(&self, context: &Context) -> Result<Vec<GivenField>> {
        match self.discriminants(context)? {
            Some(all) => Ok(all.into_iter().map(GivenField::Quadratic).collect()),
            None => self.fields(context),
        }
    }

    pub fn fields(&self, context: &Context) -> Result<Vec<GivenField>> {
        let mut all = match &self.disc {
            Some(disc) if self.layer.is_given() => {
                disc.of_either_sign(context)?.into_iter().map(GivenField::Quadratic).collect()
            }
            _ => self.of_any_signature(context)?,
        };
        if self.layer.is_given() {
            let layer = |given: &GivenField| {
                within(context, || Ok(GivenField::Built(self.layer.of(given.build()?)?)))
            };
            all = all.iter().map(layer).collect::<Result<_>>()?;
        }
        if self.signature.is_none() {
            return Ok(all);
        }
        let mut kept = Vec::new();
        for field in all {
            if self.keeps(field.is_real()?) {
                kept.push(field);
            }
        }
        ensure!(!kept.is_empty(), NO_FIELD);
        Ok(kept)
    }

    fn of_any_signature(&self, context: &Context) -> Result<Vec<GivenField>> {
        if let Some(set) = self.disc_set()? {
            let (within, past) = set.split_discriminants(FundamentalDiscriminant::LIMIT);
            let discriminants = within.discriminants()?;
            check_rows(discriminants.len() + past.len(), 1)?;
            let all = discriminants.into_iter().map(FundamentalDiscriminant::get).chain(past);
            return Ok(all.map(|d| GivenField::Quadratic(d.into())).collect());
        }
        let Some(set) = &self.conductor else {
            return Ok(vec![GivenField::Built(named(&self.field, context)?)]);
        };
        let conductors = set.conductors(if self.degree.is_some() {
            SMALL_DEGREE_CONDUCTOR_LIMIT
        } else {
            CONDUCTOR_LIMIT
        })?;
        if let Some(degrees) = &self.degree {
            if let Some(degree) = degrees.singles().find(|&degree| degree < 2) {
                bail!("{degree} is no degree of a field other than Q; the least is 2");
            }
            let listed =
                crate::library::fields::listed(&conductors, |degree| degrees.contains(degree))?;
            ensure!(
                !listed.is_empty(),
                "no abelian field has a conductor in {set} and a degree in {degrees}"
            );
            return Ok(listed.into_iter().map(GivenField::Listed).collect());
        }
        check_rows(conductors.len(), 1)?;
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
    pub fn conductor(&self) -> Value {
        Value::key(self.size())
    }

    pub fn size(&self) -> Integer {
        match self {
            Self::Cyclotomic(n) | Self::Fixed(n, _) => (*n).into(),
            Self::Quadratic(d) => d.clone().abs(),
            Self::Listed(listed) => listed.conductor.into(),
            Self::Built(field) => field.conductor().into(),
        }
    }

    /// Its discriminant, if it is quadratic and too large to be built.
    pub fn large_discriminant(&self) -> Option<&Integer> {
        match self {
            Self::Quadratic(d) if *d.as_abs() > LARGE_CONDUCTOR_LIMIT => Some(d),
            _ => None,
        }
    }

    fn is_real(&self) -> Result<bool> {
        Ok(match self {
            Self::Cyclotomic(_) => false,
            Self::Quadratic(d) => *d > 0,
            Self::Listed(listed) => listed.is_real,
            Self::Fixed(..) | Self::Built(_) => self.build()?.is_real(),
        })
    }

    pub fn build(&self) -> Result<AbelianField> {
        Ok(match self {
            Self::Cyclotomic(n) => cyclotomic_field(*n)?,
            Self::Fixed(n, subgroup) => AbelianField::fixed_by(*n, subgroup)?,
            Self::Quadratic(d) => quadratic_field(d)?,
            Self::Listed(listed) => listed.build()?,
            Self::Built(field) => field.clone(),
        })
    }

    /// Asks a question of the field. A quadratic one needs no characters for that.
    pub fn ask<T>(
        &self,
        context: &Context,
        question: impl FnOnce(NumberField) -> Result<T>,
    ) -> Result<T> {
        if let Self::Quadratic(d) = self {
            large_quadratic::check_size(d)?;
            return question(NumberField::Quadratic(d));
        }
        question(NumberField::Abelian(&within(context, || self.build())?))
    }

    /// The columns that name it, as far as the budget allows.
    pub fn key(&self, context: &Context) -> Key {
        let mut key = vec![("conductor", self.conductor())];
        if let Self::Quadratic(d) = self {
            key.push(("degree", 2.into()));
            key.push(("generators", large_quadratic::label(d).into()));
        } else if self.is_general() {
            let identity = || {
                let field = self.build()?;
                Ok([
                    ("degree", field.degree().into()),
                    ("generators", join(field.generators()).into()),
                ])
            };
            key.extend(within(context, identity).into_iter().flatten());
        }
        key
    }

    /// Whether the conductor alone does not name the field, so that rows show its degree too.
    pub fn is_general(&self) -> bool {
        !matches!(self, Self::Cyclotomic(_))
    }
}
