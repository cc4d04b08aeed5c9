//! The discrete Fourier transform of any length, in any ring that has the roots of unity.
//!
//! The length is split into its primes (Stockham's order, so nothing is permuted). One with a large
//! prime goes through Bluestein's identity jk = C(j+k, 2) − C(j, 2) − C(k, 2) instead.

use crate::arith::Residues;
use crate::arith::primes::factorize;

/// The number of multiplications for each entry past which Bluestein's three padded transforms are cheaper.
const MOST_STEPS: u64 = 600;

/// The power of 2 whose roots of unity a transform of this length needs, or 1.
pub fn padded_length(length: u64) -> u64 {
    let steps: u64 = factorize(length).iter().map(|&(q, e)| q * u64::from(e)).sum();
    if steps > MOST_STEPS { (2 * length).next_power_of_two() } else { 1 }
}

/// `powers` are those of the root. The last and largest prime is done for the wanted outputs only.
fn by_primes<R: Residues>(
    ring: R,
    mut x: Vec<R::Element>,
    powers: &[R::Element],
    wanted: &dyn Fn(usize) -> bool,
) -> Vec<R::Element> {
    let length = x.len();
    let mut stride = 1;
    let mut y = x.clone();
    for radix in factorize(length as u64)
        .into_iter()
        .flat_map(|(q, e)| std::iter::repeat_n(q as usize, e as usize))
    {
        let blocks = length / stride / radix;
        let apart = length / radix;
        if blocks == 1 {
            // The terms of one output are gathered once for all the outputs that share them.
            for k in 0..stride {
                let terms: Vec<R::Element> = x[k..].iter().step_by(stride).copied().collect();
                for t in (0..radix).filter(|t| wanted(k + stride * t)) {
                    let mut sum = terms[0];
                    let mut turn = 0;
                    for &term in &terms[1..] {
                        turn = if turn + t >= radix { turn + t - radix } else { turn + t };
                        sum = ring.add(sum, ring.mul(term, powers[turn * apart]));
                    }
                    y[k + stride * t] = sum;
                }
            }
            return y;
        }
        for (block, outputs) in y.chunks_mut(stride * radix).enumerate() {
            let input = |j: usize| &x[stride * block + j * apart..][..stride];
            for (t, output) in outputs.chunks_mut(stride).enumerate() {
                output.copy_from_slice(input(0));
                for j in 1..radix {
                    match j * t % radix {
                        0 => output
                            .iter_mut()
                            .zip(input(j))
                            .for_each(|(sum, &term)| *sum = ring.add(*sum, term)),
                        _ if radix == 2 => output
                            .iter_mut()
                            .zip(input(j))
                            .for_each(|(sum, &term)| *sum = ring.sub(*sum, term)),
                        turn => ring.accumulate(output, powers[turn * apart], input(j)),
                    }
                }
                if t * block > 0 {
                    for sum in output.iter_mut() {
                        *sum = ring.mul(*sum, powers[t * block * stride]);
                    }
                }
            }
        }
        std::mem::swap(&mut x, &mut y);
        stride *= radix;
    }
    x
}

/// See [`Residues::fourier`].
pub fn transform<R: Residues>(
    ring: R,
    a: Vec<R::Element>,
    root: R::Element,
    wanted: &dyn Fn(usize) -> bool,
) -> Vec<R::Element> {
    crate::budget::spend(
        6 * a.len() as u64 * u64::from(a.len().max(2).ilog2()) * ring.product_cost(),
    );
    let n = a.len();
    let padded = padded_length(a.len() as u64) as usize;
    let powers: Vec<R::Element> = ring.powers(root).take(n).collect();
    if padded == 1 {
        return by_primes(ring, a, &powers, wanted);
    }
    let choose_two = |k: usize| k * k.saturating_sub(1) / 2 % n;
    let unchirp = |k: usize| powers[(n - choose_two(k)) % n];
    let padding_root = ring.root_of_unity(padded as u64, &[2]);
    let twiddles: Vec<R::Element> = ring.powers(padding_root).take(padded).collect();
    let forward = |mut values: Vec<R::Element>| {
        values.resize(padded, ring.zero());
        by_primes(ring, values, &twiddles, &|_| true)
    };
    let left = forward((0..n).rev().map(|j| ring.mul(a[j], unchirp(j))).collect());
    let right = forward((0..2 * n - 1).map(|k| powers[choose_two(k)]).collect());
    // Transforming twice reverses the index, and multiplies by the length.
    let product = forward(left.iter().zip(&right).map(|(&x, &y)| ring.mul(x, y)).collect());
    let scale = ring.inv(ring.element(padded as u128));
    (0..n).map(|k| ring.mul(ring.mul(product[padded - (n - 1 + k)], scale), unchirp(k))).collect()
}
