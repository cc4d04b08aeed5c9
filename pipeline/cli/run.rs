//! The command `run`.

use super::arguments::Run;
use crate::graph::{Plan, Stage};
use crate::profile::Profile;
use crate::progress::say;
use crate::render::{self, Templates};
use crate::runner;
use crate::sheet::Output;
use crate::store::Store;
use crate::validate::Outcome;
use anyhow::{Context, Result};
use std::collections::HashMap;

/// The shards of one worker. They follow from the plan alone, so workers need not see one another.
fn share(plan: &Plan, options: &Run, wanted: Vec<usize>, (index, workers): (usize, usize)) -> Result<Vec<usize>> {
    let shards = match &options.only {
        None => plan.closure(wanted.into_iter().filter(|&i| plan.shards[i].stage != Stage::Validate)),
        Some(path) => {
            let list = std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
            let known: HashMap<&str, usize> =
                plan.shards.iter().enumerate().map(|(i, shard)| (&shard.name[..], i)).collect();
            let find = |name: &str| {
                known
                    .get(name)
                    .copied()
                    .with_context(|| format!("{name} is no shard of this profile and version; submit again"))
            };
            list.lines().map(find).collect::<Result<_>>()?
        }
    };
    Ok(runner::deal(plan, &shards, workers).into_iter().nth(index - 1).unwrap_or_default())
}

pub(super) fn run(options: &Run) -> Result<u8> {
    let profile = Profile::load(options.place.profile.as_deref().unwrap_or("paper"))?;
    let (store, plan, templates) =
        (Store::open(&options.place.out)?, Plan::new(&profile), Templates::new(options.render.templates.as_deref())?);
    ctrlc::set_handler(|| {
        say("\ninterrupted; the finished shards are kept, so the same command goes on from here");
        std::process::exit(130);
    })?;

    let asked = |stage: Stage| options.stages.is_empty() || options.stages.contains(&stage);
    let (late, renders) = (plan.after_certificates(), asked(Stage::Render));
    let wants = |&i: &usize| match plan.shards[i].stage {
        Stage::Validate if late[i] => asked(Stage::Certificates),
        stage => asked(stage) || (!late[i] && (renders || asked(Stage::Validate))),
    };
    let mut wanted: Vec<usize> = (0..plan.shards.len()).filter(wants).collect();
    if let Some(worker) = options.shard {
        wanted = share(&plan, options, wanted, worker)?;
    }
    let missing = runner::missing(&store, &plan, wanted)?;
    store.begin(Some(&profile))?;
    say(if missing.is_empty() {
        "nothing to compute".into()
    } else {
        format!("computing {} shards of the profile {}", missing.len(), profile.name)
    });
    if options.shard.is_some() {
        return runner::compute(&store, &plan, missing).map(|()| 0);
    }

    // The tables are rendered before the certificates too, so that they need not wait.
    let (after, before): (Vec<usize>, Vec<usize>) = missing.into_iter().partition(|&i| late[i]);
    runner::compute(&store, &plan, before)?;
    let absent = |&i: &usize| !store.root.join(&plan.shards[i].name).exists();
    if renders && !after.is_empty() && after.iter().all(absent) {
        render::render(&store, &plan, &templates, &options.render)?;
    }
    runner::compute(&store, &plan, after)?;
    if renders {
        say(format!("the reports are in {}", render::render(&store, &plan, &templates, &options.render)?.display()));
    }
    if !renders && !asked(Stage::Validate) {
        return Ok(0);
    }
    let outcome = Outcome::load(&plan.results(&store)?.0)?;
    super::unless_closed(outcome.print(&Output::default()))?;
    Ok(u8::from(!outcome.passes()))
}
