use super::square::*;
use super::*;
use crate::arith::montgomery::Montgomery128;
use crate::arith::primes::is_prime;
use crate::arith::{Modulus, Residues};
use fastrand::Rng;

/// Runs a test on one thread with each path that the processor has.
pub fn on_each_path(test: impl Fn() + Sync) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for path in Path::available() {
        pool.install(|| path.force(&test));
    }
}

struct Formula([Words; 4]);

impl Kernel for Formula {
    type Output = Words;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> Words {
        let [n, a, b, e] = self.0;
        let ring = Lanes::<B, K>::new(backend, &n);
        let a = ring.load(&a);
        let b = ring.load(&b);
        ring.integers(
            ring.add(ring.pow(ring.mul(ring.add(a, b), ring.sub(a, b)), &e), ring.pow_all(a, 5)),
        )
    }
}

#[test]
fn every_backend_is_exact_up_to_its_limit() {
    on_each_path(|| {
        let mut random = Rng::with_seed(3);
        for limit in [8, 1 << 26, 1 << 32, 1 << 49, VECTOR_LIMIT, PORTABLE_LIMIT].repeat(200) {
            let n: Words = std::array::from_fn(|i| {
                if i < 8 { limit - 1 - 2 * (i as u64 % 3) } else { random.u64(2..limit) | 1 }
            });
            let mut operand = || {
                n.map(|n| {
                    [0, 1, n - 1, n / 2, random.u64(..n), VECTOR_LIMIT - 1][random.usize(..6)]
                })
            };
            let a = operand();
            let b = operand();
            let e = operand();
            let expected: Words = std::array::from_fn(|i| {
                let ring = Modulus::new(n[i]);
                let a = ring.reduce(a[i]);
                let b = ring.reduce(b[i]);
                ring.add(
                    ring.pow(ring.mul(ring.add(a, b), ring.sub(a, b)), e[i]),
                    ring.pow(a, 5u32),
                )
            });
            assert_eq!(run(limit - 1, Formula([n, a, b, e])), expected);
        }
    });
}

struct Root(Words, u64);

impl Kernel for Root {
    type Output = Words;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> Words {
        let ring = Lanes::<B, K>::new(backend, &self.0);
        ring.integers(ring.root_of_unity(self.1))
    }
}

#[test]
fn roots_of_unity_have_their_order_in_every_lane() {
    on_each_path(|| {
        for order in (1..70).chain([1 << 20, 2 * 3 * 5 * 7 * 11 * 13, 10006 << 13]) {
            for start in [3, VECTOR_LIMIT / 2, PORTABLE_LIMIT / 2] {
                let numbers = (start / order..).map(|k| k * order + 1);
                let primes: Vec<u64> =
                    numbers.filter(|&n| n > 2 && is_prime(n)).take(LANES).collect();
                for (&p, root) in
                    primes.iter().zip(run(primes[LANES - 1], Root(spread(&primes, |&p| p), order)))
                {
                    let field = Modulus::new(p);
                    assert_eq!(
                        (field.pow(root, order), field.order(root, order)),
                        (1, order),
                        "modulo {p}"
                    );
                }
            }
        }
    });
}

/// Whether (high·2⁴⁴ + low)·x is ±1 modulo p².
struct Signs([Words; 4]);

impl Signs {
    #[inline(always)]
    fn mask<B, R: SquareRing<B>>(&self, backend: B) -> u32 {
        let [p, high, low, x] = &self.0;
        let ring = R::modulo_square(backend, p);
        let load = |x: &Words| ring.mul(ring.integer(x), ring.r_squared());
        let sum = ring.plus(ring.mul(load(high), load(&[1 << 44; LANES])), load(low));
        let top = p.map(|p| p - 1);
        let minus_one = ring.mul(ring.digits(p, &top, &top), ring.r_squared());
        ring.is_sign(ring.pow(ring.mul(ring.mul(sum, load(x)), minus_one), &p.map(|p| p - 2)))
    }
}

impl Kernel for Signs {
    type Output = u32;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> u32 {
        let two = self.mask::<B, TwoDigits<B, K, false>>(backend);
        if self.0[0].iter().all(|&p| p < square::SHORT_DIGIT_LIMIT) {
            assert_eq!(self.mask::<B, TwoDigits<B, K, true>>(backend), two);
        }
        if self.0[0].iter().all(|&p| p < ONE_DIGIT_LIMIT) {
            assert_eq!(self.mask::<B, Lanes<B, K>>(backend), two);
        }
        two
    }
}

#[test]
fn squares_of_primes_at_the_edges() {
    on_each_path(|| {
        let mut random = Rng::with_seed(4);
        for limit in
            [4, 100, ONE_DIGIT_LIMIT, square::SHORT_DIGIT_LIMIT, 1 << 28, 1 << 32, TWO_DIGIT_LIMIT]
                .repeat(50)
        {
            let p = (3..limit).rev().find(|&p| is_prime(p)).unwrap();
            let ring = Montgomery128::new(u128::from(p).pow(2));
            let square = u128::from(p).pow(2);
            let x: Words =
                std::array::from_fn(|_| random.u64(..(1 << LOAD_BITS) / p) * p + random.u64(1..p));
            // The inverse of x times ±1 in the even lanes, and times 1 + p in the odd ones.
            let factor =
                |i: usize| [1, u128::from(p) + 1, square - 1, square - 1 - u128::from(p)][i % 4];
            let inverse =
                |i: usize| ring.pow(ring.element(x[i].into()), square - u128::from(p) - 1);
            let y: [u128; LANES] = std::array::from_fn(|i| {
                ring.integer(ring.mul(inverse(i), ring.element(factor(i))))
            });
            let digits = [y.map(|y| (y >> 44) as u64), y.map(|y| y as u64 % (1 << 44))];
            assert_eq!(
                run(0, Signs([[p; LANES], digits[0], digits[1], x])),
                0x5555_5555,
                "p = {p}"
            );
        }
    });
}
