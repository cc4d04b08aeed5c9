use super::*;
use crate::characters::primitive_orbits;
use crate::class_groups::DEFAULT_EFFORT;
use crate::class_groups::certificate::{PrincipalPrimes, Sum};

fn even_orbits(conductors: std::ops::Range<u64>, most_order: u64) -> Vec<PrimitiveCharacter> {
    let mut all: Vec<_> = conductors.flat_map(|f| primitive_orbits(f).unwrap()).collect();
    all.retain(|c| !c.is_odd() && (3..=most_order).contains(&c.order()));
    all
}

/// The order of the part at a character, away from twice its order, from class groups by relations.
fn true_part(character: &PrimitiveCharacter) -> Integer {
    let field = small::cyclic_field(character).unwrap();
    let mut order = small::class_group(&field, DEFAULT_EFFORT, Goal::Conjecture).unwrap().order();
    for p in prime_divisors(2 * character.order()) {
        order.remove_factor_mut(&p.into());
    }
    for t in crate::arith::primes::divisors(character.order()) {
        if t > 1 && t < character.order() {
            order /= true_part(&character.pow(t)).gcd(&order);
        }
    }
    order
}

#[test]
fn the_bound_of_the_circular_unit_is_never_below_the_truth() {
    let mut all = even_orbits(3..1_700, 6);
    all.extend(even_orbits(3..260, 12).into_iter().filter(|c| c.order() > 6));
    let is_not_trivial = |character: &&PrimitiveCharacter| {
        let bound = hermite::bound(character).unwrap();
        let part = true_part(character);
        assert!(part <= bound, "{character}: {part} > {bound}");
        verify::check_unit_bound(character, bound as u64).unwrap();
        assert!(
            verify::check_unit_bound(character, (bound * 0.99) as u64 - 1).is_err() || bound < 3.0
        );
        part > 1
    };
    let all: Vec<_> = all.into_iter().filter(|c| hermite::bound(c).unwrap() > 1.02).collect();
    assert!(all.len() > 2_000, "{}", all.len());
    assert!(all.par_iter().filter(is_not_trivial).count() > 50);
}

fn searched(character: &PrimitiveCharacter, assumes_grh: bool) -> Option<principal::Found> {
    principal::search(character, Forecast::new(character)?, 2_000_000, assumes_grh).unwrap()
}

#[test]
fn the_bound_of_the_principal_primes_is_never_below_the_truth() {
    let check = |character: &PrimitiveCharacter| {
        let part = true_part(character);
        let found = searched(character, character.conductor().is_multiple_of(3))?;
        assert!(part <= found.bound, "{character}: {part} > {}", found.bound);
        verify::check_principal_primes(character, &found.certificate, found.bound as u64).unwrap();
        Some(part)
    };
    let parts: Vec<Integer> = even_orbits(3..1_500, 6).par_iter().filter_map(check).collect();
    assert!(parts.len() > 1_500, "{}", parts.len());
    assert!(parts.iter().filter(|&part| *part > 1).count() > 20);
}

#[test]
fn a_false_list_of_principal_primes_is_rejected() {
    let character: PrimitiveCharacter = "101.4".parse().unwrap();
    let forecast = Forecast::new(&character).unwrap();
    let found = principal::search(&character, forecast, DEFAULT_EFFORT, false).unwrap().unwrap();
    let check = |forge: fn(&mut PrincipalPrimes)| {
        let mut forged = found.certificate.clone();
        forge(&mut forged);
        verify::check_principal_primes(&character, &forged, found.bound as u64)
    };
    check(|_| {}).unwrap();
    assert!(check(|c| c.numbers.truncate(3)).is_err());
    assert!(check(|c| c.numbers.push(c.numbers[0])).is_err());
    assert!(check(|c| c.numbers[0] = Sum([127; 16])).is_err());
    assert!(check(|c| c.basis[1][0].coefficient += 1).is_err());
}

/// The values are those of van der Linden (1982), Miller (2014, 2015) and Biasse et al. (2022).
#[test]
fn published_class_numbers_are_proved() {
    let bounds = Bounds::new(DEFAULT_EFFORT, true);
    for (n, h) in [(23, 1), (113, 1), (128, 1), (136, 2), (145, 2), (183, 4), (2520, 208)] {
        let field = AbelianField::cyclotomic(n).unwrap();
        let Outcome::Bounded(found) = bounds.of_field(&field).unwrap() else { panic!("{n}") };
        let class_number = ClassNumber::new(&field, &found).unwrap();
        assert!(class_number.value == h && !class_number.assumes_grh, "{n}: {class_number:?}");
    }
    let blocked = bounds.of_field(&AbelianField::cyclotomic(1009).unwrap()).unwrap();
    assert!(matches!(blocked, Outcome::Blocked(character) if character.order() == 504));
}
