//! Ray class groups and highly irregular primes.

pub mod tables;
