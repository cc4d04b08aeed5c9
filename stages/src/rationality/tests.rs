use super::*;
use crate::arith::lanes::{self, square};
use crate::arith::primes::primes_in;
use crate::fields::real_quadratic::is_discriminant;
use crate::fields::tests::small_fields;

#[test]
fn the_unit_and_the_l_values_give_one_order() {
    let primes = primes_in(2..60);
    let mut exceptions = 0;
    for d in (5..700).filter(|&d| is_discriminant(d)) {
        let field = AbelianField::real_quadratic(d).unwrap();
        let exponent = |&p: &Prime| (p, by_l_values(&field, p, &KnownNorms::default()).unwrap());
        let expected: Vec<_> = primes.iter().map(exponent).filter(|&(_, e)| e > 0).collect();
        assert_eq!(RealQuadratic::new(d).unwrap().exceptions(&primes).unwrap(), expected, "{d}");
        exceptions += expected.len();
    }
    assert!(exceptions > 200, "{exceptions}");
}

/// Real exceptions are too rare to test a kernel at a large prime, so some are planted.
#[test]
fn every_kernel_finds_an_exception_of_every_size() {
    let mut random = fastrand::Rng::with_seed(42);
    for path in lanes::Path::available() {
        let edges = [square::ONE_DIGIT_LIMIT, square::SHORT_DIGIT_LIMIT, PRIME_LIMIT - 2_000];
        for middle in
            edges.into_iter().chain((12..44).map(|bits| random.u64(1 << (bits - 1)..1 << bits)))
        {
            let primes = primes_in(middle - 1_500..middle + 1_500);
            let planted = [primes[0], primes[primes.len() / 2], primes[primes.len() - 1]];
            let product: Integer = planted.iter().map(|p| Integer::from(p.get())).product();
            // The trace 1 is that of a sixth root of unity, whose p-th power is itself or its conjugate.
            let trace = product.square() * 12_345u32 + 1u32;
            let expected: Vec<Prime> =
                primes.iter().copied().filter(|&p| has_equal_traces(&trace, p.get())).collect();
            assert!(planted.iter().all(|p| expected.contains(p)));
            assert_eq!(
                path.force(|| quadratic::with_equal_traces(&trace, &primes)),
                expected,
                "{middle}"
            );
        }
    }
}

/// By the p-th power of x modulo x² − tx + 1.
fn has_equal_traces(trace: &Integer, p: u64) -> bool {
    let square = Integer::from(p).square();
    let [mut a, mut b] = [Integer::from(1), Integer::new()];
    for bit in (0..=p.ilog2()).rev() {
        let top = b.clone().square();
        [a, b] = [a.clone().square() - &top, a * b * 2u32 + top * trace].map(|c| c % &square);
        if p >> bit & 1 == 1 {
            [a, b] = [-b.clone(), a + b * trace];
        }
    }
    (a * 2u32 + b * trace - trace).is_divisible(&square)
}

#[test]
fn the_exceptions_of_the_root_of_two_are_the_known_ones() {
    let found = RealQuadratic::new(8).unwrap().exceptions(&primes_in(2..2_000_000)).unwrap();
    assert_eq!(found.iter().map(|(p, _)| p.get()).collect::<Vec<u64>>(), [13, 31, 1_546_463]);
}

#[test]
fn the_fermat_quotients_and_the_l_values_agree() {
    let mut counts = [0, 0];
    for field in
        small_fields(42, 80, 200).iter().filter(|field| field.is_real() && field.degree() <= 8)
    {
        let units = ShortUnits::new(field).unwrap();
        let h = crate::class_groups::explicit::units::written_with_inverses(field)
            .unwrap()
            .class_number;
        let applies = |p: &Prime| !(h.clone() * field.conductor()).is_divisible(&p.get().into());
        for p in primes_in(3..80).into_iter().filter(applies) {
            let is_rational = by_l_values(field, p, &KnownNorms::default()).unwrap() == 0;
            assert_eq!(units.show_rational(p), is_rational, "{field:?} {p}");
            counts[usize::from(is_rational)] += 1;
        }
    }
    assert!(counts[0] > 10 && counts[1] > 200, "{counts:?}");
}

/// Q(ζ_p) is p-rational exactly when p is regular, and so is each of its layers.
#[test]
fn a_cyclotomic_field_is_rational_at_a_regular_prime() {
    for p in primes_in(3..70) {
        let found = rationality(&AbelianField::cyclotomic(p.get()).unwrap(), p).unwrap();
        assert_eq!(found.is_rational, Some(![37, 59, 67].contains(&p.get())), "{p}");
    }
    for (conductor, p) in [(27, 3), (25, 5), (32, 2)] {
        let found =
            rationality(&AbelianField::cyclotomic(conductor).unwrap(), Prime::new(p).unwrap());
        assert_eq!(found.unwrap(), Rationality::of_exponent(p, 0));
    }
}
