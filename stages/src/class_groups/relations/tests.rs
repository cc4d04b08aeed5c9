use super::by_norm::ByNorm;
use super::*;
use crate::class_groups::DEFAULT_EFFORT;
use crate::class_groups::poitou::Poitou;
use crate::fields::AbelianField;

fn group_of(name: &str, effort: u64) -> Result<InvariantFactors> {
    class_group(&Ring::new(&name.parse::<AbelianField>()?)?, None, effort, Goal::Proof)
}

/// The groups are those that PARI 2.17 finds under GRH.
#[test]
fn known_groups_are_proved() {
    for (name, expected) in [
        ("x^5+729*x^4-44020*x^3+638285*x^2+22879*x+1", &[1566401][..]),
        ("x^5+3025*x^4-351460*x^3+10016605*x^2+179035*x+1", &[14387105, 5]),
        ("Q(sqrt(-458),sqrt(-629))", &[468, 2, 2, 2]),
        ("Q(sqrt(5),sqrt(514))", &[4]),
        ("Q(sqrt(13),sqrt(965))", &[10]),
        ("Q(sqrt(579),i)", &[8, 2]),
        ("Q(sqrt(1009),sqrt(5009))", &[126]),
        ("x^3-5949489*x-5546906911", &[21, 3, 3, 3, 3]),
        ("x^3-x^2-333334*x+37259371", &[]),
        ("Q(sqrt(-25000003))", &[728]),
        ("Q(sqrt(-19),sqrt(-559))", &[16]),
        ("663.434", &[4, 2]),
        // The unit −ε² would hide the class here, and the next have many roots of unity.
        ("Q(sqrt(10))", &[2]),
        ("Q(zeta3)", &[]),
        ("Q(zeta32)", &[]),
        ("Q(zeta60)", &[]),
    ] {
        let found = group_of(name, DEFAULT_EFFORT).unwrap();
        assert!(
            found.factors == expected && found.rests_on == Hypotheses::NONE,
            "{name}: {found:?}"
        );
    }
}

#[test]
fn a_small_effort_assumes_grh_and_a_tiny_one_is_refused() {
    let name = "Q(sqrt(-100000000000031))";
    let [under_grh, proved] = [100_000_000, 1_000_000_000].map(|x| group_of(name, x).unwrap());
    assert_eq!((under_grh.rests_on, proved.rests_on), (Hypotheses::GRH, Hypotheses::NONE));
    assert_eq!(under_grh.factors, proved.factors);
    assert!(matches!(group_of(name, 1), Err(Error::Budget(_))));
}

/// The principal primes generate the trivial subgroup, so with them alone the bound is one on h. It
/// must never fall below that, and should come near.
#[test]
fn poitou_with_the_principal_primes_bounds_the_class_number_closely() {
    // Each has its h, and the principal form, which takes the values ±p for the principal primes.
    let is_value = |d: i128, p: u64| {
        let squares = (0..400).flat_map(|y| [1, -1].map(|sign| d * y * y + sign * 4 * p as i128));
        squares.into_iter().any(|square| square >= 0 && square.isqrt().pow(2) == square)
    };
    for (d, h) in [(-3, 1.0), (-23, 3.0), (-47, 5.0), (-84, 4.0), (229, 3.0), (40, 2.0), (5, 1.0)] {
        let ring = Ring::quadratic(d).unwrap();
        for assumes_grh in [false, true] {
            let mut poitou = Poitou::new(2, d > 0, &ring.discriminant, assumes_grh);
            let mut least = f64::MAX;
            for splitting in ByNorm::new(&ring).take(20_000) {
                if splitting.degree == 2 || is_value(d, splitting.prime) {
                    poitou.add(splitting);
                }
                least = least.min(poitou.bound().unwrap_or(f64::MAX));
            }
            assert!(h <= least && (assumes_grh || least < 2.0 * h), "{d}: {least}");
        }
    }
}
