//! The program: from arguments to an exit status.

mod arguments;
mod run;
mod store;

use crate::engine::slurm;
use crate::profile::Profile;
use crate::progress::say;
use crate::sheet::Output;
use crate::validate::Outcome;
use crate::{against, render, subjects, verify};
use anyhow::{Context, Result};
use arguments::{Arguments, Command, Place, Query};
use clap::{CommandFactory, Parser};
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

/// Runs `work`, and turns a panic into its message.
pub fn catching<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let message = |panic: Box<dyn std::any::Any + Send>| {
        panic.downcast_ref::<String>().cloned().or(panic.downcast_ref::<&str>().map(|text| text.to_string()))
    };
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).map_err(|panic| message(panic).unwrap_or_default())
}

/// A closed pipe is the reader's choice, and no error.
fn unless_closed(result: Result<()>) -> Result<()> {
    result.or_else(|error| {
        if error.downcast_ref::<std::io::Error>().is_some_and(|io| io.kind() == std::io::ErrorKind::BrokenPipe) {
            Ok(())
        } else {
            Err(error)
        }
    })
}

fn diff_stored(Query { query: place, output }: &Query<Place>) -> Result<u8> {
    let store = subjects::existing_store(&place.out)?;
    let plan = subjects::plan(&Profile::named_or_last(place.profile.as_deref(), &store)?)?;
    let outcome = Outcome::load(&plan.results(&store)?)?;
    unless_closed(outcome.print(output))?;
    Ok(u8::from(!outcome.passes()))
}

fn diff_file(path: &Path, kind: Option<against::Kind>, output: &Output) -> Result<u8> {
    let verdict = against::against(path, kind)?;
    verdict.notes.iter().for_each(|note| say(format!("note: {}", crate::sheet::inert(note))));
    if !verdict.sheet.rows.is_empty() || output.format != crate::sheet::Format::Table {
        unless_closed(verdict.sheet.print(output))?;
    }
    say(format!(
        "{} values agree, {} differ, and {} are rounded or unreadable",
        verdict.agreeing, verdict.differing, verdict.undecided
    ));
    Ok(verdict.exit_code())
}

fn man(folder: Option<&Path>) -> Result<()> {
    let Some(folder) = folder else {
        return Ok(clap_mangen::Man::new(Arguments::command()).render(&mut std::io::stdout())?);
    };
    let write = std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(Arguments::command(), folder));
    write.with_context(|| format!("cannot write to {}", folder.display()))
}

fn execute(arguments: Arguments) -> Result<u8> {
    cyclotab_stages::arith::lanes::Path::chosen()?;
    if let Some(jobs) = arguments.jobs {
        rayon::ThreadPoolBuilder::new().num_threads(jobs as usize).build_global()?;
    }
    let done = match arguments.command {
        Command::Run(options) => return run::run(&options),
        Command::Diff { store, against: None, .. } => return diff_stored(&store),
        Command::Diff { store, against: Some(path), table } => return diff_file(&path, table, &store.output),
        Command::Verify { store: Query { query: place, output }, sample, seed } => {
            let ((store, plan), seed) = (place.stored()?, seed.unwrap_or_else(|| fastrand::u64(..1_000_000_000)));
            let (sheet, passed) = verify::verify(&store, plan.as_ref(), sample as usize, seed)?;
            unless_closed(sheet.print(&output))?;
            say(format!(
                "{}; the sample had --seed {seed}",
                if passed { "every check passed" } else { "some checks FAILED" }
            ));
            return Ok(u8::from(!passed));
        }
        Command::Status(Query { query: place, output }) => store::status(&place)?.print(&output),
        Command::Export { table, store: Query { query: place, output } } => {
            store::export(&place, &table.replace('-', "_"))?.print(&output)
        }
        Command::Prune { profile, out, delete } => store::prune(&profile, &out, delete)?.print(&Output::default()),
        Command::Merge { from, out } => store::merge(&from, &out),
        Command::Submit { place, options } => {
            let plan = subjects::plan(&Profile::load(place.profile.as_deref().unwrap_or("paper"))?)?;
            slurm::submit(&subjects::store(&place.out)?, &plan, &options)
        }
        Command::Lambda(Query { query, output }) => query.run()?.print(&output),
        Command::Gold(Query { query, output }) => query.run()?.print(&output),
        Command::Hminus(Query { query, output }) => query.run()?.print(&output),
        Command::Hplus(Query { query, output }) => query.run()?.print(&output),
        Command::Irregular(Query { query, output }) => query.run()?.print(&output),
        Command::RayClass(Query { query, output }) => query.run()?.print(&output),
        Command::IrregularPrimes(Query { query, output }) => query.run()?.print(&output),
        Command::Templates { folder } => render::write_built_in(&folder),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "cyclotab", &mut script);
            Ok(std::io::stdout().write_all(&script)?)
        }
        Command::Man { folder } => man(folder.as_deref()),
    };
    unless_closed(done).map(|()| 0)
}

/// The whole program.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    if std::env::var_os("CYCLOTAB_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    let result = catching(|| execute(arguments))
        .unwrap_or_else(|cause| Err(anyhow::anyhow!("internal fault, please report it: {cause}")));
    ExitCode::from(result.unwrap_or_else(|error| {
        say(format!("error: {error:#}"));
        2
    }))
}
