//! The option `--layer`. It takes its prime from the option `--p` of the query.

use crate::base::sets::Set;
use crate::library::Prime;
use anyhow::{Result, bail};
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, value_parser};
use cyclotab_stages::characters::CONDUCTOR_LIMIT;
use cyclotab_stages::fields::AbelianField;

#[derive(Clone, Debug, Default)]
pub struct Layer {
    number: Option<u32>,
    primes: Option<Set>,
}

impl Args for Layer {
    fn augment_args(command: Command) -> Command {
        let help = "With one prime in --p: this layer of each field's cyclotomic Z_p-extension, in place of the field";
        let layer = Arg::new("layer").long("layer").value_name("N").help(help);
        command.arg(layer.value_parser(value_parser!(u32)).requires("p"))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Layer {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self {
            number: matches.get_one("layer").copied(),
            primes: matches.get_one("p").cloned(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl Layer {
    pub fn is_given(&self) -> bool {
        self.number.is_some()
    }

    /// That layer of a field, or the field itself if the option is not given.
    pub fn of(&self, field: AbelianField) -> Result<AbelianField> {
        let (Some(number), Some(set)) = (self.number, &self.primes) else { return Ok(field) };
        let primes: Vec<Prime> = set.primes(2, CONDUCTOR_LIMIT)?;
        let [p] = primes[..] else {
            bail!("--layer needs just one prime, and {set} holds {}", primes.len())
        };
        Ok(field.layer(p, number)?)
    }
}
