use super::*;
use crate::arith::lanes::tests::on_each_path;
use crate::arith::primes::primes_in;
use crate::characters::{PrimitiveCharacter, primitive_orbits};
use crate::fields::real_quadratic;
use crate::l_values::irregular;

fn cyclotomic(n: u64) -> Integer {
    h_minus(&AbelianField::cyclotomic(n).unwrap()).unwrap().value().unwrap().clone()
}

#[test]
fn forms_agree_with_dirichlet_and_with_the_norms() {
    for d in FundamentalDiscriminant::with_sizes(3..2000) {
        assert_eq!(class_number(d), reference::class_number(d));
        assert_eq!(
            *h_minus(&AbelianField::quadratic(d)).unwrap().value().unwrap(),
            class_number(d)
        );
    }
}

/// The larger conductors reach Bluestein's transform, and more than one batch of lanes.
#[test]
fn norms_agree_with_determinants() {
    let orbits = (3..90)
        .chain([128, 243, 263, 347])
        .flat_map(|f| primitive_orbits(f).unwrap())
        .filter(|c| c.is_odd());
    let cases: Vec<_> = orbits.map(|c| (reference::bernoulli_norm(&c), c)).collect();
    on_each_path(|| {
        cases.iter().for_each(|(norm, c)| assert_eq!(bernoulli_norm(c).unwrap(), *norm, "{c}"))
    });
    let large = crate::arith::lanes::Path::Portable.force(|| cyclotomic(2039));
    on_each_path(|| assert_eq!(cyclotomic(2039), large));
}

#[test]
fn newman_and_kummer() {
    let bernoulli = reference::bernoulli_numbers(200);
    for p in primes_in(3..200) {
        let h = cyclotomic(p.get());
        let indices = irregular::irregular_indices(p).unwrap();
        assert_eq!(newman::h_minus(p), h);
        let divides = |&k: &u64| bernoulli[k as usize].numer().is_divisible(&p.get().into());
        assert_eq!(indices, (2..p.get() - 1).step_by(2).filter(divides).collect::<Vec<_>>());
        assert_eq!(indices.is_empty(), !h.is_divisible(&p.get().into()));
    }
}

#[test]
fn conductor_22220() {
    let h = cyclotomic(22220);
    assert_eq!((h.to_string().len(), h.remove_factor(&101.into()).1), (4306, 41));
}

#[test]
fn the_factor_3_that_newman_lacks() {
    let h = h_minus(&AbelianField::cyclotomic(199).unwrap()).unwrap();
    let factors = h.factor(h.value().unwrap(), 1 << 24);
    assert_eq!(
        display_factors(&factors),
        "3^4 * 19 * 727 * 25645093 * 207293548177 * 3168190412839"
    );
}

/// For Q(√D₁, √D₂) the formula gives h⁻ = Q·w·h₁h₂/(w₁w₂), and Q = 2 exactly when a unit's square
/// root is missing.
#[test]
fn unit_indices_of_biquadratic_fields() {
    let candidates = |d: [i64; 2]| {
        let characters =
            d.map(|d| PrimitiveCharacter::quadratic(FundamentalDiscriminant::new(d).unwrap()));
        let h = h_minus(&AbelianField::generated_by(&characters).unwrap()).unwrap();
        h.candidates().iter().map(|(q, h)| (*q, h.to_u32().unwrap())).collect::<Vec<_>>()
    };
    assert_eq!(candidates([-4, -20]), [(1, 1)]);
    assert_eq!(candidates([-3, -7]), [(2, 1)]);
    assert_eq!(candidates([-3, -15]), [(1, 1)]);
    assert_eq!(candidates([-4, -136]), [(1, 2), (2, 4)]);
}

#[test]
fn all_class_numbers_at_once() {
    for (size, &h) in all_below(5000).iter().enumerate() {
        let expected =
            FundamentalDiscriminant::new(-(size as i64)).map_or(0, reference::class_number);
        assert_eq!(u64::from(h), expected, "{size}");
    }
}

#[test]
fn real_class_numbers_agree_with_dirichlets_formula() {
    let many_factors =
        [4 * 3 * 5 * 7 * 11 * 13, 8 * 3 * 5 * 7 * 11 * 13, 5 * 13 * 17 * 29 * 37, 17_000_001];
    for d in (5..3000).chain(many_factors).filter(|&d| real_quadratic::is_discriminant(d)) {
        assert_eq!(real::class_number(d).unwrap(), reference::real_class_number(d), "{d}");
    }
    assert_eq!([24, 40, 229, 401].map(|d| real::class_number(d).unwrap()), [1, 2, 3, 5]);
    assert!(real::class_number(20).is_err() && real::class_number(real::LIMIT + 1).is_err());
}
