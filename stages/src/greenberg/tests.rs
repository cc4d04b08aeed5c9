use super::*;
use crate::arith::lanes::Path;
use crate::fields::real_quadratic::is_discriminant;

fn tower(d: u64, p: u64, prove: bool) -> RealGrowth {
    quadratic(d, Prime::new(p).unwrap(), DEFAULT_EFFORT, prove).unwrap()
}

/// The orders and layers are those of Mercuri, Paoluzi and Schoof (2025).
#[test]
fn published_modules() {
    for (d, layer, index) in [
        (5, 0, 0),
        (257, 0, 1),
        (785, 2, 3),
        (473, 4, 5),
        (397, 2, 2),
        (253, 1, 1),
        (321, 0, 1),
        (1937, 1, 3),
        (6396, 1, 3),
    ] {
        let found = tower(d, 3, false);
        assert_eq!(
            (found.is_proved, found.layer, found.module.unwrap().1),
            (true, layer, index),
            "{d}"
        );
    }
    assert_eq!(tower(257, 3, false).module.unwrap().0, "(T, 3)");
    assert_eq!(tower(473, 3, false).exponents, [1, 2, 3, 4, 5]);
    assert_eq!(tower(785, 3, false).nu, Some((3, Status::Probable)));
    assert_eq!(tower(785, 3, true).nu, Some((3, Status::Proved)));
}

/// Their file has 3*T here; docs/validation.md has the evidence for 39*T.
#[test]
fn the_module_that_differs_from_the_published_one() {
    assert_eq!(tower(59061, 3, false).module.unwrap().0, "(T^2 + 39*T - 9, 81)");
}

#[test]
fn the_first_layers_have_the_class_numbers_that_roots_of_units_give() {
    let mut split_and_growing = 0;
    for (d, p) in (5..800)
        .filter(|&d| is_discriminant(d))
        .flat_map(|d| [(d, 3), (d, 5)])
        .filter(|(d, p)| p * d < 2400)
    {
        let found = tower(d, p, false);
        let character = AbelianField::real_quadratic(d).unwrap().orbits()[1].clone();
        let first = found.exponents[found.exponents.len().min(2) - 1];
        assert!(layers::has_exponent(&character, p, 1, first).unwrap(), "{d} at {p}");
        if character.is_one_at(p) && first > 0 {
            split_and_growing += 1;
        }
        assert!(
            verify::verify(&found.certificate.unwrap().parse().unwrap()).unwrap()
                >= found.module.unwrap().1,
            "{d} at {p}"
        );
    }
    assert!(split_and_growing > 10);
}

#[test]
fn every_kernel_gives_the_same_certificates_and_they_verify() {
    let (mut verified, mut open) = (0, 0);
    let mut random = fastrand::Rng::with_seed(16);
    for _ in 0..40 {
        let field = AbelianField::cyclotomic(random.u64(5..130)).unwrap();
        let p = random.choice([2, 3, 3, 5, 7, 11, 13, 19]).unwrap();
        let parts =
            || Survey::new(Prime::new(p).unwrap(), 100_000_000).unwrap().parts(&field).unwrap();
        let usual = parts();
        assert_eq!(usual.len(), characters(&field, p).len());
        for path in Path::available() {
            assert_eq!(path.force(parts), usual, "{field:?} at {p}");
        }
        for part in usual {
            let Some(text) = part.certificate else {
                open += 1;
                continue;
            };
            let certificate: Certificate = text.parse().unwrap();
            assert_eq!((&certificate.character, certificate.p), (&part.character.to_string(), p));
            verify::verify(&certificate).unwrap();
            verified += 1;
        }
    }
    assert!(verified > 100 && 10 * open < verified, "{verified} verified, {open} open");
}

