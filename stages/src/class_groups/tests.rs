use super::agreement::by_blocks;
use super::cyclotomic::{derived, minus};
use super::relations::smooth;
use super::session::Reach;
use super::*;
use crate::arith::FundamentalDiscriminant;
use crate::arith::groups::Partition;
use crate::arith::primes::totient;
use crate::characters::PrimitiveCharacter;
use crate::class_numbers::h_minus;
use crate::class_numbers::ideal_classes::QuadraticClasses;
use crate::fields::genus;
use crate::units::{block, saturation};
use rug::Integer;

fn part(field: &AbelianField, p: u64) -> Sylow {
    p_class_group_by_blocks(field, Prime::new(p).unwrap(), DEFAULT_EFFORT).unwrap()
}

fn exponents(known: &Known) -> &[u32] {
    known.structure().unwrap().exponents()
}

/// The values are those of Youmans's cyclodb, which assumes the generalised Riemann hypothesis.
#[test]
fn cyclotomic_class_groups() {
    let cases: [(u64, u64, &[u32]); 14] = [
        (29, 2, &[1, 1, 1]),
        (31, 3, &[2]),
        (41, 11, &[1, 1]),
        (65, 2, &[2, 2, 1, 1]),
        (104, 3, &[2, 1]),
        (136, 2, &[4, 4]),
        (183, 2, &[2, 2, 2, 1, 1]),
        (195, 2, &[4, 4, 3, 2, 2, 1, 1]),
        (205, 2, &[3, 3]),
        (221, 2, &[2, 2, 2, 2, 2, 1]),
        (272, 2, &[4, 4, 4, 4]),
        (744, 2, &[4, 4, 3, 2, 2, 2, 2, 1, 1]),
        (259, 3, &[3, 3, 3, 3, 2, 2, 1, 1, 1, 1]),
        (275, 5, &[2, 2, 2, 2, 1, 1, 1, 1]),
    ];
    for (n, p, expected) in cases {
        assert_eq!(
            exponents(&part(&AbelianField::cyclotomic(n).unwrap(), p).whole),
            expected,
            "{n}"
        );
    }
    for n in [29, 197] {
        let by_jacobi_sums = p_class_group_by_blocks(
            &AbelianField::cyclotomic(n).unwrap(),
            Prime::new(2).unwrap(),
            100_000_000,
        )
        .unwrap();
        assert!(by_jacobi_sums.pieces[0].factor.is_some(), "{n}");
    }
    let large = part(&AbelianField::cyclotomic(22220).unwrap(), 11);
    assert_eq!((exponents(&large.plus), exponents(&large.minus).len()), (&[1, 1][..], 15));
}

/// The general methods, which a quadratic field never needs, against its reduced ideals.
#[test]
fn jacobi_sums_and_derivatives_agree_with_reduced_ideals() {
    for (d, p) in [(3299, 3), (4027, 3), (199, 3), (11199, 5), (479, 5)] {
        let character = PrimitiveCharacter::quadratic(FundamentalDiscriminant::new(-d).unwrap());
        let expected = QuadraticClasses::new(&character).unwrap().part(p);
        let field = block::BlockField::new(p, &character, &[]).unwrap();
        assert_eq!(
            minus::structures(&field, &field.primes(), 9, DEFAULT_EFFORT).unwrap(),
            [expected],
            "{d}"
        );
    }
    for (l, p, expected) in [(1129, 3, vec![2]), (32009, 3, vec![1, 1]), (401, 5, vec![1])] {
        let character = PrimitiveCharacter::from_conrey(l, l - 1).unwrap();
        assert_eq!(QuadraticClasses::new(&character).unwrap().part(p).exponents(), expected);
        let field = block::BlockField::new(p, &character, &[]).unwrap();
        let saturation::Saturated { units, length, .. } =
            saturation::saturate(&field, &[1, 1], false).unwrap();
        let problem = derived::Problem {
            field: &field,
            factor: &[1, 1],
            real: &field,
            units: &units,
            has_complex_unit: false,
            target: length,
        };
        assert_eq!(length, expected.iter().sum::<u32>());
        if l < 2000 {
            assert_eq!(
                problem.solve(&Partition::default(), DEFAULT_EFFORT).unwrap().group.exponents(),
                expected,
                "{l}"
            );
        }
    }
}

#[test]
fn the_units_give_the_two_part_of_real_quadratic_class_numbers() {
    for d in (5..1500).filter(|&d| crate::fields::real_quadratic::is_discriminant(d) && d % 4 == 1)
    {
        let character = PrimitiveCharacter::from_conrey(d, d - 1).unwrap();
        let field =
            block::BlockField::new(2, &character.pow(2), std::slice::from_ref(&character)).unwrap();
        let expected = QuadraticClasses::new(&character).unwrap().part(2);
        match saturation::saturate(&field, &[1, 1], false) {
            Ok(found) => assert_eq!(found.length, expected.length(), "{d}"),
            // Only a prime that is 1 modulo 64 can need too large an extension.
            Err(_) => {
                assert!(crate::arith::primes::prime_divisors(d).iter().any(|q| q % 64 == 1), "{d}")
            }
        }
        assert_eq!(
            genus::genus_group(&field.group, 2).length() as usize,
            expected.exponents().len(),
            "{d}"
        );
    }
}

