use super::*;
use crate::arith::primes::{divisors, totient};

fn turn(character: &PrimitiveCharacter, a: u64) -> rug::Rational {
    (character.exponents()[(a % character.conductor()) as usize], character.order()).into()
}

#[test]
fn conrey_pairing_is_symmetric_and_multiplicative() {
    for q in [8, 16, 27, 32, 35, 36, 50, 63, 80] {
        let units: Vec<u64> = (1..q).filter(|&a| gcd(a, q) == 1).collect();
        let character = |n| PrimitiveCharacter::from_conrey(q, n).unwrap();
        for (&m, &n) in units.iter().flat_map(|m| units.iter().map(move |n| (m, n))) {
            assert_eq!(turn(&character(m), n), turn(&character(n), m));
            assert_eq!(character(m).is_one_at(n), turn(&character(m), n) == 0);
            assert!(
                (turn(&character(m), n) + turn(&character(m), units[1])
                    - turn(&character(m), n * units[1]))
                .is_integer()
            );
        }
    }
}

#[test]
fn orbits_hold_every_character_once() {
    for n in 1..200 {
        let orbits = divisors(n).into_iter().flat_map(|f| primitive_orbits(f).unwrap());
        let rows: Vec<_> = orbits.flat_map(|orbit| CharacterRow::of_members(&orbit)).collect();
        assert_eq!(rows.len() as u64, totient(n));
        for row in rows {
            let character: PrimitiveCharacter = row.character.parse().unwrap();
            assert_eq!(
                (character.to_string(), character.orbit().to_string()),
                (row.character, row.orbit)
            );
        }
    }
}

#[test]
fn quadratic_characters_are_kronecker_symbols() {
    for d in FundamentalDiscriminant::with_sizes(3..400) {
        let values = PrimitiveCharacter::quadratic(d)
            .exponents()
            .into_iter()
            .map(|e| if e == ZERO { 0 } else { 1 - 2 * e as i32 });
        assert!(values.eq((0..d.size()).map(|a| d.kronecker(a))), "{d}");
    }
}

#[test]
fn labels_from_the_lmfdb() {
    let describe = |label: &str| {
        label.parse::<PrimitiveCharacter>().map(|c| (c.to_string(), c.order(), c.is_odd()))
    };
    assert_eq!(describe("5.2"), Ok(("5.2".into(), 4, true)));
    assert_eq!(describe("12.11"), Ok(("12.11".into(), 2, false)));
    assert_eq!(describe("15.11"), Ok(("3.2".into(), 2, true)));
    assert_eq!(describe("8.7"), Ok(("4.3".into(), 2, true)));
    for bad in ["5", "5.", "5.0", "6.2", "5.7", "0.0", "-5.2", "+5.2", "5.2.1", "99999999999.2"] {
        assert!(describe(bad).is_err(), "{bad}");
    }
}
