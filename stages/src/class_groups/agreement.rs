//! Tests that the methods agree wherever two of them apply.

use super::blocks::RealClasses;
use super::method::NumberField;
use super::session::{Reach, Session};
use super::small::{self, Quadratics};
use super::*;
use crate::fields::large_quadratic::is_fundamental;
use crate::fields::ring::Ring;
use crate::fields::tests::small_fields;
use rug::Integer;

const REACH: Reach =
    Reach { max_order: 3_000, factoring: 10_000, structure: 3_000_000, relations: DEFAULT_EFFORT };

/// The class group from the blocks alone, with no bound on h⁺.
pub fn by_blocks(field: &AbelianField, reach: Reach) -> Result<Whole> {
    let real = RealClasses::up_to_order(field, reach.max_order, &Default::default())?;
    real.class_group(field, reach, &Default::default())
}

fn whole(field: &AbelianField, reach: Reach) -> Result<Whole> {
    let outcome = planner::class_group(NumberField::Abelian(field), &Session::new(reach))?;
    Ok(outcome.best.unwrap().1.value)
}

#[test]
fn relations_agree_with_blocks_and_their_certificates_hold() {
    let mut fields = small_fields(6, 260, 330);
    fields.retain(|field| field.absolute_discriminant().significant_bits() < 85);
    let mut structures = 0;
    for field in &fields {
        let found = small::class_group(field, DEFAULT_EFFORT, Goal::Certificate).unwrap();
        verify::check(field, found.certificate.as_ref().unwrap()).unwrap();
        let order: Integer = found.factors.iter().product();
        let blocks = by_blocks(field, REACH).unwrap();
        assert!(blocks.order.is_none_or(|other| other == order), "{field:?}");
        if blocks.open.is_empty() {
            assert_eq!(blocks.factors, found.factors, "{field:?}");
            structures += 1;
        }
    }
    assert!(structures > 150, "{structures}");
}

#[test]
fn relations_agree_with_reduced_ideals() {
    let mut random = fastrand::Rng::with_seed(7);
    let drawn = std::iter::repeat_with(|| random.i128(-1 << 33..1 << 33) >> random.u32(..24));
    let mut all: Vec<i128> = (-200..200).chain(drawn.take(500)).collect();
    all.retain(|&d| is_fundamental(&d.into()).unwrap());
    let quadratics = Quadratics::new(&all);
    for &d in &all {
        let quadratics = if quadratics.covers(d) { &quadratics } else { &Quadratics::new(&[d]) };
        let found = relations::class_group(
            &Ring::quadratic(d).unwrap(),
            None,
            DEFAULT_EFFORT,
            Goal::Certificate,
        );
        let certified = claims::of_quadratic(&d.into(), &found.unwrap().certificate.unwrap());
        assert_eq!(quadratics.structure(d).unwrap(), certified.unwrap().factors, "{d}");
    }
}

#[test]
fn the_parts_from_subfields_are_those_of_the_blocks() {
    let groups = |field: &AbelianField| small::class_groups(field, DEFAULT_EFFORT, Goal::OnlyProof);
    for field in small_fields(8, 60, 300).iter().filter(|field| field.degree() <= 8) {
        for p in [2, 3, 5] {
            let blocks =
                p_class_group_by_blocks(field, Prime::new(p).unwrap(), REACH.structure).unwrap();
            let found = small::sylow(field, p, groups(field).unwrap()).unwrap();
            assert!(blocks.minus.length.is_none_or(|length| Some(length) == found.minus.length));
            assert_eq!(blocks.plus.length, found.plus.length, "{field:?}");
            for piece in small::pieces(field, p, |subfield| Ok(groups(subfield)?.whole)).unwrap() {
                let alike = blocks.pieces.iter().filter(|other| other.character == piece.character);
                let length: Option<u32> = alike.map(|other| other.group.length).sum();
                assert!(length.is_none() || length == piece.group.length, "{field:?} at {p}");
            }
        }
    }
}

/// This field of degree 20 has Lehmer's quintic in it, whose class number is a prime past the bound.
#[test]
fn a_subfield_supplies_a_factor_past_the_bound() {
    let field: AbelianField = "x^5+49*x^4-1060*x^3+4765*x^2+619*x+1,Q(zeta5)".parse().unwrap();
    let quintic: AbelianField = "x^5+49*x^4-1060*x^3+4765*x^2+619*x+1".parse().unwrap();
    let h = whole(&quintic, REACH).unwrap().plus_order;
    let effort = Reach { max_order: 3, structure: 0, ..REACH };
    assert!(h > 3 && !by_blocks(&field, effort).unwrap().plus_order.is_divisible(&h));
    assert!(whole(&field, effort).unwrap().plus_order.is_divisible(&h));
}
