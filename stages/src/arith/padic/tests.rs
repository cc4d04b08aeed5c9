use super::*;
use crate::arith::{Modulus, poly::Polynomials};
use std::collections::BTreeSet;

/// All the elements of the span, by adding generators until nothing is new.
fn span(rows: &[Vec<u64>], modulus: u64) -> BTreeSet<Vec<u64>> {
    let mut members = BTreeSet::from([vec![0; 3]]);
    let mut pending = vec![vec![0; 3]];
    while let Some(member) = pending.pop() {
        for row in rows {
            let sum: Vec<u64> = member.iter().zip(row).map(|(x, y)| (x + y) % modulus).collect();
            if members.insert(sum.clone()) {
                pending.push(sum);
            }
        }
    }
    members
}

#[test]
fn the_echelon_form_agrees_with_the_list_of_members_in_both_rings() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..200 {
        let (p, precision) = random.choice([(2u64, 3), (2, 4), (3, 2), (5, 1)]).unwrap();
        let modulus = p.pow(precision);
        let mut row = || -> Vec<u64> {
            (0..3).map(|_| random.u64(..modulus) * p.pow(random.u32(..2)) % modulus).collect()
        };
        let rows = [row(), row()];
        let members = span(&rows, modulus);
        let words = PrimePower { p, ring: Modulus::new(modulus) };
        let long = LocalRing::new(p, precision, 1, &[p - 1, 1]);
        let lifted = |row: &Vec<u64>| row.iter().map(|&x| long.integer(x)).collect::<Vec<Local>>();
        let in_words = Howell::new(&words, 3).with(rows.clone());
        let in_long = Howell::new(&long, 3).with(rows.iter().map(lifted));
        assert_eq!(members.len() as u64 * p.pow(in_words.colength()), modulus.pow(3));
        for _ in 0..20 {
            let other = row();
            assert_eq!(in_words.contains(other.clone()), members.contains(&other));
            assert_eq!(in_long.reduce(lifted(&other)), lifted(&in_words.reduce(other)));
        }
    }
}

#[test]
fn the_ring_in_words_agrees_with_the_long_one() {
    for (p, tame, wild, degree) in [(2, 7, 1, 3), (3, 8, 3, 2), (7, 3, 1, 1), (5, 12, 5, 2)] {
        let residues = Polynomials(Modulus::new(p));
        let factor = residues.one_factor(residues.cyclotomic(tame), degree);
        let long = LocalRing::new(p, 5, tame * wild, &factor);
        let words = WordRing::at_primes(p, 5, tame * wild, &factor);
        let z = long.reduce(vec![0.into(), 1.into()]);
        for e in 0..words.order() {
            assert_eq!(long.pow(&z, &e.into()), words.power(e));
        }
        let rough = WordRing::unramified(p, 5, tame, &factor);
        assert_eq!(rough.times_z(rough.power(rough.order() - 1)), rough.power(0));
        let reduced = residues.trim(rough.power(1).iter().map(|c| c % p).collect());
        assert_eq!(reduced, residues.rem(vec![0, 1], &factor));
    }
}
