//! The class group of a quadratic order, which is that of its invertible ideals, or of its primitive forms.
//!
//! Every class has an ideal of norm at most √(|D|/3), which is a product of invertible ideals whose norms are powers of
//! primes. The group that those generate is listed whole, in about √|D| steps.

use super::Presentation;
use super::ideal::{Discriminant, Ideal};
use crate::arith::gcd;
use crate::arith::primes::{factorize, primes_in};
use crate::{Result, budget, require};
use rug::Integer;
use std::collections::HashMap;

/// The largest size of a discriminant. The list of its reduced ideals can take 200 MB.
pub const SIZE_LIMIT: u64 = 100_000_000_000;

/// Whether an integer is the discriminant of an order in a quadratic field.
pub fn is_discriminant(d: i64) -> bool {
    d.rem_euclid(4) < 2 && (d < 0 || d.isqrt().pow(2) != d)
}

/// Refuses an integer that is none.
pub fn check_discriminant(d: i64) -> Result<()> {
    require!(
        is_discriminant(d),
        Invalid,
        "{d} is no discriminant of an order, which is 0 or 1 modulo 4 and no square"
    );
    Ok(())
}

/// The index f of the order of a discriminant in the ring of all integers. That ring has the discriminant D/f².
pub fn index(d: i64) -> i64 {
    let factors = factorize(d.unsigned_abs()).into_iter();
    let root: i64 = factors.map(|(p, exponent)| p.pow(exponent / 2) as i64).product();
    if (d / (root * root)).rem_euclid(4) == 1 { root } else { root / 2 }
}

/// A reduced ideal, times a number of negative norm or not. It stands for the form (±a, b, c).
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Form {
    ideal: Ideal,
    is_negative: bool,
}

struct Classes {
    order: Discriminant,
    /// Whether the sign of a form counts.
    is_narrow: bool,
    /// The number of the class of every reduced form so far, and one form of each class.
    numbers: HashMap<Form, usize>,
    forms: Vec<Form>,
}

impl Classes {
    fn reduce(&self, ideal: Ideal, mut is_negative: bool) -> Form {
        let ideal = self.order.reduce_noting(ideal, |b| is_negative ^= b.abs() <= self.order.root);
        Form { ideal, is_negative: is_negative && self.is_narrow }
    }

    fn times(&self, x: Form, y: Form) -> Form {
        budget::spend(300);
        self.reduce(self.order.compose(x.ideal, y.ideal), x.is_negative != y.is_negative)
    }

    /// Lists a new class. In a real order it is a cycle of reduced forms.
    fn add(&mut self, first: Form) {
        let mut form = first;
        while self.numbers.insert(form, self.forms.len()).is_none() && self.order.discriminant > 0 {
            budget::spend(100);
            let next = Ideal { a: self.order.next_norm(form.ideal), b: -form.ideal.b };
            form = self.reduce(next, !form.is_negative);
        }
        self.forms.push(first);
    }

    /// Joins one more form to the group so far.
    fn adjoin(&mut self, generator: Form, presentation: &mut Presentation) {
        let size = self.forms.len();
        let mut power = generator;
        while !self.numbers.contains_key(&power) {
            for place in 0..size {
                self.add(self.times(self.forms[place], power));
            }
            power = self.times(power, generator);
        }
        if self.forms.len() > size {
            presentation.relations.push((self.forms.len() / size, self.numbers[&power]));
        }
    }
}

/// The invertible ideals whose norm is a power of p, up to a bound, where p divides the index of the order.
fn ideals_at_index(order: Discriminant, p: i64, bound: i64) -> Vec<Ideal> {
    let mut ideals = Vec::new();
    for a in std::iter::successors(Some(p), |a| Some(a * p)).take_while(|&a| a <= bound) {
        budget::spend(5 * a as u64);
        // The conjugates have a negative b, and lie in the inverse classes.
        for b in (0..=a).filter(|b| (b * b - order.discriminant) % (4 * a) == 0) {
            let c = order.next_norm(Ideal { a, b });
            if gcd(gcd(a as u64, b as u64), c as u64) == 1 {
                ideals.push(Ideal { a, b });
            }
        }
    }
    ideals
}

