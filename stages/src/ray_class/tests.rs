use super::certificate::Certificate;
use super::prover::prove;
use super::*;
use crate::arith::primes::{is_prime, primes_in};
use crate::arith::{Modulus, Residues, numeric, poly::Polynomials};
use crate::fields::real_quadratic;
use rug::{Complex, Float, ops::Pow};

fn field(d: i64) -> CmField {
    CmField::new(FundamentalDiscriminant::new(d).unwrap()).unwrap()
}

fn group(d: i64, p: u64) -> RayClassGroup {
    field(d).group(Prime::new(p).unwrap()).unwrap()
}

fn search(d: i64, p: u64) -> Vec<Hit> {
    field(d).search(&group(d, p)).unwrap()
}

#[test]
fn structure_agrees_with_the_orders_of_elements() {
    for d in FundamentalDiscriminant::with_sizes(3..200) {
        let field = CmField::new(d).unwrap();
        for group in primes_in(5..45).into_iter().filter_map(|p| field.group(p).ok()) {
            let order = |&g: &group::RayClass| {
                1 + std::iter::successors(Some(g), |&x| Some(group.mul(x, g)))
                    .take_while(|&x| x != (0, 1))
                    .count() as u64
            };
            let orders: Vec<u64> = group.elements().iter().map(order).collect();
            for m in crate::arith::primes::divisors(group.order()) {
                let expected: u64 =
                    group.structure().iter().map(|&n| crate::arith::gcd(n, m)).product();
                assert_eq!(
                    orders.iter().filter(|&&order| m % order == 0).count() as u64,
                    expected,
                    "{d}, {}",
                    group.p()
                );
            }
        }
    }
}

#[test]
fn the_known_highly_irregular_primes() {
    for (d, p) in [(-267, 41), (-40, 103), (-235, 113), (-88, 211), (-427, 239), (-163, 307)] {
        assert_eq!(search(d, p).len(), 1, "{d}, {p}");
    }
    assert!(
        search(-3, 307).is_empty() && search(-4, 101).is_empty() && search(-40, 127).is_empty()
    );
}

/// Each index is 1 plus that of a character of order 6, 12 or 20. PARI finds just as many such
/// Hecke characters of weight one whose L-functions have a double zero at the centre.
#[test]
fn twists_of_rank_two_are_found() {
    let indices = |d, p| search(d, p).iter().map(|hit| hit.index).collect::<Vec<_>>();
    assert_eq!(indices(-3, 1051), [876]);
    assert_eq!(indices(-4, 3229), [1884, 2960]);
    assert_eq!(indices(-20, 3821), [2102, 2484, 3248, 3630]);
}

/// p³ passes 2⁶³ here, so the curves need two words.
#[test]
fn a_large_prime() {
    assert!(
        search(
            -427,
            (250_000..).find(|&p| is_prime(p) && field(-427).d.kronecker(p) == 1).unwrap()
        )
        .is_empty()
    );
}

#[test]
fn unsuitable_primes_are_explained() {
    let message = |d, p| field(d).group(Prime::new(p).unwrap()).err().unwrap().to_string();
    assert!(
        message(-40, 17).contains("inert")
            && message(-40, 5).contains("ramified")
            && message(-79, 5).contains("class number")
    );
}

/// For D = −53·47, 5 splits and h = 12, and the Hilbert class field contains Q(√−47), whose class
/// number is 5.
#[test]
fn unramified_characters_are_tested() {
    assert!(search(-2491, 5).iter().any(|hit| hit.index == 0));
}

/// The first release found hits here, since its first unit primes all missed a genus character.
#[test]
fn genus_characters_that_small_primes_miss_are_no_hits() {
    for (d, window) in [(-36795, 541..542), (-36795, 2050..2130), (-8215, 20650..20720)] {
        let field = field(d);
        let groups: Vec<_> =
            primes_in(window).into_iter().filter_map(|p| field.group(p).ok()).collect();
        assert!(
            !groups.is_empty()
                && groups.iter().all(|group| field.search(group).unwrap().is_empty()),
            "{d}"
        );
    }
}

