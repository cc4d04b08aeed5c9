use crate::arith::primes::primes_in;
use crate::class_groups::sieved::certificate;
use crate::class_groups::small::Quadratics;
use crate::fields::large_quadratic::is_fundamental;
use rug::Integer;

fn group_of(d: &Integer) -> Vec<Integer> {
    certificate(d).unwrap_or_else(|error| panic!("{d}: {error}")).factors()
}

/// Random ones, products of small primes, those with tiny regulators, and those whose small primes are inert or split.
fn drawn(bits: u32, count: usize, seed: u64) -> Vec<i128> {
    let mut random = fastrand::Rng::with_seed(seed);
    let primes = primes_in(2..80);
    let mut all = Vec::new();
    while all.len() < count {
        let sign = if random.bool() { 1 } else { -1 };
        let mut d = sign * random.i128(1 << (bits - 1)..1 << bits);
        match all.len() % 5 {
            0 => {
                d = sign;
                while d.abs() < 1 << (bits - 5) {
                    d *= i128::from(primes[random.usize(..primes.len())].get());
                }
            }
            1 => d = d.abs().isqrt().pow(2) + [1, 4, -4][random.usize(..3)],
            kind @ (2 | 3) => {
                let symbol = if kind == 2 { 1 } else { -1 };
                let is_alike = |d: &i128| {
                    primes[..10]
                        .iter()
                        .all(|p| crate::arith::modular::kronecker(*d, p.get()) == symbol)
                };
                d = (d..).find(is_alike).unwrap();
            }
            _ => {}
        }
        if is_fundamental(&d.into()).unwrap() {
            all.push(d);
        }
    }
    all
}

#[test]
fn the_sieve_agrees_with_reduced_ideals() {
    for d in drawn(36, 400, 1) {
        let expected = if d < 0 {
            let size = d.unsigned_abs() as u64;
            let class_number = crate::class_numbers::counting::class_numbers(&[size])[0];
            crate::class_groups::quadratic::imaginary(size, class_number)
        } else {
            Quadratics::new(&[d]).structure(d)
        };
        assert_eq!(group_of(&d.into()), expected.unwrap(), "{d}");
    }
}

#[test]
fn the_sieve_agrees_with_the_steps_at_their_limit() {
    for d in drawn(49, 200, 2).into_iter().filter(|&d| d < 0 && Quadratics::covers_alone(d)) {
        assert_eq!(group_of(&d.into()), Quadratics::new(&[d]).structure(d).unwrap(), "{d}");
    }
}

#[test]
fn the_sieve_agrees_with_the_search_among_short_vectors() {
    use crate::class_groups::{DEFAULT_EFFORT, Goal};
    for bits in (44..88).step_by(4) {
        for d in drawn(bits, 15, bits.into()) {
            let ring = crate::fields::ring::Ring::quadratic(d).unwrap();
            let expected = crate::class_groups::relations::class_group(
                &ring,
                None,
                DEFAULT_EFFORT,
                Goal::Conjecture,
            );
            assert_eq!(group_of(&d.into()), expected.unwrap().factors, "{d}");
        }
    }
}

/// The groups are those that PARI 2.17 finds under GRH. The last three have the 3-ranks 5 and 6, and the 5-rank 4.
#[test]
fn known_groups_are_proved() {
    for (d, expected) in [
        ("-10000000000000000000000003", "245926103566 2"),
        ("-1000000000000000000000000000000283", "9350513693979895"),
        ("-1000000000000000000000000000000000000003", "5044956409536984867"),
        ("1000000000000000000000000000057", ""),
        ("-5393946914743", "11436 3 3 3 3"),
        ("-408368221541174183", "425532 6 6 3 3 3"),
        ("-258559351511807", "59140 10 5 5"),
    ] {
        assert_eq!(crate::arith::expression::join(group_of(&d.parse().unwrap())), expected, "{d}");
    }
}
