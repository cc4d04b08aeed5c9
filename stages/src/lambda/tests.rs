use super::*;
use crate::arith::primes::primes_in;
use crate::arith::{FundamentalDiscriminant, gcd};
use crate::l_values::bernoulli_norm;
use fastrand::Rng;
use rug::Integer;

fn prime(p: u64) -> Prime {
    Prime::new(p).unwrap()
}

fn cyclotomic(n: u64, p: u64) -> u64 {
    MinusPart::new(&AbelianField::cyclotomic(n).unwrap(), 1).unwrap().lambda(prime(p)).unwrap()
}

fn growth(d: i64, p: u64) -> quadratic::Growth {
    let d = FundamentalDiscriminant::new(d).unwrap();
    quadratic::growth(
        d,
        crate::class_numbers::class_number(d),
        prime(p),
        quadratic::lambda(d, prime(p)).unwrap(),
    )
    .unwrap()
}

fn random_character(random: &mut Rng, moduli: std::ops::Range<u64>) -> PrimitiveCharacter {
    let q = random.u64(moduli);
    std::iter::repeat_with(|| PrimitiveCharacter::from_conrey(q, random.u64(1..=q)))
        .find_map(Result::ok)
        .unwrap()
}

#[test]
fn known_cyclotomic_values() {
    let musty =
        [(6, 13, 2), (12, 13, 3), (21, 13, 4), (14, 3, 0), (35, 3, 6), (91, 3, 18), (83, 41, 82)];
    let beyond =
        [(148, 3, 24), (152, 3, 42), (157, 157, 2), (39, 13, 2), (22220, 41, 217), (10220, 13, 45)];
    for (n, p, lambda) in musty.into_iter().chain(beyond) {
        assert_eq!(cyclotomic(n, p), lambda, "conductor {n}, p = {p}");
    }
}

/// The reference sums wild characters directly, so where p divides the degree this is a test of
/// Kida's formula.
#[test]
fn fields_agree_with_the_reference() {
    let primes = primes_in(2..32);
    let family = Family::new(&primes);
    for n in 3..=66 {
        let field = AbelianField::cyclotomic(n).unwrap();
        let prepared = MinusPart::new(&field, 100).unwrap();
        let shared = family.lambdas(&field).unwrap();
        assert_eq!(shared[0], cyclotomic(n, 2));
        for (&p, &shared) in primes.iter().zip(&shared).skip(1) {
            let expected = reference::lambda_minus(&field, p.get());
            assert_eq!(shared, expected, "{n} at {p}");
            assert_eq!(
                (prepared.lambda(p).unwrap(), cyclotomic(n, p.get())),
                (expected, expected),
                "{n} at {p}"
            );
        }
    }
}

/// Kida's formula for K·L over K, with L cyclic of degree p and prime conductor q.
#[test]
fn kida_formula() {
    for (p, q) in
        [(3, 7), (3, 19), (3, 109), (3, 163), (5, 11), (5, 101), (5, 251), (7, 29), (7, 197)]
    {
        let label = Modulus::new(q).root_of_unity(p, &[p]);
        for d in FundamentalDiscriminant::with_sizes(3..60).filter(|d| d.size() != q) {
            let field = AbelianField::generated_by(&[
                PrimitiveCharacter::quadratic(d),
                PrimitiveCharacter::from_conrey(q, label).unwrap(),
            ])
            .unwrap();
            let delta = i64::from(p == 3 && d.get() == -3);
            let ramified = if d.kronecker(q) == 1 { (p - 1) * p_part(q - 1, p) / p } else { 0 };
            let expected = p as i64 * (quadratic::lambda(d, prime(p)).unwrap() as i64 - delta)
                + delta
                + ramified as i64;
            assert_eq!(reference::lambda_minus(&field, p) as i64, expected, "{d}, {p}, {q}");
            assert_eq!(
                MinusPart::new(&field, 1).unwrap().lambda(prime(p)).unwrap() as i64,
                expected
            );
        }
    }
}

