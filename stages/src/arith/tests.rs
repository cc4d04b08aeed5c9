use super::factor::{Primality, factor};
use super::montgomery::{Montgomery64, Montgomery128};
use super::poly::Polynomials;
use super::primes::*;
use super::*;
use fastrand::Rng;
use rug::Integer;

fn agrees_with_big_integers<R: Residues>(ring: R, random: &mut Rng) {
    let n = ring.size();
    for (a, b) in [(0, 0), (n - 1, n - 1), (1, n - 1), (random.u128(..n), random.u128(..n))] {
        let expect = |x: Integer| ring.element(x.modulo(&n.into()).to_u128().unwrap());
        let x = ring.element(a);
        let y = ring.element(b);
        assert_eq!(ring.mul(x, y), expect(Integer::from(a) * b), "{a} * {b} mod {n}");
        let mut sum = [x; 9];
        ring.accumulate(&mut sum, y, &[x; 9]);
        assert_eq!(sum, [expect(Integer::from(a) * b + a); 9]);
        assert_eq!(ring.pow(x, b), expect(Integer::from(a).pow_mod(&b.into(), &n.into()).unwrap()));
        assert_eq!(ring.add(x, y), expect(Integer::from(a) + b));
        assert_eq!(ring.sub(x, y), expect(Integer::from(a) - b));
    }
}

#[test]
fn residues_of_every_size() {
    let mut random = Rng::with_seed(1);
    for bits in 2..=127 {
        for n in [(1u128 << bits) - 1, random.u128(2..1 << bits) | 1] {
            agrees_with_big_integers(Montgomery128::new(n), &mut random);
            if bits < 64 {
                agrees_with_big_integers(Montgomery64::new(n as u64), &mut random);
                agrees_with_big_integers(Modulus::new(n as u64), &mut random);
                agrees_with_big_integers(Modulus::new(n as u64 - 1), &mut random);
            }
        }
    }
}

#[test]
fn sieve_agrees_with_the_primality_test() {
    let windows = (0..30).flat_map(|a| (a..150).map(move |b| a..b));
    for window in
        windows.chain([999_000..1_001_000, 1 << 40..(1 << 40) + 100_000, 1 << 43..(1 << 43) + 500])
    {
        let sieved: Vec<u64> = primes_in(window.clone()).iter().map(|p| p.get()).collect();
        assert_eq!(sieved, window.filter(|&n| is_prime(n)).collect::<Vec<_>>());
    }
    assert_eq!(primes_in(0..1_000_000).len(), 78498);
}

/// 5 is the least primitive root of 40487, but does not generate modulo its square.
#[test]
fn conrey_generator_at_40487() {
    assert_eq!((primitive_root(40487), stable_primitive_root(40487)), (5, 10));
}

#[test]
fn division_by_sparse_and_dense_polynomials() {
    let mut random = Rng::with_seed(3);
    for (round, p) in (0..600).zip([2, 3, 283, 1 << 31 | 11].into_iter().cycle()) {
        let ring = Polynomials(Modulus::new(p));
        let mut draw = |length: usize, gaps: u32| -> Vec<u64> {
            (0..random.usize(..length))
                .map(|_| if random.u32(..gaps) == 0 { random.u64(..p) } else { 0 })
                .collect()
        };
        let a = ring.trim(draw(90, 1));
        let b = [draw(40, 1 + round % 7), vec![p - 1]].concat();
        let (quotient, remainder) = ring.div_rem(a.clone(), &b);
        assert!(remainder.len() < b.len() && remainder == ring.rem(a.clone(), &b));
        assert_eq!(ring.add_scaled(ring.mul(&quotient, &b), 1, &remainder), a);
    }
}

#[test]
fn cyclotomic_polynomials_factor_completely() {
    for (n, p) in (1..70).flat_map(|n| [2, 3, 7, 29].map(|p| (n, p))).filter(|(n, p)| n % p != 0) {
        let ring = Polynomials(Modulus::new(p));
        let factors = |d: u64| {
            ring.factors(ring.cyclotomic(d), Modulus::new(d).order(p % d, totient(d)) as usize)
        };
        let product =
            divisors(n).into_iter().flat_map(factors).fold(vec![1], |a, b| ring.mul(&a, &b));
        assert_eq!(product, [vec![p - 1], vec![0; n as usize - 1], vec![1]].concat());
    }
}

#[test]
fn generators_have_the_norm_and_lie_in_the_ideal() {
    for d in FundamentalDiscriminant::with_sizes(3..700) {
        let forms = Form::all_reduced(d);
        for form in &forms {
            let (t, y) = form.generator_of_power(forms.len() as u64);
            let norm = (t.clone().square() + y.clone().square() * d.size()) / 4;
            assert_eq!(norm, rug::ops::Pow::pow(Integer::from(form.a), forms.len() as u32));
            assert!((t - y * form.b).is_divisible(&(2 * form.a).into()));
        }
    }
}

