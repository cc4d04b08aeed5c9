//! The primes of a field in the order of their norms.

use crate::arith::primes::primes_in;
use crate::fields::ring::{Ring, Splitting};

/// The primes are listed in windows that double from this on.
const FIRST_WINDOW: u64 = 256;
const LONGEST_WINDOW: u64 = 1 << 20;

/// The rational primes in the order of the norms of the primes above them.
pub struct ByNorm<'a> {
    ring: &'a Ring,
    /// All the norms below this are listed.
    end: u64,
    /// Largest first; the last ones are below `end`, and ready.
    waiting: Vec<Splitting>,
}

impl<'a> ByNorm<'a> {
    pub fn new(ring: &'a Ring) -> Self {
        Self { ring, end: 0, waiting: Vec::new() }
    }
}

impl Iterator for ByNorm<'_> {
    type Item = Splitting;

    fn next(&mut self) -> Option<Splitting> {
        while self.waiting.last().is_none_or(|next| next.norm() >= self.end) {
            let start = self.end;
            self.end += start.clamp(FIRST_WINDOW, LONGEST_WINDOW);
            let primes = primes_in(start..self.end);
            let splittings = primes.iter().map(|p| self.ring.splitting(p.get()));
            // No search goes as far as the norms of the others.
            self.waiting.extend(splittings.filter(|s| s.degree == 1 || s.norm() < 1 << 36));
            self.waiting.sort_by_key(|splitting| std::cmp::Reverse(splitting.norm()));
        }
        self.waiting.pop()
    }
}