/// The genus character of D = −d₁·d₂ belongs to the field Q(√−d₁, √d₂), whose class number is
/// h(D)·h(−d₁)·h(d₂) up to a power of 2. So it must survive at index 0 exactly when p divides
/// h(−d₁)·h(d₂).
#[test]
fn genus_theory_gives_the_quadratic_characters_that_survive() {
    use crate::class_numbers::{class_number, real};
    use rayon::prelude::*;
    let has_rank_two =
        |d: &FundamentalDiscriminant| crate::arith::primes::prime_divisors(d.size()).len() > 2;
    let small = FundamentalDiscriminant::with_sizes(3..9000)
        .filter(|&d| has_rank_two(&d) && class_number(d) <= 24);
    let large =
        [-36795, -8215, -5460, -15015, -19635].map(|d| FundamentalDiscriminant::new(d).unwrap());
    let fields: Vec<_> = small.chain(large).collect();
    let outcomes = |&d: &FundamentalDiscriminant| {
        let field = CmField::new(d).unwrap();
        let mut outcomes = Vec::new();
        for group in primes_in(5..14).into_iter().filter_map(|p| field.group(p).ok()) {
            let (survivors, used) = search::survivors(&group, &field.hilbert).unwrap();
            assert_eq!(used.iter().collect::<std::collections::BTreeSet<_>>().len(), used.len());
            let basis = survivors
                .into_iter()
                .find(|survivor| survivor.index == 0)
                .map_or(Vec::new(), |s| s.basis);
            for size in crate::arith::primes::divisors(d.size())
                .into_iter()
                .filter(|size| real_quadratic::is_discriminant(d.size() / size))
            {
                let Ok(first) = FundamentalDiscriminant::new(-(size as i64)) else { continue };
                let value = |form: &Form| {
                    let values = (0..40).flat_map(|x| {
                        (0..40).map(move |y| form.a * x * x + form.b * x * y + form.c * y * y)
                    });
                    group.field.signed(
                        values
                            .map(|n| first.kronecker(n as u64))
                            .find(|&sign| sign != 0)
                            .unwrap()
                            .into(),
                    )
                };
                let rows = [basis.clone(), vec![field.forms.iter().map(value).collect()]].concat();
                let survives =
                    crate::arith::elimination::elementary_divisors(rows, group.p(), group.field)
                        .len()
                        == basis.len();
                let product = class_number(first) * real::class_number(d.size() / size).unwrap();
                assert_eq!(
                    survives,
                    product.is_multiple_of(group.p()),
                    "{d}, {first}, p = {}",
                    group.p()
                );
                outcomes.push(survives);
            }
        }
        outcomes
    };
    let outcomes: Vec<bool> = fields.par_iter().flat_map_iter(outcomes).collect();
    assert!(fields.len() > 400 && outcomes.iter().filter(|&&survives| survives).count() > 50);
}

/// A unit prime reaches an index only if N𝔮 − σ_𝔮 is invertible on it, with either sign of the
/// Artin map.
#[test]
fn a_unit_prime_that_reaches_an_index_misses_none_of_its_characters() {
    let mut reaching = 0;
    let mut missing = 0;
    for (d, p) in [(-84, 5), (-420, 11), (-23, 13), (-4, 13), (-3, 19), (-155, 19), (-260, 11)] {
        let group = group(d, p);
        let small = Modulus::new(p);
        let h = group.class_number();
        let w = group.d.roots_of_unity();
        for (ideal, index) in group::split_primes(group.d, p)
            .take(12)
            .flat_map(|q| (w..p - 1).step_by(w as usize).map(move |i| (q, i)))
        {
            let is_invertible = |exponent: u64| {
                let row = |c: usize| {
                    let mut row = vec![0; h];
                    let (image, k) = group.mul((c, 1), group.class_of(ideal));
                    row[c] = small.signed(ideal.a);
                    row[image] = small.sub(row[image], small.pow(k, exponent));
                    row
                };
                crate::arith::elimination::elementary_divisors((0..h).map(row).collect(), p, small)
                    .len()
                    == h
            };
            let claimed = search::reaches(&group, ideal, index);
            let actual = is_invertible(index) && is_invertible(p - 1 - index);
            assert_eq!(claimed, actual, "{d}, {p}, {index}, {ideal:?}");
            *if actual { &mut reaching } else { &mut missing } += 1;
        }
    }
    assert!(reaching > 50 && missing > 20);
}

