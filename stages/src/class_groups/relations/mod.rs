//! Class groups of fields of small degree, from numbers with smooth norms.

pub mod smooth;
