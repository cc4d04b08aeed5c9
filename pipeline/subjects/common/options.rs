//! The options that every computing command shares, and the context that they make.

use crate::base::progress::say;
use crate::base::sets;
use crate::library::{Context, Options};
use anyhow::Result;
use clap::builder::PossibleValuesParser;

/// What one row may take.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
#[group(skip)]
pub struct Spending {
    /// The most work for one row, in units of about a nanosecond. The result is the same on every
    /// machine. By default a search gets 1e11, and what is sure to end is not bounded
    #[arg(long, value_name = "STEPS", value_parser = sets::bound)]
    pub effort: Option<u64>,
    /// The most time for one row. The result then depends on the machine
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    pub seconds: Option<f64>,
}

impl Spending {
    pub fn options(self) -> Options {
        let mut options = Options::default();
        options.effort = self.effort;
        options.seconds = self.seconds;
        options
    }

    pub fn context(self) -> Result<Context> {
        Ok(Context::new(&self.options())?)
    }
}

/// How to see or force the choice of a method.
#[derive(Clone, Debug, clap::Args)]
#[group(skip)]
pub struct Planning {
    /// Print the plan for each field, what each step has found, and what that rests on
    #[arg(long)]
    pub explain: bool,
    /// Try only this method
    #[arg(long, value_name = "METHOD", value_parser = PossibleValuesParser::new(Options::methods()))]
    pub method: Option<String>,
}

impl Planning {
    /// Whether every field must go to the planner, although a quicker way takes many together.
    pub fn is_given(&self) -> bool {
        self.explain || self.method.is_some()
    }

    pub fn context(&self, mut options: Options) -> Result<Context> {
        options.method = self.method.clone();
        let context = Context::new(&options)?;
        if self.explain {
            return Ok(context.with_observer(|line| say(format!("plan: {line}"))));
        }
        Ok(context)
    }
}

/// Does some work as one question, within the budget of a context.
pub fn within<T>(context: &Context, work: impl FnOnce() -> Result<T>) -> Result<T> {
    context.run(|| Ok(work()))?
}
