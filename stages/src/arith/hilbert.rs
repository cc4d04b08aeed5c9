//! The Hilbert class polynomial, whose roots are the j-invariants of the curves with complex
//! multiplication.

use super::numeric::{self, GUARD_BITS};
use crate::Result;
use crate::arith::{Form, FundamentalDiscriminant};
use rug::{Complex, Integer};

/// Π (1 − qⁿ), by Euler's pentagonal series.
fn euler_product(q: &Complex) -> Complex {
    let mut sum = Complex::with_val(q.prec(), 1);
    let limit = q.prec().0;
    let mut term = sum.clone();
    let mut power = sum.clone();
    // |q| < 2⁻⁷ for a reduced form, and term n is (−1)ⁿ·q^(n(3n−1)/2)·(1 + qⁿ).
    for _ in (1u32..).take_while(|n| 7 * n * (3 * n - 1) / 2 <= limit) {
        term *= -(power.clone().square() * &power * q);
        power *= q;
        sum += (power.clone() + 1u32) * &term;
    }
    sum
}

/// The coefficients, constant term first. With f = Δ(2τ)/Δ(τ), j = (256f + 1)³/f.
pub fn class_polynomial(d: FundamentalDiscriminant, forms: &[Form]) -> Result<Vec<Integer>> {
    // |j| < exp(π√|D|/a) + 2079.
    let precision = GUARD_BITS
        + forms
            .iter()
            .map(|form| (4.54 * (d.size() as f64).sqrt() / form.a as f64) as u32 + 13)
            .sum::<u32>();
    let cube = |z: Complex| z.clone().square() * z;
    let j = |&form: &Form| {
        let q = numeric::half_turns(numeric::tau(d, form, precision) * 2u32);
        let f = cube(
            (euler_product(&q.clone().square()) / euler_product(&q)).square().square().square(),
        ) * q;
        cube(f.clone() * 256u32 + 1u32) / f
    };
    let roots: Vec<Complex> = forms.iter().map(j).collect();
    Ok(numeric::polynomial(d, &roots, None)?.into_iter().map(|[t, _]| t / 2).collect())
}
