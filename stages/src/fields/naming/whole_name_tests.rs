//! Tests that a name is read whole, or refused.

use crate::fields::AbelianField;

fn field(name: &str) -> AbelianField {
    name.parse().unwrap_or_else(|error| panic!("{name}: {error}"))
}

#[test]
fn a_longer_name_gives_the_field_that_it_says() {
    let alike: [&[&str]; 9] = [
        &[
            "Q(zeta23)+",
            "K = Maximal real subfield of cyclotomic field of order 23",
            "\"Maximal real subfield of cyclotomic field of order 23\"",
            "K = 'Maximal real subfield of cyclotomic field of order 23'",
            "The maximal real subfield of the cyclotomic field of order 23.",
            "the real subfield of Q(zeta23)",
            "Qzeta23plus",
            "qzeta_23+",
            "QZETA23+",
            "Q(ζ₂₃+ζ̅₂₃)",
        ],
        &[
            "Q(sqrt2,zeta5)",
            "Relative number field with defining polynomial x^2 - 2 over cyclotomic field of order 5",
            "Relative number field with defining polynomial x^2 - 2\n  over number field with defining polynomial y^4 + y^3 + y^2 + y + 1\n    over rational field",
            "Number Field in a with defining polynomial x^2 - 2 over Cyclotomic Field of order 5 and degree 4",
        ],
        &["Q(sqrt(-3))", "Q(sqrtn(-27,3))", "Q(sqrtn(-1,3))", "Q(sqrt(-3),cbrt(-27))", "Q(√−̅3̅)"],
        &["Q(zeta12)", "Q(sqrtn(-64,6))"],
        &[
            "Q(sqrt(-5),sqrt(13))",
            "polcompositum(x^2+5,x^2-13)[1]",
            "polcompositum(x^2+5,x^2-13,2)",
            "bnfinit(polredbest(polcompositum(x^2+5,x^2-13)[1]),1)",
            "Non-simple number field with defining polynomials [x1^2 + 5, x2^2 - 13] over rational field",
        ],
        &["11.10,25.6", "Q(sqrt(-11),polsubcyclo(25,5))"],
        &["x^2-231", "x^2-12!", "Q(sqrt(12!))", "Real quadratic field defined by x^2 - 231"],
        &["x^2-5", "Qroot5", "qsqrt5", "q(root5)", "Q(root(5))", "q^2-5", "q(q+1)-1", "q(sqrt5)"],
        &[
            "q(sqrt-43)",
            "x = polygen(QQ); K.<a> = NumberField(x^2 - x + 11)",
            "sage: x = polygen(QQ);  K.<a> = NumberField(x^2 - x + 11)",
            "# Define the number field: \nx = polygen(QQ);  K.<a> = NumberField(x^2 - x + 11)",
            "R.<x> = QQ[]\nK.<a> = NumberField(x^2 + 43, embedding=6.56*I, latex_name=r'\\alpha')",
            "gp: K = bnfinit(y^2 - y + 11, 1)",
            "R<x> := PolynomialRing(Rationals()); K<a> := NumberField(x^2 - x + 11);",
            "magma: R<x> := PolynomialRing(Rationals()); K<a> := NumberField(R![11, -1, 1]);",
            "Qx, x = PolynomialRing(QQ); K, a = NumberField(x^2 - x + 11)",
            "oscar: Qx, x = polynomial_ring(QQ); K, a = number_field(x^2 - x + 11)",
            "Qx, x = QQ[\"x\"]; K, a = number_field(x^2 + 43, \"a\")",
            "Imaginary quadratic field defined by x^2 + 43",
            "Maximal Order in Number Field in a with defining polynomial x^2 + 43 with a = 6.557438524302000?*I",
        ],
    ];
    for names in alike {
        for name in names {
            assert_eq!(field(name), field(names[0]), "{name}");
        }
    }
}

