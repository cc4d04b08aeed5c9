use super::integral::Monic;
use super::*;
use crate::arith::poly::{Polynomials, display};
use crate::arith::primes::is_prime;
use crate::arith::remainders::{from_residues, residue};
use crate::arith::{Modulus, Residues};
use crate::fields::galois::Galois;
use crate::fields::periods::periods_modulo;

fn field(name: &str) -> AbelianField {
    name.parse().unwrap_or_else(|error| panic!("{name}: {error}"))
}

#[test]
fn names_of_one_field_agree() {
    let alike: [&[&str]; 6] = [
        &[
            "239.238",
            "x^2+239",
            "x^2 - x + 60",
            "$.1^2 + 239",
            "[60, -1, 1]",
            "2.0.239.1",
            "Q(sqrt(-239))",
            "Q(√−956)",
            "4*y**2 + 239/9",
            "239.b",
        ],
        &["5.2", "x^4+x^3+x^2+x+1", "Q(zeta5)", "Q(ζ_10)", "\\mathbb{Q}(\\zeta_{5})", "5.c"],
        &["8.3 8.5", "x^4+1", "Q(i,sqrt(2))", "(x^2+3)^2-8*x^2", "4.3,8.5"],
        &["7.2", "Q(zeta7)+", "Q(zeta7)^+", "x^3+x^2-2x-1"],
        &["35.13", "35.f"],
        &["1000003.1000002", "x^2+1000003"],
    ];
    for names in alike {
        assert!(names.iter().all(|name| field(name) == field(names[0])), "{names:?}");
    }
}

#[test]
fn a_refusal_says_which_fault() {
    let cases = [
        ("x^3-2", "not abelian"),
        ("x^6+108", "not abelian"),
        ("x^8-12*x^6+36*x^4-36*x^2+9", "not abelian"),
        ("x^5-x-1", "not abelian"),
        ("x^4-1", "is reducible"),
        ("(x^2+1)*(x^2+4)", "is reducible"),
        ("(x^2+1)^2", "is reducible"),
        ("(x^4+1)*(x^4-10*x^2+1)", "is reducible"),
        ("x^2+10^20+39", "limit"),
        ("Q(sqrt(10000019),sqrt(10000079))", "limit"),
        ("x+1", "other than Q"),
        ("x^2+y", "two variables"),
        ("x^2+", "ends too soon"),
        ("2.0.12.1", "no field has"),
        ("4.0.125.1", "polynomial"),
        ("Q(cbrt(2))", "not understood"),
        ("35.z", "orbit"),
    ];
    for (name, cause) in cases {
        let error = name.parse::<AbelianField>().unwrap_err().to_string();
        assert!(error.contains(cause), "{name}: {error}");
    }
    let mut random = fastrand::Rng::with_seed(1);
    let alphabet = "x^2+-*/()[],.Q√ζ013".chars().collect::<Vec<char>>();
    for _ in 0..3000 {
        let text: String =
            (0..random.usize(..7)).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
        assert!(text.parse::<AbelianField>().ok().is_none_or(|field| field.degree() > 1), "{text}");
    }
}

/// The polynomial of a random element of the field, which may lie in a subfield.
fn disguised(field: &AbelianField, random: &mut fastrand::Rng) -> Monic {
    let group = Galois::new(&field.generators());
    let terms: Vec<(u64, i64)> = (0..6)
        .map(|i| (if i == 0 { 1 } else { random.u64(..group.modulus) }, 3 * random.i64(-9..10) + 3))
        .collect();
    let modulo = |r: u64| {
        let ring = Modulus::new(r);
        let periods = periods_modulo(&group, r);
        let conjugate = |element: usize| {
            terms.iter().fold(residue(&7.into(), r), |sum, &(k, c)| {
                ring.add(sum, ring.mul(ring.signed(c.into()), periods[group.moved(k, element)]))
            })
        };
        (r, Polynomials(ring).with_roots((0..group.degree()).map(conjugate)))
    };
    let primes = (1 << 40..).map(|k| 2 * k * group.modulus + 1).filter(|&r| is_prime(r));
    Monic(from_residues(primes.take(group.degree() / 2 + 2).map(modulo)))
}

#[test]
fn random_fields_are_found_from_disguised_polynomials() {
    let mut random = fastrand::Rng::with_seed(18);
    let mut degrees = Vec::new();
    let mut fields = vec![
        field("Q(zeta105)"),
        field("Q(i,sqrt(2),sqrt(3),sqrt(5),sqrt(7))"),
        field("Q(zeta97)+"),
        field("Q(zeta81)"),
    ];
    while fields.len() < 40 {
        let n = random.u64(5..3000);
        let subgroup = [random.i64(1..n as i64), random.i64(1..n as i64)];
        fields.extend(
            AbelianField::fixed_by(n, &subgroup)
                .ok()
                .filter(|field| (2..=64).contains(&field.degree())),
        );
    }
    for expected in fields {
        assert_eq!(field(&display(&period_polynomial(&expected), "x")), expected);
        let polynomial = disguised(&expected, &mut random);
        if polynomial.repeated_degree(1_000_003) == 0 {
            assert_eq!(field(&display(&polynomial.0, "t")), expected);
            degrees.push(expected.degree());
        }
    }
    assert!(degrees.len() > 30 && degrees.iter().any(|&degree| degree >= 48));
}
