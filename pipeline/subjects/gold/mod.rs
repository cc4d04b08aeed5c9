//! The primes with λ > 1 in imaginary quadratic fields.

pub mod tables;
