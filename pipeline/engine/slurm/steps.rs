//! Cutting the missing work into job arrays that fit a site's limits.

use super::queue::{Queue, REPORT};
use super::site::Site;
use super::{Options, list};
use crate::base::progress::say;
use crate::engine::Plan;
use crate::engine::runner::{self, Task};
use anyhow::{Result, ensure};
use std::collections::BTreeSet;

/// The work of one task, unless the user gives their number.
const SECONDS_A_TASK: f64 = 600.0;
/// The time limit of a task is a multiple of its estimate and some minutes more, for slow or busy nodes.
const TIME_FACTOR: f64 = 4.0;
const SPARE_MINUTES: u64 = 15;
/// The memory of the program, and of each shard of its plan and each input of one.
const BASE_BYTES: f64 = 400e6;
const BYTES_A_SHARD: f64 = 1500.0;
const BYTES_AN_INPUT: f64 = 16.0;

/// One job or job array.
pub(super) struct Step {
    pub name: String,
    /// The text of its list of shards; empty for the report.
    pub list: String,
    pub tasks: usize,
    pub minutes: u64,
    pub megabytes: u64,
    /// The jobs of earlier submissions that must end first.
    pub after: BTreeSet<String>,
}

/// How many tasks each wave gets, with `room` for all of them together.
fn task_counts(waves: &[Vec<Task>], options: &Options, site: &Site, room: usize) -> Vec<usize> {
    let wanted = |wave: &Vec<Task>| {
        let seconds =
            wave.iter().map(|task| task.cost).sum::<f64>() / f64::from(options.cpus_per_task);
        let wanted = options
            .tasks
            .map_or((seconds / SECONDS_A_TASK).ceil() as usize, |tasks| tasks as usize);
        wanted.clamp(1, site.array_size.min(wave.len()))
    };
    let counts: Vec<usize> = waves.iter().map(wanted).collect();
    let further = counts.iter().sum::<usize>() - counts.len();
    let spare = room - counts.len();
    if further <= spare {
        counts
    } else {
        counts.iter().map(|count| 1 + (count - 1) * spare / further).collect()
    }
}

struct Planner<'a> {
    plan: &'a Plan,
    options: &'a Options,
    queue: &'a Queue,
}

impl Planner<'_> {
    fn step(&self, name: String, piles: &[Vec<Task>]) -> Step {
        let plan = self.plan;
        let threads = f64::from(self.options.cpus_per_task);
        let seconds = |pile: &Vec<Task>| {
            let longest = pile.iter().map(|task| task.cost).fold(0.0, f64::max);
            longest.max(pile.iter().map(|task| task.cost).sum::<f64>() / threads)
        };
        let longest = piles.iter().map(seconds).fold(0.0, f64::max);
        let dealt = || piles.iter().flatten().map(|task| task.shard);
        let largest = dealt().map(|shard| plan.shards[shard].memory()).fold(0.0, f64::max);
        let inputs: usize = plan.shards.iter().map(|shard| shard.inputs.len()).sum();
        let of_plan = BYTES_A_SHARD * plan.shards.len() as f64 + BYTES_AN_INPUT * inputs as f64;
        let earlier = plan
            .closure(dealt())
            .into_iter()
            .flat_map(|shard| self.queue.working_on(&plan.shards[shard]));
        Step {
            name,
            list: list::write(plan, piles),
            tasks: piles.len(),
            minutes: (TIME_FACTOR * longest / 60.0).ceil() as u64 + SPARE_MINUTES,
            megabytes: ((BASE_BYTES + of_plan + 2.0 * threads * largest) / 1e6).ceil() as u64,
            after: earlier.map(|job| job.id.clone()).collect(),
        }
    }

    /// The last job. It computes what is `left`, reads every shard, and holds the tables it
    /// renders.
    fn report(&self, left: Vec<Task>) -> Step {
        let shards = &self.plan.shards;
        let step = self.step(REPORT.into(), &[left]);
        let reading = shards
            .iter()
            .filter(|shard| shard.summary.is_some())
            .map(|shard| shard.memory())
            .fold(0.0, f64::max);
        Step {
            list: String::new(),
            minutes: step.minutes + shards.len() as u64 / 5000,
            megabytes: step.megabytes + (2.0 * reading / 1e6) as u64,
            after: shards
                .iter()
                .flat_map(|shard| self.queue.working_on(shard))
                .map(|job| job.id.clone())
                .collect(),
            ..step
        }
    }
}

/// One array for each wave of the tasks, and then the report.
pub(super) fn steps(
    plan: &Plan,
    tasks: Vec<Task>,
    options: &Options,
    site: &Site,
    queue: &Queue,
) -> Result<Vec<Step>> {
    let planner = Planner { plan, options, queue };
    let (room, limit) = site.room.unwrap_or((usize::MAX, ""));
    ensure!(
        room > 0,
        "Slurm's limit {limit} leaves room for no more jobs, and it counts each task of an array; \
         nothing was \
         submitted. Submit again when some jobs have ended"
    );
    if room == 1 {
        say(format!(
            "note: Slurm's limit {limit} leaves room for one job, which does all the work"
        ));
        return Ok(vec![planner.report(tasks)]);
    }
    let mut waves = runner::waves(plan, tasks);
    let mut left = Vec::new();
    if waves.len() >= room {
        // One array does it all: a task computes the cheap inputs that it lacks.
        let is_summary = |task: &Task| plan.shards[task.shard].summary.is_some();
        let ranged: Vec<Task>;
        (left, ranged) = waves.concat().into_iter().partition(is_summary);
        waves = [ranged].into_iter().filter(|wave| !wave.is_empty()).collect();
    }
    let counts = task_counts(&waves, options, site, room - 1);
    if counts != task_counts(&waves, options, site, usize::MAX) {
        say(format!(
            "note: Slurm's limit {limit} leaves room for {room} more jobs, so the tasks are fewer \
             and longer"
        ));
    }
    let mut steps = Vec::new();
    for (index, (wave, count)) in waves.iter().zip(counts).enumerate() {
        steps.push(planner.step(format!("wave-{}", index + 1), &runner::deal(plan, wave, count)));
    }
    steps.push(planner.report(left));
    Ok(steps)
}
