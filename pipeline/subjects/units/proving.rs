//! The options `--prove` and `--certificates` of the queries about units and primes.

use crate::base::progress::say;
use crate::library::{Answer, Certificate, Context};
use crate::subjects::common::{Spending, certificates, value_or_obstacle};
use anyhow::Result;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Debug, clap::Args)]
pub struct Proving {
    /// Make certificates, and check them with separate code
    #[arg(long)]
    prove: bool,
    /// With --prove: write them to this file, which `verify --certificates` checks
    #[arg(long, value_name = "FILE", requires = "prove")]
    certificates: Option<PathBuf>,
    /// The members of a family share these.
    #[arg(skip)]
    made: Arc<Mutex<Vec<Certificate>>>,
}

impl Proving {
    pub fn context(&self, spending: Spending) -> Result<Context> {
        let mut options = spending.options();
        options.prove = self.prove;
        Ok(Context::new(&options)?)
    }

    /// The value of an answer. Its certificates are kept.
    pub fn keep<T>(&self, mut answer: Answer<T>) -> Result<T> {
        let mut made = self.made.lock().unwrap_or_else(PoisonError::into_inner);
        made.append(&mut answer.certificates);
        value_or_obstacle(answer)
    }

    pub fn finish(&self) -> Result<()> {
        let mut made = self.made.lock().unwrap_or_else(PoisonError::into_inner);
        if self.prove {
            say(format!("certificates made and checked: {}", made.len()));
        }
        // The threads finish in any order.
        made.sort_by_cached_key(|certificate| {
            let labels = certificate.generators();
            (labels.len(), labels)
        });
        self.certificates.as_ref().map_or(Ok(()), |path| certificates::write(path, made.iter()))
    }
}