#[test]
fn twisted_characters_agree_with_the_reference_at_every_prime() {
    let mut random = Rng::with_seed(6);
    let mut positive = 0;
    for _ in 0..3000 {
        let p = [3, 5, 7, 11, 13, 37][random.usize(..6)];
        let character = random_character(&mut random, 1..250).first_kind(p);
        let twist = 2 * random.u64(..p / 2) + u64::from(!character.is_odd());
        let spectrum = Tower::new(prime(p)).unwrap().spectrum(&character, twist, None).unwrap();
        for prime in spectrum.primes() {
            let lambda = (!spectrum.is_excluded(&prime)).then(|| spectrum.at(&prime));
            assert_eq!(
                lambda,
                reference::character_lambda(&character, twist, p, &prime),
                "{character}, {twist}, {p}"
            );
        }
        assert_eq!(
            spectrum.choices().iter().map(|c| c.lambda * c.characters).sum::<u64>(),
            spectrum.total()
        );
        if spectrum.total() > 0 {
            positive += 1;
        }
    }
    assert!(positive > 200);
}

/// 491 has three irregular indices, and its characters are long enough for the transform.
#[test]
fn irregular_primes() {
    for (p, indices) in
        [(3, ""), (37, "32"), (157, "62 110"), (491, "292 336 338"), (691, "12 200")]
    {
        let row = IrregularPrime::new(prime(p)).unwrap();
        assert_eq!(
            (&row.indices[..], row.lambda_minus, cyclotomic(p, p)),
            (indices, row.index, row.index)
        );
    }
}

#[test]
fn twists_that_share_a_walk_get_the_weights_of_their_own_walks() {
    let mut random = Rng::with_seed(5);
    for (modulus, label) in [(1, 1), (5, 2), (101, 2)] {
        let character = PrimitiveCharacter::from_conrey(modulus, label).unwrap();
        for p in [7, 37, 409, 10_007] {
            let twists: Vec<u64> = (0..3).map(|_| random.u64(1..p - 1)).collect();
            let shared = moments::first_weights(&Integrand::new(&character, p, 0), &twists);
            for (&twist, weights) in twists.iter().zip(shared) {
                let integrand = Integrand::new(&character, p, twist);
                assert_eq!(weights, [0, 1].map(|m| moments::weights(&integrand, m)), "{p}");
            }
        }
    }
}

#[test]
fn known_quadratic_values() {
    for (d, lambda, nu, first) in [
        (-87, 1, 1, &[1][..]),
        (-239, 6, -2, &[1]),
        (-1501391, 14, -16, &[2, 5]),
        (-4 * 956238, 14, -19, &[]),
    ] {
        let growth = growth(d, 3);
        assert_eq!(
            (growth.lambda, growth.nu, &growth.exponents[..first.len()]),
            (lambda, nu, first),
            "{d}"
        );
    }
    // PARI/GP 2.17 gives ν = 2 here, but its own certified class number of the first layer has 3⁷.
    assert_eq!((growth(-21732, 3).nu, growth(-21732, 3).exponents), (3, vec![2, 7]));
    assert_eq!(growth(-11111, 2).lambda, 5);
    assert_eq!(growth(-7, 19531).lambda, 2);
}

