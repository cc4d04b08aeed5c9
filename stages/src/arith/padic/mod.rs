//! The ring Z_p[ζ] modulo a power of p, and the submodules of its free modules.
//!
//! [`LocalRing`] has any precision. [`WordRing`] is its tuned kernel for pᵏ < 2⁶³. A product costs
//! the square of the degree in both.

mod howell;
mod long;
#[cfg(test)]
mod tests;
mod word;

pub use howell::{ChainRing, Howell, PrimePower};
pub use long::{Local, LocalRing, cyclotomic_divisor};
pub use word::WordRing;
