//! Relative class numbers.

pub mod tables;
