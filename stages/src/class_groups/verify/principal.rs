//! The check of a list of principal primes, which bounds a part of h⁺, from the definitions.

use super::base::Base;
use super::norms::Norms;
use crate::arith::parallel;
use crate::arith::primes::{is_prime, primes_in};
use crate::characters::PrimitiveCharacter;
use crate::class_groups::certificate::{PrincipalPrimes, Step};
use crate::fields::AbelianField;
use crate::fields::ring::Splitting;
use crate::{Error, Result, require};
use rug::Integer;

/// No search counts primes of a larger norm, and listing them would not end.
const LARGEST_FREE_END: u64 = 1 << 56;

/// The steps of a certificate, with their places in the order of their primes.
struct Steps<'a> {
    norms: &'a Norms,
    base: &'a Base,
    steps: &'a [Step],
    places: Vec<u32>,
}

impl Steps<'_> {
    fn place_of(&self, prime: u64) -> Option<usize> {
        let rank =
            self.places.binary_search_by_key(&prime, |&place| self.steps[place as usize].prime);
        rank.ok().map(|rank| self.places[rank] as usize)
    }

    fn check(&self, place: usize) -> Result<()> {
        let Step { prime, number } = self.steps[place];
        require!(
            is_prime(prime) && self.norms.field.splits(prime),
            Check,
            "{prime} is no split prime"
        );
        let norm = self.norms.of_sum(&number)?;
        let cofactor = norm / u128::from(prime);
        let is_once = norm.is_multiple_of(prime.into()) && !cofactor.is_multiple_of(prime.into());
        require!(is_once, Check, "{prime} does not divide the norm {norm} just once");
        for (q, _) in self.norms.split_factors(cofactor)? {
            let is_known = self.base.primes.contains(&q)
                || self.place_of(q).is_some_and(|other| other < place);
            require!(is_known, Check, "the norm {norm} has a second new prime, {q}");
        }
        Ok(())
    }
}

/// Checks that in the part of the class group at an even character, away from twice its order, some
/// subgroup of an order that divides `multiple` has an index of at most `claimed`.
/// It costs up to 50 microseconds for each step.
pub fn check_principal_primes(
    character: &PrimitiveCharacter,
    certificate: &PrincipalPrimes,
    multiple: &Integer,
    claimed: u64,
) -> Result<()> {
    require!(certificate.free_end < LARGEST_FREE_END, Check, "the free primes go too far");
    let count = u32::try_from(certificate.steps.len());
    let mut places: Vec<u32> =
        (0..count.map_err(|_| Error::Check("too many steps".into()))?).collect();
    let prime_at = |&place: &u32| certificate.steps[place as usize].prime;
    places.sort_unstable_by_key(prime_at);
    let is_repeated = places.windows(2).any(|pair| prime_at(&pair[0]) == prime_at(&pair[1]));
    require!(!is_repeated, Check, "a prime is counted twice");
    let norms = Norms::new(character, &certificate.basis)?;
    let base = Base::new(&norms, &certificate.base, &certificate.seeds, Some(multiple))?;
    require!(
        multiple.is_divisible(&base.multiple) && *multiple > 0,
        Check,
        "the base of {character} gives the multiple {}",
        base.multiple
    );
    let steps = Steps { norms: &norms, base: &base, steps: &certificate.steps, places };
    parallel::try_indices(certificate.steps.len(), &|place| steps.check(place))?;

    let field = &norms.field;
    let split = |prime: u64| Splitting { prime, degree: 1, count: field.order as u32 };
    let mut primes: Vec<Splitting> =
        certificate.steps.iter().map(|step| split(step.prime)).collect();
    primes.extend(base.primes.iter().filter(|&&q| steps.place_of(q).is_none()).map(|&q| split(q)));
    // A prime that does not split divides the conductor, or has a degree of at least 2.
    let small = primes_in(2..certificate.free_end.isqrt().max(field.conductor) + 1);
    let free = small.iter().filter(|p| !field.splits(p.get())).map(|p| field.splitting(p.get()));
    primes.extend(free.filter(|splitting| splitting.norm() <= certificate.free_end));
    let discriminant =
        AbelianField::generated_by(std::slice::from_ref(character))?.absolute_discriminant();
    let facts =
        super::poitou::Facts { degree: field.order, is_real: true, discriminant: &discriminant };
    let bound = match certificate.count {
        Some(count) => facts.counted_bound(&primes, &super::Zeta::Cyclic(character), count)?,
        None => facts.index_bound(&primes, certificate.width_under_grh)?,
    };
    require!(
        bound < claimed as f64 + 1.0,
        Check,
        "the primes of {character} give the bound {bound}, and not {claimed}"
    );
    Ok(())
}