#[test]
fn a_name_with_a_part_that_is_not_read_is_refused() {
    let pair = "(Number Field in a with defining polynomial x^3 + x^2 - 2*x - 1 with a = 1.24?,\n Ring morphism:\n   \
        From: Number Field in a with defining polynomial x^3 + x^2 - 2*x - 1 with a = 1.24?\n   \
        To:   Cyclotomic Field of order 7 and degree 6\n   Defn: a |--> zeta7^5 + zeta7^2)";
    let cases = [
        (pair, "morphism"),
        (
            "Relative number field with defining polynomial x^3 - 2 over cyclotomic field of order 3",
            "not abelian",
        ),
        ("Number Field in a with defining polynomial x^2 - 2 over its base field", "not named"),
        ("Number Field with defining polynomial x^2 - 2 over K", "K is not understood"),
        ("Cyclotomic Field of order 23 and degree 11", "has degree 22"),
        ("Real quadratic field defined by x^2 + 5", "another kind"),
        ("Quadratic field defined by x^4 + 1", "another kind"),
        ("Hilbert class field of cyclotomic field of order 23", "Hilbert ▶class"),
        ("Order in Number Field in a with defining polynomial x^2 + 3", "Order ▶in"),
        ("Real subfield K = CyclotomicField(23)", "not understood"),
        ("R<x> := PolynomialRing(GF(5)); K<a> := NumberField(x^2 + 2);", "not understood"),
        ("NumberField(R![5, 0, 1])", "R!▶"),
        ("Polynomial(K, [5, 0, 1])", "not understood"),
        ("x = x^2 + 1", "not understood"),
        ("Q(sqrt2, a = sqrt3)", "argument a"),
        ("CyclotomicField(23, real = true)", "argument real"),
        ("CyclotomicField(23, real)", "not understood"),
        ("CyclotomicField(23, \"real subfield\")", "may be quoted"),
        ("polcompositum(x^2+1, x^2-2, K)", "K is not understood"),
        ("polcompositum(x^2+5,x^2-13)[2]", "not understood"),
        ("bnfinit(x^2+1, x^2-2)", "not understood"),
        ("Q(zeta23), K", "K is not understood"),
        ("Q(zeta23)'", "not closed"),
        ("Q(zeta23) = 0", "not understood"),
        ("x^2+1,001", "a constant"),
        ("Q(sqrt-5,077)", "adds nothing"),
        ("x^2-(7)\\2", "not understood"),
        ("[1,1;1,1]", "not understood"),
        ("Q(√2̅+̅√̅2̅)", "not understood"),
        ("Q(sqrt[2] sqrt[3])", "index or a radicand"),
        ("x^2-5!!", "not understood"),
        ("x^2-(10^9)!", "limit"),
        ("adjoin()", "not understood"),
    ];
    for (name, cause) in cases {
        let error = name.parse::<AbelianField>().expect_err(name).to_string();
        assert!(error.contains(cause), "{name}: {error}");
    }
}

/// A word is put at every place in every name. The few that then say something are listed with the
/// field that they say; all others must be refused.
#[test]
fn words_put_before_after_or_inside_a_name_are_never_passed_over() {
    let names = [
        "Cyclotomic Field of order 23 and degree 22",
        "Maximal real subfield of cyclotomic field of order 23",
        "Number Field in a with defining polynomial x^2 + 23 with a = 4.79*I",
        "Number Field with defining polynomial x^2 + 23 over the Rational Field",
        "K.<a> = CyclotomicField( 23 , names = 'z' )",
        "R<x> := PolynomialRing( Rationals() ) ; K<a> := NumberField( R! [ 23 , 0 , 1 ] ) ;",
        "K = bnfinit( y^2 + 23 , 1 )",
        "Q( sqrt( -23 ) , zeta5 ) +",
        "polcompositum( x^2 + 5 , x^2 - 13 ) [1]",
        "[ 6 , -1 , 1 ]",
        "Qzeta23",
        "2.0.23.1",
        "23.5 , 5.2",
    ];
    let words = [
        "real",
        "imaginary",
        "maximal",
        "subfield",
        "not",
        "of",
        "with",
        "and",
        "over",
        "in",
        "K",
        "L =",
        "field",
        "genus field of",
        "twisted by",
        "over Q(i)",
        "real subfield of",
        ", minus",
        "(odd part)",
        "the",
        "plus",
        "'real part'",
        "% Q(i)",
        "# Q(i)",
        "\\\\ Q(i)",
    ];
    let (mut read, mut refused) = (0, 0);
    for name in names {
        let (plain, pieces) = (field(name), Vec::from_iter(name.split(' ')));
        for (word, place) in
            words.iter().flat_map(|word| (0..=pieces.len()).map(move |i| (word, i)))
        {
            let text = [&pieces[..place], &[word], &pieces[place..]].concat().join(" ");
            let Ok(found) = text.parse::<AbelianField>() else {
                refused += 1;
                continue;
            };
            read += 1;
            let next = pieces.get(place).map_or(String::new(), |piece| piece.to_lowercase());
            let with_i = [plain.generators(), field("Qi").generators()].concat();
            let expected = match (*word, &next[..]) {
                ("the", "cyclotomic" | "maximal" | "number") => plain.clone(),
                ("L =", _) if place == 0 => plain.clone(),
                // This names a second variable, as in `K, a = number_field(…)`.
                (", minus", "=") => plain.clone(),
                ("real subfield of", "the" | "rational") => plain.clone(),
                ("real subfield of", _) | ("plus", "") => plain.real_subfield(),
                ("over Q(i)", "") => AbelianField::generated_by(&with_i).unwrap(),
                _ => panic!("{text} was read"),
            };
            assert_eq!(found, expected, "{text}");
        }
    }
    assert!(read > 20 && refused > 2000, "{read} {refused}");
}
