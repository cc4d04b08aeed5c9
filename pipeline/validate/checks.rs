//! Checks that need no paper: each sets two of our own results against each other.

use super::Data;
use cyclotab_stages::arith::primes::{divisors, is_prime};
use serde::{Deserialize, Serialize};

/// A row of the table `checks`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    pub check: String,
    pub cases: u64,
    pub failures: u64,
    pub first_failure: String,
}

pub(super) fn check<K: std::fmt::Debug>(name: &str, cases: impl Iterator<Item = (K, bool)>) -> Check {
    let mut check = Check { check: name.into(), cases: 0, failures: 0, first_failure: String::new() };
    for (key, holds) in cases {
        check.cases += 1;
        check.failures += u64::from(!holds);
        if !holds && check.failures == 1 {
            check.first_failure = format!("{key:?}");
        }
    }
    check
}

pub(super) fn run(data: &Data) -> Vec<Check> {
    let (profile, grid) = (&data.profile, &data.cyclotomic);
    let cells = || grid.iter().map(|(&key, &lambda)| (key, lambda));
    let subfields = cells().flat_map(|((n, p), lambda)| {
        divisors(n).into_iter().filter(move |&f| f >= 3 && f < n).map(move |f| ((n, f, p), grid[&(f, p)] <= lambda))
    });
    let overlap = data
        .quadratic
        .iter()
        .filter(|&(&(d, p), _)| p > 2 && p <= profile.gold_reach(d) && !data.class_numbers[&d].is_multiple_of(p));
    let irregular = |p: u64| data.irregular.iter().find(|row| row.p == p);
    let prime_conductors = data.h_minus.iter().filter(|&(&p, _)| is_prime(p) && p <= profile.lambda.max_irregular);
    let dividing =
        cells().filter(|&((n, p), _)| n % p != 0 && data.h_minus.get(&n).is_some_and(|h| h.is_divisible(&p.into())));
    vec![
        check(
            "λ⁻ is equal for the conductors n and 2n, n odd",
            cells().filter(|((n, _), _)| n % 4 == 2).map(|((n, p), lambda)| ((n, p), grid[&(n / 2, p)] == lambda)),
        ),
        check("λ⁻ is at least that of a cyclotomic subfield", subfields),
        check(
            "λ⁻ is at least λ of a quadratic subfield",
            data.quadratic.iter().filter_map(|(key, lambda)| Some((key, grid.get(key)? >= lambda))),
        ),
        check("λ⁻ is positive where p divides h⁻", dividing.map(|(key, lambda)| (key, lambda > 0))),
        check(
            "Gold's criterion agrees with the L-function",
            overlap.map(|(key, &lambda)| (key, data.gold.contains_key(key) == (lambda > 1))),
        ),
        check(
            "Newman's determinant agrees with the norms",
            data.newman.iter().map(|row| (row.p, row.determinant == data.h_minus[&row.p].to_string())),
        ),
        check(
            "p divides h⁻ exactly when it divides a Bernoulli numerator",
            prime_conductors.map(|(&p, h)| (p, h.is_divisible(&p.into()) == irregular(p).is_some())),
        ),
        check(
            "λ⁻ at p of conductor p agrees with the irregular indices",
            cells()
                .filter(|&((n, p), _)| n == p && p <= profile.lambda.max_irregular)
                .map(|((p, _), lambda)| (p, lambda == irregular(p).map_or(0, |row| row.lambda_minus))),
        ),
    ]
}
