//! The families of cyclic fields with small explicit units that Schoof (2003, section 4) lists.

/// The n for which the subfield of this degree and prime conductor l belongs to one of the
/// families; the largest, if there are several.
pub fn parameter(l: u64, degree: u64) -> Option<i64> {
    let conductors: &[fn(i128) -> i128] = match degree {
        2 => &[|n| n * n + 1, |n| n * n + 4],
        3 => &[|n| n * n + 3 * n + 9],
        4 => &[|n| n * n + 16],
        5 => &[|n| (((n + 5) * n + 15) * n + 25) * n + 25],
        6 => &[|n| n * n + 108, |n| 16 * n * n + 12 * n + 9],
        8 => &[|n| n.pow(4) + 16],
        _ => &[],
    };
    let reach = l.isqrt() as i64 + 3;
    (-reach..=reach)
        .rev()
        .find(|&n| conductors.iter().any(|conductor| conductor(n.into()) == i128::from(l)))
}

/// Whether his Main Table has an asterisk there. It takes the families with n > 0.
pub fn is_starred(l: u64, degree: u64) -> bool {
    parameter(l, degree).is_some_and(|n| n > 0)
}
