//! Doing the same work for many items, on all threads.
//!
//! Use these in place of Rayon's iterators, which are compiled anew for each place that calls them.
//! Here only [`share`] calls Rayon, so it is compiled once. The results come in the order of the
//! items, and an error is that of the first item that fails, whatever the number of threads. The
//! budget too is spent as by a plain loop.

use crate::budget::{Counted, Handover};
use std::convert::Infallible;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

/// The largest number of runs into which the items are cut. That keeps all threads busy where a few items take
/// most of the time, and handing out the runs still takes under a millisecond.
const MOST_RUNS: usize = 4096;

/// Calls `succeeds` for each number below `count`, but for those past one for which it has failed.
fn share(count: usize, succeeds: &(dyn Fn(usize) -> bool + Sync)) {
    let threads = rayon::current_num_threads().min(count);
    if threads <= 1 {
        (0..count).all(succeeds);
        return;
    }
    let budget = Handover::new();
    let next = AtomicUsize::new(0);
    let spent_so_far = AtomicU64::new(0);
    let tasks: Mutex<Vec<Option<Counted<bool>>>> = Mutex::new((0..count).map(|_| None).collect());
    let work = || loop {
        // The numbers are taken in order, so all of this was spent on earlier ones.
        let taken = spent_so_far.load(Ordering::SeqCst);
        let number = next.fetch_add(1, Ordering::SeqCst);
        if number >= count {
            break;
        }
        let task = budget.run(taken, || succeeds(number));
        if task.value() == Some(&true) {
            spent_so_far.fetch_add(task.spent, Ordering::SeqCst);
        } else {
            next.fetch_max(count, Ordering::SeqCst);
        }
        tasks.lock().unwrap_or_else(PoisonError::into_inner)[number] = Some(task);
    };
    rayon::scope(|scope| {
        for _ in 1..threads {
            scope.spawn(|_| work());
        }
        work();
    });
    // The work past the first failure is not charged, since a plain loop would not have done it.
    let tasks = tasks.into_inner().unwrap_or_else(PoisonError::into_inner);
    tasks.into_iter().flatten().all(Counted::settle);
}

/// The results of `work` for 0, 1, …, `count` − 1, or the first error.
pub fn try_indices<R: Send, E: Send>(
    count: usize,
    work: &(dyn Fn(usize) -> Result<R, E> + Sync),
) -> Result<Vec<R>, E> {
    let run_length = count.div_ceil(MOST_RUNS).max(1);
    let mut outcomes: Vec<Mutex<Result<Vec<R>, E>>> = Vec::new();
    for _ in 0..count.div_ceil(run_length) {
        outcomes.push(Mutex::new(Ok(Vec::new())));
    }
    let of_run = |run: usize| -> Result<Vec<R>, E> {
        let indices = run * run_length..count.min((run + 1) * run_length);
        let mut results = Vec::with_capacity(indices.len());
        for index in indices {
            results.push(work(index)?);
        }
        Ok(results)
    };
    share(outcomes.len(), &|run| {
        let mut outcome = outcomes[run].lock().unwrap_or_else(PoisonError::into_inner);
        *outcome = of_run(run);
        outcome.is_ok()
    });
    let mut all = Vec::with_capacity(count);
    for outcome in outcomes {
        all.append(&mut outcome.into_inner().unwrap_or_else(PoisonError::into_inner)?);
    }
    Ok(all)
}

/// The results of `work` for 0, 1, …, `count` − 1.
pub fn indices<R: Send>(count: usize, work: impl Fn(usize) -> R + Sync) -> Vec<R> {
    let Ok(all) = try_indices::<R, Infallible>(count, &|index| Ok(work(index)));
    all
}

/// The results of `work` for some items, or the first error.
pub fn try_map<'a, T: Sync, R: Send, E: Send>(
    items: &'a [T],
    work: impl Fn(&'a T) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    try_indices(items.len(), &|index| work(&items[index]))
}

/// The results of `work` for some items.
pub fn map<'a, T: Sync, R: Send>(items: &'a [T], work: impl Fn(&'a T) -> R + Sync) -> Vec<R> {
    indices(items.len(), |index| work(&items[index]))
}

/// Does `work` for each item, and gives the first error.
pub fn try_each<'a, T: Sync, E: Send>(
    items: &'a [T],
    work: impl Fn(&'a T) -> Result<(), E> + Sync,
) -> Result<(), E> {
    try_map(items, work).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_and_errors_are_those_of_a_loop() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
        let mut random = fastrand::Rng::with_seed(1);
        for count in [0, 1, 2, 100, MOST_RUNS - 1, MOST_RUNS, MOST_RUNS + 1, 3 * MOST_RUNS + 2] {
            let items: Vec<u64> = (0..count).map(|_| random.u64(..10_000)).collect();
            for bound in [0, 1, 10, 1000] {
                let work = |&x: &u64| if x < bound { Err(x) } else { Ok(x * x) };
                let expected: Result<Vec<u64>, u64> = items.iter().map(work).collect();
                assert_eq!(pool.install(|| try_map(&items, work)), expected);
                assert_eq!(
                    pool.install(|| map(&items, work)),
                    Vec::from_iter(items.iter().map(work))
                );
            }
        }
    }

    #[test]
    fn work_stops_after_an_error() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        let calls = AtomicUsize::new(0);
        let work = |index: usize| {
            calls.fetch_add(1, Ordering::Relaxed);
            if index == 7 { Err(index) } else { Ok(()) }
        };
        assert_eq!(pool.install(|| try_indices(100_000, &work)), Err(7));
        assert_eq!(calls.into_inner(), 8);
    }
}
