//! The Hilbert class polynomial, whose roots are the j-invariants of the curves with complex multiplication.

use super::numeric::{self, GUARD_BITS};
use crate::Result;
use crate::arith::{Form, FundamentalDiscriminant};
use rug::{Complex, Integer, ops::Pow};

/// Π (1 − qⁿ), by Euler's pentagonal series.
fn euler_product(q: &Complex) -> Complex {
    let (mut sum, limit) = (Complex::with_val(q.prec(), 1), q.prec().0);
    // |q| < 2⁻⁷ for a reduced form.
    for n in (1u32..).take_while(|n| 7 * n * (3 * n - 1) / 2 <= limit) {
        let pair = q.clone().pow(n * (3 * n - 1) / 2) * (q.clone().pow(n) + 1u32);
        sum += if n % 2 == 1 { -pair } else { pair };
    }
    sum
}

/// The coefficients, constant term first. With f = Δ(2τ)/Δ(τ), j = (256f + 1)³/f.
pub(super) fn class_polynomial(d: FundamentalDiscriminant, forms: &[Form]) -> Result<Vec<Integer>> {
    // |j| < exp(π√|D|/a) + 2079.
    let precision = GUARD_BITS
        + forms.iter().map(|form| (4.54 * (d.size() as f64).sqrt() / form.a as f64) as u32 + 13).sum::<u32>();
    let j = |&form: &Form| {
        let q = numeric::half_turns(numeric::tau(d, form, precision) * 2u32);
        let f = (euler_product(&q.clone().square()) / euler_product(&q)).pow(24u32) * q;
        (f.clone() * 256u32 + 1u32).pow(3u32) / f
    };
    let roots: Vec<Complex> = forms.iter().map(j).collect();
    Ok(numeric::polynomial(d, &roots, None)?.into_iter().map(|[t, _]| t / 2).collect())
}
