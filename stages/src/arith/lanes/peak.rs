//! The most modular multiplications that the chosen backend can do: the yardstick of the
//! benchmarks.

use super::{Backend, Kernel, LANES, LaneRing, Lanes, VECTOR_LIMIT, Words};
use std::hint::black_box;

struct Chains(u64);

impl Kernel for Chains {
    type Output = Words;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> Words {
        let ring = Lanes::<B, K>::new(backend, &black_box([VECTOR_LIMIT - 27; LANES]));
        // Independent chains in registers, so that neither latency nor memory holds the multiplier
        // back.
        let mut a = ring.load(&black_box([3; LANES]));
        let mut b = ring.load(&black_box([5; LANES]));
        for _ in 0..self.0 {
            a = ring.mul(a, a);
            b = ring.mul(b, b);
        }
        ring.integers(ring.add(a, b))
    }
}

/// Multiplies for the given number of rounds, and returns how many products that took.
pub fn multiply(rounds: u64) -> u64 {
    black_box(super::run(0, Chains(rounds)));
    2 * rounds * LANES as u64
}
