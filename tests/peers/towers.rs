//! p-rationality beside PARI's ray class groups, the layers of towers beside `bnfinit`, and its p-adic zeta function.

use super::process::Gp;
use super::setting;
use cyclotab::{AbelianField, Integer, Prime};
use cyclotab_stages::arith::{expression::join, parallel, poly::display};
use cyclotab_stages::fields::families;

/// The ray class group modulo a high power of p has r₂ + 1 large factors, and the rest is the torsion.
const TORSION: &str = "torsion(K, p) = my(cyc = bnrinit(K, p^if(p == 2, 24, 14)).cyc); \
    vecprod([p^valuation(c, p) | c <- cyc[K.r2 + 2..#cyc]])";
const P_PART: &str = "part(f, p) = strjoin([p^valuation(c, p) | c <- bnfinit(polredbest(f)).cyc, c % p == 0], \" \")";

fn polynomial(field: &AbelianField) -> String {
    display(&field.polynomial(), "x")
}

/// The lines that a script prints, which starts with the definition of a function.
fn answers(definition: &str, calls: &[String]) -> Vec<String> {
    let lines = Gp::find().run(&format!("\n{definition}\n{}", calls.join(";"))).0;
    lines[lines.len() - calls.len()..].to_vec()
}

#[test]
#[ignore = "needs PARI/GP"]
fn rationality_agrees_with_ray_class_groups() {
    let listed =
        |f| families::of_conductor(f, |degree| degree == 2 || (f < 200 && degree <= 6)).unwrap();
    let mut fields: Vec<_> = (3..1_000).flat_map(listed).collect();
    fastrand::Rng::with_seed(setting("PEER_SEED", 1).into()).shuffle(&mut fields);
    fields.truncate(60 * setting("PEER_COUNT", 6) as usize);
    let fields: Vec<AbelianField> = fields.iter().map(|listed| listed.build().unwrap()).collect();
    let primes = [2, 3, 5, 7];
    let call = |field| {
        format!(
            "K=bnfinit({},1);print(strjoin([torsion(K,p)|p<-{primes:?}],\" \"))",
            polynomial(field)
        )
    };
    let theirs = answers(TORSION, &fields.iter().map(call).collect::<Vec<String>>());
    // The counts of the orders, of the mere decisions, and of the open cases.
    let mut counts = [0; 3];
    for (field, orders) in fields.iter().zip(theirs) {
        for (p, order) in primes.into_iter().zip(orders.split(' ')) {
            let order: Integer = order.parse().unwrap();
            let found = cyclotab::p_rational(field, Prime::new(p).unwrap()).unwrap();
            assert!(
                found.is_rational.is_none_or(|is_rational| is_rational == (order == 1)),
                "{field:?} {p}"
            );
            assert!(
                found.torsion_order.as_ref().is_none_or(|ours| *ours == order),
                "{field:?} {p}"
            );
            assert!(!field.is_real() || found.torsion_order.is_some());
            counts[usize::from(found.torsion_order.is_none())
                + usize::from(found.is_rational.is_none())] += 1;
        }
    }
    println!("orders, decisions and open cases: {counts:?}");
    assert!(counts[0] > counts[1] && counts[1] > counts[2]);
}

#[test]
#[ignore = "needs PARI/GP"]
fn first_layers_agree_with_bnfinit() {
    let three = Prime::new(3).unwrap();
    let mut random = fastrand::Rng::with_seed(setting("PEER_SEED", 1).into());
    let drawn = std::iter::repeat_with(|| random.u64(5..4_000))
        .filter(|&d| AbelianField::real_quadratic(d).is_ok());
    let discriminants: Vec<u64> =
        drawn.take(200).chain([473, 785, 1_937, 3_305, 4_001, 5_529, 6_396, 32_009]).collect();
    let growths = parallel::map(&discriminants, |&d| {
        cyclotab::real_quadratic_growth(d, three, false).unwrap()
    });
    let mut ours = Vec::new();
    let mut calls = Vec::new();
    for (&d, growth) in discriminants.iter().zip(growths) {
        for (layer, group) in (0..2).zip(&growth.structures).filter(|_| growth.exponents != [0]) {
            let Some(group) = group else { continue };
            let field = AbelianField::real_quadratic(d).unwrap().layer(three, layer).unwrap();
            ours.push(join(group));
            calls.push(format!("print(part({},3))", polynomial(&field)));
        }
    }
    assert!(ours.iter().any(|group| group.contains(' ')) && ours.len() > 20);
    assert_eq!(ours, answers(P_PART, &calls));

    let fields = ["13.5", "16.3", "29.12", "Q(sqrt(-23),sqrt(5))", "Q(sqrt(-3),sqrt(13))", "7.3"];
    for field in fields.map(|name| name.parse::<AbelianField>().unwrap()) {
        let layer = field.layer(three, 1).unwrap();
        let call = |field: &AbelianField| {
            format!("print(valuation(bnfinit(polredbest({})).no,3))", polynomial(field))
        };
        let [whole, plus] = [&layer, &layer.real_subfield()]
            .map(|field| Gp::find().run(&call(field)).0[0].parse::<u64>().unwrap());
        assert_eq!(
            cyclotab::minus_growth(&field, three).unwrap().exponents[1],
            whole - plus,
            "{field:?}"
        );
    }
}

#[test]
#[ignore = "needs PARI/GP"]
fn the_zeta_function_agrees_with_paris() {
    let trivial = "1.1".parse().unwrap();
    let mut calls = Vec::new();
    for p in [2, 3, 5, 37, 1009] {
        for s in [-5, 0, 2, 1 + p * p, 123_456_789] {
            let found =
                cyclotab::l_value(&trivial, 0, Prime::new(p as u64).unwrap(), &s.into(), 12)
                    .unwrap();
            calls.push(format!(
                "print(valuation(zeta({s}+O({p}^40))-({}),{p})>=12)",
                found[0].value.approximation
            ));
        }
    }
    assert_eq!(answers("", &calls), vec!["1"; calls.len()]);
}
