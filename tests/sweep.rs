//! Seeded queries of every kind, small and far past the limits, under caps on time and memory.
//!
//! Each must end with rows or with a refusal. `SWEEP_COUNT` and `SWEEP_SEED` give a longer sweep.
#![cfg(unix)]

mod common;

use common::finish;
use cyclotab_stages::arith::primes::{is_prime, is_squarefree};
use std::process::Command;

/// In KiB. This caps the address space, which is more than the memory in use.
const MEMORY_CAP: u64 = 4 << 20;
/// In CPU seconds: far above what any of these takes, so that only a hang meets it.
const TIME_CAP: u64 = 200;

/// `{p30}` is a prime of up to 30 bits, `{d40}` the size of a discriminant, and `{n20}` any number.
/// The bits pass the limits wherever the work just below them is short.
const QUERIES: [&str; 35] = [
    "class-group --disc -{d62} --effort 1e8",
    "class-group --field Q(sqrt({n40})) --effort 1e8",
    "class-group --field Q(sqrt({n12}),sqrt(-{n8})) --p 2 --effort 1",
    "class-group --field Q(sqrt({n16}),sqrt(-{n16})) --effort 1e7",
    "class-group --conductor {n7} --effort 1e6",
    "class-group --conductor {n9} --p {p33} --effort 1e6",
    "class-group --conductor {n10} --degree {n4} --effort 1e6",
    "class-group --field Q(sqrt({n62})) --narrow --effort 1e8",
    "class-group --disc -{d40} --orders --effort 1e8",
    "units --conductor {n10} --degree {n5} --digits {n14} --effort 1e7",
    "units --field Q(sqrt({n20}),sqrt({n20})) --fundamental --effort 1e8",
    "ideal-class --field Q(sqrt({n12}),sqrt(-{n8})) --p {p45} --effort 1e8",
    "p-rational --conductor {n9} --degree {n4} --p {p50} --effort 1e7",
    "p-rational --field Q(sqrt({n26})) --p 2..{n22} --exceptions --effort 1e8",
    "l-value --character {p12}.4 --p {p33} --at {n62} --digits {n7} --effort 1e8",
    "l-value --character 1.1 --twist 2*{n8} --p {p10} --zeros --effort 1e8",
    "lambda --conductor {n8} --p {p6} --nu --effort 1e8",
    "fields --disc -{d12} --p {p10} --layer {n4}",
    "greenberg --conductor {n7} --p {p33} --effort 1e7",
    "greenberg --disc {p26} --p {p33} --effort 1e7",
    "lambda --disc -{d50} --p 3",
    "lambda --disc -{d12} --p {p50}",
    "lambda --conductor {n9} --p {p16}",
    "lambda --character {p20}.{n8} --p {p10}",
    "gold --disc -{d26} --p {p50}",
    "hminus {n12}",
    "hminus --field x^2+{n62}*{n62}^2",
    "hminus --conductor {n26} --degree 2..6",
    "hplus {n11} --max-order {n16}",
    "hplus {n9} --exact --effort 1e7",
    "irregular --disc -{d9} --p {p14}",
    "ray-class --disc -{d26} --p {p26}",
    "irregular-primes {p18}",
    "fields --conductor {n62} --degree {n5}",
    "field x^3-{n20}*x-{n20}",
];

/// A refusal names a limit, or says in one of these ways why the numbers that were drawn ask nothing.
const REFUSALS: [&str; 11] = [
    "limit",
    "must split",
    "effort",
    "not abelian",
    "no abelian field",
    "Q itself",
    "is not prime to",
    "is even",
    "are real",
    "does not split",
    "not fundamental",
];
/// Each query must be answered for one of `SMALL_TRIES` draws of numbers with at most `SMALL_BITS` bits.
const SMALL_BITS: u32 = 5;
const SMALL_TRIES: usize = 300;

/// Whether a text is CSV with a header, and as many entries in every row.
fn is_table(text: &str) -> bool {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    reader.headers().is_ok_and(|header| header.len() > 1) && reader.records().all(|row| row.is_ok())
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect(name))
}

/// Half the numbers have nearly all the bits.
fn number(placeholder: &str, most_bits: u32, random: &mut fastrand::Rng) -> u64 {
    let (kind, bits) = placeholder.split_at(1);
    let most = most_bits.min(bits.parse().unwrap());
    let bits = if random.bool() { most } else { random.u32(2..=most) };
    let fits = |&n: &u64| match kind {
        "p" => is_prime(n),
        "d" => n % 4 == 3 && is_squarefree(n),
        _ => true,
    };
    (random.u64(1 << (bits - 1)..1 << bits)..).find(fits).unwrap()
}

fn filled(query: &str, most_bits: u32, random: &mut fastrand::Rng) -> String {
    let pieces = query.split(['{', '}']).enumerate();
    pieces
        .map(
            |(i, piece)| {
                if i % 2 == 1 { number(piece, most_bits, random).to_string() } else { piece.into() }
            },
        )
        .collect()
}

#[test]
fn every_query_answers_or_refuses() {
    let mut random = fastrand::Rng::with_seed(setting("SWEEP_SEED", 25));
    let caps = format!("ulimit -v {MEMORY_CAP}; ulimit -t {TIME_CAP}; exec \"$@\" --jobs 1");
    let mut faults = Vec::new();
    for query in QUERIES {
        let run = |arguments: &str| {
            let mut command = Command::new("sh");
            command.args(["-c", &caps, "sh", env!("CARGO_BIN_EXE_cyclotab")]);
            finish(command.args(arguments.split(' ')).args(["--format", "csv"]))
        };
        for _ in 0..setting("SWEEP_COUNT", 3) {
            let arguments = filled(query, u32::MAX, &mut random);
            let output = run(&arguments);
            let error = output.err.lines().find(|line| line.starts_with("error: "));
            let is_sound = match (output.code, error) {
                (Some(0), None) => is_table(&output.out),
                (Some(2), Some(error)) => REFUSALS.iter().any(|words| error.contains(words)),
                _ => false,
            };
            if !is_sound {
                faults.push(format!("{arguments}: {:?} {}", output.code, output.err));
            }
        }
        // A query that refused everything would pass the above.
        let is_answered = |_| {
            let output = run(&filled(query, SMALL_BITS, &mut random));
            output.code == Some(0) && is_table(&output.out)
        };
        if !(0..SMALL_TRIES).any(is_answered) {
            faults.push(format!("{query} is never answered"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
