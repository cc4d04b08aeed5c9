//! The structure of a block in a field of large degree and small conductor.
//!
//! `selmer` turns numbers whose ideals are powers into a lower bound. `jacobi` and `kolyvagin`
//! supply such numbers, and `minus` and `derived` search with them.

pub mod derived;
mod jacobi;
mod kolyvagin;
pub mod minus;
mod selmer;
