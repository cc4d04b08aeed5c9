//! What the count of ideals reaches: h⁺ with no hypothesis, and class groups of large discriminant.

use crate::process::{Gp, attempt, once};

pub fn exact() {
    println!("\n| Query, on one thread | Answer | Time | Memory |\n|---|---|--:|--:|");
    let queries = [
        "hplus 163 --exact --columns h_plus,exact",
        "hplus 199 --exact --columns h_plus,exact",
        "hplus 241 --exact --columns h_plus,exact",
        "hplus 257 --exact --columns h_plus,exact",
        "hplus 512 --exact --effort 2e11 --columns h_plus,exact",
        "hplus 512 --max-order 1e9 --columns h_plus,status",
        "class-group --conductor 343 --degree 49 --columns order,status",
        "class-group --conductor 961 --degree 31 --columns order,status",
        "class-group --conductor 1369 --degree 37 --columns order,status",
    ];
    for query in queries {
        let run = once(&format!("{query} --format csv"), 1);
        let answer = [run.column(0), run.column(1)].concat().join(", ");
        println!("| `{query}` | {answer} | {:.1} s | {:.0} MiB |", run.cpu, run.megabytes);
    }
}

pub fn large_discriminants(gp: &Gp) {
    println!(
        "\n| Digits | Proved | Median | Longest | Median of `bnfinit` |\n|---|--:|--:|--:|--:|"
    );
    let median = |mut seconds: Vec<f64>| {
        seconds.sort_by(f64::total_cmp);
        seconds[seconds.len() / 2]
    };
    for digits in [33..=36, 37..=43, 44..=50] {
        let fields = gp.draw_large(38, 7, digits.clone());
        let mut proved = 0;
        let mut seconds = Vec::new();
        for field in &fields {
            let query =
                format!("class-group --field {} --method relations --format csv", field.polynomial);
            let start = std::time::Instant::now();
            let run = attempt(&query, 1);
            seconds.push(run.as_ref().map_or(start.elapsed().as_secs_f64(), |run| run.cpu));
            if let Some(run) = run.filter(|run| run.column(3) == ["proved"]) {
                assert_eq!(run.column(2), [&field.structure[..]], "{}", field.polynomial);
                proved += 1;
            }
        }
        let longest = seconds.iter().copied().fold(0.0, f64::max);
        let theirs = median(fields.iter().map(|field| field.seconds).collect());
        println!(
            "| {} to {} | {proved} of {} | {:.2} s | {longest:.1} s | {theirs:.1} s |",
            digits.start(),
            digits.end(),
            fields.len(),
            median(seconds)
        );
    }
}
