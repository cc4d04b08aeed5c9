use super::units::{
    by_formula, by_relations, by_sieve, by_subfields, fundamental, fundamental_by_sieve, narrow,
    narrow_by_relations, narrow_by_sieve, narrow_by_signs, units,
};
use super::*;
use crate::class_groups::norm_relations::is_cyclic;
use crate::class_groups::quadratic::orders;
use crate::class_groups::session::Reach;
use crate::context::{Context, Options};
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
        // A way that has no S-units may leave a group open.
        let filled = |mut found: units::Units| {
            found.class_group = found.class_group.or(expected.class_group.clone());
            found.narrow_class_group =
                found.narrow_class_group.or(expected.narrow_class_group.clone());
            found
        };
        assert_eq!(filled(by_formula(field, 40, &session).unwrap()), expected, "{field:?}");
        if !is_cyclic(field) {
            assert_eq!(filled(by_subfields(field, 40, &session).unwrap()), expected, "{field:?}");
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
    let found = ideals::primes_above(NumberField::Abelian(&field), &primes, &session()).unwrap();
    for (p, above) in primes.iter().map(|p| p.get()).zip(found.primes) {
        let is_principal = (0..p).any(|x| (x * x * x + 2 * p - x - 1) % p == 0);
        let class = above.class.unwrap();
        assert_eq!(class.order, if is_principal { 1 } else { 3 }, "{p}");
        assert_eq!(class.generator.is_some(), is_principal);
    }
}

#[test]
fn the_sieve_relations_and_forms_agree_on_real_quadratic_fields() {
    let session = session();
    let mut random = fastrand::Rng::with_seed(41);
    let mut drawn: Vec<i64> = (0..60).map(|_| random.i64(1 << 30..1 << 35)).collect();
    // Some have a short unit, and some many primes.
    drawn.extend((0..24).map(|k| (40_001 + 2 * k) * (40_001 + 2 * k) + [4, -4][k as usize % 2]));
    drawn.extend((1..40).map(|k| 5 * 13 * 17 * 29 * 37 * (1_000 + k) * 8));
    let mut count = 0;
    for short in drawn.into_iter().filter(|&d| large_quadratic::is_fundamental(&d.into()).unwrap())
    {
        let d = Integer::from(short);
        let field = NumberField::Quadratic(&d);
        assert_eq!(by_sieve(&d, 30).unwrap(), by_relations(field, 30, &session).unwrap(), "{d}");
        let narrow = narrow_by_sieve(&d).unwrap().factors;
        assert_eq!(narrow, narrow_by_relations(field, &session).unwrap().factors, "{d}");
        assert_eq!(narrow, orders::structure(short, true).unwrap(), "{d}");
        let unit = fundamental_by_sieve(&d).unwrap();
        let other = fundamental(field, &session).unwrap();
        assert!(unit.units[0].len() > 1 || other.units[0].len() > 1 || unit == other, "{d}");
        count += 1;
    }
    assert!(count > 35, "{count}");
}

/// Each kind of certificate passes, and fails once any of its further claims is changed.
#[test]
fn a_changed_further_claim_is_refused() {
    let context = Context::new(&Options { prove: true, ..Options::default() }).unwrap();
    let primes = crate::arith::primes::primes_in(2..12);
    let names = [
        "Q(sqrt(34))",
        "Q(sqrt(-23))",
        "x^2-40000000000015",
        "163.58",
        "Q(sqrt(3),sqrt(-35))",
        "Q(zeta57)+",
    ];
    let mut refused = 0;
    for name in names {
        let field: AbelianField = name.parse().unwrap();
        let mut certificates = context.units(&field, 25).unwrap().certificates;
        certificates.extend(context.narrow_class_group(&field).unwrap().certificates);
        if field.degree() <= SMALL_DEGREE {
            let primes = [&primes[..], &[crate::arith::Prime::new(100_049).unwrap()]].concat();
            let answer = context.primes_above(NumberField::Abelian(&field), &primes).unwrap();
            certificates.extend(answer.certificates);
        }
        for certificate in certificates {
            context.verify(&certificate).unwrap();
            let Some(claims) = &certificate.further else { continue };
            let mut changed = vec![claims.clone(); 3 + claims.primes.len()];
            if let Some(regulator) = &mut changed[0].regulator {
                let last = regulator.pop();
                regulator.push(if last == Some('1') { '2' } else { '1' });
            }
            changed[1].signature_rank = claims.signature_rank.map(|rank| rank + 1);
            changed[2]
                .narrow
                .iter_mut()
                .for_each(|group| group.push(crate::class_groups::certificate::Long(2.into())));
            for (place, other) in changed[3..].iter_mut().enumerate() {
                other.primes[place].order.0 *= 2;
            }
            for further in changed.into_iter().filter(|other| other != claims).map(Some) {
                let mut wrong = certificate.clone();
                wrong.further = further;
                assert!(matches!(context.verify(&wrong), Err(crate::Error::Check(_))), "{name}");
                refused += 1;
            }
        }
    }
    assert!(refused > 45, "{refused}");
}
