//! The field of a polynomial of small degree, whatever its conductor.
//!
//! Frobenius maps, lifted and then checked exactly, are automorphisms of Q[x]/F. If they commute and
//! carry one root to all the others, the field is abelian. Only a prime modulo which every factor of
//! F is repeated can ramify, so its characters are among finitely many, and the primes that split
//! single them out.

use super::candidate::characters;
use super::integral::{Monic, product};
use super::isomorphism::{FIRST_PRIME, TRIALS_A_DEGREE, defines};
use crate::Result;
use crate::arith::factor::{Primality, factor};
use crate::arith::poly::Polynomials;
use crate::arith::primes::{is_prime, p_part};
use crate::arith::{Modulus, Residues, gcd};
use crate::characters::LARGE_CONDUCTOR_LIMIT;
use crate::fields::AbelianField;
use rug::Integer;

/// The multiplications for a composite that may hold ramified primes: about a second.
const FACTORING_EFFORT: u64 = 30_000_000;

/// Whether the polynomial is proved to be irreducible with an abelian field. A Frobenius map keeps
/// each irreducible factor to itself, so it is enough that these permute the roots transitively.
fn is_abelian(polynomial: &Monic) -> bool {
    let n = polynomial.degree();
    let primes = (FIRST_PRIME..).filter(|&q| is_prime(q)).take(TRIALS_A_DEGREE * n);
    let good = primes.filter(|&q| polynomial.repeated_degree(q) == 0);
    let splits = |&q: &u64| polynomial.splits(q);
    let Some(prime) = good.clone().find(splits) else { return false };
    let field = Modulus::new(prime);
    let ring = Polynomials(field);
    let factors = ring.factors(polynomial.modulo(prime), 1);
    let roots: Vec<u64> = factors.iter().map(|linear| field.neg(linear[0])).collect();
    let mut permutations: Vec<Vec<usize>> = Vec::new();
    let mut reached = vec![0];
    for q in good.filter(|q| !splits(q)) {
        let Some(y) = polynomial.frobenius(q) else { return false };
        let place_of_image = |&root: &u64| {
            let image = polynomial.image_of_root(&y, root, prime);
            roots.iter().position(|&other| other == image)
        };
        let Some(moved) = roots.iter().map(place_of_image).collect::<Option<Vec<usize>>>() else {
            return false;
        };
        if reached.contains(&moved[0]) {
            continue;
        }
        let commutes = |other: &Vec<usize>| (0..n).all(|i| other[moved[i]] == moved[other[i]]);
        if !permutations.iter().all(commutes) || !polynomial.has_root(polynomial, &y) {
            return false;
        }
        let mut next = 0;
        while let Some(&place) = reached.get(next) {
            if !reached.contains(&moved[place]) {
                reached.push(moved[place]);
            }
            next += 1;
        }
        if reached.len() == n {
            return true;
        }
        permutations.push(moved);
    }
    false
}

/// The primes that may ramify.
struct Suspects {
    primes: Vec<u64>,
    /// Whether they are all. If not, some factor was too large or too hard to split.
    is_complete: bool,
}

/// They divide the discriminant, and F′ is nilpotent modulo them.
fn possibly_ramified(polynomial: &Monic) -> Suspects {
    let n = polynomial.degree() as u64;
    let discriminant = polynomial.discriminant().abs();
    let mut power = polynomial.derivative();
    for _ in 0..n.next_power_of_two().ilog2() {
        power = polynomial.reduce(product(&power, &power), &discriminant);
    }
    let common = power.iter().fold(discriminant, Integer::gcd);
    let mut suspects = Suspects { primes: Vec::new(), is_complete: true };
    for (q, (_, kind)) in factor(&common, 1, FACTORING_EFFORT) {
        let is_within_limit = |&q: &u64| q.saturating_mul(p_part(n, q)) <= LARGE_CONDUCTOR_LIMIT;
        match q.to_u64().filter(is_within_limit).filter(|_| kind == Primality::Prime) {
            Some(q) if n.is_multiple_of(q) || gcd(n, q - 1) > 1 => suspects.primes.push(q),
            Some(_) => {}
            None => suspects.is_complete = false,
        }
    }
    suspects
}

/// The field, if it is abelian and this method can name it. A factor that is left over mostly belongs
/// to the index of the polynomial, and a root in the field that the other primes give proves that.
pub fn field_of(polynomial: &Monic) -> Result<Option<AbelianField>> {
    if !is_abelian(polynomial) {
        return Ok(None);
    }
    let suspects = possibly_ramified(polynomial);
    let Some(generators) = characters(polynomial, &suspects.primes)? else { return Ok(None) };
    let field = AbelianField::generated_by(&generators)?;
    Ok((suspects.is_complete || defines(polynomial, &field)?).then_some(field))
}
