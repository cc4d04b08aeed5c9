use super::*;
use crate::arith::poly::display;
use crate::arith::primes::primes_in;
use crate::arith::{Modulus, Residues};
use crate::fields::tests::small_fields;
use std::collections::BTreeSet;

#[test]
fn a_prime_is_an_ideal_of_the_norm_that_the_characters_give() {
    for field in small_fields(1, 150, 3_000) {
        let ring = Ring::new(&field).unwrap();
        for p in primes_in(2..14).into_iter().chain(primes_in(60..130)) {
            let splitting = ring.splitting(p.get());
            if splitting.norm() > 1 << 40 || (p.get() > 14 && splitting.degree > 1) {
                continue;
            }
            let quotient = Quotient::new(&ring, p.get());
            let prime = quotient.prime(splitting);
            let members = quotient.members(&prime);
            assert_eq!(members.len(), ring.degree - splitting.degree as usize);
            for product in members.iter().flat_map(|x| quotient.multiples(x)) {
                assert!(prime.tests.iter().all(|test| quotient.dot(test, &product) == 0));
            }
        }
    }
}

#[test]
fn the_polynomial_of_a_short_number_names_the_field() {
    let large = ["x^3-x^2-414767610334*x+89058809120407979", "Q(sqrt(-999983),sqrt(1000003))"];
    let large = large.map(|name| name.parse::<AbelianField>().unwrap());
    for field in small_fields(2, 100, 100_000).into_iter().chain(large) {
        let polynomial = display(&small_polynomial(&field).unwrap(), "x");
        assert_eq!(polynomial.parse::<AbelianField>().unwrap(), field, "{polynomial}");
    }
}

#[test]
fn the_fixing_units_generate_the_whole_subgroup() {
    for field in small_fields(3, 100, 2_000) {
        let ring = Modulus::new(field.conductor());
        let mut subgroup = BTreeSet::from([1]);
        for unit in fixing_units(&field) {
            let powers: Vec<u64> =
                ring.powers(unit).skip(1).take_while(|x| !subgroup.contains(x)).collect();
            let earlier = subgroup.clone();
            subgroup
                .extend(powers.iter().flat_map(|&x| earlier.iter().map(move |&y| ring.mul(x, y))));
        }
        let expected = crate::arith::primes::totient(field.conductor()) / field.degree();
        assert_eq!(subgroup.len() as u64, expected);
        assert!(field.orbits().iter().all(|c| subgroup.iter().take(9).all(|&a| c.is_one_at(a))));
    }
}