/// Schoof's test on Stern's own units: the p-th power residues of the roots of their polynomial
/// modulo split primes.
fn survives_with_siegel_units(group: &RayClassGroup) -> bool {
    let p = group.p();
    let d = group.d;
    let classes = group.elements();
    let units = siegel::units(group, group.generator(), 1200);
    let at = |g, h| classes.binary_search(&group.mul(g, h)).unwrap();
    let f = numeric::polynomial(d, &units, None).unwrap();
    let shifted = |h| classes.iter().map(|&g| units[at(g, h)].clone()).collect::<Vec<_>>();
    let actions: Vec<_> = classes
        .iter()
        .map(|&h| numeric::polynomial(d, &units, Some(&shifted(h))).unwrap())
        .collect();
    let derivative: Vec<_> =
        f.iter().zip(0u32..).skip(1).map(|(c, k)| c.clone().map(|part| part * k)).collect();
    let relation = |(x, y): (i128, i128)| {
        let pi =
            crate::arith::forms::Element { t: 2 + 2 * x * i128::from(p), y: 2 * y * i128::from(p) };
        let r = Some(pi.norm(d) as u64).filter(|&r| is_prime(r))?;
        let large = Modulus::new(r);
        let ring = Polynomials(Modulus::new(r));
        let surd = large.mul(large.signed(-pi.t), large.inv(large.signed(pi.y)));
        let reduce = |a: &[numeric::Integral]| {
            a.iter()
                .map(|[t, y]| {
                    large.signed((y.clone() * surd + t).modulo(&r.into()).to_i128().unwrap())
                })
                .collect::<Vec<_>>()
        };
        (ring.gcd(reduce(&f), reduce(&derivative)).len() == 1).then_some(())?;
        let root = large.neg(ring.one_factor(ring.gcd(reduce(&f), vec![]), 1)[0]);
        let scale = large.inv(ring.eval(&reduce(&derivative), root));
        let omega = large.root_of_unity(p, &[p]);
        let log = |a: &Vec<_>| {
            large
                .powers(omega)
                .position(|w| {
                    w == large.pow(large.mul(ring.eval(&reduce(a), root), scale), (r - 1) / p)
                })
                .unwrap() as u64
        };
        let logs: Vec<u64> = actions.iter().map(log).collect();
        Some(
            classes
                .iter()
                .map(|&g| classes.iter().map(|&h| logs[at(g, h)]).collect())
                .collect::<Vec<Vec<u64>>>(),
        )
    };
    let rows: Vec<_> =
        (100..).flat_map(|x| [(x, 1), (x, 2)]).filter_map(relation).take(14).flatten().collect();
    // The unit has no component at the characters of the class group.
    crate::arith::elimination::elementary_divisors(rows, p, group.field).len()
        < classes.len() - group.class_number()
}

#[test]
fn curves_and_siegel_units_agree() {
    let mut hits = 0;
    for d in FundamentalDiscriminant::with_sizes(3..1000)
        .filter(|&d| Form::all_reduced(d).len() <= if d.size() < 400 { 5 } else { 3 })
    {
        let field = CmField::new(d).unwrap();
        for group in primes_in(5..if d.size() == 267 { 42 } else { 18 })
            .into_iter()
            .filter_map(|p| field.group(p).ok())
        {
            let found = field.search(&group).unwrap().iter().any(|hit| hit.index > 0);
            assert_eq!(
                found,
                group.order() > group.class_number() as u64 && survives_with_siegel_units(&group),
                "{d}, {}",
                group.p()
            );
            hits += u32::from(found);
        }
    }
    assert!(hits > 1);
}

