//! Messages and progress on standard error: a bar with the time left on a terminal, plain lines
//! otherwise.

use cyclotab_stages::arith::parallel;
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use std::cell::Cell;
use std::collections::BTreeSet;
use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// What the parts of a larger work have said so far.
static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

thread_local! {
    static IS_PART: Cell<bool> = const { Cell::new(false) };
}

/// Runs one of many small tasks, such as a member of a family. The task shows no progress bar, and a
/// note that an earlier task has printed is not printed again.
pub fn as_part<T>(work: impl FnOnce() -> T) -> T {
    let outer = IS_PART.replace(true);
    let result = work();
    IS_PART.set(outer);
    result
}

fn bar() -> std::sync::MutexGuard<'static, Option<ProgressBar>> {
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Writes a line to standard error, above the bar if there is one. A closed stream is ignored.
pub fn say(line: impl std::fmt::Display) {
    if IS_PART.get()
        && !SAID.lock().unwrap_or_else(PoisonError::into_inner).insert(line.to_string())
    {
        return;
    }
    // Only the macro is captured in unit tests, but it panics on a closed stream.
    let write = || {
        if cfg!(test) {
            eprintln!("{line}")
        } else {
            drop(std::io::stderr().write_all(format!("{line}\n").as_bytes()))
        }
    };
    beside_the_bar(write);
}

/// Takes the bar off the terminal while something is written there.
pub fn beside_the_bar<T>(write: impl FnOnce() -> T) -> T {
    let shown = bar().clone();
    match shown {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// Reports on work that takes more than a second, until it is dropped.
pub struct Progress {
    done: Arc<AtomicU64>,
    total: f64,
    watcher: Option<(mpsc::Sender<()>, std::thread::JoinHandle<()>)>,
}

/// Progress is counted in these parts of the whole.
const PARTS: u64 = 1 << 40;

impl Progress {
    /// Starts watching work of the given total cost, in any unit.
    pub fn new(label: &str, total: f64) -> Self {
        let done = Arc::new(AtomicU64::new(0));
        if IS_PART.get() {
            return Self { done, total, watcher: None };
        }
        let (stop, stopped) = mpsc::channel();
        let start = Instant::now();
        let label = label.to_string();
        let counter = done.clone();
        let terminal = std::io::stderr().is_terminal();
        let watch = move || {
            let mut pause = Duration::from_secs(if terminal { 1 } else { 2 });
            while stopped.recv_timeout(pause) == Err(mpsc::RecvTimeoutError::Timeout) {
                let parts = counter.load(Ordering::Relaxed).min(PARTS);
                let elapsed = start.elapsed();
                let state = if parts < PARTS / 200 {
                    format!("working, {} so far", HumanDuration(elapsed))
                } else {
                    let left = elapsed
                        .mul_f64((PARTS - parts) as f64 / parts as f64)
                        .max(Duration::from_secs(1));
                    format!(
                        "{}% after {}, about {} left",
                        parts * 100 / PARTS,
                        HumanDuration(elapsed),
                        HumanDuration(left)
                    )
                };
                if terminal {
                    let style = ProgressStyle::with_template("{prefix} [{bar:30}] {wide_msg}")
                        .unwrap_or_else(|_| ProgressStyle::default_bar());
                    let mut slot = bar();
                    let bar = slot.get_or_insert_with(|| {
                        ProgressBar::new(PARTS)
                            .with_style(style.progress_chars("=> "))
                            .with_prefix(label.clone())
                    });
                    bar.set_position(parts);
                    bar.set_message(state);
                } else {
                    say(format!("{label}: {state}"));
                }
                pause = if terminal {
                    Duration::from_millis(200)
                } else {
                    elapsed.min(Duration::from_secs(60))
                };
            }
            bar().take().inspect(|bar| bar.finish_and_clear());
        };
        Self { done, total, watcher: Some((stop, std::thread::spawn(watch))) }
    }

    /// Counts some work as done.
    pub fn advance(&self, cost: f64) {
        self.done.fetch_add((cost / self.total * PARTS as f64) as u64, Ordering::Relaxed);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, watcher)) = self.watcher.take() {
            drop(stop);
            drop(watcher.join());
        }
    }
}

/// Applies `work` to every item on all threads, keeping the order and showing progress by `cost`.
pub fn map<T: Sync, U: Send>(
    label: &str,
    items: &[T],
    cost: impl Fn(&T) -> f64 + Sync,
    work: impl Fn(&T) -> anyhow::Result<U> + Sync,
) -> anyhow::Result<Vec<U>> {
    let progress = Progress::new(label, items.iter().map(&cost).sum());
    parallel::try_map(items, |item| work(item).inspect(|_| progress.advance(cost(item))))
}
