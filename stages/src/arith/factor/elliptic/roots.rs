//! One root of a polynomial that splits modulo a long probable prime (Cantor and Zassenhaus, 1981).
//!
//! `arith::poly` does the same for a modulus of one or two words.

use crate::budget;
use rug::Integer;

/// The coefficients, constant first, with no 0 at the end.
type Polynomial = Vec<Integer>;

/// Each shift splits a polynomial with a chance of at least ½, so this many fail only if it does not split.
const MOST_SHIFTS: u32 = 64;

fn reduced(polynomial: Polynomial, n: &Integer) -> Polynomial {
    let mut reduced: Polynomial = polynomial.into_iter().map(|c| c.modulo(n)).collect();
    while reduced.last().is_some_and(Integer::is_zero) {
        reduced.pop();
    }
    reduced
}

fn remainder(mut dividend: Polynomial, monic: &[Integer], n: &Integer) -> Polynomial {
    let degree = monic.len() - 1;
    while dividend.len() > degree {
        let leading = dividend.pop().unwrap_or_default() % n;
        let start = dividend.len() - degree;
        for (c, other) in dividend[start..].iter_mut().zip(monic) {
            *c -= &leading * other;
        }
    }
    reduced(dividend, n)
}

fn product(first: &[Integer], second: &[Integer], monic: &[Integer], n: &Integer) -> Polynomial {
    let products = first.len() * (2 * second.len() + 4);
    budget::spend(products as u64 * budget::product_cost(n.significant_bits()) / 2);
    let mut product = vec![Integer::new(); (first.len() + second.len()).saturating_sub(1)];
    for (i, x) in first.iter().enumerate() {
        for (sum, y) in product[i..].iter_mut().zip(second) {
            *sum += x * y;
        }
    }
    remainder(product, monic, n)
}

/// The monic greatest common divisor of a monic polynomial and another.
fn gcd(mut monic: Polynomial, mut other: Polynomial, n: &Integer) -> Option<Polynomial> {
    while let Some(leading) = other.last() {
        let inverse = leading.clone().invert(n).ok()?;
        let next = reduced(other.into_iter().map(|c| c * &inverse).collect(), n);
        other = remainder(monic, &next, n);
        monic = next;
    }
    Some(monic)
}

/// A root of a monic polynomial. The roots r at which r + shift is a square are parted from the others.
pub fn one_root(polynomial: Polynomial, n: &Integer) -> Option<Integer> {
    let mut monic = reduced(polynomial, n);
    for shift in 0..MOST_SHIFTS {
        if let [constant, _] = &monic[..] {
            return Some(Integer::from(n - constant));
        }
        let linear = [shift.into(), 1.into()];
        let mut power = vec![Integer::from(1)];
        // The exponent is (n − 1)/2, which has all the bits of n but the last.
        for bit in (1..n.significant_bits()).rev() {
            power = product(&power, &power, &monic, n);
            if n.get_bit(bit) {
                power = product(&power, &linear, &monic, n);
            }
        }
        *power.first_mut()? -= 1;
        let divisor = gcd(monic.clone(), reduced(power, n), n)?;
        if divisor.len() > 1 {
            monic = divisor;
        }
    }
    None
}
