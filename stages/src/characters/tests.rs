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

/// Characters of order 2 to 16, of every conductor up to a bound.
fn of_small_order(end: u64) -> Vec<PrimitiveCharacter> {
    let mut all: Vec<_> = (3..end).flat_map(|f| primitive_orbits(f).unwrap()).collect();
    all.retain(|character| character.order() <= SMALL_DEGREE);
    all
}

#[test]
fn residue_symbols_give_the_values_that_logarithms_give() {
    for character in of_small_order(1_200).iter().step_by(7) {
        let expected = character.exponents();
        let table = values::Values::new(character).table(expected.len());
        assert!((1..table.len()).all(|a| table[a] == expected[a] as u8), "{character}");
    }
}

#[test]
fn gauss_sums_are_those_of_the_definition() {
    use rug::Complex;
    for character in of_small_order(700).iter().step_by(11) {
        let group: Vec<_> = (0..character.order()).map(|k| character.pow(k)).collect();
        let found = gauss::GaussSums::new(&group).unwrap().all(&group, 150).unwrap();
        let root = |n: u64, k: u32| Complex::with_val(200, Complex::root_of_unity(n as u32, k));
        let last = &group[group.len() - 1];
        let mut expected = Complex::new(200);
        for (a, e) in (0..).zip(last.exponents()).filter(|&(_, e)| e != ZERO) {
            expected += root(last.conductor(), a) * root(last.order(), e);
        }
        let error = (expected - &found[group.len() - 1]).abs();
        assert!(*error.real() < 1e-43, "{character}");
    }
}

#[test]
fn a_large_modulus_takes_only_characters_of_small_order() {
    let p = 1_000_000_000_039;
    let cubic = Modulus::new(p).root_of_unity(3, &[3]);
    let character = PrimitiveCharacter::from_conrey(p, cubic).unwrap();
    assert_eq!((character.order(), character.label()), (3, cubic));
    assert!(character.is_one_at(8) && character.within_order_limit().is_err());
    assert!(matches!(PrimitiveCharacter::from_conrey(p, 2), Err(crate::Error::Limit(_))));
}

#[test]
fn a_label_is_found_again_from_its_primitive_character() {
    for modulus in (3..200).chain([1_728, 4_000]) {
        for label in (1..modulus).filter(|&label| crate::arith::gcd(label, modulus) == 1) {
            let character = super::PrimitiveCharacter::from_conrey(modulus, label).unwrap();
            assert_eq!(character.label_modulo(modulus), label, "{modulus}.{label}");
        }
    }
}
