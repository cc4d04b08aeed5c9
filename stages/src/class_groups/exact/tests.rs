use super::principal::{Aim, OrderBound};
use super::*;
use crate::arith::lanes::Path;
use crate::characters::primitive_orbits;
use crate::class_groups::DEFAULT_EFFORT;
use crate::class_groups::certificate::{PrincipalPrimes, Sum};
use rayon::prelude::*;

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

fn searched(character: &PrimitiveCharacter, aim: Aim) -> Option<OrderBound> {
    principal::search(character, &Forecast::new(character).unwrap()?, aim).unwrap()
}

fn check(character: &PrimitiveCharacter, found: &OrderBound) -> Result<()> {
    verify::check_principal_primes(
        character,
        &found.certificate,
        &found.multiple.into(),
        found.bound as u64,
    )
}

const USUAL: Aim =
    Aim { target: forecast::TARGET, largest: 0.0, effort: DEFAULT_EFFORT, assumes_grh: false };

#[test]
fn the_bound_of_the_principal_primes_is_never_below_the_truth() {
    let of_character = |character: &PrimitiveCharacter| {
        let part = true_part(character);
        let assumes_grh = character.conductor().is_multiple_of(3);
        let found = searched(character, Aim { effort: 20_000_000, assumes_grh, ..USUAL })?;
        assert!(
            part <= found.bound * found.multiple as f64,
            "{character}: {part} > {}",
            found.bound
        );
        check(character, &found).unwrap();
        Some(part)
    };
    let parts: Vec<Integer> =
        even_orbits(3..1_500, 6).par_iter().filter_map(of_character).collect();
    assert!(parts.len() > 1_500, "{}", parts.len());
    assert!(parts.iter().filter(|&part| *part > 1).count() > 20);
}

/// With an index below 3, the base must account for the whole part.
#[test]
fn a_base_finds_the_true_part() {
    let of_character = |character: &PrimitiveCharacter| {
        let part = true_part(character);
        if part == 1 && character.conductor() % 50 != 1 {
            return None;
        }
        let found = searched(character, Aim { target: 2.99, effort: 60_000_000, ..USUAL })?;
        assert!(Integer::from(found.multiple).is_divisible(&part), "{character}: {part}");
        check(character, &found).unwrap();
        Some(found.multiple)
    };
    let multiples: Vec<u64> =
        even_orbits(3..1_100, 5).par_iter().filter_map(of_character).collect();
    assert!(multiples.iter().filter(|&&multiple| multiple > 1).count() >= 10, "{multiples:?}");
}

#[test]
fn a_false_list_of_principal_primes_is_rejected() {
    // The class number of this field is 5, all of it from a subfield, so the search needs a base.
    let field = AbelianField::cyclotomic(212).unwrap();
    let character = field.orbits().iter().find(|c| !c.is_odd() && c.order() == 52).unwrap();
    let is_accepted = |forge: fn(&mut PrincipalPrimes)| {
        let mut found = searched(character, USUAL).unwrap();
        forge(&mut found.certificate);
        check(character, &found).is_ok()
    };
    assert!(is_accepted(|_| {}));
    assert!(!is_accepted(|c| c.steps.truncate(3)));
    assert!(!is_accepted(|c| c.steps.reverse()));
    assert!(!is_accepted(|c| c.steps.push(c.steps[0])));
    assert!(!is_accepted(|c| c.steps[0].prime = 1_000_003));
    assert!(!is_accepted(|c| c.steps[0].number = Sum::default().with(255)));
    assert!(!is_accepted(|c| c.base.truncate(2)));
    assert!(!is_accepted(|c| c.basis[1][0].coefficient += 1));
}

/// The field of conductor 343 and degree 49 has norms of two words, and the split prime 19, which is less than its degree.
#[test]
fn a_false_count_is_rejected() {
    let character = primitive_orbits(343).unwrap().into_iter().find(|c| c.order() == 49).unwrap();
    let OrderBound { multiple, bound, certificate } = searched(&character, USUAL).unwrap();
    assert!(certificate.count.is_some() && !certificate.base.is_empty());
    let is_accepted = |bound: f64, forge: fn(&mut PrincipalPrimes)| {
        let mut found = OrderBound { multiple, bound, certificate: certificate.clone() };
        forge(&mut found.certificate);
        check(&character, &found).is_ok()
    };
    assert!(is_accepted(bound, |_| {}));
    assert!(!is_accepted(bound / 1.3, |_| {}));
    assert!(!is_accepted(bound, |c| c.count = None));
    assert!(!is_accepted(bound, |c| c.steps.truncate(c.steps.len() / 2)));
    assert!(!is_accepted(bound, |c| c.count.as_mut().unwrap().log_scale -= 20.0));
    assert!(!is_accepted(bound, |c| c.count.as_mut().unwrap().log_scale = f64::NAN));
    assert!(!is_accepted(bound, |c| c.count.as_mut().unwrap().sigma = 1.0));
    assert!(!is_accepted(bound, |c| c.count.as_mut().unwrap().sigma = 2.0));
}

#[test]
fn every_processor_takes_the_same_walk() {
    let character: PrimitiveCharacter = "101.4".parse().unwrap();
    let on_path = |path: Path| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        pool.install(|| path.force(|| searched(&character, USUAL).unwrap().certificate))
    };
    let expected = on_path(Path::Portable);
    assert!(Path::available().into_iter().all(|path| on_path(path) == expected));
}

/// The values are those of van der Linden (1982), Miller (2014, 2015) and Biasse et al. (2022).
#[test]
fn published_class_numbers_are_proved() {
    let bounds = Bounds::new(DEFAULT_EFFORT, true);
    let proved = [(23, 1), (113, 1), (128, 1), (136, 2), (145, 2), (151, 1), (183, 4), (2520, 208)];
    // These are known in those sources only under GRH.
    for (n, h) in proved.into_iter().chain([(163, 4), (167, 1), (191, 11)]) {
        let field = AbelianField::cyclotomic(n).unwrap();
        let Outcome::Bounded(found) = bounds.of_field(&field).unwrap() else { panic!("{n}") };
        let class_number = ClassNumber::new(&field, &found).unwrap();
        assert!(
            class_number.value == h && class_number.rests_on == crate::Hypotheses::NONE,
            "{n}: {class_number:?}"
        );
    }
    let bounds = Bounds::new(2_000_000_000, true);
    let field = AbelianField::cyclotomic(241).unwrap();
    let Outcome::Bounded(found) = bounds.of_field(&field).unwrap() else { panic!() };
    let class_number = ClassNumber::new(&field, &found).unwrap();
    assert!(class_number.value == 1 && class_number.rests_on.includes(crate::Hypotheses::GRH));
    let blocked = bounds.of_field(&AbelianField::cyclotomic(1009).unwrap()).unwrap();
    assert!(matches!(blocked, Outcome::Blocked(character) if character.order() == 504));
}