/// One layer past the last that is computed, h⁻ from the norms must be on the line λn + ν. For p =
/// 2 this tests the formula of Ferrero and Kida too.
#[test]
fn growth_agrees_with_class_numbers_of_the_layers() {
    for (d, p) in FundamentalDiscriminant::with_sizes(3..250).flat_map(|d| [(d, 2), (d, 3), (d, 5)])
    {
        let growth = growth(d.get(), p);
        for n in 1..=growth.exponents.len() as u32 {
            let modulus = p.pow(n) * if p == 2 { 4 } else { p };
            let layer =
                PrimitiveCharacter::from_conrey(modulus, if p == 2 { 5 } else { 1 + p }).unwrap();
            let field =
                AbelianField::generated_by(&[PrimitiveCharacter::quadratic(d), layer]).unwrap();
            let (_, h) = crate::class_numbers::h_minus(&field).unwrap().candidates().remove(0);
            let expected = growth
                .exponents
                .get(n as usize)
                .map_or(growth.lambda as i64 * i64::from(n) + growth.nu, |&e| e as i64);
            assert_eq!(
                i64::from(h.remove_factor(&p.into()).1),
                expected,
                "{d}, p = {p}, layer {n}"
            );
        }
    }
}

/// The polynomial divides the power series, so |P(0)| = |(1 − χ(p))·B₁,χ|.
#[test]
fn constant_terms_match_bernoulli_numbers() {
    let mut random = Rng::with_seed(7);
    let mut tested = 0;
    while tested < 150 {
        let character = random_character(&mut random, 3..200);
        let p = [3, 5, 7, 13][random.usize(..4)];
        if !character.is_odd()
            || gcd(character.conductor() * character.order(), p) > 1
            || character.order() > 12
        {
            continue;
        }
        let polynomials = polynomial::iwasawa_polynomials(&character, 0, prime(p), 6).unwrap();
        let valuation = |c: &[Integer]| {
            c.iter()
                .filter(|x| **x != 0)
                .map(|x| x.clone().remove_factor(&p.into()).1)
                .min()
                .unwrap_or(6)
        };
        let total: u32 = polynomials.iter().map(|f| valuation(&f.coefficients[0])).sum();
        let expected =
            bernoulli_norm(&character).unwrap().numer().clone().remove_factor(&p.into()).1
                * polynomials.len() as u32
                / totient(character.order()) as u32;
        assert_eq!(
            total,
            if character.is_one_at(p) { 6 * polynomials.len() as u32 } else { expected },
            "{character} at {p}"
        );
        if total > 0 {
            tested += 1;
        }
    }
}

/// The Stickelberger element of level n is the power series modulo (1 + T)^(pⁿ) − 1, so at a root
/// of the polynomial it is small. This pins the variable too: the class of (1 + p)ᵏ goes to (1 +
/// T)^(−k).
#[test]
fn polynomials_divide_stickelberger_elements() {
    use crate::arith::padic::{Local, LocalRing};
    let cases = [
        ("239.238", 0, 3),
        ("3.2", 0, 13),
        ("1.1", 31, 37),
        ("91.5", 0, 3),
        ("19.2", 0, 3),
        ("35.4", 1, 5),
        ("21.2", 0, 3),
        ("57.2", 1, 3),
    ];
    for (label, twist, p) in cases {
        let character: PrimitiveCharacter = label.parse().unwrap();
        let twist =
            if character.is_odd() == (twist % 2 == 0) { twist } else { twist + 1 } % (p - 1);
        let spectrum = Tower::new(prime(p)).unwrap().spectrum(&character, twist, None).unwrap();
        let (level, precision) = if p == 3 { (7, 3) } else { (2, 2) };
        let polynomials =
            polynomial::iwasawa_polynomials(&character, twist, prime(p), precision).unwrap();
        for (at, polynomial) in
            spectrum.primes().iter().zip(polynomials).filter(|(_, f)| f.lambda() > 0)
        {
            let ring = LocalRing::new(p, precision, character.order(), at);
            let modulus = Modulus::new(p.pow(level + 1));
            let integrand = Integrand::new(&character, p, twist);
            let mut remainder: Vec<Local> = vec![ring.integer(0); polynomial.lambda() as usize];
            for principal in modulus.powers(1 + p).take(p.pow(level) as usize) {
                let top = remainder[remainder.len() - 1].clone();
                for i in (0..remainder.len()).rev() {
                    let below = if i > 0 { remainder[i - 1].clone() } else { ring.integer(0) };
                    remainder[i] = ring.sub(
                        &ring.add(&remainder[i], &below),
                        &ring.mul(&top, &polynomial.coefficients[i]),
                    );
                }
                let mut sum = vec![Integer::new(); 2 * integrand.order];
                for (w, j) in (1..p).flat_map(|a| {
                    (0..integrand.period).map(move |j| (modulus.pow(a, p.pow(level)), j))
                }) {
                    let i = modulus.mul(w, principal);
                    let (e, factor) = integrand.psi((i + j * modulus.get()) % integrand.period);
                    sum[e + integrand.tau(i)] += Integer::from(modulus.pow(w, twist)) * j * factor;
                }
                remainder[0] = ring.add(&remainder[0], &ring.reduce(sum));
            }
            assert!(remainder.iter().flatten().all(Integer::is_zero), "{label}: {polynomial}");
        }
    }
}

