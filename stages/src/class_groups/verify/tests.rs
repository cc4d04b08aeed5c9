use super::*;
use crate::class_groups::certificate::Long;
use crate::class_groups::{DEFAULT_EFFORT, Goal, small};

fn certified(name: &str) -> (AbelianField, Certificate) {
    let field: AbelianField = name.parse().unwrap();
    let found = small::class_group(&field, DEFAULT_EFFORT, Goal::Certificate).unwrap();
    let certificate = found.certificate.unwrap();
    check(&field, &certificate).unwrap();
    (field, certificate)
}

fn raise(certificate: &mut Certificate, power: u32) {
    let last = certificate.units.len() - 1;
    certificate.units[last].iter_mut().for_each(|factor| factor.exponent.0 *= power);
}

#[test]
fn each_false_part_of_a_certificate_is_rejected() {
    type Forgery = fn(&mut Certificate);
    let forgeries: [(&str, Forgery); 11] = [
        ("another group", |c| c.factors.push(Long(2.into()))),
        ("not all in the base", |c| c.poles[0].number[1] += 1),
        ("outside the base", |c| c.numbers[0].iter_mut().for_each(|x| *x *= 1_000_003)),
        ("has no witness", |c| drop(c.witnesses.pop())),
        ("the witness of", |c| c.witnesses[0].number = c.numbers[0].clone()),
        ("no bound", |c| c.end = 1),
        ("no basis", |c| drop(c.units.pop())),
        ("not associative", |c| c.table[2][1][0] += 1),
        ("misshapen", |c| drop(c.table[1].pop())),
        ("is no prime", |c| c.poles[0].prime = 1),
        ("too low a rank", |c| c.units[0] = c.units[1].clone()),
    ];
    for name in ["x^3-5949489*x-5546906911", "Q(sqrt(45803),sqrt(62903))"] {
        let (field, certificate) = certified(name);
        for (cause, forge) in forgeries {
            let mut forged = certificate.clone();
            forge(&mut forged);
            let error = check(&field, &forged).unwrap_err().to_string();
            assert!(error.contains(cause), "{name}: {error}, and not {cause}");
        }
    }
    let (field, mut certificate) = certified("Q(sqrt(-458),sqrt(-629))");
    certificate.real_subfield.as_mut().unwrap().factors.clear();
    assert!(check(&field, &certificate).unwrap_err().to_string().contains("another group"));
    // The conductor 9·7·13 has several cubic fields, of one discriminant.
    let (_, certificate) = certified("819.16");
    let error = check(&"819.22".parse().unwrap(), &certificate).unwrap_err();
    assert!(error.to_string().contains("another field"));
}

/// A subgroup of the S-units has too large a class group or regulator, and only saturation shows it.
#[test]
fn a_subgroup_of_the_s_units_is_rejected_whatever_group_it_claims() {
    for name in ["Q(sqrt(10))", "Q(sqrt(-47))", "Q(zeta12)", "Q(zeta9)", "x^3-x^2-54*x+169"] {
        for power in [2, 3, 7] {
            let (field, mut certificate) = certified(name);
            raise(&mut certificate, power);
            let facts = Ring::new(&field).unwrap();
            let order = Order::new(&field, &certificate.table).unwrap();
            let checker = Checker::new(&facts, &order, &certificate).unwrap();
            let valuations =
                |x: &Vec<i128>| checker.base.valuations(&order.number(x).unwrap()).unwrap();
            let of_units = checker.of_units(&certificate.numbers.iter().map(valuations).collect());
            let claimed = lattice::classes(&of_units, certificate.poles.len()).unwrap();
            certificate.factors = claimed.into_iter().map(Long).collect();
            let error = check(&field, &certificate).unwrap_err().to_string();
            assert!(error.contains(&format!("not saturated at {power}")), "{name}: {error}");
        }
    }
}
