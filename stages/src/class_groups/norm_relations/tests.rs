use super::*;
use crate::class_groups::DEFAULT_EFFORT;
use crate::class_groups::agreement::by_blocks;
use crate::class_groups::session::Reach;
use crate::context::{Context, Options};
use crate::fields::tests::small_fields;

fn group_of(field: &AbelianField) -> Vec<Integer> {
    let found = with_subfields(field, DEFAULT_EFFORT, Goal::Proof, |all| all.class_group(field));
    let found = found.unwrap();
    assert_eq!(found.rests_on, Hypotheses::NONE);
    found.factors
}

fn by_relations(field: &AbelianField) -> Vec<Integer> {
    small::class_group(field, DEFAULT_EFFORT, Goal::OnlyProof).unwrap().factors
}

fn multiquadratic(radicands: &[i64]) -> Option<AbelianField> {
    let roots: Vec<String> = radicands.iter().map(|m| format!("sqrt({m})")).collect();
    let field: AbelianField = format!("Q({})", roots.join(",")).parse().ok()?;
    (field.degree() == 1 << radicands.len()).then_some(field)
}

/// The first two are those that PARI 2.17 and abelianbnf find under GRH, and the third is that of the blocks.
#[test]
fn known_groups_are_proved() {
    for (radicands, expected) in [
        (&[101, 103, 107, 109][..], &[630, 21][..]),
        (&[5, 13, 17, 29, 37], &[8, 8, 8, 8, 4, 2]),
        (&[-1, 2, 3, 5, 7, 11], &[96, 48, 16, 16, 16, 8, 8, 4, 4, 2, 2, 2, 2, 2, 2, 2]),
    ] {
        assert_eq!(group_of(&multiquadratic(radicands).unwrap()), expected);
    }
}

#[test]
fn the_groups_are_those_of_relations_in_the_whole_field() {
    let mut fields = small_fields(40, 500, 400);
    fields.retain(|k| !is_cyclic(k) && k.absolute_discriminant().significant_bits() < 85);
    assert!(fields.len() > 20, "{}", fields.len());
    for field in &fields {
        assert_eq!(group_of(field), by_relations(field), "{field:?}");
    }
}

#[test]
fn the_groups_are_those_of_the_blocks_in_larger_degrees() {
    // Without an effort for relations, the blocks take nothing from this method.
    let reach = Reach { max_order: 1_000, ..Reach::USUAL.for_orders() };
    for name in [
        "7.2,9.4,13.3",
        "Q(zeta63)",
        "Q(zeta91)",
        "Q(zeta120)",
        "5.2,3.2,4.3,7.6",
        "11.4,31.2",
        "16.5,17.4,3.2",
    ] {
        let field: AbelianField = name.parse().unwrap();
        let blocks = by_blocks(&field, reach).unwrap();
        let found = group_of(&field);
        assert_eq!(Some(found.iter().product()), blocks.order, "{name}");
        let open: Integer = blocks.open.iter().product();
        assert_eq!(
            invariant_factors(found.iter().map(|n| part_prime_to(n, &open))),
            blocks.factors
        );
    }
}

/// What settles the special case of Grunwald and Wang in a field.
fn settled_by(field: &AbelianField) -> &'static str {
    let way = |subfields: &Subfields| {
        let setting = Setting::new(field, subfields.within(field), 2)?;
        let Some(wang) = Wang::of(&setting) else { return Ok("no special case") };
        let sample = Sample::of_round(&setting, 2);
        let places = sample.places(&setting);
        let units = Units::new(&setting, sample, &places)?.unwrap();
        let image = Ideals::new(&setting, sample, &places, units.length_bound)?.image();
        Ok(if image.length() == units.length_bound {
            "the norms"
        } else if wang.has_false_square(&units)? {
            "a false square"
        } else if wang.has_false_power(&units)? {
            "a false power"
        } else {
            "a finer image"
        })
    };
    with_subfields(field, DEFAULT_EFFORT, Goal::Proof, way).unwrap()
}

#[test]
fn every_way_out_of_the_special_case_gives_the_group_of_relations() {
    let mut random = fastrand::Rng::with_seed(16);
    let mut counts = std::collections::BTreeMap::new();
    for draw in 0..240 {
        let mut radicands: Vec<i64> = (0..3).map(|_| random.i64(-60..90)).collect();
        if draw % 3 == 0 {
            radicands[0] = 2;
        }
        let Some(field) = multiquadratic(&radicands) else { continue };
        assert_eq!(group_of(&field), by_relations(&field), "{radicands:?}");
        *counts.entry(settled_by(&field)).or_insert(0) += 1;
    }
    for way in ["a false square", "a false power", "a finer image"] {
        assert!(counts.get(way) >= Some(&3), "{counts:?}");
    }
}

#[test]
fn a_certificate_is_refused_for_another_group_or_without_a_subfield() {
    let field = multiquadratic(&[101, 103, 107, 109]).unwrap();
    let options = Options { prove: true, ..Options::default() };
    let answer = Context::new(&options).unwrap().class_group(&field).unwrap();
    let certificate = answer.certificates[0].subfields.clone().unwrap();
    let check = |certificate| crate::class_groups::claims::of_subfields(&field, &certificate);
    assert_eq!(check(certificate.clone()).unwrap().factors, [630, 21]);
    let mut changed = vec![certificate; 4];
    changed[0].factors[0].0 *= 2;
    changed[1].cyclic.pop();
    changed[2].cyclic[0].certificate = changed[2].cyclic[1].certificate.clone();
    changed[3].cyclic[0] = changed[3].cyclic[1].clone();
    for certificate in changed {
        assert!(matches!(check(certificate), Err(Error::Check(_))));
    }
}

/// The conductor is past that of the blocks.
#[test]
fn a_p_part_is_that_of_the_whole_group_at_any_conductor() {
    let field = multiquadratic(&[-101, 103, 107, 109, 5]).unwrap();
    let whole = group_of(&field);
    for p in [2, 3, 5, 7] {
        let answer = Context::default().p_class_group(&field, crate::arith::Prime::new(p).unwrap());
        let found = answer.unwrap().into_value().unwrap().whole.structure;
        assert_eq!(found, Some(Partition::of_orders(&whole, p).orders(&p.into())));
    }
}
