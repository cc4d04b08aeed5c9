use super::*;
use crate::arith::lanes::tests::on_each_path;
use crate::arith::primes::primes_in;

fn field(d: i64) -> GoldField {
    GoldField::new(FundamentalDiscriminant::new(d).unwrap())
}

fn norms_are_right(d: FundamentalDiscriminant, form: Form, Points { p, t, y }: &Points) -> bool {
    let norms =
        t.iter().zip(y).map(|(&t, &y)| u64::from(t).pow(2) + d.size() * u64::from(y).pow(2));
    norms.eq(p.iter().map(|p| 4 * form.a as u64 * p))
}

fn primes(d: i64, window: Range<u64>) -> Vec<u64> {
    scan(&[field(d)], window, 0).unwrap().iter().map(|row| row.p).collect()
}

#[test]
fn the_scan_agrees_with_the_definition_and_the_l_function() {
    let fields: Vec<_> = FundamentalDiscriminant::with_sizes(3..500)
        .chain(FundamentalDiscriminant::with_sizes(99_990..100_010))
        .map(GoldField::new)
        .collect();
    let mut expected = Vec::new();
    for (field, p) in
        fields.iter().flat_map(|field| primes_in(3..400).into_iter().map(move |p| (field, p)))
    {
        let lambda = quadratic::lambda(field.d, p).unwrap();
        assert_eq!(field.lambda(p).unwrap(), lambda, "{} at {p}", field.d);
        if field.h % p.get() != 0 {
            assert_eq!(definition::exceeds_one(field.d, field.h, p.get()), lambda > 1);
            expected.extend(GoldRow::exact(field.d.get(), p.get(), lambda));
        }
    }
    on_each_path(|| assert_eq!(scan(&fields, 0..400, 400).unwrap(), expected));
}

/// Hits are rare, so a missed prime would seldom show in them.
#[test]
fn the_walk_meets_every_split_prime() {
    let mut random = fastrand::Rng::with_seed(8);
    for d in FundamentalDiscriminant::with_sizes(3..400) {
        let start = d.size() + 1 + random.u64(..1 << random.clone().u32(1..26));
        let window = start..start + random.u64(1..60_000);
        let sieve = Sieve::new(window.clone());
        let mut met = std::collections::BTreeSet::new();
        for &form in GoldField::new(d).classes.keys() {
            lattice::walk(d, form, &window, &sieve, |points| {
                assert!(norms_are_right(d, form, points));
                met.extend(points.p.iter().copied());
            });
        }
        assert!(
            met.into_iter().eq(sieve.primes().filter(|&p| d.kronecker(p) == 1)),
            "{d}, {window:?}"
        );
    }
}

#[test]
fn the_walk_meets_every_split_prime_of_the_longest_window() {
    let d = FundamentalDiscriminant::new(-23).unwrap();
    let start = 1 << 39;
    let window = start..start + window_length(PRIME_LIMIT);
    let sieve = Sieve::new(window.clone());
    let mut met = Vec::new();
    for &form in GoldField::new(d).classes.keys() {
        lattice::walk(d, form, &window, &sieve, |points| {
            assert!(norms_are_right(d, form, points));
            met.extend(points.p.iter().copied());
        });
    }
    met.sort_unstable();
    assert!(met.into_iter().eq(sieve.primes().filter(|&p| d.kronecker(p) == 1)));
}

/// OEIS A239902. The last one needs two digits, and is found both by the walk and prime by prime.
#[test]
fn exceptional_primes_of_the_eisenstein_field() {
    on_each_path(|| {
        assert_eq!(primes(-3, 0..7_000_000), [13, 181, 2521, 76543, 489061, 6811741]);
        assert_eq!(primes(-3, 1_321_000_000..1_322_000_000), [1321442641]);
        assert_eq!(primes(-3, 1_321_442_600..1_321_442_700), [1321442641]);
    });
}

/// Hits above 2²⁵ are too rare to meet by chance, so small ones go through the two-digit ring
/// beside a large prime.
#[test]
fn two_digits_find_the_same_hits() {
    on_each_path(|| {
        for d in FundamentalDiscriminant::with_sizes(3..300) {
            let field = GoldField::new(d);
            let mut hits = Vec::new();
            for (form, point) in (20..300).filter_map(|p| lattice::locate(d, p)) {
                let form = if field.classes.contains_key(&form) { form } else { form.conjugate() };
                let mut points = Points::default();
                points.push(point);
                points.push(kernel::Point { p: (1 << 31) - 1, ..point });
                field.class(form).test(&points, &mut hits);
            }
            hits.retain(|p| !field.h.is_multiple_of(*p));
            assert_eq!(hits, primes(d.get(), 20..300), "{d}");
        }
    });
}