/// Musty (2014), Examples 27 to 29. His F(T) is Σ B(i)·(1 + T)^(−L(i)) at level 1, without the
/// factor −1/f.
#[test]
fn musty_examples() {
    let series = |label: &str, p: u64| -> Vec<Vec<i128>> {
        let integrand = Integrand::new(&label.parse().unwrap(), p, 0);
        let element = stickelberger::element(&integrand, 1).unwrap();
        let n = integrand.order;
        let binomial = |k: u64, m: u64| Integer::from(k).binomial(m as u32).to_i128().unwrap();
        let coefficient = |m, e| {
            (0..p)
                .map(|k| {
                    binomial((p - k) % p, m)
                        * (element[k as usize * n + e] - element[k as usize * n + e + n / 2])
                })
                .sum()
        };
        (0..p).map(|m| (0..n / 2).map(|e| coefficient(m, e)).collect()).collect()
    };
    let first = [0, -156, -906, -2892, -6246, -9570, -10590, -8496, -4896, -1974, -528, -84, -6];
    assert_eq!(series("3.2", 13).concat(), first);
    let second = [
        [0, 0],
        [70, -70],
        [410, -230],
        [1240, -240],
        [2310, 70],
        [2810, 430],
        [2300, 480],
        [1270, 270],
        [460, 80],
        [100, 10],
        [10, 0],
    ];
    assert_eq!(series("5.2", 11), second);
    // He prints F₂ equal to F₁; it is the complex conjugate.
    assert_eq!(series("5.3", 11), second.map(|[re, im]| [re, -im]));
    let third = series("7.6", 37).concat();
    assert_eq!([third[0], third[1], third[2], third[36]], [0, -8554, -158382, -28]);
    let sextic: Vec<[i128; 2]> =
        series("7.3", 37).iter().map(|c| [c[0] - c[2], c[1] + c[2]]).collect();
    assert_eq!(
        [sextic[0], sextic[1], sextic[2], sextic[36]],
        [[-8, -2], [-1880, 1910], [-39046, 37436], [24, -50]]
    );
    assert_eq!([cyclotomic(3, 13), cyclotomic(5, 11), cyclotomic(7, 37)], [2, 2, 1]);
}

/// Every character of a prime conductor is primitive, so there the calculation is the right one.
#[test]
fn the_imprimitive_calculation_departs_only_at_composite_conductors() {
    for p in primes_in(3..40) {
        let mut calculation = imprimitive::Imprimitive::new(p);
        for l in primes_in(3..60).into_iter().filter(|&l| l != p) {
            assert_eq!(
                calculation.total(l.get()).unwrap(),
                Some(cyclotomic(l.get(), p.get())),
                "{l}, {p}"
            );
        }
    }
    assert_eq!(
        (imprimitive::Imprimitive::new(prime(13)).total(21).unwrap(), cyclotomic(21, 13)),
        (Some(2), 4)
    );
}
