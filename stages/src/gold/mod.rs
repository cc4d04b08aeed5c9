//! Gold's criterion over a range of primes (Gold 1974; Dummit et al. 1991, sections V and VI).
//!
//! Let p split as 𝔭𝔭̄ and not divide h, and let 𝔭ᵉ = (π) with e prime to p. Then λ ≥ 1, and λ > 1
//! exactly when π^(p−1) ≡ 1 modulo 𝔭̄². A prime that does not split and does not divide h has λ =
//! 0. Where p divides h the criterion says nothing, and the L-function decides.
//!
//! `lattice` finds an element of 𝔭 for each prime, and `kernel` tests 32 of them at a time.

pub mod definition;
mod kernel;
mod lattice;
pub mod reference;
#[cfg(test)]
mod tests;
mod workload;

pub use kernel::multiplications;
pub use workload::kernel_alone;

use crate::arith::parallel;
use crate::arith::primes::{Sieve, prime_divisors};
use crate::arith::{Form, FundamentalDiscriminant, Prime, lanes::square};
use crate::lambda::{self, quadratic};
use crate::{Result, require};
use kernel::{Class, Points};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, ops::Range, sync::OnceLock};

/// The criterion is applied for p below this.
pub const PRIME_LIMIT: u64 = square::TWO_DIGIT_LIMIT;

/// How many integers are sieved and walked at a time, in a window that ends here.
///
/// The sieve of the least length stays in the second-level cache. Every length walks all the rows
/// of the lattice, and their number grows like √p, so the length grows with it.
pub fn window_length(end: u64) -> u64 {
    (256 * end.isqrt()).clamp(1 << 23, 1 << 27)
}

/// A row of the table `gold`: an odd prime with λ > 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GoldRow {
    /// The discriminant.
    pub discriminant: i64,
    /// The prime.
    pub p: u64,
    /// λ, or the lower bound 2.
    pub lambda: u64,
    /// Whether `lambda` is the exact value.
    pub exact: bool,
}

/// An imaginary quadratic field prepared for the criterion.
pub struct GoldField {
    d: FundamentalDiscriminant,
    h: u64,
    /// The reduced forms, and (a, −b, a) beside each (a, b, a).
    classes: BTreeMap<Form, OnceLock<Class>>,
}

impl GoldField {
    /// Finds the reduced forms. The cost is O(|D|).
    pub fn new(d: FundamentalDiscriminant) -> Self {
        let forms = Form::all_reduced(d);
        let twins = forms
            .iter()
            .filter(|form| form.a == form.c && form.b < form.a)
            .map(|form| form.conjugate());
        Self {
            d,
            h: forms.len() as u64,
            classes: twins
                .chain(forms.iter().copied())
                .map(|form| (form, OnceLock::new()))
                .collect(),
        }
    }

    fn class(&self, form: Form) -> &Class {
        self.classes[&form].get_or_init(|| crate::budget::free(|| Class::new(self.d, form, self.h)))
    }

    /// The primes of a sieved window that do not divide h and have λ > 1.
    fn hits(&self, window: &Range<u64>, sieve: &Sieve) -> Vec<u64> {
        // The kernel divides by a, so a prime that may divide some a is tested from the definition.
        let small = (self.d.size() / 3).isqrt() + 1;
        let mut hits: Vec<u64> = sieve
            .primes()
            .take_while(|&p| p < small)
            .filter(|&p| definition::exceeds_one(self.d, self.h, p))
            .collect();
        let window = window.start.max(small).max(3)..window.end;
        if lattice::is_cheaper(self.d, self.classes.keys(), &window) {
            for &form in self.classes.keys() {
                lattice::walk(self.d, form, &window, sieve, |points| {
                    self.class(form).test(points, &mut hits)
                });
            }
        } else {
            let mut by_form: BTreeMap<Form, Points> = BTreeMap::new();
            for (form, point) in sieve
                .primes()
                .filter(|p| window.contains(p))
                .filter_map(|p| lattice::locate(self.d, p))
            {
                let form = if self.classes.contains_key(&form) { form } else { form.conjugate() };
                by_form.entry(form).or_default().push(point);
            }
            for (&form, points) in by_form.iter() {
                self.class(form).test(points, &mut hits);
            }
        }
        hits.retain(|&p| !self.h.is_multiple_of(p) && !self.d.size().is_multiple_of(p));
        hits
    }

