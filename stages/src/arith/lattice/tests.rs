use super::*;
use crate::arith::elimination::elementary_divisors;
use crate::arith::{Modulus, Residues};

#[test]
fn the_quotient_has_the_parts_that_elimination_modulo_prime_powers_finds() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..300 {
        let width = random.usize(1..7);
        let scale = [1, 2, 6][random.usize(..3)];
        let mut draw = || (0..width).map(|_| scale * random.i64(-9..10)).collect::<Vec<i64>>();
        let rows: Vec<Vec<i64>> = (0..width + 1).map(|_| draw()).collect();
        let long = rows.iter().map(|row| row.iter().map(|&x| x.into()).collect()).collect();
        let Some(factors) = quotient(long, width) else { continue };
        for p in [2u64, 3] {
            let ring = Modulus::new(p.pow(18));
            let reduced = |row: &Vec<i64>| row.iter().map(|&x| ring.signed(x.into())).collect();
            let mut expected = elementary_divisors(rows.iter().map(reduced).collect(), p, ring);
            expected.reverse();
            let mut found: Vec<u32> =
                factors.iter().map(|x| x.clone().remove_factor(&p.into()).1).collect();
            found.resize(width, 0);
            assert_eq!(found, expected);
        }
    }
    assert_eq!(quotient(vec![vec![1.into(), 2.into()]], 2), None);
}

#[test]
fn long_combinations_of_a_skew_basis_give_it_back() {
    let mut random = fastrand::Rng::with_seed(3);
    let bits = 320;
    for _ in 0..40 {
        let width = random.usize(1..8);
        let diagonal: Vec<i64> = (0..width).map(|_| 1 << random.u32(0..30)).collect();
        let mut draw = || {
            let entry = |&d: &i64| (Integer::from(random.i64(-1 << 30..1 << 30)) * d) << bits;
            diagonal.iter().map(entry).collect::<Vec<Integer>>()
        };
        let generators: Vec<Vec<Integer>> = (0..width + 12).map(|_| draw()).collect();
        let basis = span(&generators, bits, 0).unwrap();
        let vectors = basis.iter().map(|row| combine(row, &generators)).collect();
        assert_eq!(basis.len(), width);
        assert_eq!(quotient(vectors, width), quotient(generators, width));
    }
}

#[test]
fn the_changes_of_basis_give_smiths_form() {
    let mut random = fastrand::Rng::with_seed(41);
    for _ in 0..300 {
        let width = random.usize(1..6);
        let scale = random.i32(1..4);
        let row = |_| (0..width).map(|_| Integer::from(scale * random.i32(-6..7))).collect();
        let rows: Vec<Vec<Integer>> = (0..width + 1).map(row).collect();
        let Some(smith) = Smith::new(rows.clone(), width) else {
            assert_eq!(quotient(rows, width), None);
            continue;
        };
        for (i, left) in smith.left.iter().enumerate() {
            let expected = match smith.right_inverse.get(i) {
                Some(row) => row.iter().map(|x| x.clone() * &smith.diagonal[i]).collect(),
                None => vec![Integer::new(); width],
            };
            assert_eq!(combine(left, &rows), expected);
        }
        for (i, row) in smith.right_inverse.iter().enumerate() {
            for (j, column) in smith.right.iter().enumerate() {
                assert_eq!(
                    row.iter().zip(column).map(|(a, b)| a * b).sum::<Integer>(),
                    u32::from(i == j)
                );
            }
        }
        let factors = smith.diagonal.into_iter().rev().filter(|d| *d > 1).collect();
        assert_eq!(quotient(rows, width), Some(factors));
    }
}
