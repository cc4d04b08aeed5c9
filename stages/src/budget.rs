//! The budget of one question: a count of work, perhaps a time, and a way to cancel.
//!
//! Every long loop calls [`spend`] before a step, with the cost of that step. One unit is about a
//! nanosecond in every method: the constant at each call is the measured time of its step, and
//! the benchmark `budgets` checks them. The count belongs to the thread, and `arith::parallel` hands it on in such a
//! way that the outcome is that of a plain loop. So an answer depends on neither the machine nor the threads.
//!
//! When a budget is spent, `spend` unwinds to the [`Budget::run`] or [`share`] that set it, which returns
//! an error. The loops in between need not handle it.

use crate::{Error, Result};
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The approximate number of units in one second of one core.
pub const UNITS_A_SECOND: f64 = 1e9;
/// The work that every question gets beside its effort, for naming its field and for what needs no search.
pub const FREE_WORK: u64 = 300_000_000;
/// The work between two looks at the clock and at the flags: about a millisecond.
const BETWEEN_LOOKS: u64 = 1 << 20;

/// Why a computation is unwound.
#[derive(Clone, Copy, PartialEq)]
enum Stop {
    Effort,
    Time,
    Cancelled,
}

/// What bounds the work that a thread is doing.
#[derive(Clone)]
struct Bounds {
    allowance: u64,
    deadline: Option<Instant>,
    flags: Vec<Arc<AtomicBool>>,
}

impl Bounds {
    const NONE: Self = Self { allowance: u64::MAX, deadline: None, flags: Vec::new() };

    /// Those that are in force, for the work that is left.
    fn current() -> Self {
        BOUNDS.with_borrow(|bounds| Self { allowance: left(), ..bounds.clone() })
    }
}

thread_local! {
    static BOUNDS: RefCell<Bounds> = const { RefCell::new(Bounds::NONE) };
    static SPENT: Cell<u64> = const { Cell::new(0) };
    /// [`spend`] does nothing but count until the work passes this.
    static NEXT_LOOK: Cell<u64> = const { Cell::new(0) };
}

fn stop(reason: Stop) -> ! {
    resume_unwind(Box::new(reason))
}

#[cold]
fn look() {
    let spent = SPENT.get();
    let reason = BOUNDS.with_borrow(|bounds| {
        NEXT_LOOK.set(bounds.allowance.min(spent.saturating_add(BETWEEN_LOOKS)));
        if bounds.flags.iter().any(|flag| flag.load(Ordering::Relaxed)) {
            Some(Stop::Cancelled)
        } else if spent > bounds.allowance {
            Some(Stop::Effort)
        } else if bounds.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            Some(Stop::Time)
        } else {
            None
        }
    });
    // A program that cannot unwind has no budgets, rather than an abort.
    if let Some(reason) = reason.filter(|_| cfg!(panic = "unwind")) {
        stop(reason);
    }
}

/// Counts the work of a step that is about to be done, and unwinds if that is past the budget.
#[inline]
pub fn spend(units: u64) {
    let spent = SPENT.get().saturating_add(units);
    SPENT.set(spent);
    if spent > NEXT_LOOK.get() {
        look();
    }
}

/// The cost of one product of long numbers with this many bits.
pub fn product_cost(bits: u32) -> u64 {
    let words = u64::from(bits / 64) + 1;
    30 + 3 * words * words.isqrt()
}

/// The work that may still be done. Inside a parallel task this depends on the threads, so there it must
/// not decide a result.
pub fn left() -> u64 {
    match BOUNDS.with_borrow(|bounds| bounds.allowance) {
        u64::MAX => u64::MAX,
        allowance => allowance.saturating_sub(SPENT.get()),
    }
}

/// The outcome of some work, with the units that it spent. They are not yet charged to this thread.
pub(crate) struct Counted<T> {
    outcome: std::result::Result<T, Box<dyn Any + Send>>,
    pub spent: u64,
}

impl<T> Counted<T> {
    /// Its value, unless it was stopped or has panicked.
    pub fn value(&self) -> Option<&T> {
        self.outcome.as_ref().ok()
    }

    /// Charges the work to this thread, and goes on unwinding if that was stopped.
    pub fn settle(self) -> T {
        spend(self.spent);
        self.outcome.unwrap_or_else(|payload| resume_unwind(payload))
    }
}

fn counted<T>(bounds: Bounds, work: impl FnOnce() -> T) -> Counted<T> {
    let outer_bounds = BOUNDS.replace(bounds);
    let outer_spent = SPENT.replace(0);
    let outer_look = NEXT_LOOK.replace(0);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    BOUNDS.set(outer_bounds);
    NEXT_LOOK.set(outer_look);
    Counted { outcome, spent: SPENT.replace(outer_spent) }
}

/// The budget that is in force, in a form that other threads can take up.
pub(crate) struct Handover(Bounds);

impl Handover {
    pub fn new() -> Self {
        Self(Bounds::current())
    }

    /// Runs one task, of whose allowance earlier tasks are known to have taken a part.
    pub fn run<T>(&self, taken: u64, task: impl FnOnce() -> T) -> Counted<T> {
        let mut bounds = self.0.clone();
        if bounds.allowance != u64::MAX {
            bounds.allowance = bounds.allowance.saturating_sub(taken);
        }
        counted(bounds, task)
    }
}

/// Does some work within the budget that is in force, and also says how much that was.
pub fn measured<T>(work: impl FnOnce() -> T) -> (T, u64) {
    let done = counted(Bounds::current(), work);
    let spent = done.spent;
    (done.settle(), spent)
}

