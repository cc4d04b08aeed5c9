//! The classes that the Galois group fixes, where an odd p splits in a real quadratic field.
//!
//! In high layers they have the order pᵉ, with e = v(h) + v(ε^(p−1) − 1) − 1 for the fundamental unit ε
//! (Fukuda and Komatsu, 1986). A p-group on which a p-group acts has fixed points unless it is zero. So
//! if e = 0, no layer has a class of order p; and once λ = 0 is proved, ν ≥ e.

use crate::Result;
use crate::arith::primes::p_part;
use crate::class_numbers::real::class_number;
use crate::units::quadratic::valuation_of_power;

/// The exponent e, for the discriminant d and an odd prime that splits.
pub fn length(d: u64, p: u64) -> Result<u32> {
    Ok(p_part(class_number(d)?, p).ilog(p) + valuation_of_power(d, p, (p - 1).into()) - 1)
}
