//! The Fourier transform on lanes, each with its own prime, for a length that is a prime power.

use crate::arith::lanes::{Backend, LaneRing, Lanes, Vector};

/// An index below `length` with its digits in the base `radix` reversed.
pub fn reversed(mut index: usize, radix: usize, length: usize) -> usize {
    let mut mirror = 0;
    for _ in 0..length.ilog(radix) {
        mirror = mirror * radix + index % radix;
        index /= radix;
    }
    mirror
}

/// The transforms of one length. The caller owns the table, so that it can keep the memory.
pub struct Transform<'a, B: Backend, const K: usize> {
    pub ring: &'a Lanes<B, K>,
    /// The prime of the length.
    pub radix: usize,
    /// The powers of the root. For the radix 2, those of a block of length 2k are at k..2k.
    pub twiddles: &'a mut Vec<Vector<B, K>>,
}

impl<B: Backend, const K: usize> Transform<'_, B, K> {
    /// Fills the table for a root of unity whose order is the length, which is above 1.
    #[inline(always)]
    pub fn prepare(&mut self, root: Vector<B, K>, length: usize) {
        let ring = self.ring;
        self.twiddles.resize(length, ring.one());
        if self.radix > 2 {
            self.twiddles[0] = ring.one();
            for i in 1..length {
                self.twiddles[i] = ring.mul(self.twiddles[i - 1], root);
            }
            return;
        }
        // Doubling the table at each level keeps the multiplications independent.
        let powers = &mut self.twiddles[length / 2..];
        let mut step = root;
        powers[0] = ring.centred(ring.one());
        for level in 0..powers.len().ilog2() {
            for k in 0..1 << level {
                powers[(1 << level) + k] = ring.centred(ring.mul(powers[k], step));
            }
            step = ring.mul(step, step);
        }
        for k in (1..length / 2).rev() {
            self.twiddles[k] = self.twiddles[2 * k];
        }
    }

    /// Puts Σⱼ aⱼ·root^(jk) at the index k [`reversed`], by decimation in frequency.
    #[inline(always)]
    pub fn forward(&self, a: &mut [Vector<B, K>]) {
        if self.radix > 2 {
            return self.forward_by_odd_radix(a);
        }
        // The blocks are visited depth first, so the small ones stay in the cache.
        let ring = self.ring;
        let twiddles = &self.twiddles[..];
        for start in (0..a.len()).step_by(2) {
            for level in (0..(start | a.len()).trailing_zeros()).rev() {
                let (low, high) = a[start..start + (2 << level)].split_at_mut(1 << level);
                for ((x, y), &w) in low.iter_mut().zip(high).zip(&twiddles[1 << level..]) {
                    (*x, *y) = (ring.add(*x, *y), ring.difference_times(*x, *y, w));
                }
            }
        }
    }

    /// The same sums from reversed input to natural output, by decimation in time. The radix is 2.
    #[inline(always)]
    pub fn backward(&self, a: &mut [Vector<B, K>]) {
        let ring = self.ring;
        let twiddles = &self.twiddles[..];
        for end in (2..=a.len()).step_by(2) {
            for level in 0..end.trailing_zeros() {
                let (low, high) = a[end - (2 << level)..end].split_at_mut(1 << level);
                for ((x, y), &w) in low.iter_mut().zip(high).zip(&twiddles[1 << level..]) {
                    let turned = ring.mul(*y, w);
                    (*x, *y) = (ring.add(*x, turned), ring.sub(*x, turned));
                }
            }
        }
    }

    #[inline(always)]
    fn forward_by_odd_radix(&self, a: &mut [Vector<B, K>]) {
        let ring = self.ring;
        let powers = &self.twiddles[..];
        let p = self.radix;
        let mut apart = a.len() / p;
        let mut inputs = vec![ring.one(); p];
        while apart > 0 {
            let stride = a.len() / p / apart;
            for block in a.chunks_exact_mut(p * apart) {
                for i in 0..apart {
                    for (j, input) in inputs.iter_mut().enumerate() {
                        *input = block[i + j * apart];
                    }
                    for t in 0..p {
                        let mut sum = inputs[0];
                        let mut turn = 0;
                        for &input in &inputs[1..] {
                            turn = if turn + t >= p { turn + t - p } else { turn + t };
                            let root = powers[turn * stride * apart];
                            sum = ring.add(sum, if t == 0 { input } else { ring.mul(input, root) });
                        }
                        block[i + t * apart] =
                            if i * t == 0 { sum } else { ring.mul(sum, powers[i * t * stride]) };
                    }
                }
            }
            apart /= p;
        }
    }
}
