//! Results that the questions of one context share, such as those about a subfield.

use crate::Result;
use crate::budget;
use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The most results that one memo keeps. A range meets its small subfields first, and most often.
const MOST_KEPT: usize = 1 << 16;

#[derive(Clone)]
struct Entry<V> {
    value: V,
    work: u64,
}

/// A result that is taken from here is charged the work that it took, though not the time. So an answer
/// does not depend on the questions that came before it.
pub struct Memo<K, V>(Mutex<HashMap<K, Entry<V>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    fn entries(&self) -> MutexGuard<'_, HashMap<K, Entry<V>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The result for a key. Two threads may both compute it, and find the same.
    pub fn get(&self, key: K, compute: impl FnOnce() -> Result<V>) -> Result<V> {
        self.get_if(key, u64::MAX, compute, |_| true)
    }

    /// The same for a computation that stops with a partial result once it has done `most_work`. Only
    /// a whole result is kept, and one that took more than that is not used.
    pub fn get_if(
        &self,
        key: K,
        most_work: u64,
        compute: impl FnOnce() -> Result<V>,
        is_whole: impl FnOnce(&V) -> bool,
    ) -> Result<V> {
        let known = self.entries().get(&key).cloned();
        if let Some(Entry { value, work }) = known.filter(|entry| entry.work <= most_work) {
            budget::spend(work);
            return Ok(value);
        }
        let (value, work) = budget::measured(compute);
        let value = value?;
        let mut entries = self.entries();
        if entries.len() < MOST_KEPT && is_whole(&value) {
            entries.insert(key, Entry { value: value.clone(), work });
        }
        Ok(value)
    }
}
