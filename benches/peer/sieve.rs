//! Large quadratic fields, which the sieve proves, beside the groups that PARI finds under GRH.

use crate::process::{Gp, once};
use crate::report;
use crate::small_degree::{geometric_mean, quadratic};

/// The kinds of `tests/peers/quadratic.gp`.
const KINDS: u32 = 6;

/// One field of each kind, and the least ratio among them.
fn beside_pari(gp: &Gp, digits: u32, sign: i32, kinds: u32, target: f64) {
    let mut ours = Vec::new();
    let mut theirs = Vec::new();
    for d in gp.draw_quadratic(39, kinds, digits, sign) {
        let run = once(&format!("class-group --disc {d} --format csv"), 1);
        let pari =
            gp.process(&format!("v=quadclassunit({d}).cyc;print(if(#v,strjoin(v,\" \"),1))"));
        assert_eq!([run.column(2), run.column(3)], [[pari.output.trim()], ["proved"]], "{d}");
        ours.push(run.cpu);
        theirs.push(pari.cpu);
    }
    let worst = theirs.iter().zip(&ours).map(|(x, y)| x / y).fold(f64::MAX, f64::min);
    let work = format!("{digits} digits, sign {sign}; at worst {worst:.1}×");
    report(
        &work,
        "quadclassunit",
        geometric_mean(theirs.into_iter()),
        geometric_mean(ours.into_iter()),
        target,
    );
}

pub fn beside_peer(gp: &Gp) {
    for (digits, target) in [(10, 1.0), (15, 1.0), (20, 1.0), (25, 1.0), (30, 1.0), (35, 1.0)] {
        for sign in [-1, 1] {
            beside_pari(gp, digits, sign, KINDS, target);
        }
    }
    for sign in [-1, 1] {
        beside_pari(gp, 40, sign, 1, 30.0);
    }
    for (size, span) in [(10i128.pow(14), 3_000), (10i128.pow(20), 500)] {
        quadratic(gp, -size - span, -size, 2.0);
        quadratic(gp, size, size + span, 2.0);
    }
}

/// The sizes that PARI does not reach, with the time to check each certificate again.
pub fn reach(gp: &Gp) {
    println!(
        "\n| Digits | Sign | Fields | Mean | Longest | Memory | Mean check |\n|--:|--:|--:|--:|--:|--:|--:|"
    );
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("certificate.json").display().to_string();
    for (digits, kinds) in [(40, KINDS), (45, KINDS), (50, KINDS), (60, KINDS), (70, 1)] {
        for sign in [-1, 1] {
            let mut seconds = Vec::new();
            let mut checks = Vec::new();
            let mut megabytes: f64 = 0.0;
            for d in gp.draw_quadratic(39, kinds, digits, sign) {
                let run = once(
                    &format!(
                        "class-group --disc {d} --effort 1e12 --prove --certificates {file} --format csv"
                    ),
                    1,
                );
                assert_eq!(run.column(3), ["proved"], "{d}");
                seconds.push(run.cpu);
                megabytes = megabytes.max(run.megabytes);
                checks.push(once(&format!("verify --certificates {file}"), 1).cpu);
            }
            let longest = seconds.iter().copied().fold(0.0, f64::max);
            println!(
                "| {digits} | {sign} | {kinds} | {:.2} s | {longest:.2} s | {megabytes:.0} MiB | {:.2} s |",
                geometric_mean(seconds.into_iter()),
                geometric_mean(checks.into_iter())
            );
        }
    }
}
