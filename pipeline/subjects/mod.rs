//! One folder for each kind of result.
//!
//! A subject has its tables and their shards, its queries, its published cells, its audit, its
//! statistics, and the exhibits of its reports. [`common::Subject`] says what each may supply, and
//! `list` is the one place that names them all.

pub mod against;
pub mod atlas;
pub mod census;
pub mod class_groups;
pub mod common;
mod consistency;
pub mod costs;
pub mod exact;
pub mod fields;
pub mod gold;
pub mod greenberg;
pub mod h_minus;
pub mod h_plus;
pub mod irregular_primes;
pub mod lambda;
mod list;
mod migrations;
#[cfg(test)]
mod mutations;
mod overview;
pub mod papers;
pub mod rationality;
pub mod ray_class;
#[cfg(test)]
pub mod tests;
mod units;

pub use list::*;
