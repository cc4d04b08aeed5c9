use super::*;
use crate::arith::{Prime, primes::p_part};

#[test]
fn h_plus_agrees_with_whole_matrices_and_with_schoof() {
    let mut random = fastrand::Rng::with_seed(15);
    let structured = [136, 145, 163, 183, 212, 248, 256, 408, 420, 440, 504, 520, 728, 756];
    for n in structured.into_iter().chain((0..12).map(|_| random.u64(7..400))) {
        let h = total_order(&simple_factors(n, 3000).unwrap()).to_u64().unwrap();
        for p in [2, 3, 5, 19] {
            assert_eq!(
                verify::exponent_at_most(n, p, if p < 5 { 16 } else { 5 }).unwrap(),
                p_part(h, p).ilog(p),
                "{n} at {p}"
            );
        }
    }
    for l in [191, 229, 257, 277, 349, 401, 577, 641, 1009] {
        let schoof = crate::class_numbers::plus::schoof::RealField::new(Prime::new(l).unwrap())
            .unwrap()
            .eigenspaces(3000)
            .unwrap();
        assert_eq!(
            total_order(&simple_factors(l, 3000).unwrap()),
            crate::class_numbers::plus::schoof::total_order(&schoof),
            "{l}"
        );
    }
}

#[test]
fn certificates_prove_their_claim_and_no_more() {
    for (n, p, exponent) in
        [(136, 2, 1), (183, 2, 2), (212, 5, 1), (520, 2, 2), (229, 3, 1), (756, 19, 1)]
    {
        let certificate = prove(n, p, 80_000).unwrap();
        assert_eq!(certificate.exponent, exponent, "{n}");
        let last = certificate.units.rfind(':').unwrap() + 1;
        let forgeries = [
            Certificate { exponent: exponent + 1, ..certificate.clone() },
            Certificate { units: String::new(), ..certificate.clone() },
            Certificate {
                units: format!("{}{}", &certificate.units[..last], 7 * n * n),
                ..certificate.clone()
            },
            Certificate { conductor: n + 1, ..certificate.clone() },
        ];
        assert!(forgeries.iter().all(|forgery| verify::verify(forgery).is_err()), "{n}");
    }
}
