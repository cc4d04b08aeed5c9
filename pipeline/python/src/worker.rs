//! Running a computation without the interpreter's lock, so that Ctrl-C can stop it.
//!
//! Each call has a pool of threads to itself, which it hands on to the next. After Ctrl-C the
//! pool's flag is set and the pool is dropped, so its threads unwind and end.

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

pyo3::create_exception!(
    cyclotab,
    LimitError,
    PyValueError,
    "The input makes sense, but lies past a stated limit."
);
pyo3::create_exception!(
    cyclotab,
    CheckError,
    PyRuntimeError,
    "An identity that must hold does not: a fault in the program or the hardware."
);

/// A short call is awaited without sleeping, since waking up takes longer than it does.
const SPIN: Duration = Duration::from_micros(200);
const BETWEEN_SIGNALS: Duration = Duration::from_millis(30);

struct Pool {
    threads: rayon::ThreadPool,
    flag: Arc<AtomicBool>,
    /// A forked child has none of its parent's threads.
    process: u32,
}

static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

fn pool() -> PyResult<Pool> {
    let idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner).pop();
    match idle {
        Some(pool) if pool.process == std::process::id() => return Ok(pool),
        inherited => std::mem::forget(inherited),
    }
    let flag = Arc::new(AtomicBool::new(false));
    let watched = flag.clone();
    let builder = rayon::ThreadPoolBuilder::new()
        .start_handler(move |_| cyclotab_stages::interrupt::watch(watched.clone()));
    let threads = builder
        .panic_handler(drop)
        .stack_size(8 << 20)
        .build()
        .map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    Ok(Pool { threads, flag, process: std::process::id() })
}

fn exception(error: cyclotab::Error) -> PyErr {
    match error {
        cyclotab::Error::Invalid(cause) => PyValueError::new_err(cause),
        cyclotab::Error::Limit(cause) => LimitError::new_err(cause),
        other => CheckError::new_err(other.to_string()),
    }
}

pub fn call<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> cyclotab::Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = pool()?;
    let (sender, receiver) = sync_channel(1);
    let start = Instant::now();
    pool.threads.spawn(move || drop(sender.send(work())));
    let receiver = Mutex::new(receiver);
    let wait = || {
        let receiver = receiver.lock().unwrap_or_else(PoisonError::into_inner);
        while start.elapsed() < SPIN {
            if let Ok(result) = receiver.try_recv() {
                return Ok(result);
            }
            std::thread::yield_now();
        }
        receiver.recv_timeout(BETWEEN_SIGNALS)
    };
    loop {
        match py.detach(wait) {
            Ok(result) => {
                IDLE.lock().unwrap_or_else(PoisonError::into_inner).push(pool);
                return result.map_err(exception);
            }
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| pool.flag.store(true, Ordering::Relaxed))?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(CheckError::new_err("internal fault, please report it"));
            }
        }
    }
}
