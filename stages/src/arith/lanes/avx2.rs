//! The AVX2 backend: residues are integers in −n..n held in doubles, and R = 1.
//!
//! A fused multiply-add recovers the rounding error of a product exactly, so ab − n·round(ab/n) is
//! exact. For n < 2⁵⁰ the computed quotient is within 7/8 of the true one, which keeps every result
//! below n in size.
//!
//! Safety: every `unsafe` block calls intrinsics of the features that [`Avx2::detect`] has found,
//! which is the only way to make an `Avx2`. Loads and stores go through slices cut to four words.

use super::{Backend, Kernel};
use std::arch::x86_64::*;

const NEAREST: i32 = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;
/// Adding this to an integer below 2⁵¹ in size puts it in the low bits of the double.
const MAGIC: f64 = (3u64 << 51) as f64;

#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }

    pub(super) fn run<T: Kernel>(self, kernel: T) -> T::Output {
        #[target_feature(enable = "avx2,fma")]
        fn enabled<T: Kernel>(backend: Avx2, kernel: T) -> T::Output {
            kernel.run::<Avx2, 8>(backend)
        }
        unsafe { enabled(self, kernel) }
    }

    /// (q, r) with x = qn + r.
    #[inline(always)]
    fn div_rem(self, x: __m256d, (n, u): (__m256d, __m256d)) -> (__m256d, __m256d) {
        unsafe {
            let q = _mm256_round_pd::<NEAREST>(_mm256_mul_pd(x, u));
            (q, _mm256_fnmadd_pd(q, n, x))
        }
    }

    /// (q, r) with ab = qn + r.
    #[inline(always)]
    fn mul_div_rem(self, a: __m256d, b: __m256d, n: (__m256d, __m256d)) -> (__m256d, __m256d) {
        unsafe {
            let high = _mm256_mul_pd(a, b);
            let (q, r) = self.div_rem(high, n);
            (q, _mm256_add_pd(r, _mm256_fmsub_pd(a, b, high)))
        }
    }
}

impl Backend for Avx2 {
    type Register = __m256d;
    type Moduli = (__m256d, __m256d);
    type Bits = __m256i;
    const WIDTH: usize = 4;
    const RADIX_BITS: u32 = 0;

    fn enabled<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn moduli(self, n: &[u64]) -> (Self::Moduli, __m256d) {
        unsafe {
            let n = self.raw(n);
            let one = _mm256_set1_pd(1.0);
            ((n, _mm256_div_pd(one, n)), one)
        }
    }

    #[inline(always)]
    fn raw(self, x: &[u64]) -> __m256d {
        unsafe {
            let magic = _mm256_set1_pd(MAGIC);
            _mm256_sub_pd(
                _mm256_castsi256_pd(_mm256_add_epi64(self.bits(x), _mm256_castpd_si256(magic))),
                magic,
            )
        }
    }

    #[inline(always)]
    fn store(self, x: __m256d, out: &mut [i64]) {
        unsafe {
            let magic = _mm256_set1_pd(MAGIC);
            let integers = _mm256_sub_epi64(
                _mm256_castpd_si256(_mm256_add_pd(x, magic)),
                _mm256_castpd_si256(magic),
            );
            _mm256_storeu_si256(out[..4].as_mut_ptr().cast(), integers);
        }
    }

    #[inline(always)]
    fn bits(self, x: &[u64]) -> __m256i {
        unsafe { _mm256_loadu_si256(x[..4].as_ptr().cast()) }
    }

    #[inline(always)]
    fn select(self, e: __m256i, bit: u32, set: __m256d, clear: __m256d) -> __m256d {
        unsafe {
            let sign = _mm256_sllv_epi64(e, _mm256_set1_epi64x(63 - i64::from(bit)));
            _mm256_blendv_pd(clear, set, _mm256_castsi256_pd(sign))
        }
    }

    #[inline(always)]
    fn add(self, a: __m256d, b: __m256d, n: Self::Moduli) -> __m256d {
        self.div_rem(self.add_unreduced(a, b), n).1
    }

    #[inline(always)]
    fn sub(self, a: __m256d, b: __m256d, n: Self::Moduli) -> __m256d {
        self.div_rem(unsafe { _mm256_sub_pd(a, b) }, n).1
    }

    /// It is below 2n in size, and a centred factor at most n/2, so their product is below n².
    #[inline(always)]
    fn add_loosely(self, a: __m256d, b: __m256d, _: Self::Moduli) -> __m256d {
        self.add_unreduced(a, b)
    }

    #[inline(always)]
    fn sub_loosely(self, a: __m256d, b: __m256d, _: Self::Moduli) -> __m256d {
        unsafe { _mm256_sub_pd(a, b) }
    }

    #[inline(always)]
    fn centred(self, a: __m256d, n: Self::Moduli) -> __m256d {
        self.div_rem(a, n).1
    }

    #[inline(always)]
    fn add_unreduced(self, a: __m256d, b: __m256d) -> __m256d {
        unsafe { _mm256_add_pd(a, b) }
    }

    #[inline(always)]
    fn mul(self, a: __m256d, b: __m256d, n: Self::Moduli) -> __m256d {
        self.mul_div_rem(a, b, n).1
    }

    #[inline(always)]
    fn mul_digits(self, a: [__m256d; 2], b: [__m256d; 2], n: Self::Moduli) -> [__m256d; 2] {
        let (carry, low) = self.mul_div_rem(a[0], b[0], n);
        [
            low,
            self.add(
                carry,
                self.add_unreduced(self.mul(a[0], b[1], n), self.mul(a[1], b[0], n)),
                n,
            ),
        ]
    }

    #[inline(always)]
    fn short_digits(self, a: [__m256d; 2], n: Self::Moduli) -> [__m256d; 2] {
        let (carry, low) = self.div_rem(a[0], n);
        [low, self.add(a[1], carry, n)]
    }

    /// A short digit is at most n/2 + 2 in size, so every sum of products is below 2⁵³ and exact.
    #[inline(always)]
    fn mul_short_digits(self, a: [__m256d; 2], b: [__m256d; 2], n: Self::Moduli) -> [__m256d; 2] {
        unsafe {
            let (carry, low) = self.div_rem(_mm256_mul_pd(a[0], b[0]), n);
            let high = _mm256_fmadd_pd(a[0], b[1], _mm256_fmadd_pd(a[1], b[0], carry));
            [low, self.div_rem(high, n).1]
        }
    }
}