#[test]
fn a_forged_certificate_is_refused_and_a_small_effort_leaves_a_case_open() {
    let certificate: Certificate = tower(785, 3, false).certificate.unwrap().parse().unwrap();
    let forgeries = [
        Certificate { layer: certificate.layer - 1, ..certificate.clone() },
        Certificate { witnesses: certificate.witnesses[..1].to_vec(), ..certificate.clone() },
        Certificate { factor: vec![1], ..certificate.clone() },
        Certificate { precision: 3, ..certificate.clone() },
        Certificate { character: "473.472".into(), ..certificate.clone() },
    ];
    assert!(forgeries.iter().all(|forgery| verify::verify(forgery).is_err()));
    let open = quadratic(473, Prime::new(3).unwrap(), 100_000, false).unwrap();
    assert!(
        !open.is_proved && open.nu.is_none() && open.module.is_none() && !open.exponents.is_empty()
    );
}

/// A proof in layer n bounds the units modulo the circular ones from there on, so the class
/// numbers, which another method gives, cannot grow for long after it.
#[test]
fn at_two_the_class_numbers_stop_growing_where_the_climb_stops() {
    let mut growing = 0;
    for d in (5..330).filter(|&d| is_discriminant(d) && d != 8) {
        let found = quadratic(d, Prime::new(2).unwrap(), 3_000_000_000, false).unwrap();
        let certificate: Certificate = found.certificate.unwrap().parse().unwrap();
        verify::verify(&certificate).unwrap();
        assert!(found.layer <= certificate.layer + 1, "{d}: {certificate}");
        if found.layer > 1 {
            growing += 1;
        }
    }
    assert!(growing > 5);
    assert!(tower(8, 2, false).is_proved);
}

#[test]
fn where_p_divides_the_order_a_lower_layer_is_refused() {
    // The conductors have cubic characters at which 3 splits, quintic ones, and quartic ones.
    let mut climbed = 0;
    for (n, p) in [(61, 3), (91, 3), (73, 3), (19 * 37, 3), (275, 5), (89, 11), (136, 2), (113, 2)]
    {
        let survey = Survey::new(Prime::new(p).unwrap(), 10_000_000_000).unwrap();
        for part in survey.parts(&AbelianField::cyclotomic(n).unwrap()).unwrap() {
            let certificate: Certificate = part.certificate.unwrap().parse().unwrap();
            verify::verify(&certificate).unwrap();
            if part.character.order().is_multiple_of(p) && certificate.layer > 1 {
                let lower = Certificate { layer: certificate.layer - 1, ..certificate };
                assert!(verify::verify(&lower).is_err(), "{lower}");
                climbed += 1;
            }
        }
    }
    assert!(climbed > 3);
}

#[test]
fn p_two_and_vandiver() {
    // PARI's class numbers of the first layers are 1, 1; 1, 2, 4, 8; 2, 1, 1; and 1, 4, 4.
    for (d, nu) in [(5, 0), (41, 3), (40, 0), (113, 2)] {
        assert_eq!(tower(d, 2, false).nu, Some((nu, Status::Proved)), "{d}");
    }
    for (p, indices) in [(37, &[32][..]), (157, &[62, 110])] {
        assert!(vandiver::verify(p, indices, vandiver::witness(p, indices).unwrap()));
    }
    let failing = (1..)
        .map(|k| 74 * k + 1)
        .filter(|&r| crate::arith::primes::is_prime(r))
        .take(400)
        .filter(|&r| !vandiver::verify(37, &[32], r));
    assert!((3..30).contains(&failing.count()));
}

#[test]
fn a_vandiver_witness_is_the_least_that_the_definition_takes() {
    let mut random = fastrand::Rng::with_seed(28);
    let mut later_witnesses = 0;
    for p in crate::arith::primes::primes_in(5..300).into_iter().map(|p| p.get()) {
        // With many indices the first primes often fail.
        let indices: Vec<u64> = (0..p / 3).map(|_| 2 * random.u64(1..p / 2)).collect();
        let primes = || crate::arith::primes::one_modulo(2 * p, 0..1 << 40).take(20);
        let least = primes().find(|&r| vandiver::verify(p, &indices, r));
        assert_eq!(vandiver::witness(p, &indices), least, "{p}");
        later_witnesses += usize::from(least != primes().next());
    }
    assert!(later_witnesses > 5);
}

