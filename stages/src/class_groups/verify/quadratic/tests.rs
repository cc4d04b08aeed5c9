use super::count::{UpperCount, products};
use super::weights::{END, Grid, Weights};
use super::*;
use crate::arith::ideals::{ROUGH, kronecker};
use crate::class_groups::certificate::Long;
use crate::class_groups::sieved;
use crate::fields::large_quadratic::is_fundamental;

/// h, or hR, by Dirichlet's finite sums.
fn true_volume(d: i64) -> f64 {
    let size = d.abs();
    let character = |a: i64| f64::from(Integer::from(d).kronecker(&a.into()));
    let term = |a: i64| match d > 0 {
        true => (std::f64::consts::PI * a as f64 / size as f64).sin().ln() / 2.0,
        false => a as f64 / size as f64,
    };
    -(1..size).map(|a| character(a) * term(a)).sum::<f64>()
}

#[test]
fn the_real_weight_is_the_bessel_function() {
    for grid in [Grid::Coarse, Grid::Medium, Grid::Fine] {
        let weights = Weights::new(grid, true);
        for point in (-14 * grid.points()..=END * grid.points()).step_by(grid.points() as usize / 8)
        {
            let z = 2.0 * std::f64::consts::PI * grid.at(point).low.exp();
            let terms = (0..4_000).map(|k| (-z * ((f64::from(k) + 0.5) / 200.0).cosh()).exp());
            let expected = 4.0 * terms.sum::<f64>() / 200.0;
            assert!(weights.at(point).contains(expected), "{grid:?} {point}");
        }
        // The integral of G is γ(1), which is 1 for a real field and 1/π for an imaginary one.
        for (is_real, integral) in [(true, 1.0), (false, std::f64::consts::FRAC_1_PI)] {
            let weights = Weights::new(grid, is_real);
            let points = -20 * grid.points()..=END * grid.points();
            let sum: Interval = points.map(|k| weights.at(k) * grid.at(k).exp() * grid.at(1)).sum();
            assert!(
                sum.contains(integral) && sum.high - sum.low < 0.07 * integral,
                "{grid:?} {sum:?}"
            );
        }
    }
}

#[test]
fn the_recurrence_counts_the_products() {
    let mut random = fastrand::Rng::with_seed(1);
    let primes: Vec<f64> =
        (0..60).map(|k| if k < 3 { 0.0 } else { random.u8(..4).into() }).collect();
    let mut expected = vec![0.0; 90];
    expected[0] = 1.0;
    for (point, &count) in primes.iter().enumerate() {
        for _ in 0..count as usize {
            for k in point..expected.len() {
                expected[k] += expected[k - point];
            }
        }
    }
    for (found, expected) in products(&primes, 90).into_iter().zip(expected) {
        assert!((found - expected).abs() <= 1e-12 * expected);
    }
}

/// With all the primes that matter, the only losses are y/(y − 1) and the grid. So a wrong constant would show.
#[test]
fn the_counts_enclose_the_true_volume_and_come_near_it() {
    let mut random = fastrand::Rng::with_seed(2);
    let drawn = std::iter::repeat_with(|| random.i64(-20_000..20_000)).take(2_500);
    let mut count = 0;
    for d in (-100..100).chain(drawn).filter(|&d| d.abs() > 4 && is_fundamental(&d.into()).unwrap())
    {
        let volume = true_volume(d);
        let d = Integer::from(d);
        for end in [2, 10, 100] {
            assert!(
                UpperCount::with(&d, Grid::Coarse, 1 + count % 5, end).volume() > volume,
                "{d} {end}"
            );
        }
        let upper = UpperCount::with(&d, Grid::Medium, 4, 40_000);
        assert!(volume < upper.volume() && upper.volume() < 1.09 * volume, "{d}");
        let primes =
            primes_in(2..10_000).into_iter().map(|p| p.get()).filter(|&p| kronecker(&d, p) >= 0);
        let least = upper.least_volume_of(&primes.collect::<Vec<u64>>());
        assert!(0.6 * volume < least && least < volume, "{d}: {least} {volume}");
        count += 1;
    }
    assert!(count > 700, "{count}");
}

/// A genus character has a kernel of index 2.
#[test]
fn the_lower_count_of_a_subgroup_stays_below_its_volume() {
    for q in
        [5i64, 13, 17, 29, 37, 41, 53, 61, 73, 89, 97, 101].into_iter().flat_map(|q| [q, -4 * q])
    {
        let d = Integer::from(109 * q);
        // The primes that split in Q(√109) too lie in the kernel of a genus character.
        let is_square = |&p: &u64| kronecker(&d, p) > 0 && kronecker(&109.into(), p) > 0;
        let primes: Vec<u64> =
            primes_in(2..20_000).into_iter().map(|p| p.get()).filter(is_square).collect();
        let least = UpperCount::new(&d).least_volume_of(&primes);
        assert!(0.0 < least && least < true_volume(109 * q) / 2.0, "{d}");
    }
}

