use super::*;
use crate::arith::lattice::quotient;
use rug::Integer;

fn long(row: &[i32]) -> Vec<Integer> {
    row.iter().map(|&x| x.into()).collect()
}

#[test]
fn the_core_has_the_quotient_of_the_whole_and_a_column_follows_its_rows() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut count = 0;
    for _ in 0..300 {
        let width = random.usize(1..14);
        let mut entry = || if random.u32(..3) == 0 { random.i32(-4..5) } else { 0 };
        let dense: Vec<Vec<i32>> =
            (0..width + 2).map(|_| (0..width).map(|_| entry()).collect()).collect();
        let Some(expected) = quotient(dense.iter().map(|row| long(row)).collect(), width) else {
            continue;
        };
        let sparse = |row: &Vec<i32>| {
            let entries = (0..).zip(row).map(|(column, &value)| Entry { column, value });
            entries.filter(|entry| entry.value != 0).collect()
        };
        let filtered = Filtered::new(dense.iter().map(sparse).collect(), width);
        let columns = filtered.core_columns();
        let core =
            filtered.core_rows().into_iter().map(|row| long(&filtered.dense_row(row, &columns)));
        assert_eq!(quotient(core.collect(), columns.len()).unwrap(), expected);
        assert_eq!(filtered.pivots.len() + columns.len(), width);
        // The last column, carried along as if it were another, must come out as it is.
        let rows: Vec<usize> = (0..dense.len()).step_by(2).collect();
        let carried = filtered.carried_along(&rows, |row| dense[row][width - 1].into());
        for (&row, value) in rows.iter().zip(carried) {
            let entry = filtered.rows[row].iter().find(|entry| entry.column as usize == width - 1);
            assert_eq!(value, entry.map_or(0, |entry| entry.value));
        }
        count += 1;
    }
    assert!(count > 150, "{count}");
}

#[test]
fn a_solution_solves_its_system() {
    let mut random = fastrand::Rng::with_seed(2);
    for width in (0..40).chain([90]) {
        let height = 1 << random.u32(3..24);
        let scale = [1, 1, 6][random.usize(..3)];
        let mut draw = || {
            (0..width).map(|_| random.i32(-height..=height) / scale * scale).collect::<Vec<i32>>()
        };
        let mut offered: Vec<Vec<i32>> = (0..2 * width + 20).map(|_| draw()).collect();
        offered[1] = offered[0].clone();
        let square = Square::among(&offered, width, 0).unwrap();
        assert!(!square.chosen.contains(&1));
        let mut known = Integer::from(1);
        for bits in [0, 0, 700] {
            let b: Vec<Integer> =
                (0..width).map(|_| (Integer::from(random.i32(..)) << bits) + 1).collect();
            let solution = square.solve(b.clone(), &known);
            assert!(solution.denominator.is_divisible(&known));
            for (&row, value) in square.chosen.iter().zip(b) {
                assert_eq!(solution.times(&offered[row]), value * &solution.denominator, "{width}");
            }
            known = solution.denominator;
        }
    }
    assert!(Square::among(&[vec![1, 2], vec![2, 4], vec![0, 0]], 2, 0).is_none());
}
