use crate::arith::groups::invariant_factors;
use crate::arith::primes::{prime_divisors, primes_in};
use crate::characters::PrimitiveCharacter;
use crate::class_numbers::ideal_classes::QuadraticClasses;
use crate::fields::large_quadratic::is_fundamental;

#[test]
fn the_group_is_that_of_all_reduced_ideals() {
    let primes = primes_in(2..2_000);
    let mut random = fastrand::Rng::with_seed(5);
    let drawn = std::iter::repeat_with(|| random.i64(-3_000_000..3_000_000)).take(600);
    // The last have the 3-rank 3, the 5-rank 2, and large 2-parts.
    let structured = [-3_321_607, -11_199, -2_042_040, 32_009, 2_042_040, 1_020_520];
    for d in (-6_000..12_000).chain(drawn).chain(structured) {
        if !is_fundamental(&d.into()).unwrap() {
            continue;
        }
        let classes = QuadraticClasses::new(&PrimitiveCharacter::of_discriminant(d)).unwrap();
        let h = classes.class_number();
        let parts = prime_divisors(h).into_iter().flat_map(|p| classes.part(p).orders(&p.into()));
        let found = if d > 0 {
            super::real(d as u64, &primes)
        } else {
            super::imaginary(d.unsigned_abs(), h).unwrap()
        };
        assert_eq!(found, invariant_factors(parts), "{d}");
    }
}

#[test]
fn a_false_class_number_is_noticed() {
    assert!(super::imaginary(23, 6).is_err());
    assert!(super::imaginary(3299, 81).is_err());
}

#[test]
fn the_steps_give_the_group_of_the_reduced_forms_or_nothing() {
    let mut random = fastrand::Rng::with_seed(6);
    let drawn = std::iter::repeat_with(|| random.u64(1 << 34..1 << 35) >> random.u32(..24));
    let mut counts = [0, 0];
    for size in drawn.take(5_000).filter(|&size| is_fundamental(&(-(size as i64)).into()).unwrap())
    {
        let expected = crate::class_numbers::counting::class_numbers(&[size])[0];
        let bound = crate::class_groups::verify::quadratic::close_bound(&(-(size as i64)).into());
        let found = super::by_steps(size, bound as u64);
        assert!(
            bound > expected as f64
                && found
                    .as_ref()
                    .is_none_or(|group| *group == super::imaginary(size, expected).unwrap()),
            "{size}"
        );
        counts[usize::from(found.is_some())] += 1;
    }
    assert!(counts[1] > 10 * counts[0] && counts[0] > 0, "{counts:?}");
}
