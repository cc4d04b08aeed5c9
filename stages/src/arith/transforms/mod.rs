//! Fourier transforms. A caller wants one of these:
//!
//! | Wanted | Call | Cost for length n |
//! |---|---|---|
//! | The values of a polynomial at the powers of a root of unity | [`Residues::fourier`] | n·Σq over the primes q of n, or O(n log n) |
//! | The same modulo 32 primes at once, n a prime power | [`lanes`] | n·q·log_q n on lanes |
//! | The same with the coefficients as exponents | [`exponent`] | That times log p |
//! | A product of long polynomials | [`convolution`] | O(n log n) |
//!
//! The first is defined for any ring in `any_ring`, and `small_field` is its tuned kernel for a
//! modulus below 2³².
//!
//! [`Residues::fourier`]: super::Residues::fourier

pub(super) mod any_ring;
pub mod convolution;
pub mod exponent;
pub mod lanes;
pub(super) mod small_field;
#[cfg(test)]
mod tests;

pub use any_ring::padded_length;
