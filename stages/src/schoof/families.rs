//! The families of cyclic fields with small explicit units that Schoof (2003, section 4) marks with an asterisk.

/// Whether the subfield of this degree and prime conductor l belongs to one of the families.
pub fn in_family(l: u64, degree: u64) -> bool {
    let conductors: &[fn(i128) -> i128] = match degree {
        2 => &[|n| n * n + 1, |n| n * n + 4],
        3 => &[|n| n * n + 3 * n + 9],
        4 => &[|n| n * n + 16],
        5 => &[|n| (((n + 5) * n + 15) * n + 25) * n + 25],
        6 => &[|n| n * n + 108, |n| 16 * n * n + 12 * n + 9],
        8 => &[|n| n.pow(4) + 16],
        _ => &[],
    };
    let reach = i128::from(l.isqrt()) + 3;
    conductors.iter().any(|conductor| (-reach..=reach).any(|n| conductor(n) == i128::from(l)))
}