#[test]
fn a_certificate_passes_and_altered_ones_fail() {
    let certificate = prove(&search(-267, 41)[0]).unwrap();
    let row = primary::valuations(&certificate).unwrap();
    assert_eq!((row.at_conductor, row.at_conjugate), (2, 40));
    let alterations: [fn(&mut Certificate); 8] = [
        |c| c.discriminant = -40,
        |c| c.p = 47,
        |c| c.index += 2,
        |c| c.character = "1 1".into(),
        |c| c.character = "0 0".into(),
        |c| c.polynomial.push_str("; 2 0"),
        |c| c.root = format!("1{}", c.root.trim_start_matches('-')),
        |c| c.root = vec!["0 0"; 40].join("; "),
    ];
    for (i, alter) in alterations.iter().enumerate() {
        let mut altered = certificate.clone();
        alter(&mut altered);
        assert!(verify::verify(&altered).is_err(), "alteration {i}");
    }
    assert!(
        prove(&Hit { index: (certificate.index + 2) % 40, ..search(-267, 41).remove(0) }).is_err()
    );
}

/// The polynomials over K of (our unit)^power·δ^(±1), for each choice of the generator of the ray
/// class group, of 𝔭, of a root of unity in the Hilbert class field, and of the conjugate of δ =
/// a + b√m.
fn stern_polynomials(d: i64, p: u64, power: u32, delta: [f64; 3]) -> Vec<Vec<Complex>> {
    let group = group(d, p);
    let mut all = Vec::new();
    let [a, b, m] = delta.map(|x| Float::with_val(300, x));
    let deltas = [a.clone() + b.clone() * m.clone().sqrt(), a - b * m.sqrt()];
    for (k, turn, swap, flip) in
        (2..p - 1).flat_map(|k| (0..96).map(move |i| (k, i % 12, i / 12 % 2, i / 24)))
    {
        let root = Complex::with_val(300, Complex::root_of_unity(12, turn as u32));
        let roots = [root.clone(), if flip % 2 == 1 { root.conj() } else { root }];
        let units = siegel::units(&group, k, 300).into_iter().zip(group.elements());
        let conjugates =
            units.map(|(unit, (c, _))| unit.pow(power) * &deltas[c ^ swap] * &roots[c]);
        all.push(expand(conjugates.map(|z| if flip / 2 == 1 { z.conj() } else { z })));
    }
    all
}

fn expand(roots: impl Iterator<Item = Complex>) -> Vec<Complex> {
    roots.fold(vec![Complex::with_val(300, 1)], |mut product, root| {
        product.push(Complex::new(300));
        for i in (1..product.len()).rev() {
            product[i] = product[i].clone() - product[i - 1].clone() * &root;
        }
        product
    })
}

fn is_near(ours: &[Complex], printed: &[(i128, i128)], m: u32) -> bool {
    let value =
        |&(a, b): &(i128, i128)| Complex::with_val(300, (a, Float::with_val(300, m).sqrt() * b));
    ours.len() == printed.len()
        && ours.iter().zip(printed).all(|(x, c)| *(value(c) - x).abs().real() < 1e-20)
}

