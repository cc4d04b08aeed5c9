//! Gold's criterion from its statement: the slow reference, and the route for primes that may
//! divide a form.

use crate::arith::{Form, FundamentalDiscriminant, Prime};
use rug::Integer;

/// Whether the odd prime p splits and a generator π of 𝔭^(2h) has π^(p−1) ≡ 1 modulo 𝔭̄².
///
/// The conjugate of π lies in 𝔭̄², so π is congruent to its trace.
pub fn exceeds_one(d: FundamentalDiscriminant, h: u64, p: u64) -> bool {
    Prime::new(p).ok().and_then(|p| Form::split_prime(d, p)).is_some_and(|ideal| {
        let (trace, _) = ideal.generator_of_power(2 * h);
        trace.pow_mod(&(p - 1).into(), &Integer::from(p).square()).is_ok_and(|power| power == 1)
    })
}