/// The groups are those of PARI's `bnfinit`.
#[test]
fn subfields_with_genus_characters_and_an_open_unit_index() {
    let effort = Reach { max_order: 2000, factoring: 10_000, structure: 30_000_000, relations: 0 };
    let cases: [(u64, &[i64], &[u32]); 9] = [
        (219, &[52, 1], &[6, 2]),
        (259, &[8, 2], &[21, 3]),
        (303, &[16, 1], &[5, 5]),
        (631, &[98], &[65, 5]),
        (853, &[8], &[2, 2]),
        (1009, &[766], &[14, 2]),
        (1253, &[356, 1], &[5, 5, 5]),
        (1588, &[1473, 795], &[2, 2]),
        (1807, &[920, 1069], &[6, 3]),
    ];
    for (n, subgroup, expected) in cases {
        let group = by_blocks(&AbelianField::fixed_by(n, subgroup).unwrap(), effort).unwrap();
        assert!(group.open.is_empty() && group.factors == expected, "{n}: {group:?}");
    }
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..60 {
        let n = 4 * random.u64(5..70);
        let unit = |random: &mut fastrand::Rng| {
            (0..).map(|_| random.u64(1..n)).find(|&h| crate::arith::gcd(h, n) == 1).unwrap() as i64
        };
        let field = AbelianField::fixed_by(n, &[unit(&mut random), unit(&mut random)]).unwrap();
        if !field.is_real() && field.degree() < totient(n) {
            let group = by_blocks(&field, Reach { structure: 0, ..effort }).unwrap();
            let minus: Integer = group.order.unwrap() / group.plus_order;
            assert!(h_minus(&field).unwrap().candidates().iter().any(|(_, h)| *h == minus), "{n}");
        }
    }
}

#[test]
fn smooth_numbers_agree_with_reduced_ideals_and_never_give_more() {
    let mut random = fastrand::Rng::with_seed(151);
    // Large ranks at 2 and 3, and ramified primes whose classes are squares.
    let structured: [i64; 9] = [-5460, -3299, -4027, -2379, -452, -6052, 32009, 1596, 12104];
    let is_fundamental = |&d: &i64| match u64::try_from(d) {
        Ok(d) => crate::fields::real_quadratic::is_discriminant(d),
        Err(_) => FundamentalDiscriminant::new(d).is_ok(),
    };
    let others = std::iter::repeat_with(|| random.i64(-30_000..30_000)).filter(is_fundamental);
    for d in structured.into_iter().chain(others.take(25)) {
        let character = PrimitiveCharacter::of_discriminant(d);
        let classes = QuadraticClasses::new(&character).unwrap();
        for p in [2, 3, 5] {
            let field = if p == 2 {
                let wild = std::slice::from_ref(&character);
                block::BlockField::new(p, &PrimitiveCharacter::of_discriminant(1), wild)
            } else {
                block::BlockField::new(p, &character, &[])
            };
            let field = field.unwrap();
            let expected = classes.part(p);
            // The target is too large, so that a spurious class would show.
            let found =
                smooth::subgroup(&field, &field.primes()[0], expected.length() + 2, 1 << 30);
            assert_eq!(found.unwrap(), expected, "{d} at {p}");
        }
    }
}

/// The values are those of PARI's `bnfinit`. Jacobi sums reach only the principal genus of these.
#[test]
fn small_fields_with_a_genus_field() {
    let cases: [(u64, &[i64], &[u32]); 5] = [
        (220, &[9, 217], &[2]),
        (204, &[13, 43, 137], &[1, 1]),
        (1312, &[1281, 293, 575], &[3, 2, 2]),
        (2244, &[229, 1495, 1121], &[3, 1, 1]),
        (272, &[145, 207], &[2, 1, 1, 1]),
    ];
    for (n, subgroup, expected) in cases {
        let field = AbelianField::fixed_by(n, subgroup).unwrap();
        assert_eq!(exponents(&part(&field, 2).whole), expected, "{n}");
    }
}

/// 5 is the least primitive root modulo 40487, and is none modulo its square.
#[test]
fn the_pole_is_no_zero_where_the_least_primitive_root_fails_modulo_the_square() {
    for p in [37, 157, 40_487] {
        let field = AbelianField::cyclotomic(p).unwrap();
        let odd = field.odd_orbits().unwrap();
        let zeros: usize = odd.iter().map(|orbit| minus::bernoulli_zeros(orbit, p).len() - 1).sum();
        let indices = crate::l_values::irregular::irregular_indices(Prime::new(p).unwrap());
        assert_eq!(zeros, indices.unwrap().len(), "{p}");
    }
}