/// Does work that is neither counted nor stopped. It is for tables that are built once for all questions.
pub fn free<T>(work: impl FnOnce() -> T) -> T {
    Counted { spent: 0, ..counted(Bounds::NONE, work) }.settle()
}

/// Runs some work within tighter bounds, and turns their end into an error.
fn within<T>(allowance: u64, mut bounds: Bounds, work: impl FnOnce() -> Result<T>) -> Result<T> {
    bounds.allowance = bounds.allowance.min(allowance);
    let done = counted(bounds, work);
    let reason = done.outcome.as_ref().err().and_then(|payload| payload.downcast_ref::<Stop>());
    match reason {
        None => done.settle(),
        Some(Stop::Cancelled) => Err(Error::Cancelled),
        Some(Stop::Time) => {
            SPENT.set(SPENT.get().saturating_add(done.spent));
            Err(Error::Budget("the time is up".into()))
        }
        // How far the count got depends on the threads, so the whole allowance is charged. If the
        // budget outside has less than that, it is the one that is spent, and the unwinding goes on.
        Some(Stop::Effort) => {
            SPENT.set(SPENT.get().saturating_add(allowance));
            if SPENT.get() > BOUNDS.with_borrow(|outer| outer.allowance) {
                stop(Stop::Effort);
            }
            Err(Error::Budget("the effort is spent".into()))
        }
    }
}

/// Gives a step some percent of the work and the time that are left. What it does not use goes back.
pub fn share<T>(percent: u32, step: impl FnOnce() -> Result<T>) -> Result<T> {
    let mut bounds = Bounds::current();
    if let Some(deadline) = &mut bounds.deadline {
        let now = Instant::now();
        *deadline = now + deadline.saturating_duration_since(now) / 100 * percent;
    }
    within(part_of_left(percent), bounds, step)
}

/// The work that [`share`] would give.
pub fn part_of_left(percent: u32) -> u64 {
    match left() {
        u64::MAX => u64::MAX,
        left => left / 100 * u64::from(percent),
    }
}

/// What one question may take.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    /// The units of work beyond [`FREE_WORK`], if they are bounded.
    pub effort: Option<u64>,
    pub time: Option<Duration>,
    /// The question ends soon after this is set.
    pub is_cancelled: Arc<AtomicBool>,
}

impl Budget {
    /// Runs one question. Inside another budget, both hold.
    pub fn run<T>(&self, question: impl FnOnce() -> Result<T>) -> Result<T> {
        let mut bounds = Bounds::current();
        let deadline = self.time.and_then(|time| Instant::now().checked_add(time));
        bounds.deadline = [bounds.deadline, deadline].into_iter().flatten().min();
        bounds.flags.push(self.is_cancelled.clone());
        let allowance = self.effort.map_or(u64::MAX, |effort| effort.saturating_add(FREE_WORK));
        within(allowance, bounds, question)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::parallel;

    fn with_effort<T>(effort: u64, work: impl FnOnce() -> Result<T>) -> Result<T> {
        Budget { effort: Some(effort), ..Budget::default() }.run(|| {
            spend(FREE_WORK);
            work()
        })
    }

    fn spending(units: u64) -> Result<()> {
        spend(units);
        Ok(())
    }

    #[test]
    fn a_share_gives_back_what_it_leaves_and_loses_what_it_overruns() {
        let steps = || {
            share(50, || spending(100))?;
            assert_eq!(left(), 900);
            assert!(matches!(share(50, || spending(451)), Err(Error::Budget(_))));
            free(|| spend(1 << 60));
            assert_eq!(left(), 450);
            spending(450)
        };
        assert_eq!(with_effort(1000, steps), Ok(()));
        assert!(matches!(with_effort(1000, || spending(1001)), Err(Error::Budget(_))));
    }

    #[test]
    fn time_and_cancellation_end_an_endless_loop() {
        let endless = || -> Result<()> { (0..).try_for_each(|_: u64| spending(1)) };
        let timed = Budget { time: Some(Duration::from_millis(1)), ..Budget::default() };
        assert_eq!(timed.run(endless), Err(Error::Budget("the time is up".into())));
        let budget = Budget::default();
        budget.is_cancelled.store(true, Ordering::Relaxed);
        assert_eq!(budget.run(|| share(50, endless)), Err(Error::Cancelled));
    }

    /// Tasks that fail, overrun their share, or spend the whole budget.
    #[test]
    fn threads_change_neither_the_outcome_nor_the_count() {
        let pools = [1, 5].map(|n| rayon::ThreadPoolBuilder::new().num_threads(n).build().unwrap());
        let mut random = fastrand::Rng::with_seed(3);
        let mut kinds = std::collections::HashSet::new();
        for _ in 0..300 {
            let costs: Vec<u64> = (0..random.usize(1..60)).map(|_| random.u64(..1000)).collect();
            let effort = random.u64(..60_000);
            let task = |&cost: &u64| {
                parallel::try_each(&[cost, cost / 2], |&units| spending(units))?;
                if cost % 50 == 0 { Err(Error::Limit(cost.to_string())) } else { Ok(cost) }
            };
            let question = || {
                with_effort(effort, || Ok((share(90, || parallel::try_map(&costs, task)), left())))
            };
            let [one, five] = pools.each_ref().map(|pool| pool.install(question).unwrap());
            assert_eq!(one, five);
            kinds.insert(one.0.err().map(|error| std::mem::discriminant(&error)));
        }
        assert_eq!(kinds.len(), 3);
    }
}
