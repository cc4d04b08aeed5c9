use super::*;
use crate::arith::expression::{parse_ideal, split};
use crate::arith::lanes::tests::on_each_path;
use crate::arith::padic::LocalRing;
use crate::arith::poly::Polynomials;
use crate::arith::primes::{is_prime, primes_in, totient};
use certificate::Certificate;
use ideal::Algebra;
use prover::prove;
use rug::Float;

fn field(l: u64) -> RealField {
    RealField::new(Prime::new(l).unwrap()).unwrap()
}

fn only_space(l: u64, order: u64) -> Eigenspace {
    field(l).eigenspaces(order + 1).unwrap().into_iter().find(|space| space.order == order).unwrap()
}

#[test]
fn step_one_agrees_with_the_reference() {
    for l in primes_in(3..700).iter().map(|l| l.get()).chain([829, 953, 1231]) {
        let found = survivors::of_orders(&field(l), 0..220).unwrap();
        for p in [2, 3, 5, 7, 11, 13, 47, 71, 211] {
            let ring = Polynomials(Modulus::new(p));
            let product = found
                .iter()
                .filter(|s| s.p == p)
                .fold(vec![1], |product, s| ring.mul(&product, &s.factor));
            assert_eq!(
                product,
                reference::surviving_factors(l, p, patience(p) as usize),
                "l = {l}, p = {p}"
            );
        }
    }
}

#[test]
fn every_path_gives_the_main_table() {
    on_each_path(|| {
        for (l, h) in [
            (3, 1),
            (5, 1),
            (167, 1),
            (641, 495),
            (7411, 131),
            (7841, 26944),
            (8017, 130473),
            (9829, 5),
        ] {
            assert_eq!(total_order(&field(l).eigenspaces(1000).unwrap()), h, "l = {l}");
        }
    });
}

#[test]
fn duals_and_cohomology() {
    assert!(
        only_space(2089, 3).self_dual
            && !only_space(7873, 3).self_dual
            && !only_space(8761, 3).self_dual
    );
    // Schoof says that B_φ is not cyclic for l = 4297, but his annihilator (4, T + 2ζ) is generated
    // by T + 2ζ alone.
    let algebra = Algebra::cyclic(LocalRing::new(2, 3, 3, &[1, 1, 1]), 2);
    let generator = algebra.evaluate(&parse_ideal("(T + 2zeta)").unwrap()[0], &algebra.omega(1), 1);
    assert!(
        algebra.ideal([generator]).contains(algebra.integer(4)) && only_space(4297, 4).self_dual
    );
    // Z/9 with the group of order 3 acting trivially has Ĥ⁰ = Z/3; with T = 3 the norm is 21, and
    // both groups vanish.
    assert_eq!(only_space(1129, 3).cohomology, "3: 3 / 3");
    assert_eq!(only_space(5281, 3).cohomology, "3: 1 / 1");
    // W/4 with a trivial action of a group of order 8.
    assert_eq!(only_space(1777, 4).cohomology, "2: 2 2 / 2 2; 4: 4 4 / 4 4; 8: 4 4 / 4 4");
    assert!(ideal::matches(&only_space(5281, 3), "(T + 3, 9)").unwrap());
    assert!(!ideal::matches(&only_space(5281, 3), "(T, 9)").unwrap());
}

/// The example of Schoof (2003), section 3. He writes f_r with X where we have 1/X, which is a
/// change of 1 + T and ζ.
#[test]
fn worked_example_ideals() {
    let simple = Simple { p: 2, degree: 3, factor: vec![1, 1, 1] };
    let printed =
        ["(T^2)", "(T^2, 2T)", "(T^2 + 2T, 2T + 4(zeta + 1))", "(T^2 + 2T, 2T + 4(zeta + 1), 8)"];
    for (m, printed) in (1..).zip(printed) {
        let algebra = Algebra::cyclic(LocalRing::new(2, m, 3, &simple.factor), 4);
        let ours = ideal::canonical(
            &algebra,
            &structure::stable_ideal(&field(4297), &simple, &algebra).unwrap().0,
        );
        let theirs = |u, frobenius| {
            ideal::canonical(
                &algebra,
                &algebra.ideal(
                    parse_ideal(printed)
                        .unwrap()
                        .iter()
                        .map(|g| algebra.evaluate(g, &algebra.omega(u), frobenius)),
                ),
            )
        };
        assert!(
            [theirs(1, 1), theirs(1, 2), theirs(3, 1), theirs(3, 2)].contains(&ours),
            "M = 2^{m}: {ours}"
        );
    }
}

/// The polynomial of an M-th root of ±η^x, from its coordinates, up to the sign of the root.
fn root_polynomials(l: u64, x: &[i64], power: u64) -> [String; 2] {
    let coordinates = prover::root(&field(l), x, power).unwrap();
    let degree = x.len();
    let period = |k: usize| {
        (1..)
            .zip(&field(l).index)
            .filter(|(_, i)| **i as usize % degree == k % degree)
            .fold(Float::new(600), |sum, (a, _)| sum + Float::with_val(600, a).cos_u(l as u32) * 2)
    };
    let periods: Vec<Float> = (0..degree).map(period).collect();
    [1, -1].map(|sign| {
        let mut product = vec![Float::with_val(600, 1)];
        for j in 0..degree {
            let root =
                coordinates.iter().enumerate().fold(Float::new(600), |sum, (k, c)| {
                    sum + periods[(j + k) % degree].clone() * c
                }) * sign;
            product.push(Float::new(600));
            for i in (1..product.len()).rev() {
                product[i] = product[i].clone() - product[i - 1].clone() * &root;
            }
        }
        crate::arith::expression::join(product.iter().map(|c| c.to_integer().unwrap()))
    })
}

