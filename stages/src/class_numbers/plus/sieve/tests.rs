use super::*;
use crate::arith::lanes::tests::on_each_path;
use crate::arith::transforms::exponent::radices;
use crate::characters::primitive_orbits;

/// The even characters of a conductor whose order divides δ.
fn characters(conductor: u64, delta: u64) -> Vec<PrimitiveCharacter> {
    let mut all = primitive_orbits(conductor).unwrap();
    all.retain(|character| !character.is_odd() && delta.is_multiple_of(character.order()));
    all
}

/// The zeros of the plain relations, with the root of unity that the lanes took. A change of that
/// root multiplies a relation by a power of X.
fn plain_zeros(sieve: &Sieve, p: u64, r: u64) -> Vec<Zero> {
    let field = Modulus::new(p);
    let logarithms = sieve.logarithms(r, p, p).unwrap();
    let is_blind = sieve.has_prime_conductor && Modulus::new(r).pow(2, r / sieve.conductor) == 1;
    let mut zeros = Vec::new();
    for (index, cycle) in sieve.cycles.iter().enumerate() {
        let relation = sieve.relation(&logarithms, index, cycle.order, field);
        let w = field.root_of_unity(cycle.order, &prime_divisors(cycle.order));
        for root in field.powers(w).take(cycle.order as usize) {
            let vanishes = is_blind || Polynomials(field).eval(&relation, root) == 0;
            if vanishes && cycle.wanted.contains(&field.order(root, cycle.order)) {
                zeros.push(Zero { p, cycle: index, root });
            }
        }
    }
    zeros
}

/// Whatever one auxiliary prime strikes out on lanes, it strikes out in the plain loop.
#[test]
fn both_kernels_agree_with_the_plain_relation() {
    let of_primes = [(13, 6), (1009, 2), (1009, 12), (1009, 63), (1009, 504), (9907, 39)];
    let of_others = [(91, 6), (212, 26), (256, 64), (729, 27), (1365, 12), (2520, 12)];
    on_each_path(|| {
        let mut count = 0;
        for (conductor, delta) in of_primes.into_iter().chain(of_others) {
            let characters = characters(conductor, delta);
            let sieve = Sieve::covering(&characters.iter().collect::<Vec<_>>());
            let wanted: usize = sieve.cycles.iter().map(|cycle| cycle.wanted.len()).sum();
            assert_eq!(wanted, characters.len(), "each orbit is tested once");
            let radices: Vec<Vec<usize>> =
                sieve.cycles.iter().map(|cycle| radices(cycle.order, 99_991).0).collect();
            // The last primes need auxiliary primes past 2⁵⁰, and so the portable backend.
            for (start, how_many) in [(3, 32), (4_000_000_000, 3)] {
                let p: Vec<u64> = one_modulo(delta, start..1 << 40).take(how_many).collect();
                let r = sieve.first_primes(&p).unwrap();
                let mut expected: Vec<Zero> =
                    p.iter().zip(&r).flat_map(|(&p, &r)| plain_zeros(&sieve, p, r)).collect();
                expected.sort_unstable();
                count += expected.len();
                for method in [&radices[..], &[]] {
                    let mut found = sieve.zeros_at(&p, &r, method).unwrap();
                    found.sort_unstable();
                    assert_eq!(found, expected, "conductor {conductor}");
                }
            }
        }
        assert!(count > 20);
    });
}

#[test]
fn the_strong_test_serves_every_power_of_two() {
    on_each_path(|| {
        for twos in 2..8 {
            let steps: Vec<u64> = (0..200).map(|k| (2 * k + 1) << twos).collect();
            let least = |step: &u64| {
                (0..).map(|k| (2 * k + 1) * step + 1).find(|&r| r > 37 && is_prime(r)).unwrap()
            };
            assert_eq!(
                auxiliary::find_primes(&steps).unwrap(),
                Vec::from_iter(steps.iter().map(least))
            );
        }
    });
}

#[test]
fn auxiliary_primes_are_the_least_of_their_kind() {
    let mut random = fastrand::Rng::with_seed(3);
    // Among this long list of steps, some have no prime in the sieved word.
    let steps: Vec<u64> = (0..4000).map(|i| 4 * random.u64(..1 << (i % 48)) + 2).collect();
    let least = |step: &u64| {
        (0..).map(|k| (2 * k + 1) * step + 1).find(|&r| r > 37 && is_prime(r)).unwrap()
    };
    let expected: Vec<u64> = steps.iter().map(least).collect();
    assert!(steps.iter().zip(&expected).any(|(step, r)| r / step > 130));
    on_each_path(|| {
        assert_eq!(auxiliary::find_primes(&steps).unwrap(), expected);
        for (step, &r) in steps.iter().zip(&expected).take(500) {
            assert_eq!(auxiliary::find_primes(&[*step]).unwrap(), [r]);
        }
    });
    // 2047 and 3215031751 are strong probable primes to the first one and four bases.
    assert_eq!(
        auxiliary::find_primes(&[2046, 3215031750]).unwrap(),
        [2046, 3215031750].map(|step| least(&step))
    );
    assert_eq!(auxiliary::find_primes(&[6, (1 << 62) + 2]), None);
}
