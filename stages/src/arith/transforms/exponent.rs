//! The Fourier transform in the exponent, on lanes: from δ elements yⱼ with yⱼᵖ = 1, the products Π
//! yⱼ^(w^(jk)) for all k, where w has order δ modulo p. Each lane has its own p.
//!
//! The q outputs of a butterfly multiply to y₀^q, so the last of them is a quotient, and the
//! quotients of one pass share one inversion (Montgomery's trick).

use crate::arith::lanes::{Backend, LaneRing, Lanes, Vector, Words, each_lane};
use crate::arith::primes::divisors;

/// The radices of the cheapest transform of length δ, and its multiplications for one p.
pub fn radices(delta: u64, p: u64) -> (Vec<usize>, u64) {
    let bits = u64::from(p.ilog2() + 1);
    let lengths = divisors(delta);
    // An output of radix q is a product of q − 1 powers that share their squarings, unless it is a
    // quotient or k = 0.
    let pass = |q: u64, length: u64| {
        (delta - delta / q - delta / length) * (q + 1) * bits / 2
            + delta / q * (3 * q + 4)
            + 3 * bits / 2
    };
    let mut best = vec![(Vec::new(), 0)];
    for &length in &lengths[1..] {
        let shorter = lengths.iter().zip(&best).filter(|(m, _)| length.is_multiple_of(**m));
        let options = shorter.map(|(m, (list, cost))| {
            ([&list[..], &[(length / m) as usize]].concat(), cost + pass(length / m, length))
        });
        best.extend(options.min_by_key(|(_, cost)| *cost));
    }
    best.pop().unwrap_or_default()
}

/// Entry k holds wᵏ in each lane, for some w of order δ modulo its prime p ≡ 1 mod δ.
#[inline(always)]
pub fn roots<B: Backend, const K: usize>(backend: B, p: &Words, delta: u64) -> Vec<Words> {
    let ring = Lanes::<B, K>::new(backend, p);
    let w = ring.root_of_unity(delta);
    let mut roots = Vec::with_capacity(delta as usize);
    let mut power = ring.one();
    for _ in 0..delta {
        roots.push(ring.integers(power));
        power = ring.mul(power, w);
    }
    roots
}

/// Transforms `values` in passes of the given radices, whose product is δ.
#[inline(always)]
pub fn transform<B: Backend, const K: usize>(
    ring: &Lanes<B, K>,
    values: &mut Vec<Vector<B, K>>,
    p: &Words,
    roots: &[Words],
    radices: &[usize],
) {
    let delta = values.len();
    let top = p.iter().fold(1, |all, p| all | p).ilog2() / 2;
    let mut exponents = Vec::with_capacity(delta);
    for root in roots {
        exponents.push(ring.exponents(root));
    }
    // Entry r·m + k is the transform of length m, at k, of the inputs ≡ r modulo δ/m (Stockham's
    // order).
    let mut m = 1;
    let mut next = values.clone();
    let mut tables = Vec::new();
    for &q in radices {
        let stride = delta / (m * q);
        let butterflies = (0..stride).flat_map(|r| (0..m).map(move |low| (r, low)));
        let mut all_divisors = ring.one();
        for (r, low) in butterflies.clone() {
            tables.clear();
            for j in 1..q {
                tables.push(ring.window(values[(r + j * stride) * m + low]));
            }
            let lead = values[r * m + low];
            let last = low + m * (q - 1);
            let mut divisor = ring.one();
            for k in (low..last).step_by(m) {
                let mut value = ring.one();
                let first = if k == 0 { 0 } else { top };
                let step = stride * k;
                for bit in (0..=first).rev() {
                    if bit < first {
                        value = ring.mul(value, value);
                        value = ring.mul(value, value);
                    }
                    let mut turn = 0;
                    for table in &tables {
                        turn = if turn + step >= delta { turn + step - delta } else { turn + step };
                        value = ring.mul(value, ring.lookup(&exponents[turn], 2 * bit, table));
                    }
                }
                value = ring.mul(value, lead);
                next[r * m * q + k] = value;
                divisor = ring.mul(divisor, value);
            }
            // The dividend is scaled by the earlier divisors, and the divisor waits in the place of
            // y₀.
            next[r * m * q + last] = ring.mul(ring.pow_all(lead, q as u64), all_divisors);
            values[r * m + low] = divisor;
            all_divisors = ring.mul(all_divisors, divisor);
        }
        let mut inverse = ring.pow(all_divisors, &each_lane(|i| p[i] - 1));
        for (r, low) in butterflies.rev() {
            let quotient = &mut next[r * m * q + low + m * (q - 1)];
            *quotient = ring.mul(*quotient, inverse);
            inverse = ring.mul(inverse, values[r * m + low]);
        }
        std::mem::swap(values, &mut next);
        m *= q;
    }
}