    /// λ at one prime: by the criterion where it decides, and by the L-function otherwise.
    pub fn lambda(&self, p: Prime) -> Result<u64> {
        require!(
            p.get() < PRIME_LIMIT,
            Limit,
            "p = {p} is past the limit 2^44 of Gold's criterion"
        );
        if p.get() == 2 || self.h.is_multiple_of(p.get()) {
            return quadratic::lambda(self.d, p);
        }
        let window = p.get()..p.get() + 1;
        match self.d.kronecker(p.get()) {
            1 if self.hits(&window, &Sieve::new(window.clone())).is_empty() => Ok(1),
            1 => exact_lambda(self.d, p),
            _ => Ok(0),
        }
    }

    /// λ, ν and the first exponents at one prime.
    pub fn growth(&self, p: Prime) -> Result<quadratic::Growth> {
        quadratic::growth(self.d, self.h, p, self.lambda(p)?)
    }

    /// The odd primes of a window that divide h and have λ > 1.
    pub fn dividing_class_number(&self, window: &Range<u64>) -> Result<Vec<GoldRow>> {
        let mut rows = Vec::new();
        for p in prime_divisors(self.h).into_iter().filter(|p| *p > 2 && window.contains(p)) {
            rows.extend(GoldRow::exact(
                self.d.get(),
                p,
                quadratic::lambda(self.d, Prime::new(p)?)?,
            ));
        }
        Ok(rows)
    }
}

impl GoldRow {
    /// The row for a known λ, if it exceeds 1.
    #[doc(hidden)]
    pub fn exact(discriminant: i64, p: u64, lambda: u64) -> Option<Self> {
        (lambda > 1).then_some(Self { discriminant, p, lambda, exact: true })
    }
}

/// λ of a hit. The L-function must confirm that it exceeds 1.
pub fn exact_lambda(d: FundamentalDiscriminant, p: Prime) -> Result<u64> {
    require!(
        p.get() < lambda::PRIME_LIMIT,
        Limit,
        "λ > 1 for discriminant {d} at p = {p}, but its exact value needs p < 2^32"
    );
    let lambda = quadratic::lambda(d, p)?;
    require!(
        lambda > 1,
        Check,
        "Gold's criterion gives λ > 1 for discriminant {d} at p = {p}, and the L-function {lambda}"
    );
    Ok(lambda)
}

/// The odd primes of a window that do not divide h and have λ > 1, field by field. λ is exact for p
/// ≤ `exact_up_to`.
pub fn scan(fields: &[GoldField], window: Range<u64>, exact_up_to: u64) -> Result<Vec<GoldRow>> {
    require!(
        window.end <= PRIME_LIMIT,
        Limit,
        "p = {} is past the limit 2^44 of Gold's criterion",
        window.end - 1
    );
    require!(
        exact_up_to < lambda::PRIME_LIMIT,
        Limit,
        "exact values of λ are limited to p < 2^32, not {exact_up_to}"
    );
    let mut cuts: Vec<u64> =
        window.clone().step_by(window_length(window.end) as usize).chain([window.end]).collect();
    cuts.extend(Some(square::ONE_DIGIT_LIMIT).filter(|limit| window.contains(limit)));
    cuts.sort_unstable();
    let in_window = |number: usize| -> Vec<(usize, u64)> {
        let window = cuts[number]..cuts[number + 1];
        crate::budget::spend(2 * (window.end - window.start) * fields.len() as u64);
        let sieve = Sieve::new(window.clone());
        let by_field = parallel::map(fields, |field| field.hits(&window, &sieve));
        let mut hits = Vec::new();
        for (i, primes) in by_field.into_iter().enumerate() {
            hits.extend(primes.into_iter().map(|p| (i, p)));
        }
        hits
    };
    let mut hits = parallel::indices(cuts.len() - 1, in_window).concat();
    hits.sort_unstable();
    hits.dedup();
    let row = |&(i, p): &(usize, u64)| {
        let d = fields[i].d;
        let exact = p <= exact_up_to;
        Ok(GoldRow {
            discriminant: d.get(),
            p,
            lambda: if exact { exact_lambda(d, Prime::new(p)?)? } else { 2 },
            exact,
        })
    };
    parallel::try_map(&hits, row)
}