fn refusal(d: &Integer, certificate: &QuadraticCertificate) -> String {
    match check(d, certificate) {
        Err(crate::Error::Check(reason)) => reason,
        other => panic!("{d}: {other:?} for {certificate:?}"),
    }
}

/// Fields of both signs with a 2-part and a 3-part to get wrong.
fn examples() -> Vec<(Integer, QuadraticCertificate)> {
    let has_six = |certificate: &QuadraticCertificate| {
        certificate.generators.len() > 1 && certificate.generators[0].order.0.is_divisible_u(6)
    };
    let with_certificate = |d: Integer| {
        let certificate = is_fundamental(&d).unwrap().then(|| sieved::certificate(&d).unwrap())?;
        has_six(&certificate).then_some((d, certificate))
    };
    let from = |start: i64| (start..).map(Integer::from).filter_map(with_certificate).take(4);
    from(-1 << 56).chain(from(1 << 56)).collect()
}

#[test]
fn a_false_group_is_refused() {
    for (d, true_one) in examples() {
        check(&d, &true_one).unwrap();
        let ring = QuadraticRing::new(&d);
        let changed = |change: &dyn Fn(&mut QuadraticCertificate)| {
            let mut certificate = true_one.clone();
            change(&mut certificate);
            refusal(&d, &certificate)
        };
        // A subgroup of index 2 or 3 is independent, and only the genera or the count can tell.
        for (p, reason) in [(2u32, "genus"), (3, "leaves room")] {
            let of_power = |certificate: &mut QuadraticCertificate| {
                let first = &mut certificate.generators[0];
                let divisor = Cycle::of_generator(&ring, first).unwrap().divisor;
                let Divisor { ideal, offset } = ring.power(&divisor, &p.into()).divisor;
                let offset = Long((offset << offset_bits(&d)).to_integer().unwrap());
                *first = Generator {
                    order: Long(first.order.0.clone() / p),
                    a: Long(ideal.a),
                    b: Long(ideal.b),
                    offset,
                };
                certificate.generators.retain(|generator| generator.order.0 > 1);
            };
            let found = changed(&of_power);
            assert!(found.contains(reason) || found.contains("does not divide"), "{d}: {found}");
        }
        for p in [2, 3, 5, 1009] {
            changed(&|certificate| certificate.generators[0].order.0 *= p);
        }
        changed(&|certificate| certificate.generators.insert(0, certificate.generators[0].clone()));
        changed(&|certificate| _ = certificate.generators.pop());
        changed(&|certificate| certificate.generators[0].b.0 += 2);
        changed(&|certificate| certificate.generators[0].a.0 = 0.into());
        changed(&|certificate| certificate.generators[0].order.0 += 1);
        changed(&|certificate| _ = certificate.primes.pop());
        changed(&|certificate| {
            let last = certificate.primes.pop().unwrap();
            certificate.primes.last_mut().unwrap().0 *= last.0;
        });
        changed(&|certificate| {
            certificate.regulator = certificate.regulator.is_none().then(|| Long(1.into()))
        });
        refusal(&(d.clone() * 9), &true_one);
        refusal(&-d.clone(), &true_one);
        if ring.is_real() {
            changed(&|certificate| certificate.logarithms.clear());
            changed(&|certificate| certificate.logarithms[3].exponents[0].0 ^= 1);
            changed(&|certificate| {
                certificate.logarithms.insert(0, certificate.logarithms[0].clone())
            });
        }
    }
}

/// A multiple of the regulator would hide classes from the count. Its logarithms are right, so only the saturation can tell.
#[test]
fn a_power_of_the_unit_is_refused() {
    for (d, true_one) in examples().into_iter().filter(|(d, _)| *d > 0) {
        let ring = QuadraticRing::new(&d);
        let steps = |regulator: &Integer| ring.step_of(&from_fixed_point(&d, regulator)).1;
        for p in [2u32, 3, 5, 101, 10_007] {
            let mut certificate = true_one.clone();
            let regulator = &mut certificate.regulator.as_mut().unwrap().0;
            let before = steps(regulator) * p;
            *regulator *= p;
            let after = steps(regulator);
            for logarithm in &mut certificate.logarithms {
                let position = &mut logarithm.exponents.last_mut().unwrap().0;
                *position = position.clone() * &after / &before;
            }
            assert!(refusal(&d, &certificate).ends_with(&format!("not saturated at {p}")), "{d}");
        }
        let mut trivial = true_one.clone();
        trivial.regulator =
            Some(Long((Float::with_val(ROUGH, 0.5) << offset_bits(&d)).to_integer().unwrap()));
        assert!(refusal(&d, &trivial).contains("trivial"));
    }
}
