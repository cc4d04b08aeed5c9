use super::*;
use crate::arith::ideals::prime_root;
use crate::arith::primes::is_prime;
use rug::ops::Pow;

#[test]
fn each_relation_has_the_factors_of_its_ideal() {
    let mut random = fastrand::Rng::with_seed(1);
    for bits in (31..120).step_by(4) {
        for (sign, residue) in [(1, 1), (-1, 1), (1, 5), (-1, 8), (1, 12)] {
            let d = Integer::from(random.u128(1 << bits..2 << bits) / 16 * 16) * sign + residue;
            let mut sieve = QuadraticSieve::new(&d);
            sieve.collect(sieve.primes().len()).unwrap();
            assert!(sieve.count() >= sieve.primes().len());
            for Relation { trace, factors } in &sieve.relations {
                let norm = (trace.clone().square() - &d).abs();
                let power = |factor: &PrimePower| {
                    Integer::from(factor.prime).pow(factor.exponent.unsigned_abs())
                };
                assert_eq!(factors.iter().map(power).product::<Integer>() * 4, norm, "{d}");
                assert!(factors.is_sorted_by(|a, b| a.prime < b.prime));
                for &PrimePower { prime, exponent } in factors {
                    assert!(is_prime(prime.into()));
                    let b =
                        prime_root(&d, prime.into()).unwrap() as i64 * i64::from(exponent.signum());
                    assert!((trace.clone() - b).is_divisible_u(2 * prime), "{d} {trace} {prime}");
                }
            }
        }
    }
}
