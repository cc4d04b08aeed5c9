use super::*;
use crate::arith::factor::is_proved_prime;

#[test]
fn primes_of_every_size_are_proved() {
    let mut random = fastrand::Rng::with_seed(1);
    for bits in (0..200).step_by(3).chain([300, 400]) {
        let n = (Integer::from(random.u64(1 << 63..)) << bits as u32).next_prime();
        assert!(is_proved_prime(&n), "{n}");
    }
    assert!(is_proved_prime(&((Integer::from(1) << 127) - 1)));
}

/// These skip the test of Baillie and PSW. The first passes Miller's test to every prime base up to 37, and the second
/// is a Carmichael number.
#[test]
fn composites_are_not_proved() {
    let strong: Integer = "318665857834031151167461".parse().unwrap();
    let is_chernick = |k: &u64| [6, 12, 18].iter().all(|m| is_prime(m * k + 1));
    let k = (1 << 22..).find(is_chernick).unwrap();
    let carmichael = [6, 12, 18].iter().map(|m| Integer::from(m * k + 1)).product();
    for n in [strong, carmichael] {
        assert!(!proves(&n) && !is_proved_prime(&n), "{n}");
    }
}

/// The points of each small curve are counted, and every q is tried.
#[test]
fn a_curve_shows_just_the_large_prime_orders_of_its_point() {
    let mut shown = 0;
    for n in (201..500u64).step_by(2) {
        for a in 1..6 {
            let b = (25 + n * 10 - 8 - 2 * a) % n;
            let on_curve =
                |x: u64| (0..n).filter(|y| y * y % n == (x * x * x + a * x + b) % n).count() as u64;
            let order = 1 + (0..n).map(on_curve).sum::<u64>();
            for q in (2..2 * n).filter(|&q| is_prime(q)) {
                if Curve::shows_prime(
                    &n.into(),
                    a.into(),
                    [2.into(), 5.into()],
                    &2.into(),
                    &q.into(),
                ) {
                    assert!(is_prime(n) && order.is_multiple_of(q), "{n} {a} {q}");
                    shown += 1;
                }
            }
        }
    }
    assert!(shown > 20, "{shown}");
}
