//! A group that the class group of Q(ζ_f) has as a subquotient, from Jacobi sums by their definition,
//! with whole matrices and none of the search.
//!
//! For a prime ℓ ≡ 1 mod f let Jₖ = Σ ζ^(k·log(x(1 − x))) and wₖ = Jₖ/J₋ₖ. At the b-th prime above ℓ, wₖ
//! has the valuation 1 or −1 as bk lies above or below f/2 (Stickelberger). If the valuations of a
//! product x of them are multiples of M, then (x) = (𝔞/𝔞̄)ᴹ, where 𝔞 has only the primes with b < f/2.
//! If 𝔞 is principal, x is a root of unity times an M-th power. So the logarithms of such x modulo M,
//! at primes where the roots of unity are M-th powers, span a quotient of a group of classes.

use crate::arith::elimination::{combination, elementary_divisors, relations};
use crate::arith::groups::Partition;
use crate::arith::logarithm::Logarithms;
use crate::arith::primes::{AUXILIARY_LIMIT, one_modulo, prime_divisors, primitive_root};
use crate::arith::{Modulus, Residues, gcd};
use crate::{Result, require};

/// A larger M would make the logarithms slow.
const LARGEST_MODULUS: u64 = 1 << 32;
/// Each prime ℓ and each place adds something with a chance of at least ½, until all is seen.
const MOST_IDLE: usize = 6;

/// The products of the Jacobi sums of one prime whose ideals are M-th powers.
struct Source {
    /// How often each power of ζ occurs in J₁.
    counts: Vec<u64>,
    /// For each product, its logarithms at the places so far.
    logs: Vec<Vec<u64>>,
}

/// How often each power of ζ occurs in J₁.
pub(super) fn counts(f: u64, prime: u64) -> Vec<u64> {
    let field = Modulus::new(prime);
    let mut logarithms = vec![0; prime as usize];
    for (k, x) in (0..prime - 1).zip(field.powers(primitive_root(prime))) {
        logarithms[x as usize] = k;
    }
    let mut counts = vec![0; f as usize];
    for x in 2..prime {
        counts[(logarithms[field.mul(x, prime + 1 - x) as usize] % f) as usize] += 1;
    }
    counts
}

/// For each k below f/2, the logarithms of the conjugates of wₖ modulo a prime.
fn logarithms(counts: &[u64], units: &[u64], prime: u64, ring: Modulus) -> Result<Vec<Vec<u64>>> {
    let f = counts.len() as u64;
    let field = Modulus::new(prime);
    let zetas: Vec<u64> =
        field.powers(field.root_of_unity(f, &prime_divisors(f))).take(f as usize).collect();
    let base = field.root_of_unity(ring.get(), &prime_divisors(ring.get()));
    let table = Logarithms::new(field, base, ring.get(), f as usize);
    let of_sum = |k: u64| {
        let terms =
            (0..f).zip(counts).map(|(e, &count)| field.mul(count, zetas[(e * k % f) as usize]));
        table
            .of(field
                .pow(terms.fold(0, |sum, term| field.add(sum, term)), (prime - 1) / ring.get()))
    };
    let of_sums: Vec<u64> = (0..f).map(of_sum).collect::<Result<_>>()?;
    let of_quotient = |k: u64| ring.sub(of_sums[(k % f) as usize], of_sums[(f - k % f) as usize]);
    Ok((1..f.div_ceil(2)).map(|k| units.iter().map(|b| of_quotient(b * k)).collect()).collect())
}

/// Such a p-group, which is looked for until it has the order pⁿ for n = `length`, or has stopped
/// growing. For odd p it is then the minus part. It costs about f³ operations for each generator.
pub fn classes_seen(f: u64, p: u64, length: u32) -> Result<Partition> {
    let units: Vec<u64> = (1..f.div_ceil(2)).filter(|&b| gcd(b, f) == 1).collect();
    let valuations = |ring: Modulus| -> Vec<Vec<u64>> {
        let at = |k: u64| if k % f > f / 2 { 1 } else { ring.neg(1) };
        (1..f.div_ceil(2)).map(|k| units.iter().map(|b| at(b * k)).collect()).collect()
    };
    // Every 𝔞/𝔞̄ to the power M must be such a product.
    let widest = Modulus::new(p.pow(LARGEST_MODULUS.ilog(p)));
    let divisors = elementary_divisors(valuations(widest), p, widest);
    require!(
        divisors.len() == units.len(),
        Limit,
        "the Jacobi sums of conductor {f} need a power of {p} past 2^32"
    );
    let precision = divisors.last().copied().unwrap_or(0).max(1);
    let ring = Modulus::new(p.pow(precision));
    let products = relations(valuations(ring), p, ring);

    let mut places = one_modulo(2 * f * ring.get(), 1 << 40..AUXILIARY_LIMIT);
    let mut used = Vec::new();
    let mut sources: Vec<Source> = Vec::new();
    let mut seen = Partition::default();
    let mut idle = 0;
    for prime in one_modulo(f, 3..1 << 30) {
        if seen.length() >= length || idle == MOST_IDLE {
            break;
        }
        sources.push(Source { counts: counts(f, prime), logs: vec![Vec::new(); products.len()] });
        used.extend(places.next());
        for source in &mut sources {
            let done = source.logs.first().map_or(used.len(), |logs| logs.len() / units.len());
            for &place in &used[done..] {
                let at_place = logarithms(&source.counts, &units, place, ring)?;
                for (logs, exponents) in source.logs.iter_mut().zip(&products) {
                    logs.extend(combination(exponents, &at_place, ring));
                }
            }
        }
        let rows = sources.iter().flat_map(|source| source.logs.clone()).collect();
        let grown =
            Partition::new(elementary_divisors(rows, p, ring).iter().map(|v| precision - v));
        idle = if grown == seen { idle + 1 } else { 0 };
        seen = grown;
    }
    Ok(seen)
}

/// The structures are those of Tateyama (1982) and Kummer.
#[cfg(test)]
#[test]
fn known_structures_are_seen() {
    for (f, p, exponents) in
        [(29, 2, &[1, 1, 1][..]), (41, 11, &[1, 1]), (149, 3, &[1, 1]), (57, 3, &[2]), (23, 5, &[])]
    {
        assert_eq!(classes_seen(f, p, 99).unwrap().exponents(), exponents, "{f}, {p}");
    }
}
