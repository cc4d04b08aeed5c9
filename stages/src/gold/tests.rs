use super::*;
use crate::arith::lanes::tests::on_each_path;
use crate::arith::primes::primes_in;

fn field(d: i64) -> GoldField {
    GoldField::new(FundamentalDiscriminant::new(d).unwrap())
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
    for (field, p) in fields.iter().flat_map(|field| primes_in(3..400).into_iter().map(move |p| (field, p))) {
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
        let (sieve, mut met) = (Sieve::new(window.clone()), std::collections::BTreeSet::new());
        for &form in GoldField::new(d).classes.keys() {
            lattice::walk(d, form, &window, &sieve, |points| {
                assert!(
                    points
                        .iter()
                        .all(|q| u64::from(q.t).pow(2) + d.size() * u64::from(q.y).pow(2) == 4 * form.a as u64 * q.p)
                );
                met.extend(points.iter().map(|point| point.p));
            });
        }
        assert!(met.into_iter().eq(sieve.primes().filter(|&p| d.kronecker(p) == 1)), "{d}, {window:?}");
    }
}

#[test]
fn the_walk_meets_every_split_prime_of_the_longest_window() {
    let (d, start) = (FundamentalDiscriminant::new(-23).unwrap(), 1 << 39);
    let window = start..start + window_length(PRIME_LIMIT);
    let (sieve, mut met) = (Sieve::new(window.clone()), Vec::new());
    for &form in GoldField::new(d).classes.keys() {
        lattice::walk(d, form, &window, &sieve, |points| {
            let norm = |q: &Point| u64::from(q.t).pow(2) + 23 * u64::from(q.y).pow(2);
            assert!(points.iter().all(|q| norm(q) == 4 * form.a as u64 * q.p));
            met.extend(points.iter().map(|point| point.p));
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

/// Hits above 2²⁵ are too rare to meet by chance, so small ones go through the two-digit ring beside a large prime.
#[test]
fn two_digits_find_the_same_hits() {
    on_each_path(|| {
        for d in FundamentalDiscriminant::with_sizes(3..300) {
            let (field, mut hits) = (GoldField::new(d), Vec::new());
            for (form, point) in (20..300).filter_map(|p| lattice::locate(d, p)) {
                let form = if field.classes.contains_key(&form) { form } else { form.conjugate() };
                field.class(form).test(&[point, Point { p: (1 << 31) - 1, ..point }], &mut hits);
            }
            hits.retain(|p| field.h % p != 0);
            assert_eq!(hits, primes(d.get(), 20..300), "{d}");
        }
    });
}

#[test]
fn the_kernel_agrees_with_the_papers_two_powers() {
    let fields: Vec<_> = FundamentalDiscriminant::with_sizes(0..1000).map(GoldField::new).collect();
    let expected = reference::scan(1000, 100_000);
    on_each_path(|| {
        let pairs = scan(&fields, 0..100_000, 0).unwrap().into_iter().map(|row| (row.discriminant, row.p));
        assert_eq!(pairs.filter(|&(d, p)| reference::applies(d, p)).collect::<Vec<_>>(), expected);
    });
}
