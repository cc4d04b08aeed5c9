use super::*;
use crate::subjects::tests::quick_store;
use cyclotab_stages::arith::primes::is_prime;
use cyclotab_stages::fields::AbelianField;
use rayon::prelude::*;

#[test]
fn new_differences_stale_errata_and_broken_identities_fail() {
    let (_folder, store, plan) = quick_store();
    let load = || Data::load(&plan.results(&store).unwrap(), &Profile::load("quick").unwrap()).unwrap();
    let failures = |data: &Data, errata: &str| {
        let outcome = Outcome { cells: compare(data, errata).unwrap(), checks: Vec::new() };
        assert_eq!(outcome.passes(), outcome.failures().count() == 0);
        outcome.failures().map(|row| format!("{} {}", row.cell, row.class)).collect::<Vec<_>>()
    };
    assert!(failures(&load(), ERRATA).is_empty());
    let without: String =
        ERRATA.lines().filter(|line| !line.contains(",l=6 p=13,")).map(|line| format!("{line}\n")).collect();
    assert_eq!(failures(&load(), &without), ["l=6 p=13 new_difference"]);
    assert_eq!(
        failures(&load(), &format!("{ERRATA}musty,Table 1,l=3 p=13,2,1,print,none\n")),
        ["l=3 p=13 stale_erratum"]
    );

    let mut wrong = load();
    wrong.cyclotomic.insert((6, 13), 7);
    wrong.gold.remove(&(3, 181));
    assert_eq!(failures(&wrong, ERRATA), ["d=3 p=181 new_difference", "l=6 p=13 new_difference"]);
    wrong.cyclotomic.extend([((3, 7), 0), ((23, 3), 0), ((37, 37), 0)]);
    wrong.h_minus.insert(7, 7.into());
    let explained = |errata: &str| musty::explanation(&load(), errata).unwrap().failures;
    assert_eq!([explained(ERRATA), explained(&ERRATA.replace(",scan,", ",print,"))], [0, 2]);
    assert!(checks::run(&load()).iter().all(|check| check.failures == 0 && check.cases > 0));
    assert!(checks::run(&wrong).iter().all(|check| check.failures > 0));
}

fn errata_of(paper: &str) -> Vec<(String, String)> {
    let rows = tally::read_csv::<[String; 7]>(ERRATA).unwrap().into_iter().filter(|row| row[0] == paper);
    rows.map(|row| (row[2].clone(), row[4].clone())).collect()
}

/// The second method for every correction of Musty's tables: his own algorithm, on primitive characters.
#[test]
fn the_reference_confirms_every_correction_of_musty() {
    let errata: Vec<_> = errata_of("musty").into_iter().filter(|(cell, _)| cell.starts_with("l=")).collect();
    assert_eq!(errata.len(), 2309);
    errata.par_iter().for_each(|(cell, computed)| {
        let (n, p) = cell[2..].split_once(" p=").unwrap();
        let lambda = cyclotab_stages::lambda::reference::lambda_minus(
            &AbelianField::cyclotomic(n.parse().unwrap()).unwrap(),
            p.parse().unwrap(),
        );
        assert_eq!(lambda.to_string(), *computed, "{cell}");
    });
}

#[test]
fn second_methods_confirm_the_corrections_of_dummit_et_al() {
    use cyclotab_stages::{arith::FundamentalDiscriminant, class_numbers, lambda};
    let d = |size: i64| FundamentalDiscriminant::new(-size).unwrap();
    let h = |size| class_numbers::reference::class_number(d(size)).to_string();
    // λ₂ as the growth of h⁻ from layer 4 to layer 5, where it is already linear.
    let exponent = |layer: u32| {
        let characters = [
            crate::PrimitiveCharacter::quadratic(d(987)),
            crate::PrimitiveCharacter::from_conrey(4 << layer, 5).unwrap(),
        ];
        class_numbers::h_minus(&AbelianField::generated_by(&characters).unwrap()).unwrap().candidates()[0]
            .1
            .find_one(0)
            .unwrap()
    };
    assert!(!is_prime(4075) && lambda::reference::lambda_minus(&AbelianField::quadratic(d(887)), 4079) == 2);
    let expected = [
        ("d=420 h", h(420)),
        ("d=519 h", h(519)),
        ("d=887 p=4079", "p = 4079".into()),
        ("d=987 p=2", (exponent(5) - exponent(4)).to_string()),
    ];
    assert_eq!(errata_of("dummit"), expected.map(|(cell, value)| (cell.to_string(), value)));
}