#[test]
fn transforms_give_the_relations_of_the_plain_products() {
    let mut random = fastrand::Rng::with_seed(161);
    // Split and not, with p in the conductor and an odd rest, and of higher order.
    let cases = [("397.396", 3), ("473.472", 3), ("321.320", 3), ("785.784", 5), ("161.160", 7)];
    let cases = cases.into_iter().chain([("113.112", 2), ("316.315", 2), ("91.9", 3), ("65.8", 5)]);
    for ((label, p), path) in cases.zip(Path::available().into_iter().cycle()) {
        let character: PrimitiveCharacter = label.parse().unwrap();
        let tower = relations::Tower::new(&character, p);
        let halved = relations::Tower::new(&character, p).halved();
        let layer = 100u64.ilog(p) + 1;
        let order = tower.order;
        let precision = tower.least_precision(layer);
        let count = random.choice([2, 8, 32]).unwrap();
        let primes: Vec<u64> = tower.primes(precision).unwrap().take(count).collect();
        let factor = crate::arith::poly::Polynomials(crate::arith::Modulus::new(p))
            .cyclotomic(order as u64 / p_part(order as u64, p));
        let space = module::Space::new(p, precision, p.pow(layer) as usize, order, &factor);
        let rows = |tower: &relations::Tower, shape| {
            let relations = path.force(|| tower.relations_by(shape, layer, precision, &primes));
            relations
                .unwrap()
                .iter()
                .map(|relation| space.row(relation, tower.is_split))
                .collect::<Vec<_>>()
        };
        let is_even = character.exponents_at(|q| q != p).last() == Some(&0);
        let expected = rows(&tower, None);
        assert!(rows(&halved, None) == expected, "{label} at {p}");
        for length in [p.pow(2) as usize, p.pow(layer) as usize] {
            let shape = transform::Shape { p: p as usize, length, is_even };
            assert!(rows(&tower, Some(shape)) == expected, "{label} at {p}, length {length}");
            assert!(rows(&halved, Some(shape)) == expected, "{label} at {p}, length {length}");
        }
    }
}

#[test]
fn the_fixed_classes_agree_by_two_methods_and_bound_nu() {
    let mut proved_by_them = 0;
    for d in (5..1_500).filter(|&d| crate::fields::real_quadratic::is_discriminant(d)) {
        for p in [3, 5, 7, 1_000_039]
            .into_iter()
            .filter(|&p| crate::arith::modular::kronecker(d.into(), p) == 1)
        {
            let length = fixed_classes::length(d, p).unwrap();
            assert_eq!(length, verify::least_nu(d, p).unwrap(), "{d}, {p}");
            if p == 3 && (1..=2).contains(&length) {
                let growth = quadratic(d, Prime::new(p).unwrap(), 10_000_000_000, false).unwrap();
                assert!(growth.nu.is_none_or(|(nu, _)| nu >= length), "{d}");
                proved_by_them += usize::from(growth.nu == Some((length, Status::Proved)));
            }
        }
    }
    assert!(proved_by_them > 20, "{proved_by_them}");
    let large = quadratic(5, Prime::new(1_000_039).unwrap(), 1, false).unwrap();
    assert_eq!(large.nu, Some((0, Status::Proved)));
    assert_eq!(verify::verify(&large.certificate.unwrap().parse().unwrap()).unwrap(), 0);
    // The unit of Q(√103) is 1 modulo 9, up to sign.
    assert!(verify::verify(&"412.411|3||1|0 0 0|".parse().unwrap()).is_err());
}

/// The L-function settles a large prime at once, and the verifier tells where it is no unit.
#[test]
fn a_rational_part_needs_no_layer() {
    let field: AbelianField = "163.58".parse().unwrap();
    let p = Prime::new(10_000_019).unwrap();
    let parts = Survey::new(p, 1).unwrap().parts(&field).unwrap();
    assert_eq!(verify::verify(&parts[0].certificate.as_ref().unwrap().parse().unwrap()), Ok(0));
    let character = &field.orbits()[1];
    let mut refused = 0;
    for p in crate::arith::primes::primes_in(5..160) {
        let certificate = format!("{character}|{p}||1|0 0 0|").parse().unwrap();
        let passes = verify::verify(&certificate).is_ok();
        assert_eq!(passes, crate::lambda::has_unit_values(character, p).unwrap(), "{p}");
        refused += usize::from(!passes);
    }
    assert!(refused > 0);
}
