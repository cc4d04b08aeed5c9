//! `make bench`: cyclotab beside PARI/GP 2.17 and beside plain scalar loops, on the same inputs in
//! one run.
//!
//! Times are CPU seconds on one thread. Ours are those of the whole process, start and printing
//! included; PARI's are its own clock around the computation. Every pair of answers must be equal.
//! Arguments pick sections by name; without any, the slowest are left out.

mod budgets;
mod composita;
mod costs;
mod counting;
mod families;
mod fields;
mod limits;
mod process;
mod rationality;
mod seeded;
mod sieve;
mod small_degree;

use cyclotab_stages::gold::reference;
use process::{Gp, ours, paired};

/// A line of the report. `target` is the least ratio of the other time to ours.
fn report(work: &str, other: &str, theirs: f64, ours: f64, target: f64) {
    let verdict = if theirs / ours >= target { "met" } else { "MISSED" };
    let time = |seconds: f64| match seconds {
        ..1e-3 => format!("{:.0} µs", 1e6 * seconds),
        1e-3..0.1 => format!("{:.1} ms", 1e3 * seconds),
        _ => format!("{seconds:.2} s"),
    };
    println!(
        "| {work} | {} | {other} {} | {:.1}× | {target}× | {verdict} |",
        time(ours),
        time(theirs),
        theirs / ours
    );
}

fn versus(gp: &Gp, work: &str, arguments: &str, column: usize, script: &str, target: f64) {
    let [theirs, cpu] = paired(|| {
        let run = ours(arguments, 1);
        let (answers, seconds) = gp.run(script);
        assert_eq!(run.column(column), answers, "{work}: the answers differ");
        [seconds, run.cpu]
    });
    report(work, "PARI", theirs, cpu, target);
}

fn tables(gp: &Gp) {
    let h = "subcyclohminus";
    versus(
        gp,
        "h⁻, all primes below 2000",
        &format!("hminus {}", process::primes(3, 2000)),
        1,
        &format!("forprime(p=3,2000,print({h}(p)[1]))"),
        80.0,
    );
    versus(gp, "h⁻, p = 10007", "hminus 10007", 1, &format!("print({h}(10007)[1])"), 1000.0);
    versus(gp, "h⁻, conductor 22220", "hminus 22220", 1, &format!("print({h}(22220)[1])"), 1.0);
    versus(
        gp,
        "λ of Q(√−3), p < 2000",
        "lambda --disc -3 --p 3..2000",
        2,
        "forprime(p=3,2000,print(subcycloiwasawa(3,p)[1]))",
        1000.0,
    );

    let [theirs, cpu] = paired(|| {
        let run = ours("lambda --conductor 3..100 --p 3..331", 1);
        let (answers, seconds) = gp.run(
            "for(n=3,100,forprime(p=3,331,print(iferr(subcycloiwasawa(n,p)[1],e,\"refused\"))))",
        );
        assert!(
            run.column(2).len() == answers.len()
                && run.column(2).iter().zip(&answers).all(|(a, b)| a == b || b == "refused")
        );
        [seconds, run.cpu]
    });
    report("λ⁻ on Musty's grid", "PARI", theirs, cpu, 300.0);

    for l in [1009, 9907] {
        // PARI gets only the prime orders, each on its subfield of degree δ; ours also does the
        // prime powers and step 2.
        let script = format!(
            "g=znprimroot({l});forprime(p=3,80000,d=gcd({l}\\2,p-1);if(d>1&&subcyclopclgp([{l},[lift(g^d)]],p)[2][1],print(p)))"
        );
        let [theirs, cpu] = paired(|| {
            let run = ours(&format!("hplus {l}"), 1);
            let (answers, seconds) = gp.run(&script);
            let factors = run.column(2).concat();
            assert_eq!(
                factors
                    .split(" * ")
                    .filter(|q| cyclotab::Prime::new(q.parse().unwrap()).is_ok())
                    .collect::<Vec<_>>(),
                answers
            );
            [seconds, run.cpu]
        });
        report(&format!("Schoof's step 1, l = {l}"), "PARI", theirs, cpu, 70.0);
    }
}

