//! Tests of the search in subfields, and of the certificates of structures.

use super::evidence::{Evidence, StructureCertificate};
use super::relations::subfields;
use super::verify::check_structure;
use super::*;
use crate::arith::groups::Partition;
use crate::fields::tests::small_fields;
use crate::units::block::{BlockField, Characters};

fn certified(field: &AbelianField, p: u64) -> StructureCertificate {
    let found = structures::certificate(field, Prime::new(p).unwrap(), DEFAULT_EFFORT).unwrap();
    let certificate = found.unwrap_or_else(|| panic!("{field:?} at {p}"));
    check_structure(field, &certificate).unwrap();
    certificate
}

#[test]
fn subfields_agree_with_the_relations_of_the_field_and_never_give_more() {
    let mut whole = 0;
    let mut halves = 0;
    for field in small_fields(26, 400, 900).iter().filter(|field| small::reaches(field)) {
        let orders = small::class_group(field, DEFAULT_EFFORT, Goal::Conjecture).unwrap().factors;
        for p in [2, 3] {
            let expected = Partition::of_orders(&orders, p);
            if expected.length() == 0 && field.conductor() % 8 != 1 {
                continue;
            }
            let Characters { tame, wild } = Characters::of(field, p).unwrap();
            let mut parts = Vec::new();
            for character in tame {
                let block = BlockField::new(p, character, &wild).unwrap();
                for factor in block.primes() {
                    // The target is too large, so that a spurious class would show.
                    let target = expected.length() + 1;
                    parts.push(
                        subfields::subquotient(&block, &factor, target, 1 << 32).unwrap().group,
                    );
                }
            }
            let found = Partition::sum(&parts);
            assert_eq!(found.union(&expected), expected, "{field:?} at {p}");
            if found == expected {
                whole += expected.length().min(1);
            } else {
                // Only the case of Grunwald and Wang loses anything.
                assert_eq!((p, found.length() + 1), (2, expected.length()), "{field:?}");
                halves += 1;
            }
        }
    }
    assert!(whole > 25 && halves < whole / 4, "{whole}, {halves}");
}

/// The groups are those of PARI's `bnfinit`.
#[test]
fn subfields_give_the_two_part_in_a_large_degree() {
    let cases: [(&str, &[u32]); 4] = [
        ("15.2 16.3 16.5", &[4, 3]),
        ("51.5 204.11", &[4, 1]),
        ("585.67 585.137", &[3, 1]),
        ("32.3 96.5 160.29", &[4]),
    ];
    for (name, expected) in cases {
        assert_eq!(certified(&name.parse().unwrap(), 2).group().exponents(), expected, "{name}");
    }
}

#[test]
fn certificates_give_the_structures_of_random_and_cyclotomic_fields() {
    let mut fields = small_fields(27, 60, 400);
    fields
        .extend([29, 31, 41, 65, 104, 149, 163, 183].map(|n| AbelianField::cyclotomic(n).unwrap()));
    let mut count = 0;
    for field in &fields {
        for p in [2, 3, 5, 11] {
            let sylow =
                p_class_group_by_blocks(field, Prime::new(p).unwrap(), DEFAULT_EFFORT).unwrap();
            if let Some(structure) = sylow.whole.structure().filter(|group| group.length() > 0) {
                assert_eq!(certified(field, p).group(), *structure);
                count += 1;
            }
        }
    }
    assert!(count > 15, "{count}");
}

#[test]
fn derivatives_are_checked_in_real_and_imaginary_fields() {
    for (name, p) in [("Q(zeta257)+", 3), ("Q(zeta349)", 2), ("Q(zeta183)", 2)] {
        let field: AbelianField = name.parse().unwrap();
        let Characters { wild, .. } = Characters::of(&field, p).unwrap();
        let sylow =
            p_class_group_by_blocks(&field, Prime::new(p).unwrap(), DEFAULT_EFFORT).unwrap();
        let piece = &sylow.pieces[0];
        let block = BlockField::new(p, &piece.character, &wild).unwrap();
        let factor = &block.primes()[0];
        let expected = piece.group.structure().unwrap();
        let target = expected.length();
        let found = if p == 2 {
            let seen =
                cyclotomic::minus::structures(&block, &block.primes(), target, 1 << 32).unwrap();
            let goal = cyclotomic::derived::Goal {
                known: &Partition::default(),
                seen: seen[0].length(),
                target,
            };
            cyclotomic::derived::at_two(&field, &block, factor, goal, DEFAULT_EFFORT)
        } else {
            let units = crate::units::saturation::saturate(&block, factor, false).unwrap().units;
            let problem = cyclotomic::derived::Problem {
                field: &block,
                factor,
                real: &block,
                units: &units,
                has_complex_unit: false,
                target,
            };
            problem.solve(&Partition::default(), DEFAULT_EFFORT)
        };
        // The target is too large, so that a spurious class would show.
        let shown = |evidence: &Evidence| verify::shown_by(&block, factor, evidence, 99).unwrap();
        let evidence = found.unwrap().evidence;
        let all = evidence.iter().map(shown).fold(Partition::default(), |all, one| all.union(&one));
        assert_eq!(all, *expected, "{name}");
    }
}

#[test]
fn a_wrong_structure_of_the_right_order_is_rejected() {
    for (name, p) in [("Q(zeta31)", 3), ("Q(zeta29)", 2), ("Q(zeta183)", 2), ("51.5 204.11", 2)] {
        let field: AbelianField = name.parse().unwrap();
        let right = certified(&field, p);
        let exponents = &right.blocks[0].exponents;
        let length: u32 = exponents.iter().sum();
        let mut wrong = right.clone();
        wrong.blocks[0].exponents =
            if exponents.len() > 1 { vec![length] } else { vec![1, length - 1] };
        assert!(check_structure(&field, &wrong).unwrap_err().to_string().contains("shows only"));
        let mut twice = right.clone();
        twice.blocks.extend(right.blocks);
        assert!(check_structure(&field, &twice).unwrap_err().to_string().contains("twice"));
    }
}

#[test]
fn changed_relations_of_a_subfield_are_rejected() {
    let field: AbelianField = "51.5 204.11".parse().unwrap();
    let right = certified(&field, 2);
    for change in 0..6 {
        let mut wrong = right.clone();
        let Some(Evidence::Subfields { primes, subfields, .. }) =
            wrong.blocks[0].evidence.last_mut()
        else {
            panic!("the evidence is of another kind")
        };
        let relations = &mut subfields[0];
        match change {
            0 => relations.basis[1][0].coefficient += 1,
            1 => relations.action.swap(0, 1),
            2 => relations.table[1][1][0] += 1,
            3 => relations.numbers[0][0] += 1_000_003,
            4 => drop(relations.poles.pop()),
            _ => primes.push(primes[0]),
        }
        assert!(check_structure(&field, &wrong).is_err(), "{change}");
    }
}
