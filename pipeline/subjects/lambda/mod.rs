//! Iwasawa's λ from p-adic L-functions.

pub mod tables;
