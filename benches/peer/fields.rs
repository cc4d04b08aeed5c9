//! Class groups, Greenberg's conjecture, and λ of many fields.

use super::process::{self, Gp, once};
use super::{report, versus};
use cyclotab_stages::arith::factor::{FULL_EFFORT, factor};
use rug::{Integer, ops::Pow};

fn within(work: &str, arguments: &str, seconds: f64, megabytes: f64) {
    let run = once(&format!("{arguments} --format csv"), 1);
    report(work, "budget", seconds, run.cpu, 1.0);
    let verdict = if run.megabytes <= megabytes { "met" } else { "MISSED" };
    println!("| The same, memory | {:.0} MiB | {megabytes} MiB | | | {verdict} |", run.megabytes);
}

/// The order of a p-class group beside PARI's, which proves its result.
fn class_group(gp: &Gp, ours: &str, theirs: &str, p: u64, target: f64) {
    let script = format!("v=subcyclopclgp({theirs},{p},1);print({p}^(v[2][1]+v[3][1]))");
    versus(
        gp,
        &format!("Class group of {ours} at {p}"),
        &format!("class-group {ours} --p {p}"),
        2,
        &script,
        target,
    );
}

pub fn class_groups(gp: &Gp) {
    class_group(gp, "--conductor 22220", "22220", 11, 1.0);
    class_group(
        gp,
        "--field Q(sqrt(36322),zeta5)",
        "polcompositum(x^2-36322,polcyclo(5))[1]",
        5,
        100.0,
    );
    within(
        "Class group of Q(√15338, ζ₅) at 3",
        "class-group --field Q(sqrt(15338),zeta5) --p 3",
        71.0 / 20.0,
        1024.0,
    );
    within(
        "Class group of a field of conductor 22472 at 107",
        "class-group --conductor 22472 --subgroup 16855,1009 --p 107",
        900.0 / 20.0,
        1024.0,
    );
}

/// PARI takes minutes and gigabytes for these.
pub fn slow_class_groups(gp: &Gp) {
    class_group(
        gp,
        "--field Q(sqrt(15338),zeta5)",
        "polcompositum(x^2-15338,polcyclo(5))[1]",
        3,
        20.0,
    );
    class_group(gp, "--conductor 22472 --subgroup 16855,1009", "[22472,[16855,1009]]", 107, 20.0);
}

pub fn census(gp: &Gp) {
    let all = "for(d=3,10^5,if(isfundamental(-d),print(subcycloiwasawa(x^2+d,3)[1])))";
    versus(gp, "λ₃, |D| ≤ 10⁵", "lambda --disc -1e5..-3 --p 3", 2, all, 60.0);
    let by_values = "T=(j->4^(-2*j)-1);for(d=10^7,10^7+1000,if(isfundamental(-d),v=[];for(j=0,99,\
        v=concat(v,(1-kronecker(-d,3)*9^j)*lfun(-d,-2*j));\
        if(valuation(sum(i=0,j,v[i+1]/prod(l=0,j,if(l==i,1,T(i)-T(l)))),3)==0,print(j);break))))";
    versus(
        gp,
        "λ₃, a window of 1000 at 10⁷",
        "lambda --disc -10001000..-1e7 --p 3",
        2,
        by_values,
        5.0,
    );
    within("λ₃, |D| ≤ 10⁶", "lambda --disc -1e6..-3 --p 3", 10.0, 4096.0);
    within("λ₃, |D| ≤ 10⁷", "lambda --disc -1e7..-3 --p 3", 180.0, 4096.0);
}

pub fn greenberg() {
    within("Greenberg, p = 3, D < 10⁵", "greenberg --disc 5..99999 --p 3", 57.0, 443.0);
}

/// Products of two random primes: of 60 digits at the default effort, and of 25 and 65 at 4·10⁹.
pub fn factors() {
    println!("\n| Digits of the primes | Split | Time |\n|---|---|--:|");
    let mut random = fastrand::Rng::with_seed(15);
    for (digits, effort) in [([30, 30], FULL_EFFORT), ([25, 65], 4_000_000_000)] {
        for _ in 0..3 {
            let [p, q] = digits.map(|digits: u32| {
                (Integer::from(10).pow(digits - 15) * random.u64(10u64.pow(14) * 4..10u64.pow(15))
                    + random.u32(..))
                .next_prime()
            });
            let (found, seconds) = process::timed(|| factor(&Integer::from(&p * &q), 1, effort));
            println!("| {digits:?} | {} | {seconds:.1} s |", found.contains_key(&p));
        }
    }
}
