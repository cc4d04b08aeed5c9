//! Fields that are not cyclic, beside `bnfinit` and, where it is at hand, abelianbnf.

use super::process::{Composita, Gp, Run, once};
use super::report;
use super::small_degree::geometric_mean;
use cyclotab_stages::arith::primes::is_squarefree;

/// The number of fields of each family.
const COUNT: u32 = 4;
/// A peer is stopped after this, and then counts as having taken no longer.
const PEER_SECONDS: u32 = 10;

fn proved(name: &str) -> Run {
    let run = once(&format!("class-group --field {name} --format csv"), 1);
    assert_eq!(run.column(3), ["proved"], "{name}");
    run
}

fn beside_peers(gp: &Gp, family: &Composita) {
    let fields = gp.draw_composita(40, COUNT, family, PEER_SECONDS);
    let mut times = Vec::new();
    for field in &fields {
        let run = proved(&field.polynomial);
        assert!(
            field.structure == "?" || run.column(2) == [&field.structure[..]],
            "{}",
            field.polynomial
        );
        times.push(run.cpu);
    }
    let stopped = fields.iter().filter(|field| field.structure == "?").count();
    let Composita { orders, end } = family;
    report(
        &format!(
            "Group {orders:?}, factors to {end}; the peers were stopped in {stopped} of {COUNT}"
        ),
        "the quicker peer",
        geometric_mean(fields.iter().map(|field| field.seconds)),
        geometric_mean(times.into_iter()),
        3.0,
    );
}

/// Multiquadratic fields with no peer, real ones and any in turn.
fn alone(rank: u32, end: i64, count: u32) {
    let mut random = fastrand::Rng::with_seed(rank.into());
    let mut runs = Vec::new();
    while runs.len() < count as usize {
        let least = if runs.len() % 2 == 0 { 2 } else { -end };
        let radicands = std::iter::repeat_with(|| random.i64(least..=end));
        let radicands = radicands.filter(|&m| m != 0 && is_squarefree(m.unsigned_abs()));
        let roots: Vec<String> =
            radicands.take(rank as usize).map(|m| format!("sqrt({m})")).collect();
        let name = format!("Q({})", roots.join(","));
        if name.parse::<cyclotab::AbelianField>().is_ok_and(|field| field.degree() == 1 << rank) {
            runs.push(proved(&name));
        }
    }
    println!(
        "| {count} multiquadratic fields of degree {}, radicands to {end} | {:.2} s | at most {:.1} s and {:.0} MiB | | | |",
        1 << rank,
        geometric_mean(runs.iter().map(|run| run.cpu)),
        runs.iter().map(|run| run.cpu).fold(0.0, f64::max),
        runs.iter().map(|run| run.megabytes).fold(0.0, f64::max),
    );
}

pub fn all(gp: &Gp) {
    for (orders, end) in [
        (&[2, 2, 2][..], 1000),
        (&[2, 2, 2, 2], 1000),
        (&[2, 2, 2, 2, 2], 50),
        (&[2, 2, 2, 2, 2, 2], 50),
        (&[3, 3, 3], 200),
        (&[4, 2, 2, 2], 50),
        (&[6, 6], 100),
    ] {
        beside_peers(gp, &Composita { orders, end });
    }
    for (rank, end, count) in [(4, 1000, 200), (5, 50, 100), (6, 50, 50), (7, 50, 10), (8, 50, 4)] {
        alone(rank, end, count);
    }
}
