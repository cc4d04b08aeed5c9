//! All the abelian fields of one conductor and some degrees.
//!
//! Conrey's labels make the characters modulo f the units modulo f, so a field is a subgroup of those,
//! and is the product of its q-parts. Each q-part is listed by its triangular basis, within the
//! elements that its order kills. The work is about that of writing the subgroups down.

use super::AbelianField;
use crate::arith::primes::{divisors, factorize, stable_primitive_root, totient};
use crate::arith::remainders::word_from_residues;
use crate::arith::{Modulus, Residues, gcd};
use crate::characters::PrimitiveCharacter;
use crate::{Result, require};

/// The most subgroups of one order that are listed for one conductor; they take some 100 bytes each.
const SUBGROUP_LIMIT: usize = 5_000_000;

/// A field that is not yet built.
#[derive(Clone, Debug)]
pub struct Listed {
    pub conductor: u64,
    pub degree: u64,
    pub is_real: bool,
    /// The Conrey indices of some characters that generate its own.
    labels: Vec<u64>,
}

impl Listed {
    pub fn build(&self) -> Result<AbelianField> {
        let character = |&label: &u64| PrimitiveCharacter::from_conrey(self.conductor, label);
        AbelianField::generated_by(&self.labels.iter().map(character).collect::<Result<Vec<_>>>()?)
    }
}

/// A cyclic factor of the units.
struct Cycle {
    generator: u64,
    order: u64,
    /// Whether its odd powers are odd characters.
    has_sign: bool,
    /// A character has the whole power of the cycle's prime in its conductor if its order here is above
    /// 1 and a multiple of this. The sign modulo 8 has no such order.
    full_order: Option<u64>,
}

fn cycles(f: u64) -> Vec<Cycle> {
    let mut all = Vec::new();
    for (p, e) in factorize(f) {
        let power = p.pow(e);
        let lifted = |unit: u64| word_from_residues([(power, unit % power), (f / power, 1)]);
        if p > 2 {
            let generator = lifted(stable_primitive_root(p));
            all.push(Cycle {
                generator,
                order: totient(power),
                has_sign: true,
                full_order: Some(power / p),
            });
            continue;
        }
        all.push(Cycle {
            generator: lifted(power - 1),
            order: 2,
            has_sign: true,
            full_order: (e == 2).then_some(1),
        });
        if e > 2 {
            all.push(Cycle {
                generator: lifted(5),
                order: power / 4,
                has_sign: false,
                full_order: Some(power / 4),
            });
        }
    }
    all
}

/// The subgroups of one order in a product of cyclic q-groups. Row i of a basis ends at the i-th factor,
/// with a divisor of its order; the entries before are reduced by the rows before.
struct Subgroups<'a> {
    orders: &'a [u64],
    found: Vec<Vec<Vec<u64>>>,
}

impl Subgroups<'_> {
    /// The reduced x for which multiple·x + carry lies in the span of some rows.
    fn roots(&self, rows: &[Vec<u64>], multiple: u64, carry: &[u64]) -> Vec<Vec<u64>> {
        let Some((last, before)) = rows.split_last() else { return vec![Vec::new()] };
        let place = before.len();
        let mut all = Vec::new();
        for x in
            (0..last[place]).filter(|x| (multiple * x + carry[place]).is_multiple_of(last[place]))
        {
            let times = (multiple * x + carry[place]) / last[place];
            let rest = |i: usize| (carry[i] + (self.orders[i] - last[i]) * times) % self.orders[i];
            for mut root in self.roots(before, multiple, &Vec::from_iter((0..place).map(rest))) {
                root.push(x);
                all.push(root);
            }
        }
        all
    }

    /// Completes a basis in every way that multiplies its order by `wanted`.
    fn extend(&mut self, rows: &mut Vec<Vec<u64>>, wanted: u64) -> Result<()> {
        let place = rows.len();
        if self.orders[place..].iter().product::<u64>() < wanted {
            return Ok(());
        }
        if wanted == 1 {
            require!(
                self.found.len() < SUBGROUP_LIMIT,
                Limit,
                "one conductor has more fields than the limit {SUBGROUP_LIMIT}"
            );
            self.found.push(
                rows.iter()
                    .zip(self.orders)
                    .filter(|(row, order)| row.last() != Some(order))
                    .map(|(row, _)| row.clone())
                    .collect(),
            );
            return Ok(());
        }
        for gain in divisors(gcd(self.orders[place], wanted)) {
            for mut row in self.roots(rows, gain, &vec![0; place]) {
                row.push(self.orders[place] / gain);
                rows.push(row);
                self.extend(rows, wanted / gain)?;
                rows.pop();
            }
        }
        Ok(())
    }
}

/// A group of characters.
#[derive(Clone, Default)]
struct Group {
    labels: Vec<u64>,
    is_odd: bool,
    /// A bit for each cycle that has its full order.
    full: u32,
}

