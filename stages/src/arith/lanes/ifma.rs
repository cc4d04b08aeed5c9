//! The AVX-512 IFMA backend: Montgomery arithmetic with R = 2⁵², four multiplier instructions to a
//! product. Residues lie in 0..2n, so a product needs no final subtraction while n < 2⁵⁰.
//!
//! Safety: every `unsafe` block calls intrinsics of the features that [`Ifma::detect`] has found,
//! which is the only way to make an `Ifma`. Loads and stores go through slices cut to eight words.

use super::{Backend, Kernel};
use std::arch::x86_64::*;

const NEAREST: i32 = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;

#[derive(Clone, Copy)]
pub(super) struct Ifma(());

impl Ifma {
    pub(super) fn detect() -> Option<Self> {
        let found = is_x86_feature_detected!("avx512ifma")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("bmi2");
        found.then_some(Self(()))
    }

    pub(super) fn run<T: Kernel>(self, kernel: T) -> T::Output {
        #[target_feature(enable = "avx512ifma,avx512dq,avx512vl,bmi2")]
        fn enabled<T: Kernel>(backend: Ifma, kernel: T) -> T::Output {
            kernel.run::<Ifma, 4>(backend)
        }
        unsafe { enabled(self, kernel) }
    }

    /// x − n·round(q/n) for doubles, given u = 1/n.
    #[inline(always)]
    fn remainder(self, x: __m512d, n: __m512d, u: __m512d) -> __m512d {
        unsafe { _mm512_fnmadd_pd(_mm512_roundscale_pd::<NEAREST>(_mm512_mul_pd(x, u)), n, x) }
    }
}

impl Backend for Ifma {
    type Register = __m512i;
    type Moduli = (__m512i, __m512i);
    type Bits = __m512i;
    const WIDTH: usize = 8;
    const RADIX_BITS: u32 = 52;

    fn enabled<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx512ifma,avx512dq,avx512vl,bmi2")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn moduli(self, n: &[u64]) -> (Self::Moduli, __m512i) {
        unsafe {
            let n = self.raw(n);
            let zero = _mm512_setzero_si512();
            let two = _mm512_set1_epi64(2);
            // 3n xor 2 inverts n to five bits, and each Newton step doubles them.
            let mut inverse = _mm512_xor_si512(_mm512_add_epi64(n, _mm512_add_epi64(n, n)), two);
            for _ in 0..4 {
                let correction = _mm512_sub_epi64(two, _mm512_madd52lo_epu64(zero, n, inverse));
                inverse = _mm512_madd52lo_epu64(zero, inverse, correction);
            }
            // R² mod n in doubles, where the fused operations are exact.
            let real = _mm512_cvtepi64_pd(n);
            let u = _mm512_div_pd(_mm512_set1_pd(1.0), real);
            let r = self.remainder(
                self.remainder(_mm512_set1_pd((1u64 << 52) as f64), real, u),
                real,
                u,
            );
            let high = _mm512_mul_pd(r, r);
            let square = _mm512_add_pd(self.remainder(high, real, u), _mm512_fmsub_pd(r, r, high));
            ((n, inverse), _mm512_add_epi64(_mm512_cvtpd_epi64(square), n))
        }
    }

    #[inline(always)]
    fn raw(self, x: &[u64]) -> __m512i {
        unsafe { _mm512_loadu_si512(x[..8].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, x: __m512i, out: &mut [i64]) {
        unsafe { _mm512_storeu_si512(out[..8].as_mut_ptr().cast(), x) }
    }

    #[inline(always)]
    fn bits(self, x: &[u64]) -> __m512i {
        self.raw(x)
    }

    #[inline(always)]
    fn select(self, e: __m512i, bit: u32, set: __m512i, clear: __m512i) -> __m512i {
        unsafe {
            _mm512_mask_blend_epi64(
                _mm512_test_epi64_mask(e, _mm512_set1_epi64(1i64.wrapping_shl(bit))),
                clear,
                set,
            )
        }
    }

    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i, (n, _): Self::Moduli) -> __m512i {
        let sum = self.add_unreduced(a, b);
        unsafe { _mm512_min_epu64(sum, _mm512_sub_epi64(sum, _mm512_add_epi64(n, n))) }
    }

    #[inline(always)]
    fn sub(self, a: __m512i, b: __m512i, (n, _): Self::Moduli) -> __m512i {
        unsafe {
            let difference = _mm512_sub_epi64(a, b);
            _mm512_min_epu64(difference, _mm512_add_epi64(difference, _mm512_add_epi64(n, n)))
        }
    }

    #[inline(always)]
    fn add_unreduced(self, a: __m512i, b: __m512i) -> __m512i {
        unsafe { _mm512_add_epi64(a, b) }
    }

    #[inline(always)]
    fn mul(self, a: __m512i, b: __m512i, (n, inverse): Self::Moduli) -> __m512i {
        unsafe {
            let zero = _mm512_setzero_si512();
            let m = _mm512_madd52lo_epu64(zero, _mm512_madd52lo_epu64(zero, a, b), inverse);
            _mm512_sub_epi64(_mm512_madd52hi_epu64(n, a, b), _mm512_madd52hi_epu64(zero, m, n))
        }
    }

    #[inline(always)]
    fn mul_digits(
        self,
        a: [__m512i; 2],
        b: [__m512i; 2],
        (n, inverse): Self::Moduli,
    ) -> [__m512i; 2] {
        // a₀b₀ = low·R + (m − R)·n, so the high digit is (m + a₀b₁ + a₁b₀)/R − 1.
        unsafe {
            let zero = _mm512_setzero_si512();
            let m = _mm512_madd52lo_epu64(zero, _mm512_madd52lo_epu64(zero, a[0], b[0]), inverse);
            let bottom = _mm512_add_epi64(
                m,
                _mm512_madd52lo_epu64(_mm512_madd52lo_epu64(zero, a[0], b[1]), a[1], b[0]),
            );
            let top = _mm512_madd52hi_epu64(_mm512_sub_epi64(n, _mm512_set1_epi64(1)), a[0], b[1]);
            let top = _mm512_add_epi64(
                _mm512_madd52hi_epu64(top, a[1], b[0]),
                _mm512_srli_epi64::<52>(bottom),
            );
            let multiple =
                _mm512_madd52hi_epu64(zero, _mm512_madd52lo_epu64(zero, bottom, inverse), n);
            [self.mul(a[0], b[0], (n, inverse)), _mm512_sub_epi64(top, multiple)]
        }
    }
}