/// The invariant factors. The narrow group is that of the forms under proper equivalence.
pub fn structure(d: i64, is_narrow: bool) -> Result<Vec<Integer>> {
    require!(
        d.unsigned_abs() <= SIZE_LIMIT,
        Limit,
        "the discriminant {d} of an order is past the limit 10^11"
    );
    check_discriminant(d)?;
    let order = Discriminant::new(d);
    let is_narrow = is_narrow && d > 0;
    let mut classes = Classes { order, is_narrow, numbers: HashMap::new(), forms: Vec::new() };
    let mut presentation = Presentation::default();
    let one = Ideal { a: 1, b: d & 1 };
    classes.add(classes.reduce(one, false));
    classes.adjoin(classes.reduce(one, true), &mut presentation);
    let bound = (d.abs() / 3).isqrt();
    let index = index(d);
    for p in primes_in(2..bound as u64 + 1) {
        budget::spend(500);
        let mut ideals = Vec::new();
        if index % p.get() as i64 == 0 {
            ideals = ideals_at_index(order, p.get() as i64, bound);
        } else {
            ideals.extend(order.prime_itself(p.get()));
        }
        for ideal in ideals {
            classes.adjoin(classes.reduce(ideal, false), &mut presentation);
        }
    }
    Ok(presentation.invariant_factors())
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    /// The classes of primitive forms by the definition: the reduced definite forms, or the cycles of indefinite ones.
    fn count_of_forms(d: i64) -> usize {
        let root = d.abs().isqrt();
        let mut forms = HashSet::new();
        for (a, b) in (-root..=root).flat_map(|a| (-root..=root).map(move |b| (a, b))) {
            if a == 0 || (b * b - d) % (4 * a) != 0 {
                continue;
            }
            let c = (b * b - d) / (4 * a);
            let is_reduced = match d {
                ..0 => -a < b && b <= a && (a < c || (a == c && b >= 0)),
                _ => b > 0 && root - b < 2 * a.abs() && 2 * a.abs() <= root + b,
            };
            if is_reduced && gcd(gcd(a.unsigned_abs(), b.unsigned_abs()), c.unsigned_abs()) == 1 {
                forms.insert((a, b, c));
            }
        }
        let mut count = 0;
        while let Some(&(mut form)) = forms.iter().next() {
            count += 1;
            while forms.remove(&form) && d > 0 {
                let (_, b, c) = form;
                let b = root - (root + b).rem_euclid(2 * c.abs());
                form = (c, b, (b * b - d) / (4 * c));
            }
        }
        count
    }

    #[test]
    fn the_narrow_order_is_the_number_of_classes_of_forms() {
        let mut random = fastrand::Rng::with_seed(41);
        let squares = (0..150).map(|_| random.i64(-60..60) * random.i64(2..60).pow(2));
        for d in (-2_000..2_000).chain(squares).filter(|&d| is_discriminant(d)) {
            let narrow = structure(d, true).unwrap();
            assert_eq!(narrow.iter().product::<Integer>(), count_of_forms(d), "{d}");
            let wide = structure(d, false).unwrap();
            if index(d) == 1 && d > 0 {
                assert_eq!(
                    wide,
                    crate::class_groups::quadratic::real(d as u64, &primes_in(2..999))
                );
            }
        }
    }

    #[test]
    fn the_last_convenient_number_has_an_elementary_group() {
        assert_eq!(structure(-4 * 1848, false).unwrap(), [2, 2, 2, 2]);
        assert_eq!(structure(-63, false).unwrap(), [4]);
        assert_eq!([index(-12), index(-64), index(45), index(32), index(12)], [2, 4, 3, 2, 1]);
    }
}
