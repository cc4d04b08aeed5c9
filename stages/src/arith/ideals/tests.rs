use super::*;
use crate::arith::{Form, FundamentalDiscriminant};

#[test]
fn imaginary_products_are_those_of_the_forms() {
    let mut random = fastrand::Rng::with_seed(1);
    for d in FundamentalDiscriminant::with_sizes(5..3_000) {
        let ring = QuadraticRing::new(&d.get().into());
        let forms = Form::all_reduced(d);
        let ideal = |form: Form| Ideal { a: form.a.into(), b: form.b.into() };
        for _ in 0..5 {
            let [x, y] = [(); 2].map(|()| forms[random.usize(..forms.len())]);
            let [first, second] =
                [x, y].map(|form| Divisor { ideal: ideal(form), offset: Float::new(ROUGH) });
            assert_eq!(ring.times(&first, &second).ideal, ideal(x.times(y).1.reduce().0), "{d}");
        }
    }
}

/// The least unit (t + y√D)/2 above 1, by trying each y.
fn fundamental_unit(d: u64) -> Option<[u64; 2]> {
    let is_square = |n: u64| n.isqrt().pow(2) == n;
    let with_trace = |y: u64| {
        [d * y * y - 4, d * y * y + 4].into_iter().find(|&n| is_square(n)).map(|n| [n.isqrt(), y])
    };
    (1..100_000).find_map(with_trace)
}

#[test]
fn the_power_of_a_step_is_the_unit_at_that_distance() {
    let mut count = 0;
    for d in (5..1_500u64).filter(|&d| d % 4 == 1 && crate::arith::primes::is_squarefree(d)) {
        let Some([t, y]) = fundamental_unit(d) else { continue };
        let ring = QuadraticRing::new(&d.into());
        let regulator = ring.distance(&t.into(), &y.into(), 200);
        assert!(
            (regulator.to_f64() - ((t as f64 + y as f64 * (d as f64).sqrt()) / 2.0).ln()).abs()
                < 1e-9
        );
        let exponent = 1_000_003u32;
        let length = regulator * exponent;
        let (step, steps) = ring.step_of(&length);
        let power = ring.power(&step, &steps);
        assert!(power.divisor.ideal.is_one() && power.divisor.offset.abs() < 1e-30, "{d}");
        let distance = ring.distance_of_compact(&power.number);
        assert!(
            distance.contains(length.to_f64()) && distance.high < 1.000_001 * distance.low,
            "{d}"
        );
        for q in crate::arith::primes::one_modulo(2, 1 << 20..(1 << 20) + 200) {
            let Some(root) = prime_root(&d.into(), q) else { continue };
            let field = Modulus::new(q);
            let unit = field.mul(field.reduce(t + y * root), field.inv(2));
            let expected = field.pow(unit, exponent);
            let found = power.number.residue(field, root % q).unwrap();
            assert!(found == expected || found == field.neg(expected), "{d} {q}");
            count += 1;
        }
    }
    assert!(count > 1_000, "{count}");
}

#[test]
fn the_number_of_a_power_has_the_norm_that_its_ideals_ask_for() {
    let mut random = fastrand::Rng::with_seed(2);
    for sign in [1, -1] {
        let mut p = Integer::from(random.u128(..)).square().next_prime();
        while p.mod_u(4) != if sign > 0 { 1 } else { 3 } {
            p.next_prime_mut();
        }
        let d = p * sign;
        let ring = QuadraticRing::new(&d);
        let split =
            |window| crate::arith::primes::one_modulo(1, window).filter(|&q| kronecker(&d, q) > 0);
        for p in split(2..100) {
            let exponent = random.u64(..);
            let power = ring.power(&ring.prime(p, 300).unwrap(), &exponent.into());
            let q = split(1 << 40..1 << 41).next().unwrap();
            let field = Modulus::new(q);
            let root = prime_root(&d, q).unwrap() % q;
            let [x, y] =
                [root, field.neg(root)].map(|root| power.number.residue(field, root).unwrap());
            let norm = field.mul(field.mul(x, y), residue(&power.divisor.ideal.a, q));
            assert!([norm, field.neg(norm)].contains(&field.pow(p, exponent)), "{d} {p}");
        }
    }
}
