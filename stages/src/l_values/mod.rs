//! Values of Dirichlet L-functions: the norms of B₁,χ, and the Bernoulli numbers modulo p.

pub mod irregular;
mod norm;

pub use norm::bernoulli_norm;