/// Single values. They take less than the start of a process, so both sides run in a loop inside
/// theirs.
fn values(gp: &Gp) {
    use cyclotab::{AbelianField, FundamentalDiscriminant, Prime};
    let compare = |work: String, setup: String, call: String, ours: &dyn Fn() -> u64| {
        let rounds = (0.2 / process::timed(ours).1).clamp(3.0, 2000.0) as u32;
        let (lambda, seconds) = process::timed(|| (0..rounds).map(|_| ours()).max().unwrap());
        let (answers, theirs) =
            gp.run(&format!("{setup};gettime();for(i=1,{rounds},r={call});print(r[1])"));
        assert_eq!([lambda.to_string()], answers[..], "{work}");
        report(&work, "PARI", theirs / f64::from(rounds), seconds / f64::from(rounds), 1.0);
    };
    for (d, p) in [(87, 3), (239, 3), (1501391, 3), (3824952, 3), (11111, 2)] {
        let growth = || {
            cyclotab::quadratic_growth(
                FundamentalDiscriminant::new(-d).unwrap(),
                Prime::new(p).unwrap(),
            )
            .unwrap()
            .lambda
        };
        let field = format!("G=znstar({d},1);H=charker(G,znchar(-{d})[2])");
        compare(
            format!("λ and ν, D = −{d}, p = {p}"),
            field,
            format!("subcycloiwasawa([G,H],{p})"),
            &growth,
        );
    }
    for (n, p) in [(157, 157), (39, 13), (22220, 41), (10220, 13)] {
        let lambda = || {
            cyclotab::lambda_minus(&AbelianField::cyclotomic(n).unwrap(), Prime::new(p).unwrap())
                .unwrap()
        };
        compare(
            format!("λ⁻, conductor {n}, p = {p}"),
            String::new(),
            format!("subcycloiwasawa({n},{p})"),
            &lambda,
        );
    }
}

fn gold() {
    let scan = ours("gold --disc -999..-3 --p 3..9999999 --exact-up-to 0", 1);
    let (hits, seconds) = process::timed(|| reference::scan(1000, 10_000_000));
    let pairs = scan
        .column(0)
        .into_iter()
        .zip(scan.column(1))
        .map(|(d, p)| (d.parse::<i64>().unwrap(), p.parse::<u64>().unwrap()));
    let pairs: Vec<_> = pairs.filter(|&(d, p)| reference::applies(d, p)).collect();
    assert_eq!(pairs, hits, "Gold's criterion: the answers differ");
    report("Gold's criterion, d < 1000, p < 10⁷", "plain loop", seconds, scan.cpu, 8.0);
    report("The same", "budget", 5.0, scan.cpu, 1.0);
    let starred: Vec<_> = pairs.iter().filter(|(_, p)| *p > 20_000).collect();
    let exact = |&&(d, p): &&(i64, u64)| {
        cyclotab_stages::gold::exact_lambda(
            cyclotab::FundamentalDiscriminant::new(d).unwrap(),
            cyclotab::Prime::new(p).unwrap(),
        )
    };
    let (all_two, seconds) = process::timed(|| starred.iter().all(|pair| exact(pair) == Ok(2)));
    assert!(all_two);
    report(
        &format!("Exact λ of the {} starred entries", starred.len()),
        "budget",
        1.0,
        seconds,
        1.0,
    );
    let search = ours("irregular --disc -3,-4,-7,-8,-11,-19,-43,-67,-163 --p 5..699", 1).cpu
        + ours("irregular --disc -15,-20,-24,-35,-40,-51,-52,-88,-91,-115,-123,-148,-187,-232,-235,-267,-403,-427 --p 5..307", 1).cpu;
    report("Stern's and Kucuksakalli's searches", "budget", 2.0, search, 1.0);
}

fn main() {
    let chosen: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    let is_slow = |section: &str| {
        [
            "slow-class-groups",
            "large-discriminants",
            "composita",
            "quadratic-reach",
            "exact",
            "factors",
            "families",
            "memory",
            "costs",
        ]
        .contains(&section)
    };
    let wanted = |section: &str| {
        (chosen.is_empty() && !is_slow(section)) || chosen.iter().any(|name| name == section)
    };
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    println!("kernel: {}\n", cyclotab_stages::arith::lanes::Path::chosen().unwrap().name());
    println!("| Work | cyclotab | Against | Ratio | Target | |\n|---|--:|--:|--:|--:|---|");
    if wanted("tables") {
        tables(&Gp::find());
    }
    if wanted("values") {
        values(&Gp::find());
    }
    if wanted("class-groups") {
        fields::class_groups(&Gp::find());
    }
    if wanted("slow-class-groups") {
        fields::slow_class_groups(&Gp::find());
    }
    if wanted("small-degree") {
        small_degree::all(&Gp::find());
    }
    if wanted("units") {
        small_degree::with_units(&Gp::find());
    }
    if wanted("rationality") {
        rationality::all(&Gp::find());
    }
    if wanted("large-discriminants") {
        counting::large_discriminants(&Gp::find());
    }
    if wanted("composita") {
        composita::all(&Gp::find());
    }
    if wanted("quadratic") {
        sieve::beside_peer(&Gp::find());
    }
    if wanted("quadratic-reach") {
        sieve::reach(&Gp::find());
    }
    if wanted("census") {
        fields::census(&Gp::find());
    }
    if wanted("greenberg") {
        fields::greenberg();
    }
    if wanted("gold") {
        gold();
    }
    // A child's peak memory counts this process's too, so the section that takes much memory here
    // goes last.
    for (section, run) in [
        ("seeded", seeded::all as fn()),
        ("budgets", budgets::all),
        ("threads", limits::threads),
        ("scaling", limits::scaling),
        ("factors", fields::factors),
        ("exact", counting::exact),
        ("families", families::all),
        ("memory", limits::memory),
        ("costs", costs::costs),
        ("peak", limits::peak),
    ] {
        if wanted(section) {
            run();
        }
    }
}
