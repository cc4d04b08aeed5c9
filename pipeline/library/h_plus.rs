//! The function of the library for h̃⁺.

use cyclotab_stages::arith::{Prime, Status};
use cyclotab_stages::class_numbers::plus::schoof;
use cyclotab_stages::class_numbers::plus::schoof::Eigenspace;
use cyclotab_stages::{Error, Result};
use rug::Integer;

/// The part of the class number of a real cyclotomic field that Schoof's method finds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RealClassNumber {
    /// h̃⁺. If it is proved, it divides h⁺; it is never proved to equal it.
    pub value: Integer,
    /// The eigenspaces whose orders multiply to it.
    pub eigenspaces: Vec<Eigenspace>,
    /// Whether the value is proved. A probable one is a proved upper bound.
    pub status: Status,
}

/// h̃⁺ of the real subfield of Q(ζ_l): the order of the part of the class group whose simple
/// factors have order below `max_order`. It costs about l multiplications for each prime below
/// `max_order`. With `prove`, each factor is certified.
///
/// # Errors
/// If l = 2, l > 10⁷, `max_order` is outside 3..=10⁹, or their product passes 10¹⁵.
///
/// ```
/// let h = cyclotab::h_plus(cyclotab::Prime::new(641)?, 80_000, true)?;
/// assert_eq!((h.value.to_u32(), h.status), (Some(5 * 11 * 9), cyclotab::Status::Proved));
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn h_plus(l: Prime, max_order: u64, prove: bool) -> Result<RealClassNumber> {
    let field = schoof::RealField::new(l)?;
    let mut eigenspaces = field.eigenspaces(max_order)?;
    for space in eigenspaces.iter_mut().filter(|_| prove) {
        let certificate = schoof::prover::prove(&field, space)?;
        if !certificate.is_for(space) {
            return Err(Error::Check(format!("a certificate at l = {l} is of another module")));
        }
        space.status = certificate.status;
    }
    let status = if prove || eigenspaces.is_empty() { Status::Proved } else { Status::Probable };
    Ok(RealClassNumber { value: schoof::total_order(&eigenspaces), eigenspaces, status })
}
