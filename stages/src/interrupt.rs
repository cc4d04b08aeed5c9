//! Stopping a computation from outside.
//!
//! A program that embeds the library gives each of its threads a flag. The long loops look at it
//! now and then, and unwind once it is set.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local!(static FLAG: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() });

/// Makes this thread watch a flag.
pub fn watch(flag: Arc<AtomicBool>) {
    FLAG.with(|slot| drop(slot.set(flag)));
}

/// Unwinds, with no message, if this thread's flag is set.
pub(crate) fn check() {
    if FLAG.with(|slot| slot.get().is_some_and(|flag| flag.load(Ordering::Relaxed))) {
        std::panic::resume_unwind(Box::new("interrupted"));
    }
}
