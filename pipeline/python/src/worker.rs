//! Running a computation without the interpreter's lock, so that Ctrl-C can stop it.
//!
//! Each call has a pool of threads to itself, which it hands on to the next. After Ctrl-C the call's
//! context is cancelled and the pool is dropped, so its threads unwind and end.

use cyclotab::{Context, Error};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

pyo3::create_exception!(
    cyclotab,
    LimitError,
    PyValueError,
    "The input makes sense, but lies past a stated limit or the budget."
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
    let threads = rayon::ThreadPoolBuilder::new()
        .panic_handler(drop)
        .stack_size(8 << 20)
        .build()
        .map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    Ok(Pool { threads, process: std::process::id() })
}

pub fn exception(error: Error) -> PyErr {
    match error {
        Error::Invalid(cause) => PyValueError::new_err(cause),
        obstacle if obstacle.is_obstacle() => LimitError::new_err(obstacle.to_string()),
        other => CheckError::new_err(other.to_string()),
    }
}

pub fn call<T: Send + 'static>(
    py: Python,
    context: Context,
    work: impl FnOnce(&Context) -> cyclotab::Result<T> + Send + 'static,
) -> PyResult<T> {
    let context = Arc::new(context);
    let of_worker = context.clone();
    let pool = pool()?;
    let (sender, receiver) = sync_channel(1);
    let start = Instant::now();
    pool.threads.spawn(move || drop(sender.send(work(&of_worker))));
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
                py.check_signals().inspect_err(|_| context.cancel())?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(CheckError::new_err("internal fault, please report it"));
            }
        }
    }
}
