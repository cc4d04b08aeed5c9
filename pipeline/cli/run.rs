//! The command `run`.

use super::arguments::Run;
use crate::base::progress::say;
use crate::engine::runner::{self, Task};
use crate::engine::{EffortSection, Plan, Profile, maintenance, slurm};
use crate::output::{Output, Templates};
use crate::subjects;
use anyhow::{Context, Result};

impl Run {
    fn asks_for(&self, stage: &str) -> bool {
        self.stages.is_empty() || self.stages.iter().any(|asked| asked == stage)
    }

    /// The shards of the stages that are asked for. The reports need all but the optional ones.
    fn wanted(&self, plan: &Plan) -> Vec<usize> {
        let reports = ["validate", "statistics", "render"].iter().any(|stage| self.asks_for(stage));
        let is_wanted = |&i: &usize| match &plan.shards[i] {
            shard if shard.optional => self.asks_for("certificates"),
            shard => reports || self.asks_for(shard.table.stage),
        };
        (0..plan.shards.len()).filter(is_wanted).collect()
    }

    /// The shards of one worker. They follow from the plan alone, so workers need not see one
    /// another.
    fn share(&self, plan: &Plan, (index, workers): (usize, usize)) -> Result<Vec<usize>> {
        let shards = match &self.only {
            None => plan.closure(
                self.wanted(plan).into_iter().filter(|&i| !plan.shards[i].table.is_summary()),
            ),
            Some(path) => match slurm::list::read_for(plan, path, index - 1)? {
                slurm::list::Share::Own(shards) => return Ok(shards),
                slurm::list::Share::ToDeal(shards) => shards,
            },
        };
        let tasks: Vec<Task> = shards
            .into_iter()
            .map(|shard| Task { shard, cost: plan.shards[shard].cost() })
            .collect();
        let share =
            runner::deal(plan, &tasks, workers).into_iter().nth(index - 1).unwrap_or_default();
        Ok(share.into_iter().map(|task| task.shard).collect())
    }
}

pub(super) fn run(options: &Run) -> Result<u8> {
    let mut profile = Profile::load(options.place.profile.as_deref().unwrap_or("paper"))?;
    let store = subjects::store(&options.place.out)?;
    EffortSection::set(&mut profile, options.effort, &store).with_context(|| profile.describe())?;
    let plan = subjects::plan(&profile)?;
    let templates = Templates::new(options.render.templates.as_deref())?;
    ctrlc::set_handler(|| {
        say("\ninterrupted; the finished shards are kept, so the same command goes on from here");
        std::process::exit(130);
    })?;

    let wanted = options
        .shard
        .map_or_else(|| Ok(options.wanted(&plan)), |worker| options.share(&plan, worker))?;
    store.begin(Some(&plan.text))?;
    if options.shard.is_none() {
        maintenance::tidy(&store, Some(&plan))?;
    }
    let missing = runner::missing(&store, &plan, wanted)?;
    match missing.iter().filter(|task| task.cost > 0.0).count() {
        0 => say("nothing to compute"),
        count => say(format!("computing {count} shards of the profile {}", plan.name)),
    }
    if options.shard.is_some() {
        return runner::compute(&store, &plan, missing).map(|()| 0);
    }

    let (optional, needed): (Vec<Task>, Vec<Task>) =
        missing.into_iter().partition(|task| plan.shards[task.shard].optional);
    let renders = options.asks_for("render");
    let render = || options.render.render(&store, &plan, &profile, subjects::SUBJECTS, &templates);
    runner::compute(&store, &plan, needed)?;
    // The tables are rendered before slow certificates too, so that they need not wait. A damaged
    // certificate stops only this early rendering.
    if renders
        && optional.iter().map(|task| task.cost).sum::<f64>() > 1.0
        && plan.results(&store).is_ok()
    {
        render()?;
    }
    runner::compute(&store, &plan, optional)?;
    maintenance::tidy(&store, Some(&plan))?;
    if renders {
        say(format!("the reports are in {}", render()?.display()));
    }
    if !renders && !options.asks_for("validate") {
        return Ok(0);
    }
    super::papers::compare(&store, &plan, &Output::default())
}
