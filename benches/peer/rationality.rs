//! The scan of a real quadratic field for the primes at which it is not p-rational, beside a plain loop in GP.

use super::process::{Gp, ours, paired};
use super::report;

pub fn all(gp: &Gp) {
    for (d, low, high) in [
        (8u64, 3u64, 10_000_000u64),
        (997, 100_000_000, 110_000_000),
        (8, 990_000_000, 1_000_000_000),
    ] {
        let script = format!(
            "e=quadunit({d});P=quadpoly({d});e=real(e)+imag(e)*x;\
             forprime(p={low},{high},if(Mod(Mod(1,p^2)*e,P)^(2*(p-kronecker({d},p)))==1,print(p)))"
        );
        let [theirs, cpu] = paired(|| {
            let run = ours(&format!("p-rational --disc {d} --p {low}..{high} --exceptions"), 1);
            let (answers, seconds) = gp.run(&script);
            assert_eq!(run.column(1), answers);
            [seconds, run.cpu]
        });
        report(
            &format!("p-rationality, D = {d}, p from {low} to {high}"),
            "PARI",
            theirs,
            cpu,
            30.0,
        );
    }
}