#[test]
fn worked_example_polynomials() {
    // ε = η^(X² − 1). The primitive root is not stated, and the unit depends on it through σ^k − 1.
    let ring = Polynomials(Modulus::new(1 << 40));
    let occurs = |g: &[i64], power: u64, printed: &str| {
        [1, 5].iter().any(|&k| {
            let substitute = |a: &[i64]| {
                (0..6)
                    .map(|i| ring.0.signed(a.get(i * k % 6).map_or(0, |&c| c.into())))
                    .collect::<Vec<_>>()
            };
            let x = ring.fold(
                &ring.mul(&substitute(if power == 1 { &[1] } else { &[-1, 0, 1] }), &substitute(g)),
                6,
            );
            [1, -1].iter().any(|sign| {
                root_polynomials(
                    4297,
                    &x.iter().map(|&c| sign * ring.0.centred(c)).collect::<Vec<_>>(),
                    power,
                )
                .contains(&printed.to_string())
            })
        })
    };
    // The printed F is the polynomial of η, not of ε as the text says; G₁ and G₂ are as stated.
    assert!(occurs(
        &[1],
        1,
        "1 900176138747448 185766377755735633731676590 127973707497873453310375901520 \
         -2553521583555102412987 207337205736 -1"
    ));
    assert!(occurs(&[1], 2, "1 1142996 22804194 70290306 -2208643 17182 1"));
    assert!(occurs(&[-1, 0, 2, 1], 8, "1 17182 64470 51544 -17173 -6 1"));
}

#[test]
fn certificates_of_every_kind_pass_and_altered_ones_fail() {
    let alterations: [fn(&mut Certificate); 11] = [
        |c| {
            c.l = (c.l + 1..).find(|&l| is_prime(l) && (l - 1) % (2 * c.degree * c.p) == 0).unwrap()
        },
        |c| c.power *= c.p,
        |c| c.layers = format!("{}", split::<u32>(&c.layers).unwrap().iter().sum::<u32>() + 1),
        |c| c.ideal = c.ideal.replace(')', &format!("*{})", c.p)),
        |c| c.ideal = c.ideal.replacen(',', " + 1,", 1),
        |c| c.witnesses.clear(),
        |c| c.factor.insert_str(0, "1 "),
        |c| c.roots.push('1'),
        |c| c.exponents = c.exponents.replace(|c: char| c.is_ascii_digit(), "0"),
        |c| c.exponents = c.exponents.replacen('1', "2", 1).replacen('3', "1", 1),
        |c| c.roots.clear(),
    ];
    // Odd and even p, a higher layer, a large degree, two generators, and a residue field of degree
    // 4.
    for (l, order) in [
        (229, 3),
        (163, 4),
        (2089, 3),
        (829, 47),
        (4297, 4),
        (8761, 3),
        (3931, 16),
        (521, 27),
        (9337, 4),
    ] {
        let certificate = prove(&field(l), &only_space(l, order)).unwrap();
        for (i, alter) in alterations.iter().enumerate() {
            let mut altered = certificate.clone();
            alter(&mut altered);
            assert!(
                altered == certificate || verify::verify(&altered).is_err(),
                "l = {l}, alteration {i}"
            );
        }
    }
}

#[test]
fn a_false_belief_cannot_be_certified() {
    for l in [163, 229] {
        let mut space = field(l).eigenspaces(5).unwrap().remove(0);
        space.ideal = format!("(T, {})", space.p * space.p);
        space.layers = "2".into();
        assert!(prove(&field(l), &space).is_err());
    }
}

#[test]
fn factor_counts_agree_with_the_definition() {
    for order in heuristics::orders(130) {
        let p = crate::arith::primes::prime_divisors(order.q)[0];
        for n in 1..130 {
            let degrees =
                crate::arith::primes::divisors(n).into_iter().filter(|&d| d > 1 && d % p != 0);
            let exact = degrees.filter(|&d| {
                Modulus::new(d).order(p % d, totient(d)) == u64::from(order.q.ilog(p))
            });
            assert_eq!(
                order.factors(n),
                exact.map(totient).sum::<u64>() / u64::from(order.q.ilog(p))
            );
        }
    }
}

/// The promise of `patience`: the auxiliary primes are distinct, and each misses an absent factor
/// of order q with chance 1/q, also for p = 2, for p = l, and where p divides the degree.
#[test]
fn a_round_misses_an_absent_factor_as_rarely_as_promised() {
    for (l, p, degree) in [
        (13, 2, 3),
        (97, 2, 3),
        (41, 2, 5),
        (37, 3, 2),
        (109, 3, 2),
        (13, 13, 6),
        (101, 5, 2),
        (197, 7, 2),
    ] {
        let field = field(l);
        let ring = Polynomials(Modulus::new(p));
        let size = Modulus::new(degree).order(p % degree, crate::arith::primes::totient(degree));
        let factor = ring.one_factor(ring.cyclotomic(degree), size as usize);
        let primes: Vec<u64> = field.sieve(1).auxiliary_primes(p).take(2000).collect();
        let is_missed = |&&r: &&u64| {
            let sieve = field.sieve(degree);
            let logarithms = sieve.logarithms(r, p, p).unwrap();
            ring.rem(sieve.relation(&logarithms, 0, degree, ring.0), &factor).is_empty()
        };
        let missed = primes.iter().filter(is_missed).count() as f64;
        let expected = 2000.0 / p.pow(size as u32) as f64;
        assert!(
            primes.is_sorted_by(|a, b| a < b) && (missed - expected).abs() < 4.0 * expected.sqrt(),
            "{l}, {p}: {missed}"
        );
    }
}