/// Those whose order is one prime power.
fn of_prime_power(f: u64, cycles: &[Cycle], order: u64) -> Result<Vec<Group>> {
    let ring = Modulus::new(f);
    let orders: Vec<u64> = cycles.iter().map(|cycle| gcd(cycle.order, order)).collect();
    let mut subgroups = Subgroups { orders: &orders, found: Vec::new() };
    subgroups.extend(&mut Vec::new(), order)?;
    let group = |basis: Vec<Vec<u64>>| {
        let mut group = Group::default();
        for row in basis {
            let mut label = 1;
            let mut is_odd = false;
            for (i, (cycle, x)) in cycles.iter().zip(row).enumerate().filter(|(_, (_, x))| *x > 0) {
                let exponent = x * (cycle.order / orders[i]);
                label = ring.mul(label, ring.pow(cycle.generator, exponent));
                is_odd ^= cycle.has_sign && exponent % 2 == 1;
                if cycle
                    .full_order
                    .is_some_and(|full| (orders[i] / gcd(orders[i], x)).is_multiple_of(full))
                {
                    group.full |= 1 << i;
                }
            }
            group.labels.push(label);
            group.is_odd |= is_odd;
        }
        group
    };
    Ok(subgroups.found.into_iter().map(group).collect())
}

/// The fields whose conductor is exactly f and whose degree is wanted, by increasing degree.
pub fn of_conductor(f: u64, is_wanted: impl Fn(u64) -> bool) -> Result<Vec<Listed>> {
    crate::budget::spend(1_000);
    let mut fields = Vec::new();
    if f < 3 || f % 4 == 2 {
        return Ok(fields);
    }
    let primes = factorize(f);
    let can_ramify = |degree: u64| {
        primes.iter().all(|&(p, e)| match (p, e) {
            (2, _) => degree.is_multiple_of(1 << (e - 2).max(1)),
            (_, 1) => gcd(degree, p - 1) > 1,
            _ => degree.is_multiple_of(p.pow(e - 1)),
        })
    };
    let cycles = std::cell::LazyCell::new(|| cycles(f));
    for degree in divisors(totient(f)).into_iter().filter(|&n| is_wanted(n) && can_ramify(n)) {
        let mut groups = vec![Group::default()];
        for (q, e) in factorize(degree) {
            let parts = of_prime_power(f, &cycles, q.pow(e))?;
            require!(
                groups.len() * parts.len() <= SUBGROUP_LIMIT,
                Limit,
                "conductor {f} has more fields than the limit {SUBGROUP_LIMIT}"
            );
            let join = |a: &Group, b: &Group| Group {
                labels: [&a.labels[..], &b.labels].concat(),
                is_odd: a.is_odd || b.is_odd,
                full: a.full | b.full,
            };
            groups = groups.iter().flat_map(|a| parts.iter().map(move |b| join(a, b))).collect();
        }
        groups.retain(|group| group.full.count_ones() as usize == primes.len());
        fields.extend(groups.into_iter().map(|group| Listed {
            conductor: f,
            degree,
            is_real: !group.is_odd,
            labels: group.labels,
        }));
    }
    Ok(fields)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    /// Every subgroup of the units, by adjoining one element at a time.
    fn all_subgroups(f: u64) -> BTreeSet<BTreeSet<u64>> {
        let mut all = BTreeSet::from([BTreeSet::from([1])]);
        let mut pending = Vec::from_iter(all.clone());
        while let Some(group) = pending.pop() {
            for unit in (1..f).filter(|&unit| gcd(unit, f) == 1) {
                let powers =
                    Modulus::new(f).powers(unit).take(f as usize).collect::<BTreeSet<u64>>();
                let larger: BTreeSet<u64> =
                    powers.iter().flat_map(|a| group.iter().map(move |b| a * b % f)).collect();
                if all.insert(larger.clone()) {
                    pending.push(larger);
                }
            }
        }
        all
    }

    #[test]
    fn every_field_is_listed_once() {
        for f in (3..70).chain([96, 104, 112, 117, 120, 144, 160, 189]) {
            let fixed = |group: &BTreeSet<u64>| {
                AbelianField::fixed_by(f, &Vec::from_iter(group.iter().map(|&h| h as i64))).unwrap()
            };
            let expected: Vec<AbelianField> =
                all_subgroups(f).iter().map(fixed).filter(|field| field.conductor() == f).collect();
            let listed = of_conductor(f, |_| true).unwrap();
            let built: Vec<AbelianField> =
                listed.iter().map(|field| field.build().unwrap()).collect();
            assert!(
                built.len() == expected.len() && expected.iter().all(|field| built.contains(field)),
                "{f}"
            );
            assert!(
                listed
                    .iter()
                    .zip(&built)
                    .all(|(a, b)| (a.degree, a.is_real) == (b.degree(), b.is_real())),
                "{f}"
            );
        }
        let count = |last: u64| {
            (3..=last).map(|f| of_conductor(f, |n| n <= 47).unwrap().len()).sum::<usize>()
        };
        assert_eq!([200, 500, 1000].map(count), [1_629, 6_794, 19_341]);
    }
}
