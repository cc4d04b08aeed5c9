//! Class numbers of real cyclotomic fields.

pub mod tables;
