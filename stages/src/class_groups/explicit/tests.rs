use super::units::{
    by_formula, by_relations, by_subfields, fundamental, narrow, narrow_by_signs, units,
};
use super::*;
use crate::class_groups::norm_relations::is_cyclic;
use crate::class_groups::session::Reach;
use crate::fields::AbelianField;
use crate::fields::tests::small_fields;

fn session() -> Session {
    Session::new(Reach::USUAL)
}

/// The regulator by units and by the class number formula, and the signs of S-units and of circular units.
#[test]
fn every_way_gives_the_same_units() {
    let mut fields = small_fields(41, 150, 300);
    fields.retain(|field| field.absolute_discriminant().significant_bits() < 85);
    let session = session();
    let mut real_count = 0;
    for field in &fields {
        let expected = by_relations(NumberField::Abelian(field), 40, &session).unwrap();
        assert_eq!(by_formula(field, 40, &session).unwrap(), expected, "{field:?}");
        if !is_cyclic(field) {
            assert_eq!(by_subfields(field, 40, &session).unwrap(), expected, "{field:?}");
        }
        if field.is_real() {
            let by_units = narrow(NumberField::Abelian(field), &session).unwrap();
            let by_signs = narrow_by_signs(field, &session).unwrap();
            assert_eq!(by_signs.order, by_units.order, "{field:?}");
            assert!(!by_signs.open.is_empty() || by_signs.factors == by_units.factors, "{field:?}");
            real_count += 1;
        }
    }
    assert!(real_count > 30, "{real_count}");
}

#[test]
fn quadratic_fields_have_their_classical_units_and_narrow_groups() {
    let session = session();
    for (d, order) in [(12, 2), (60, 4), (136, 4), (229, 3), (316, 6)] {
        assert_eq!(
            narrow(NumberField::Quadratic(&d.into()), &session).unwrap().order.unwrap(),
            order
        );
    }
    for (d, unit) in [(8, "x + 1"), (5, "(x + 1)/2"), (28, "3*x + 8"), (376, "221064*x + 2143295")]
    {
        let found = fundamental(NumberField::Quadratic(&d.into()), &session).unwrap();
        assert_eq!(found.units, [[Power { base: unit.into(), exponent: 1.into() }]]);
    }
    let golden = units(NumberField::Quadratic(&5.into()), 25, &session).unwrap();
    assert_eq!(
        (&golden.regulator[..], golden.signature_rank),
        ("0.4812118250596034474977589", Some(2))
    );
}

/// A prime is principal in Q(√−23) exactly when x³ − x − 1 has a root modulo it.
#[test]
fn the_orders_of_primes_are_those_of_the_class_field() {
    let primes = crate::arith::primes::primes_in(2..500);
    let field = AbelianField::of_discriminant(-23);
    let (found, _) =
        ideals::primes_above(NumberField::Abelian(&field), &primes, &session()).unwrap();
    for (p, above) in primes.iter().map(|p| p.get()).zip(found) {
        let is_principal = (0..p).any(|x| (x * x * x + 2 * p - x - 1) % p == 0);
        let class = above.class.unwrap();
        assert_eq!(class.order, if is_principal { 1 } else { 3 }, "{p}");
        assert_eq!(class.generator.is_some(), is_principal);
    }
}
