//! Whether `--effort` bounds every kind of query. `BENCH_SEED` draws other queries.

use super::process::attempt;
use cyclotab_stages::arith::primes::is_prime;
use cyclotab_stages::budget::{FREE_WORK, UNITS_A_SECOND};
use cyclotab_stages::fields::large_quadratic::is_fundamental;

const EFFORTS: [u64; 3] = [1, 500_000_000, 2_000_000_000];
const QUERIES_A_KIND: usize = 4;

/// Numbers of every size up to a limit, with the larger ones more likely.
struct Draw(fastrand::Rng);

impl Draw {
    fn size(&mut self, limit: f64) -> f64 {
        limit.powf(0.4 + 0.6 * self.0.f64().sqrt())
    }

    fn below(&mut self, limit: f64, is_wanted: impl Fn(u64) -> bool) -> u64 {
        let start = self.size(limit) as u64;
        (3..=start).rev().chain(start..).find(|&n| is_wanted(n)).unwrap()
    }

    fn prime(&mut self, limit: f64) -> u64 {
        self.below(limit, is_prime)
    }

    fn small_prime(&mut self) -> u64 {
        [2, 3, 5, 7][self.0.usize(..4)]
    }

    fn conductor(&mut self, limit: f64) -> u64 {
        self.below(limit, |n| n % 4 != 2)
    }

    fn discriminant(&mut self, sign: i128, limit: f64) -> i128 {
        let start = self.size(limit) as i128;
        (3..=start)
            .rev()
            .map(|size| sign * size)
            .find(|&d| is_fundamental(&d.into()) == Ok(true))
            .unwrap()
    }

    /// The options that name the field of some degree and a prime conductor.
    fn cyclic_field(&mut self, largest_degree: u64, limit: f64) -> String {
        let degree = self.0.u64(3..=largest_degree);
        let conductor = self.below(limit, |n| n % degree == 1 && is_prime(n));
        format!("--conductor {conductor} --degree {degree}")
    }

    fn multiquadratic_field(&mut self) -> String {
        let mut radicands = [-1, 2, -3, 5, -7, -11, 13, 17, -19];
        self.0.shuffle(&mut radicands);
        let roots: Vec<String> =
            radicands[..self.0.usize(3..=7)].iter().map(|m| format!("sqrt({m})")).collect();
        format!("Q({})", roots.join(","))
    }
}

type Kind = fn(&mut Draw) -> String;

const KINDS: [Kind; 22] = [
    |draw| format!("class-group {}", draw.conductor(2e5)),
    |draw| format!("class-group {} --p {}", draw.conductor(2e5), draw.small_prime()),
    |draw| format!("class-group {} --prove", draw.conductor(2e3)),
    |draw| format!("class-group {}", draw.cyclic_field(8, 1e13)),
    |draw| format!("class-group {}", draw.cyclic_field(60, 2e7)),
    |draw| format!("class-group --field {}", draw.multiquadratic_field()),
    |draw| format!("class-group --disc {}", draw.discriminant(-1, 2e31)),
    |draw| format!("class-group --disc {} --prove", draw.discriminant(1, 2e31)),
    |draw| format!("field Qzeta{}", draw.conductor(2e7)),
    |draw| format!("hminus {}", draw.conductor(2e5)),
    |draw| format!("hminus --disc {}", draw.discriminant(-1, 1e16)),
    |draw| format!("hplus {}", draw.prime(1e7)),
    |draw| format!("hplus {} --prove", draw.conductor(1e6)),
    |draw| format!("hplus {} --exact", draw.conductor(2e3)),
    |draw| format!("greenberg --disc {} --p {}", draw.discriminant(1, 2e7), draw.small_prime()),
    |draw| format!("greenberg --conductor {} --p {}", draw.conductor(1e4), draw.prime(1e9)),
    |draw| format!("lambda --conductor {} --p {}", draw.conductor(2e5), draw.prime(4e9)),
    |draw| format!("lambda --conductor {} --p {}", draw.conductor(2e5), draw.small_prime()),
    |draw| format!("lambda --disc {} --p {}", draw.discriminant(-1, 1e13), draw.small_prime()),
    |draw| format!("gold --disc {} --p 3..{}", draw.discriminant(-1, 2e7), draw.prime(1e13)),
    |draw| format!("irregular --disc -23 --p {}", draw.below(1e7, |p| p % 23 == 1 && is_prime(p))),
    |draw| format!("irregular-primes {}", draw.prime(2e7)),
];

/// The time of one query, as a multiple of its budget.
struct Trial {
    query: String,
    seconds: f64,
    ratio: f64,
}

pub fn all() {
    let seed = std::env::var("BENCH_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut draw = Draw(fastrand::Rng::with_seed(seed));
    println!(
        "\n| Effort | Queries | Refused | Budget | Longest time | Over budget | Query |\n|--:|--:|--:|--:|--:|--:|---|"
    );
    for effort in EFFORTS {
        let budget = (effort + FREE_WORK) as f64 / UNITS_A_SECOND;
        let mut trials = Vec::new();
        let mut refused = 0;
        for kind in KINDS {
            for _ in 0..QUERIES_A_KIND {
                let query = kind(&mut draw);
                let start = std::time::Instant::now();
                let run = attempt(&format!("{query} --effort {effort}"), 1);
                refused += usize::from(run.is_none());
                let seconds = run.map_or(start.elapsed().as_secs_f64(), |run| run.cpu);
                trials.push(Trial { query, seconds, ratio: seconds / budget });
            }
        }
        trials.sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
        let count = trials.len();
        for Trial { query, seconds, ratio } in &trials[..3] {
            println!(
                "| {effort} | {count} | {refused} | {budget:.1} s | {seconds:.1} s | {ratio:.1}× | `{query}` |"
            );
        }
    }
}
