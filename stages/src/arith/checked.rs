//! Products and powers of words that never wrap.
//!
//! A program that links this crate chooses whether plain arithmetic is checked for overflow, and by
//! default it is not. So wherever the size of a product follows from a search, and not from a limit
//! on the input, it is taken here.

/// ab.
///
/// # Panics
/// Past 2⁶⁴, with every build profile.
pub fn product(a: u64, b: u64) -> u64 {
    a.checked_mul(b).unwrap_or_else(|| panic!("{a}·{b} is past 2^64"))
}

/// `base^exponent`.
///
/// # Panics
/// Past 2⁶⁴, with every build profile.
pub fn power(base: u64, exponent: u32) -> u64 {
    base.checked_pow(exponent).unwrap_or_else(|| panic!("{base}^{exponent} is past 2^64"))
}

/// a + bc.
///
/// # Panics
/// Past 2¹²⁷, with every build profile.
#[inline]
pub fn sum_with_product(a: i128, b: i128, c: i128) -> i128 {
    if let (Ok(b), Ok(c)) = (i64::try_from(b), i64::try_from(c)) {
        // The usual case, which is one multiplication.
        if let Some(sum) = a.checked_add(i128::from(b).wrapping_mul(c.into())) {
            return sum;
        }
    }
    let sum = b.checked_mul(c).and_then(|product| a.checked_add(product));
    sum.unwrap_or_else(|| panic!("{a} + {b}·{c} is past 2^127"))
}
