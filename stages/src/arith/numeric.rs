//! Polynomials over the integers of an imaginary quadratic field K, from the complex values of their roots.

use crate::arith::FundamentalDiscriminant;
use crate::arith::expression::split;
use crate::{Error, Result};
use rug::{Complex, Float, Integer, float::Constant};

/// The algebraic integer (t + y√D)/2, as [t, y].
pub type Integral = [Integer; 2];

/// Bits beyond the size of what is rounded. The errors of a few thousand roundings stay far below
/// them.
pub const GUARD_BITS: u32 = 192;

/// exp(πi·x).
pub fn half_turns(x: Complex) -> Complex {
    let pi = Float::with_val(x.prec().0, Constant::Pi);
    (x * pi).mul_i(false).exp()
}

/// (b + √D)/2a for a form.
pub fn tau(d: FundamentalDiscriminant, form: crate::arith::Form, precision: u32) -> Complex {
    Complex::with_val(precision, (form.b, Float::with_val(precision, d.size()).sqrt()))
        / (2 * form.a)
}

/// log₂(1 + |z|), rounded up a little.
pub fn bits(z: &Complex) -> f64 {
    (Float::with_val(53, z.abs_ref()) + 1u32).log2().to_f64() + 1e-9
}

/// The integer of K within 2⁻⁶⁴ of z, if there is one.
pub fn round(d: FundamentalDiscriminant, z: &Complex) -> Option<Integral> {
    let nearest = |x: Float| {
        x.to_integer()
            .filter(|n| (x.clone() - n).abs() << 64 < 1 && n.significant_bits() + 64 < x.prec())
    };
    let t = nearest(z.real().clone() * 2)?;
    let y = nearest(z.imag().clone() * 2 / Float::with_val(z.prec().0, d.size()).sqrt())?;
    (t.is_odd() == (y.is_odd() && d.size() % 2 == 1)).then_some([t, y])
}

/// Σ values[g]·f(t)/(t − roots[g]), the polynomial that takes f′·value at each root of f = Π (t −
/// root); or f itself without values. The constant term comes first.
pub fn polynomial(
    d: FundamentalDiscriminant,
    roots: &[Complex],
    values: Option<&[Complex]>,
) -> Result<Vec<Integral>> {
    let times_linear = |a: &mut Vec<Complex>, root: &Complex| {
        a.insert(0, Complex::new(root.prec()));
        for i in 1..a.len() {
            let (low, high) = a.split_at_mut(i);
            low[i - 1] -= high[0].clone() * root;
        }
    };
    let mut product = vec![Complex::with_val(roots[0].prec(), 1)];
    let mut sum = Vec::new();
    for (g, root) in roots.iter().enumerate() {
        if let Some(values) = values {
            times_linear(&mut sum, root);
            for (s, c) in sum.iter_mut().zip(&product) {
                *s += c.clone() * &values[g];
            }
        }
        times_linear(&mut product, root);
    }
    let rounded =
        values.map_or(product, |_| sum).iter().map(|c| round(d, c)).collect::<Option<_>>();
    rounded.ok_or_else(|| {
        Error::Check(format!("a polynomial over the field of discriminant {d} is not integral"))
    })
}

/// Writes coefficients as `t y; t y; …`.
pub fn write(polynomial: &[Integral]) -> String {
    polynomial.iter().map(|[t, y]| format!("{t} {y}")).collect::<Vec<_>>().join("; ")
}

/// Reads what [`write`] wrote.
pub fn read(d: FundamentalDiscriminant, text: &str) -> Result<Vec<Integral>> {
    let coefficient = |pair: &str| {
        let pair = Integral::try_from(split::<Integer>(pair)?).ok();
        let integral = pair.filter(|[t, y]| t.is_odd() == (y.is_odd() && d.size() % 2 == 1));
        integral.ok_or_else(|| Error::Check("a coefficient is not an integer of the field".into()))
    };
    text.split(';').map(coefficient).collect()
}