#[test]
fn the_kernel_agrees_with_the_papers_two_powers() {
    let fields: Vec<_> = FundamentalDiscriminant::with_sizes(0..1000).map(GoldField::new).collect();
    let expected = reference::scan(1000, 100_000);
    on_each_path(|| {
        let pairs =
            scan(&fields, 0..100_000, 0).unwrap().into_iter().map(|row| (row.discriminant, row.p));
        assert_eq!(pairs.filter(|&(d, p)| reference::applies(d, p)).collect::<Vec<_>>(), expected);
    });
}

#[test]
fn quotients_in_doubles_are_exact() {
    let mut random = fastrand::Rng::with_seed(9);
    for a in 1..=(FundamentalDiscriminant::LIMIT / 3).isqrt() {
        for q in [
            0,
            1,
            random.u64(..square::ONE_DIGIT_LIMIT / a),
            random.u64(..PRIME_LIMIT / a),
            PRIME_LIMIT / a - 1,
        ] {
            for r in [0, random.u64(..a), a - 1] {
                assert_eq!(kernel::quotient(q * a + r, a as u32), q, "{q}·{a} + {r}");
            }
        }
    }
}

/// No hit is known near the limits, so there the kernel's power is compared with the one from big
/// integers.
#[test]
fn the_power_is_right_at_the_limits() {
    use crate::arith::lanes::square::{ONE_DIGIT_LIMIT, SHORT_DIGIT_LIMIT, SquareRing, TwoDigits};
    use crate::arith::lanes::{self, Backend, Kernel, LANES, Lanes};
    use rug::Integer;
    /// Whether the power times the number with these digits is ±1.
    struct Cancels<'a>(&'a Class, kernel::Point, [u64; 2]);
    impl Cancels<'_> {
        fn within<B, R: SquareRing<B>>(&self, backend: B) -> bool {
            let Self(class, point, [low, high]) = self;
            let points = [point.p, point.t.into(), point.y.into()].map(|x| [x; LANES]);
            let ring = R::modulo_square(backend, &points[0]);
            let factor = ring
                .mul(ring.digits(&points[0], &[*low; LANES], &[*high; LANES]), ring.r_squared());
            ring.is_sign(ring.mul(class.power(&ring, &points), factor)) == u32::MAX
        }
    }
    impl Kernel for Cancels<'_> {
        type Output = [bool; 2];
        fn run<B: Backend, const K: usize>(self, backend: B) -> [bool; 2] {
            let two = self.within::<B, TwoDigits<B, K, false>>(backend);
            if self.1.p < SHORT_DIGIT_LIMIT {
                assert_eq!(self.within::<B, TwoDigits<B, K, true>>(backend), two);
            }
            [
                if self.1.p < ONE_DIGIT_LIMIT {
                    self.within::<B, Lanes<B, K>>(backend)
                } else {
                    two
                },
                two,
            ]
        }
    }
    let top = FundamentalDiscriminant::LIMIT;
    for d in [3..60, 9_990..10_000, top - 4..top + 1]
        .into_iter()
        .flat_map(FundamentalDiscriminant::with_sizes)
    {
        let field = GoldField::new(d);
        let least = (d.size() / 3).isqrt() + 2;
        let split =
            |range: Range<u64>| primes_in(range).into_iter().filter(|p| d.kronecker(p.get()) == 1);
        let largest = [ONE_DIGIT_LIMIT, SHORT_DIGIT_LIMIT, 1 << 33, PRIME_LIMIT]
            .map(|end| split(end - 1000..end).rev().take(2));
        for p in split(least..least + 300).take(2).chain(largest.into_iter().flatten()) {
            let (form, point) = lattice::locate(d, p.get()).unwrap();
            let class = field.class(if field.classes.contains_key(&form) {
                form
            } else {
                form.conjugate()
            });
            let (trace, _) = Form::split_prime(d, p).unwrap().generator_of_power(class.exponent);
            let inverse = trace
                .pow_mod(&-Integer::from(p.get() / 2), &Integer::from(p.get()).square())
                .unwrap();
            let (high, low) = <(Integer, Integer)>::from(inverse.div_rem_ref(&p.get().into()));
            let low = low.to_u64().unwrap();
            let high = high.to_u64().unwrap();
            on_each_path(|| {
                assert_eq!(
                    lanes::run(0, Cancels(class, point, [low, high])),
                    [true; 2],
                    "{d} at {p}"
                );
                assert_eq!(
                    lanes::run(0, Cancels(class, point, [low, (high + 1) % p.get()])),
                    [false; 2]
                );
            });
        }
    }
}
