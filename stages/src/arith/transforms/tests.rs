use super::lanes::{Transform, reversed};
use super::{exponent, padded_length};
use crate::arith::lanes::tests::on_each_path;
use crate::arith::lanes::{Backend, Kernel, LANES, Lanes, Words, each_lane, run, spread};
use crate::arith::primes::{is_prime, one_modulo, prime_divisors};
use crate::arith::{Modulus, Residues, poly::Polynomials};

fn by_definition(field: Modulus, a: &[u64], root: u64) -> Vec<u64> {
    field.powers(root).take(a.len()).map(|x| Polynomials(field).eval(a, x)).collect()
}

#[test]
fn both_kernels_of_the_transform_agree_with_its_definition() {
    let mut random = fastrand::Rng::with_seed(2);
    for n in [1u64, 12, 60, 127, 607, 1214] {
        for start in [0, 1 << 40] {
            let r = one_modulo(n * padded_length(n), start..1 << 62).next().unwrap();
            let field = Modulus::new(r);
            let root = field.root_of_unity(n, &prime_divisors(n));
            let a: Vec<u64> = (0..n).map(|_| random.u64(..r)).collect();
            assert_eq!(field.fourier(a.clone(), root, &|_| true), by_definition(field, &a, root));
        }
    }
    for n in [1, 24, 25, 64, 100, 128, 129, 160, 161, 333, 1030] {
        let primes = || one_modulo(n, 3..1 << 32);
        for (p, step) in primes().take(2).chain(primes().rev().take(2)).zip([1, 2, 1, 3]) {
            let field = Modulus::new(p);
            let root = field.pow(field.root_of_unity(n, &prime_divisors(n)), step as u64);
            let a: Vec<u64> =
                (0..n).map(|_| if random.bool() { p - 1 } else { random.u64(..p) }).collect();
            assert_eq!(field.fourier(a.clone(), root, &|_| true), by_definition(field, &a, root));
        }
    }
}

#[test]
fn the_transform_on_lanes_agrees_with_its_definition() {
    struct Run<'a>(Words, usize, &'a [Words]);
    impl Kernel for Run<'_> {
        type Output = (Words, Vec<Words>);
        fn run<B: Backend, const K: usize>(self, backend: B) -> Self::Output {
            let Run(primes, radix, inputs) = self;
            let ring = Lanes::<B, K>::new(backend, &primes);
            let root = ring.root_of_unity(inputs.len() as u64);
            let mut values: Vec<_> = inputs.iter().map(|a| ring.load(a)).collect();
            let mut transform = Transform { ring: &ring, radix, twiddles: &mut Vec::new() };
            transform.prepare(root, inputs.len());
            transform.forward(&mut values);
            (ring.integers(root), values.into_iter().map(|value| ring.integers(value)).collect())
        }
    }
    on_each_path(|| {
        let mut random = fastrand::Rng::with_seed(3);
        for (radix, length) in [(2, 2), (2, 64), (3, 3), (3, 81), (7, 49)] {
            let primes: Vec<u64> =
                one_modulo(length as u64, 0..1 << 50).rev().take(LANES).collect();
            let primes = spread(&primes, |&r| r);
            let inputs: Vec<Words> =
                (0..length).map(|_| each_lane(|i| random.u64(..primes[i]))).collect();
            let (roots, outputs) = run(primes[0], Run(primes, radix, &inputs));
            for i in 0..LANES {
                let a: Vec<u64> = inputs.iter().map(|words| words[i]).collect();
                let found: Vec<u64> =
                    (0..length).map(|k| outputs[reversed(k, radix, length)][i]).collect();
                assert_eq!(found, by_definition(Modulus::new(primes[i]), &a, roots[i]));
            }
        }
    });
}

#[test]
fn the_transform_in_the_exponent_agrees_with_its_definition() {
    struct Run<'a>(Words, Words, &'a [Words], &'a [usize]);
    impl Kernel for Run<'_> {
        type Output = (Vec<Words>, Vec<Words>);
        fn run<B: Backend, const K: usize>(self, backend: B) -> Self::Output {
            let Run(p, r, inputs, radices) = self;
            let ring = Lanes::<B, K>::new(backend, &r);
            let roots = exponent::roots::<B, K>(backend, &p, inputs.len() as u64);
            let mut values = inputs.iter().map(|y| ring.load(y)).collect();
            exponent::transform(&ring, &mut values, &p, &roots, radices);
            (roots, values.into_iter().map(|value| ring.integers(value)).collect())
        }
    }
    on_each_path(|| {
        let mut random = fastrand::Rng::with_seed(4);
        let lists: [&[usize]; 8] =
            [&[2], &[3], &[4], &[2, 2, 2], &[3, 4], &[2, 7, 3], &[5, 6], &[13]];
        for (radices, start) in
            lists.into_iter().flat_map(|radices| [(radices, 3), (radices, 999_000_000)])
        {
            let delta = radices.iter().product::<usize>();
            let p: Vec<u64> =
                (start..).filter(|&p| p % delta as u64 == 1 && is_prime(p)).take(29).collect();
            let r: Vec<u64> =
                p.iter().flat_map(|p| one_modulo(2 * p, 40..1 << 50).next()).collect();
            let p = spread(&p, |&p| p);
            let r = spread(&r, |&r| r);
            let input = |_| each_lane(|i| Modulus::new(r[i]).pow(random.u64(1..r[i]), r[i] / p[i]));
            let inputs: Vec<Words> = (0..delta).map(input).collect();
            let (roots, outputs) = run(0, Run(p, r, &inputs, radices));
            for (i, k) in (0..LANES).flat_map(|i| (0..delta).map(move |k| (i, k))) {
                let small = Modulus::new(p[i]);
                let large = Modulus::new(r[i]);
                let w = roots[1][i];
                assert_eq!(
                    (small.order(w, p[i] - 1), roots[k][i]),
                    (delta as u64, small.pow(w, k as u64))
                );
                let terms =
                    inputs.iter().zip(small.powers(roots[k][i])).map(|(y, e)| large.pow(y[i], e));
                assert_eq!(
                    outputs[k][i],
                    terms.fold(1, |all, term| large.mul(all, term)),
                    "{radices:?}, p = {}",
                    p[i]
                );
            }
        }
    });
}
