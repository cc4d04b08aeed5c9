//! The class groups of abelian fields. `whole` chooses among three methods.
//!
//! - `quadratic`: reduced ideals, for quadratic fields of moderate size.
//! - `relations`: a factor base and its relations, for degrees up to 16 and any conductor. `verify`
//!   checks its certificates, and `small` chooses between these two.
//! - `blocks`, for any degree and a conductor up to 2·10⁷. A p-class group is a sum of blocks
//!   (`part`). Its order comes first: from Bernoulli numbers for the minus part, and from the index
//!   of the circular units for the plus part. Its structure then needs only a lower bound of that
//!   order, which Jacobi sums and Kolyvagin's derivatives give (`cyclotomic`), or the relations of
//!   small subfields (`s_units`). Where the bound falls short, the structure is left open; otherwise
//!   `structures` certifies it. That each block obeys
//!   its own class number formula is the Gras conjecture, proved by Mazur and Wiles, by Greither for
//!   p = 2, and by Burns, Greither and Flach where p divides the degree. `exact` bounds the plus
//!   part, so that no prime is missed.

#[cfg(test)]
mod agreement;
mod blocks;
pub mod certificate;
pub mod certified;
pub mod claims;
mod cyclotomic;
pub mod evidence;
pub mod exact;
mod part;
mod poitou;
mod quadratic;
pub mod relations;
mod s_units;
pub mod small;
#[cfg(test)]
mod structure_tests;
pub mod structures;
#[cfg(test)]
mod tests;
mod unit_index;
pub mod verify;
mod whole;

pub use blocks::by_blocks;
pub use part::{Known, Piece, Sylow};
pub use relations::Goal;
pub use whole::{Effort, Whole, whole, whole_with};

use crate::arith::Prime;
use crate::class_numbers::plus::blocks::SimpleFactors;
use crate::fields::AbelianField;
use crate::{Error, Result, require};

/// For blocks, every prime p is below this.
pub const PRIME_LIMIT: u64 = 1 << 30;
/// The default for [`Effort::structure`] and [`Effort::relations`]: mostly seconds, and at worst a
/// few minutes.
pub const DEFAULT_EFFORT: u64 = 100_000_000_000;

/// A search that is not sure to succeed seldom does so late, so its effort is divided by this.
const PARTS: u64 = 25;
/// What relations get before blocks are tried: about a second.
const QUICK_EFFORT: u64 = 600_000_000;
/// Up to this conductor, blocks give the kernel of the norm at 2 in a moment, if at all.
const QUICK_CONDUCTOR: u64 = 1_000;

fn check_prime(p: Prime) -> Result<()> {
    require!(p.get() < PRIME_LIMIT, Limit, "p = {p} is past the limit 2^30 for class groups");
    Ok(())
}

/// The p-class group of a field, with a piece for each character and prime above p. `effort` bounds
/// the multiplications for the structure of one block.
pub fn p_class_group_by_blocks(field: &AbelianField, p: Prime, effort: u64) -> Result<Sylow> {
    check_prime(p)?;
    field.within_conductor_limit()?;
    let real =
        SimpleFactors { max_order: u64::MAX, wants_units: false }.at_prime(field, p.get())?;
    part::sylow(field, p.get(), &real.iter().collect::<Vec<_>>(), effort)
}

/// Whether the pieces of a small degree come from blocks, which tell the primes above p apart, and not
/// from the class groups of subfields.
fn takes_pieces_from_blocks(field: &AbelianField, p: Prime) -> bool {
    // At a character of order 1 or 2 there is only one prime above p.
    let has_one_prime = field.orbits().iter().all(|c| c.tame_part(p.get()).order() <= 2);
    field.within_conductor_limit().is_ok()
        && !(has_one_prime && field.conductor() > QUICK_CONDUCTOR)
}

/// The p-class group by the best method. Its pieces are left out unless they are wanted, and for a
/// large conductor each of them stands for all the primes above p.
pub fn p_class_group(
    field: &AbelianField,
    p: Prime,
    effort: u64,
    wants_pieces: bool,
) -> Result<Sylow> {
    check_prime(p)?;
    let has_blocks = field.within_conductor_limit().is_ok();
    if has_blocks && !small::reaches(field) {
        return p_class_group_by_blocks(field, p, effort);
    }
    // Away from the degree, blocks are quick where relations are not.
    let is_tame = has_blocks && !field.degree().is_multiple_of(p.get());
    let for_relations = if is_tame { effort.min(QUICK_EFFORT) } else { effort };
    let mut sylow = match small::class_groups(field, for_relations, Goal::OnlyProof) {
        Err(Error::Limit(_)) if has_blocks => return p_class_group_by_blocks(field, p, effort),
        pair => small::sylow(field, p.get(), pair?)?,
    };
    let by_blocks = std::cell::LazyCell::new(|| p_class_group_by_blocks(field, p, effort));
    if sylow.minus.structure().is_none() && field.conductor() <= QUICK_CONDUCTOR {
        sylow.minus = by_blocks.clone()?.minus;
    }
    if wants_pieces && sylow.whole.length != Some(0) {
        sylow.pieces = if takes_pieces_from_blocks(field, p) {
            by_blocks.clone()?.pieces
        } else {
            let of_subfield = |subfield: &_| small::class_group(subfield, effort, Goal::OnlyProof);
            small::pieces(field, p.get(), of_subfield)?
        };
    }
    Ok(sylow)
}
