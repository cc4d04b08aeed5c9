//! The portable backend: Montgomery arithmetic with R = 2⁶⁴ on plain words. Residues lie in 0..2n.

use super::{Backend, Kernel, LANES};

#[derive(Clone, Copy)]
struct Portable;

#[inline(never)]
pub(super) fn run<T: Kernel>(kernel: T) -> T::Output {
    kernel.run::<Portable, LANES>(Portable)
}

#[inline(always)]
fn wide(a: u64, b: u64) -> u128 {
    u128::from(a).wrapping_mul(b.into())
}

/// (r, m) with x = (r − n)·R + m·n.
#[inline(always)]
fn reduce(x: u128, (n, inverse): (u64, u64)) -> (u64, u64) {
    let m = (x as u64).wrapping_mul(inverse);
    (((x >> 64) as u64).wrapping_add(n).wrapping_sub((wide(m, n) >> 64) as u64), m)
}

impl Backend for Portable {
    type Register = u64;
    type Moduli = (u64, u64);
    type Bits = u64;
    const WIDTH: usize = 1;
    const RADIX_BITS: u32 = 64;

    fn moduli(self, n: &[u64]) -> (Self::Moduli, u64) {
        let n = n[0];
        let inverse = (0..5).fold(n, |x, _| x.wrapping_mul(2u64.wrapping_sub(n.wrapping_mul(x))));
        let r = n.wrapping_neg() % n;
        ((n, inverse), (wide(r, r) % u128::from(n)) as u64)
    }

    #[inline(always)]
    fn raw(self, x: &[u64]) -> u64 {
        x[0]
    }

    #[inline(always)]
    fn store(self, x: u64, out: &mut [i64]) {
        out[0] = x as i64;
    }

    #[inline(always)]
    fn bits(self, x: &[u64]) -> u64 {
        x[0]
    }

    #[inline(always)]
    fn select(self, e: u64, bit: u32, set: u64, clear: u64) -> u64 {
        std::hint::select_unpredictable(e.wrapping_shr(bit) & 1 == 1, set, clear)
    }

    #[inline(always)]
    fn add(self, a: u64, b: u64, (n, _): Self::Moduli) -> u64 {
        let sum = a.wrapping_add(b);
        sum.min(sum.wrapping_sub(n << 1))
    }

    #[inline(always)]
    fn sub(self, a: u64, b: u64, (n, _): Self::Moduli) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(n << 1))
    }

    #[inline(always)]
    fn add_unreduced(self, a: u64, b: u64) -> u64 {
        a.wrapping_add(b)
    }

    #[inline(always)]
    fn mul(self, a: u64, b: u64, n: Self::Moduli) -> u64 {
        reduce(wide(a, b), n).0
    }

    #[inline(always)]
    fn mul_digits(self, a: [u64; 2], b: [u64; 2], n: Self::Moduli) -> [u64; 2] {
        // a₀b₀ = low·R + (m − R)·n, so the high digit is (m + a₀b₁ + a₁b₀)/R − 1.
        let (low, m) = reduce(wide(a[0], b[0]), n);
        let cross = wide(a[0], b[1]).wrapping_add(wide(a[1], b[0])).wrapping_add(m.into());
        [low, reduce(cross, n).0.wrapping_sub(1)]
    }
}
