//! Submitting the missing shards of a profile to Slurm, as one job array for each wave of the graph.
//!
//! A submission is a folder under `slurm/` with the profile, a list of shards and a script for each wave, and the
//! logs. Each array waits for the one before it; a last job validates and renders.

use crate::graph::Plan;
use crate::progress::say;
use crate::runner;
use crate::store::{Store, write_atomically};
use anyhow::{Context, Result, ensure};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

/// What to ask of Slurm.
#[derive(Clone, Debug, clap::Args)]
pub struct Options {
    /// Print the scripts and how they would be submitted; write and submit nothing
    #[arg(long)]
    print: bool,
    /// The partition
    #[arg(long)]
    partition: Option<String>,
    /// The account
    #[arg(long)]
    account: Option<String>,
    /// The time limit of each task, in Slurm's notation
    #[arg(long)]
    time: Option<String>,
    /// The most tasks in one array [default: one for every ten minutes of work]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    tasks: Option<u32>,
    /// The CPUs of each task
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=1024))]
    cpus_per_task: u32,
    /// Another option for sbatch, such as --sbatch=--mem=2G; may be repeated
    #[arg(long, allow_hyphen_values = true, value_name = "OPTION")]
    sbatch: Vec<String>,
}

/// Slurm's own default, for when no controller answers.
const DEFAULT_ARRAY_SIZE: usize = 1001;

/// Quotes a word for the shell.
fn quote(word: &str) -> String {
    format!("'{}'", word.replace('\'', r"'\''"))
}

fn path_text(path: &Path) -> Result<&str> {
    path.to_str().with_context(|| format!("{} is not valid Unicode", path.display()))
}

/// The most tasks that the site allows in an array whose indices start at 0.
fn max_array_size() -> usize {
    let config =
        Command::new("scontrol").args(["show", "config"]).output().map(|output| output.stdout).unwrap_or_default();
    let value = |line: &str| line.strip_prefix("MaxArraySize")?.trim_start_matches([' ', '=']).trim().parse().ok();
    String::from_utf8_lossy(&config).lines().find_map(value).unwrap_or(DEFAULT_ARRAY_SIZE)
}

struct Step {
    name: String,
    script: String,
    shards: String,
    /// The tasks of the array, or 1 for a plain job.
    tasks: usize,
}

fn steps(store: &Store, plan: &Plan, options: &Options, missing: Vec<usize>, folder: &Path) -> Result<Vec<Step>> {
    let (program, out) = (std::env::current_exe()?, std::path::absolute(&store.out)?);
    let file = |name: &str| path_text(&folder.join(name)).map(quote);
    let run = format!(
        "#!/bin/sh\nexec {} run --profile {} --out {} --jobs {}",
        quote(path_text(&program)?),
        file("profile.toml")?,
        quote(path_text(&out)?),
        options.cpus_per_task
    );
    let (most, mut steps) = (max_array_size().max(1), Vec::new());
    for (i, wave) in runner::waves(plan, missing).into_iter().enumerate() {
        let cost: f64 = wave.iter().map(|&i| plan.shards[i].cost).sum();
        let wanted = options
            .tasks
            .map_or((cost / 600.0 / f64::from(options.cpus_per_task)).ceil() as usize, |tasks| tasks as usize);
        let (name, tasks) = (format!("wave-{}", i + 1), wanted.clamp(1, most.min(wave.len())));
        let script = format!(
            "{run} --only {} --shard \"$((${{SLURM_ARRAY_TASK_ID:-0}} + 1))/{tasks}\"\n",
            file(&format!("{name}.txt"))?
        );
        steps.push(Step {
            name,
            script,
            shards: wave.iter().map(|&i| format!("{}\n", plan.shards[i].name)).collect(),
            tasks,
        });
    }
    steps.push(Step { name: "report".into(), script: format!("{run}\n"), shards: String::new(), tasks: 1 });
    Ok(steps)
}