/// His first polynomial is that of the cube of the unit, and only the third has the factor δ of his
/// definition.
#[test]
fn stern_polynomials_of_elliptic_units() {
    let first = [(1, 0), (-2, 3), (-12, 6), (-22, 9), (25, -3), (22, 0), (1, 0)];
    assert!(stern_polynomials(-24, 7, 3, [1.0, 0.0, 0.0]).iter().any(|f| is_near(f, &first, 6)));
    let second = [
        (1, 0),
        (0, 2),
        (-17, -1),
        (16, -8),
        (26, 12),
        (-54, 9),
        (-29, -17),
        (35, -6),
        (9, 5),
        (-5, 0),
        (1, 0),
    ];
    assert!(stern_polynomials(-40, 11, 1, [1.0, 0.0, 0.0]).iter().any(|f| is_near(f, &second, 10)));
    // For Q(√−5) he prints the polynomial over Q.
    let third = [1, -10, 40, -88, 135, -164, 174, -160, 116, -62, 24, -6, 1].map(|c| (c, 0));
    let over_q = |f: &Vec<Complex>| -> Vec<Complex> {
        (0..13)
            .map(|n| {
                (0..7)
                    .filter(|&i| n >= i && n - i < 7)
                    .fold(Complex::new(300), |sum, i| sum + f[i].clone() * f[n - i].clone().conj())
            })
            .collect()
    };
    assert!(stern_polynomials(-20, 7, 1, [0.5, 0.5, 5.0]).iter().any(|f| is_near(
        &over_q(f),
        &third,
        5
    )));
}

/// Section 5.3: the conductor 5 in Q(√−11). Let g be Siegel's function at the primitive 5-torsion
/// points, and r the product of its quotients g(2z)/g(z) at the two primes above 5. Up to roots of
/// unity, the roots of his polynomial after Agathocleous are the (gr)¹⁰, and those of the one after
/// Ramachandra are the (g²r)⁻²⁰.
#[test]
fn stern_polynomials_of_conductor_five() {
    let d = field(-11).d;
    let tau = numeric::tau(d, Form::all_reduced(d)[0], 300);
    let eta = (1..40).fold(numeric::half_turns(tau.clone() / 12), |eta, n| {
        eta * (1 - numeric::half_turns(tau.clone() * 2 * n))
    });
    let g = |[a, b]: [i128; 2]| siegel::theta(&tau, [a, b], 5) / &eta;
    let times = |x: [i128; 2], y: [i128; 2]| {
        [x[0] * y[1] + x[1] * y[0] + x[0] * y[0], x[1] * y[1] - 3 * x[0] * y[0]]
    };
    let r = |z| {
        [1, 3].iter().fold(Complex::with_val(300, 1), |r, &b| {
            r * g(times(z, [2, 2 * b])) / g(times(z, [1, b]))
        })
    };
    let points = [[0, 1], [0, 2], [1, 0], [1, 2], [1, 4], [2, 0], [2, 3], [2, 4]];
    let reproduces = |printed: &[i128], unit: &dyn Fn([i128; 2]) -> Complex| {
        let candidates = points.iter().flat_map(|&z| {
            (0..600).map(move |k| unit(z) * Complex::with_val(300, Complex::root_of_unity(600, k)))
        });
        let roots = candidates.filter(|x| {
            let value = printed.iter().fold(Complex::new(300), |value, &c| value * x + c);
            let size = printed
                .iter()
                .fold(Float::new(300), |size, &c| size * x.clone().abs().real() + c.abs());
            *value.abs().real() < size >> 200
        });
        is_near(&expand(roots), &printed.iter().map(|&c| (c, 0)).collect::<Vec<_>>(), 11)
    };
    let even = [
        1,
        23922414,
        60598212297,
        88210179093022,
        285548021874380,
        -35444893310522,
        1205555306897,
        418177286,
        1,
    ];
    let agathocleous: Vec<i128> = even.iter().flat_map(|&c| [0, c]).skip(1).collect();
    assert!(reproduces(&agathocleous, &|z| (g(z) * r(z)).pow(10)));
    let ramachandra = [
        1,
        37925313474,
        15420470282938225,
        -7475050214671930974,
        899666793076055571124,
        1680008525036003623026,
        688783180273825,
        129529074,
        1,
    ];
    assert!(reproduces(&ramachandra, &|z| (g(z).square() * r(z)).pow(-20)));
}
