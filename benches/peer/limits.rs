//! How near the kernels come to the machine, and how time and memory grow with threads and with the
//! range.

use crate::process::{once, ours, paired, primes, timed};
use cyclotab_stages::arith::lanes::peak;
use cyclotab_stages::arith::transforms::convolution::series_product;
use cyclotab_stages::arith::{FundamentalDiscriminant, Modulus, Prime, primes::primes_in};
use cyclotab_stages::class_numbers::plus::schoof;
use cyclotab_stages::gold;
use std::hint::black_box;

pub fn peak() {
    println!("\n| Kernel | Multiplications a second | Peak | Share |\n|---|--:|--:|--:|");
    let line = |name: &str, count: f64, work: &dyn Fn()| {
        let [rate, peak] = paired(|| {
            let (products, seconds) = timed(|| peak::multiply(4_000_000));
            [count / timed(work).1, products as f64 / seconds]
        });
        println!("| {name} | {rate:.2e} | {peak:.2e} | {:.0}% |", 100.0 * rate / peak)
    };

    // Two primes and three transforms, each with half a product for every coefficient and level.
    let series: Vec<u32> = (0..1 << 19).collect();
    let count = 2.0 * 3.0 * f64::from(1 << 19) * 20.0;
    line("A product of series of length 2¹⁹", count, &|| {
        drop(black_box(series_product(Modulus::new(3u64.pow(20)), &series, &series)))
    });

    let all: Vec<_> = FundamentalDiscriminant::with_sizes(0..1000).collect();
    // Half of the primes split.
    let count = all.len() as f64 / 2.0
        * primes_in(3..10_000_000)
            .iter()
            .map(|p| gold::multiplications(p.get()) as f64)
            .sum::<f64>();
    let fields: Vec<_> = all.into_iter().map(gold::GoldField::new).collect();
    let (alone, work) = gold::kernel_alone(&fields, 9_600_000..10_000_000);
    line("Gold, the kernel alone, p near 10⁷", alone as f64, &|| drop(black_box(work())));
    line("Gold, with sieve and lattice walk", count, &|| {
        drop(gold::scan(&fields, 0..10_000_000, 0).unwrap())
    });
    for l in [1009, 9907, 99_991] {
        let field = schoof::RealField::new(Prime::new(l).unwrap()).unwrap();
        let (alone, work) = schoof::kernel_alone(&field, 80_000).unwrap();
        line(&format!("Schoof, l = {l}, the kernel alone at the least δ"), alone as f64, &work);
        let count = schoof::multiplications(&field, 80_000) as f64;
        line(&format!("Schoof, l = {l}, all of steps 1 and 2"), count, &|| {
            drop(field.eigenspaces(80_000).unwrap())
        });
    }
}

pub fn threads() {
    println!("\n| Work | One thread | Two threads | Gain |\n|---|--:|--:|--:|");
    for (name, arguments) in [
        ("Gold", "gold --disc -999..-3 --p 3..1e7".into()),
        ("Schoof", "hplus 3..2500".into()),
        ("h⁻", format!("hminus {}", primes(3, 5000))),
    ] {
        let [one, two] = paired(|| [1, 2].map(|threads| once(&arguments, threads).wall));
        println!("| {name} | {one:.2} s | {two:.2} s | {:.2}× |", one / two);
    }
    println!("\n| Two threads, from an empty folder | Time | Memory |\n|---|--:|--:|");
    let folder = tempfile::tempdir().unwrap();
    let place = format!("--out {}", folder.path().display());
    let profile = folder.path().join("unproved.toml");
    std::fs::write(&profile, "extends = 'paper'\nschoof.prove = false\nray_class.prove = false")
        .unwrap();
    let steps = [
        ("`paper` without certificates", format!("run --profile {} {place}", profile.display())),
        ("then Schoof's certificates", format!("run schoof {place}")),
        ("then Stern's certificates", format!("run certificates {place}")),
        ("`run` again", format!("run {place}")),
        ("`verify`, without samples", format!("verify --sample 0 {place}")),
    ];
    for (name, arguments) in steps {
        let run = once(&arguments, 2);
        println!("| {name} | {:.1} s | {:.0} MiB |", run.wall, run.megabytes);
    }
}

pub fn scaling() {
    println!(
        "\n| Work | Paper's range | Ten times | Growth | Work grows | Memory \
         |\n|---|--:|--:|--:|--:|--:|"
    );
    let stern = "irregular --disc -15,-20,-24,-35,-40,-51,-52,-88,-91,-115,-123,-148,-187,-232,-235,-267,-403,-427 --p 5..";
    let gold = "gold --exact-up-to 0 --disc";
    let pairs = [
        (
            "Gold, p",
            format!("{gold} -999..-3 --p 3..1e7"),
            format!("{gold} -999..-3 --p 3..1e8"),
            "10×",
        ),
        (
            "Gold, d",
            format!("{gold} -999..-3 --p 3..1e7"),
            format!("{gold} -9999..-3 --p 3..1e7"),
            "10×",
        ),
        (
            "λ⁻, conductor",
            "lambda --conductor 3..100 --p 3..331".into(),
            "lambda --conductor 3..1000 --p 3..331".into(),
            "100×",
        ),
        (
            "λ⁻, p",
            "lambda --conductor 3..100 --p 3..331".into(),
            "lambda --conductor 3..100 --p 3..3310".into(),
            "70×",
        ),
        (
            "h⁻, primes",
            format!("hminus {}", primes(3, 200)),
            format!("hminus {}", primes(3, 2000)),
            "1000×",
        ),
        (
            "Schoof, the 12 primes before l",
            "hplus 9850..10000".into(),
            "hplus 99820..100000".into(),
            "10×",
        ),
        ("Stern, p", format!("{stern}307"), format!("{stern}3070"), "90×"),
    ];
    for (name, small, large, work) in pairs {
        let small = ours(&small, 1);
        let large = ours(&large, 1);
        println!(
            "| {name} | {:.3} s | {:.2} s | {:.0}× | {work} | {:.0} → {:.0} MiB |",
            small.cpu,
            large.cpu,
            large.cpu / small.cpu,
            small.megabytes,
            large.megabytes
        );
    }
}

/// The memory of one query just below each limit.
pub fn memory() {
    println!("\n| Just below a limit | Time | Memory |\n|---|--:|--:|");
    for arguments in [
        "hminus 199999",
        "hminus 19999999 --subgroup 4",
        "lambda --character 199999.3 --p 3",
        "lambda --conductor 19999999 --subgroup 4 --p 3",
        "lambda --disc -19999999 --p 3 --nu",
        "lambda --character 5.2 --p 4294967291",
        "lambda --character 239.238 --p 3 --polynomial 100",
        "gold --disc -19999999 --p 2^44-1e8..2^44-1",
        "hplus 9999991 --max-order 2000",
        "hplus 23 --max-order 1e9",
        "irregular --disc -4 --p 9999973",
        "irregular --disc -5519 --p 100003..100100",
        "irregular --disc -427 --p 239 --prove",
        "ray-class --disc -427 --p 5..1e7",
        "irregular-primes 19999999",
        "lambda --disc -3 --p 3..8.6e7",
        "lambda --disc -9999999999971 --p 3",
        "hminus --disc -9999999999971",
    ] {
        let run = once(&format!("{arguments} --format csv"), 1);
        println!("| `{arguments}` | {:.1} s | {:.0} MiB |", run.cpu, run.megabytes);
    }
}