#[test]
fn errors_say_what_was_meant() {
    assert!(
        FundamentalDiscriminant::new(-5)
            .unwrap_err()
            .to_string()
            .contains("Q(√−5) has discriminant −20")
    );
    assert!(FundamentalDiscriminant::new(-12).unwrap_err().to_string().ends_with("−3"));
    assert!(FundamentalDiscriminant::new(i64::MIN).is_err());
    assert!(Prime::new(91).unwrap_err().to_string().contains("7·13"));
    assert_eq!(FundamentalDiscriminant::with_sizes(0..1000).count(), 305);
}

#[test]
fn factoring_marks_what_it_could_not_do() {
    let next = |bits: u32| (Integer::from(3) << bits).next_prime();
    let easy = factor(&(next(30) * next(30) * next(70) * 12), 1, 1 << 20);
    assert_eq!(easy[&next(30)], (2, Primality::Prime));
    assert_eq!(easy[&next(70)], (1, Primality::Prime));
    let hard = next(100) * next(110);
    assert_eq!(factor(&hard, 1, 1000)[&hard], (1, Primality::Composite));
    assert_eq!(factor(&next(600), 1, 1000)[&next(600)], (1, Primality::ProbablePrime));
}

#[test]
fn ideals_parse_or_fail() {
    let parsed = expression::parse_ideal("(2T - 4(zeta + 1), (T+z)^2)").unwrap();
    assert_eq!(parsed[0], [((1, 0), 2), ((0, 1), -4), ((0, 0), -4)].into());
    assert_eq!(parsed[1], [((2, 0), 1), ((1, 1), 2), ((0, 2), 1)].into());
    for bad in ["", "()", "(T", "(T,)", "(x)", "(9^99)", "(T^)", "((T)"] {
        assert!(expression::parse_ideal(bad).is_err(), "{bad}");
    }
}

#[test]
fn roots_of_unity_have_their_order() {
    for p in primes_in(2..3000).iter().map(|p| p.get()) {
        let field = Modulus::new(p);
        for n in divisors(p - 1) {
            assert_eq!(field.order(field.root_of_unity(n, &prime_divisors(n)), p - 1), n);
        }
    }
}

#[test]
fn primes_in_a_progression_agree_with_a_filter() {
    let mut random = Rng::with_seed(22);
    for _ in 0..300 {
        let step = random.u64(1..40);
        let window = random.u64(..60)..random.u64(..400);
        let direct: Vec<u64> =
            window.clone().filter(|&r| primes::is_prime(r) && (r - 1) % step == 0).collect();
        assert_eq!(primes::one_modulo(step, window.clone()).collect::<Vec<u64>>(), direct);
        assert_eq!(primes::one_modulo(step, window).next_back(), direct.last().copied());
    }
}

#[test]
fn chinese_remainders_give_back_the_number() {
    let mut random = Rng::with_seed(23);
    let moduli = [1, 8, 9, 49, 1_000_003, 4_294_967_291];
    for _ in 0..300 {
        let word = random.u64(..8 * 9 * 49 * 1_000_003);
        let congruences = moduli[..5].iter().map(|&modulus| (modulus, word % modulus));
        assert_eq!(remainders::word_from_residues(congruences), word);
        let signed = rug::Integer::from(random.i64(-1 << 55..1 << 55));
        let residues = moduli[1..].iter().map(|&m| (m, vec![remainders::residue(&signed, m)]));
        assert_eq!(remainders::from_residues(residues), [signed]);
    }
}

#[test]
fn the_binary_jacobi_symbol_is_that_of_gmp() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..20_000 {
        let n = (random.u64(..) >> random.u32(..64)) | 1;
        let a = random.u64(..) >> random.u32(..64);
        let expected = rug::Integer::from(a).jacobi(&n.into());
        assert_eq!(super::modular::jacobi(a, n), expected, "({a}/{n})");
    }
}

#[test]
fn a_direct_summand_leaves_its_complement() {
    use groups::{complement, invariant_factors};
    let mut random = fastrand::Rng::with_seed(40);
    for _ in 0..500 {
        let [a, b] = [(); 2].map(|()| {
            let count = random.usize(..5);
            invariant_factors((0..count).map(|_| rug::Integer::from(random.u32(1..73))))
        });
        assert_eq!(complement(&invariant_factors([a.clone(), b.clone()].concat()), &b), Some(a));
    }
    assert_eq!(complement(&[4.into()], &[2.into()]), None);
}
