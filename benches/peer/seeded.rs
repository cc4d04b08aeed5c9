//! Inputs drawn over a whole range, with some that suit the method badly. `BENCH_SEED` draws others.

use super::process::{once, ours};
use cyclotab_stages::arith::primes::is_prime;

/// The ratio of two times on one input.
struct Trial {
    input: u64,
    ratio: f64,
}

/// The geometric mean of the ratios, and the least or the largest, whichever is worse.
fn summarise(work: &str, mut trials: Vec<Trial>, target: f64, is_gain: bool) {
    trials.sort_by(|a, b| a.ratio.total_cmp(&b.ratio));
    let mean =
        (trials.iter().map(|trial| trial.ratio.ln()).sum::<f64>() / trials.len() as f64).exp();
    let Trial { input, ratio } = if is_gain { &trials[0] } else { &trials[trials.len() - 1] };
    let misses = trials.iter().filter(|trial| (trial.ratio < target) == is_gain).count();
    println!(
        "| {work} | {} | {mean:.1}× | {ratio:.1}× at {input} | {target}× | {misses} |",
        trials.len()
    );
}

fn first_from(start: u64, is_wanted: impl Fn(u64) -> bool) -> u64 {
    (start..).find(|&n| is_wanted(n)).unwrap()
}

/// Whether p − 1 is twice a prime.
fn is_safe(p: u64) -> bool {
    is_prime(p) && is_prime(p / 2)
}

/// The seconds of Harvey's program for the Bernoulli numbers modulo p, and how many are zero.
fn harvey(p: u64) -> (usize, f64) {
    let script = format!(
        "import time, sage.all__sagemath_ntl\nfrom sage.rings.bernoulli_mod_p import \
         bernoulli_mod_p\n\
         t = time.process_time(); b = bernoulli_mod_p({p}); print(b.count(0), time.process_time() - t)"
    );
    let output = std::process::Command::new("target/harvey/bin/python")
        .args(["-c", &script])
        .output()
        .expect("run `scripts/need harvey`");
    let text = String::from_utf8(output.stdout).unwrap();
    let (zeros, seconds) = text.trim().split_once(' ').unwrap();
    (zeros.parse().unwrap(), seconds.parse().unwrap())
}

fn irregular(random: &mut fastrand::Rng) {
    let mut primes = Vec::new();
    // Two from each of six equal parts of the range, on a logarithmic scale.
    for part in 0..6 {
        let mut start = || 10f64.powf(5.0 + (f64::from(part) + random.f64()) / 3.0) as u64;
        primes.push(first_from(start(), is_prime));
        primes.push(first_from(start(), is_safe));
    }
    // The ends, and the least primes that need each of the two kinds of transform.
    let edges = [100_000, 1 << 18, 5 << 16, 1 << 21, 5 << 19, 9_999_000];
    primes.extend(edges.map(|start| first_from(start, is_prime)));
    let mut by_kind = [Vec::new(), Vec::new()];
    for p in primes {
        let run = ours(&format!("irregular-primes {p}"), 1);
        let (zeros, seconds) = harvey(p);
        assert_eq!(run.column(1), [zeros.to_string()]);
        by_kind[zeros.min(1)].push(Trial { input: p, ratio: seconds / run.cpu });
    }
    for (kind, trials) in ["regular", "irregular"].into_iter().zip(by_kind) {
        if !trials.is_empty() {
            summarise(&format!("Indices of {kind} primes, against Harvey"), trials, 4.0, true);
        }
    }
}

/// The lesser of two runs.
fn seconds(query: &str, n: u64) -> f64 {
    let run = || once(&format!("{query} {n}"), 1).cpu;
    run().min(run())
}

fn composite_conductors(random: &mut fastrand::Rng) {
    for (size, structured) in [(1_000, [1_001, 1_008]), (5_000, [5_005, 5_040])] {
        let mut near = |is_wanted: &dyn Fn(u64) -> bool| {
            first_from(size - size / 20 + random.u64(..size / 10), is_wanted)
        };
        let usual = (0..10).map(|_| seconds("hplus", near(&is_prime))).sum::<f64>() / 10.0;
        let drawn: Vec<u64> = (0..18).map(|_| near(&|n| !is_prime(n) && n % 4 != 2)).collect();
        let trial = |n: u64| Trial { input: n, ratio: seconds("hplus", n) / usual };
        let trials = drawn.into_iter().chain(structured).map(trial).collect();
        summarise(&format!("h̃⁺ near {size}, composite over prime"), trials, 5.0, false);
    }
}

/// PARI takes over a minute for each, so these are measured against the prime that it is timed at.
fn relative_class_numbers(random: &mut fastrand::Rng) {
    let usual = seconds("hminus", 10_007);
    let mut primes: Vec<u64> =
        (0..18).map(|_| first_from(random.u64(9_000..11_000), is_prime)).collect();
    // The norm of this one passes through no subfield but a quadratic one.
    primes.push(first_from(10_000, |p| is_safe(p) && is_safe(p / 2)));
    let trials =
        primes.into_iter().map(|p| Trial { input: p, ratio: seconds("hminus", p) / usual });
    summarise("h⁻ of primes near 10⁴, over that of 10007", trials.collect(), 5.0, false);
}

pub fn all() {
    let seed = std::env::var("BENCH_SEED").map_or(1, |seed| seed.parse().expect("a whole number"));
    let mut random = fastrand::Rng::with_seed(seed);
    println!("\n| Work | Inputs | Mean | Worst | Target | Missed |\n|---|--:|--:|--:|--:|--:|");
    irregular(&mut random);
    composite_conductors(&mut random);
    relative_class_numbers(&mut random);
}
