//! Values of Dirichlet L-functions: the B_{n,χ} and the norms of B₁,χ, the Bernoulli numbers modulo p, and
//! L(1, χ) to a few digits.

pub mod at_one;
mod conjugates;
mod descent;
pub mod exact;
pub mod irregular;
mod norm;

pub use norm::bernoulli_norm;