/// The arguments of sbatch, which runs in the folder of the submission. So no path goes through Slurm's patterns.
fn arguments(step: &Step, options: &Options, after: Option<&str>) -> Vec<String> {
    let mut words = vec![
        "--parsable".into(),
        format!("--job-name=cyclotab-{}", step.name),
        format!("--cpus-per-task={}", options.cpus_per_task),
    ];
    if step.tasks > 1 {
        words.push(format!("--array=0-{}", step.tasks - 1));
    }
    words.extend(
        after.iter().flat_map(|job| [format!("--dependency=afterok:{job}"), "--kill-on-invalid-dep=yes".into()]),
    );
    let passed = [("partition", &options.partition), ("account", &options.account), ("time", &options.time)];
    words.extend(passed.iter().filter_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?))));
    words.extend(options.sbatch.iter().cloned().chain([format!("{}.sh", step.name)]));
    words
}

/// Submits, or prints, the jobs that complete a profile.
pub fn submit(store: &Store, plan: &Plan, options: &Options) -> Result<()> {
    let missing = runner::missing(store, plan, 0..plan.shards.len())?;
    if missing.is_empty() {
        say("every shard is stored, so there is nothing to submit; `cyclotab run` renders the reports");
        return Ok(());
    }
    let (profile, names) =
        (plan.profile.to_toml()?, missing.iter().map(|&i| &plan.shards[i].name[..]).collect::<String>());
    // The same work gives the same folder, and other work never overwrites the files of jobs that still wait.
    let id = blake3::hash(format!("{profile}{names}{:?}", Options { print: false, ..options.clone() }).as_bytes())
        .to_string();
    let folder: PathBuf = std::path::absolute(&store.out)?.join("slurm").join(&id[..12]);
    let hours = missing.iter().map(|&i| plan.shards[i].cost).sum::<f64>() / 3600.0;
    say(format!("{} shards are missing, about {hours:.2} core-hours", missing.len()));
    let steps = steps(store, plan, options, missing, &folder)?;

    let mut files = vec![("profile.toml".to_string(), &profile)];
    for step in &steps {
        files.push((format!("{}.sh", step.name), &step.script));
        files.extend((!step.shards.is_empty()).then(|| (format!("{}.txt", step.name), &step.shards)));
    }
    let mut out = std::io::stdout().lock();
    if options.print {
        writeln!(out, "#!/bin/sh\nset -e\nmkdir -p {0}\ncd {0}", quote(path_text(&folder)?))?;
        files.iter().try_for_each(|(name, text)| writeln!(out, "cat > {name} <<'END-{id}'\n{text}END-{id}"))?;
        for (i, step) in steps.iter().enumerate() {
            let words: Vec<String> =
                arguments(step, options, (i > 0).then_some("\0")).iter().map(|word| quote(word)).collect();
            writeln!(out, "job=$(sbatch {})", words.join(" ").replace("\0'", "'\"${job%%;*}\""))?;
        }
        return Ok(());
    }
    store.begin(Some(&plan.profile))?;
    files.iter().try_for_each(|(name, text)| write_atomically(&folder.join(name), text.as_bytes()))?;
    let mut last: Option<String> = None;
    for step in &steps {
        let output =
            Command::new("sbatch").args(arguments(step, options, last.as_deref())).current_dir(&folder).output();
        let output =
            output.context("cannot run sbatch; is Slurm installed here? `--print` shows the scripts without it")?;
        ensure!(
            output.status.success(),
            "sbatch refused {}: {}",
            step.name,
            String::from_utf8_lossy(&output.stderr).trim()
        );
        let job = String::from_utf8_lossy(&output.stdout).trim().split(';').next().unwrap_or_default().to_string();
        writeln!(out, "{job} {} ({} tasks)", step.name, step.tasks)?;
        last = Some(job);
    }
    say(format!("logs go to {}; `cyclotab status` shows the progress", folder.display()));
    Ok(())
}
