//! The fields and characters that the other subjects start from.

pub mod conductors;
pub mod tables;

use std::sync::{Mutex, PoisonError};

/// The class number of the fundamental discriminant −`size`, from a table that grows as needed.
/// Any other size gives 0.
pub fn class_number(size: u64) -> u64 {
    static KNOWN: Mutex<Vec<u32>> = Mutex::new(Vec::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if size >= known.len() as u64 {
        *known = cyclotab_stages::class_numbers::all_below((size + 1).next_power_of_two());
    }
    known[size as usize].into()
}
