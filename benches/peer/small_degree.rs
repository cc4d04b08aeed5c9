//! Whole class groups of fields of small degree, beside PARI's. Both sides are whole processes.

use super::process::{Drawn, Gp, Run, once, ours, paired};
use super::report;

/// PARI may take this long to prove a class group.
const CERTIFY_SECONDS: u32 = 5;

pub fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

fn class_group(field: &Drawn) -> Run {
    let run = once(&format!("class-group --field {} --format csv", field.polynomial), 1);
    assert_eq!(run.column(2), [&field.structure[..]], "{}", field.polynomial);
    assert_eq!(run.column(3), ["proved"], "{}", field.polynomial);
    run
}

/// `polredbest` makes the polynomial monic and small, as `bnfinit` wants it.
fn bnfinit(field: &Drawn) -> String {
    let is_plain = field.polynomial.starts_with("x^");
    format!("bnfinit({}({}))", if is_plain { "" } else { "polredbest" }, field.polynomial)
}

fn families(gp: &Gp, count: u32, digits: u32) {
    let fields = gp.draw(23, count, digits);
    let pair =
        |field: &Drawn| (gp.process(&format!("print({}.cyc)", bnfinit(field))), class_group(field));
    let pairs: Vec<(Run, Run)> = fields.iter().map(pair).collect();
    report(
        &format!("Proved class groups of {} fields, conductors to 10^{digits}: mean", fields.len()),
        "bnfinit",
        geometric_mean(pairs.iter().map(|(theirs, _)| theirs.cpu)),
        geometric_mean(pairs.iter().map(|(_, run)| run.cpu)),
        1.0,
    );
    let ratio = |pair: &&(Run, Run)| pair.0.cpu / pair.1.cpu;
    let (theirs, run) = pairs.iter().min_by(|a, b| ratio(a).total_cmp(&ratio(b))).unwrap();
    println!(
        "| The same, the worst ratio | {:.3} s | bnfinit {:.3} s | {:.2}× | | |",
        run.cpu,
        theirs.cpu,
        theirs.cpu / run.cpu
    );
    let slowest = pairs.iter().map(|(_, run)| run.cpu).fold(0.0, f64::max);
    let largest = pairs.iter().map(|(_, run)| run.megabytes).fold(0.0, f64::max);
    let verdict = if slowest <= 2.0 && largest <= 256.0 { "met" } else { "MISSED" };
    let budget = if digits <= 7 { format!("2 s, 256 MiB | | | {verdict}") } else { "| | |".into() };
    println!(
        "| The same, the most time and memory | {slowest:.2} s, {largest:.0} MiB | {budget} |"
    );
}

/// The class group with the regulator and the narrow group.
pub fn with_units(gp: &Gp) {
    let fields = gp.draw(41, 8, 7);
    let mut theirs = Vec::new();
    let mut times = Vec::new();
    for field in &fields {
        let script = format!(
            "K={};print(K.reg);v=bnfnarrow(K)[2];print(if(#v,strjoin(v,\" \"),1))",
            bnfinit(field)
        );
        let pari = gp.process(&script);
        let run = once(&format!("units --field {} --format csv", field.polynomial), 1);
        let lines: Vec<&str> = pari.output.lines().collect();
        let [regulator, other] = [&run.column(1)[0], &lines[0].replace(' ', "")]
            .map(|text| text.parse::<f64>().unwrap());
        assert!((regulator / other - 1.0).abs() < 1e-12, "{}", field.polynomial);
        assert_eq!([&run.column(8)[0], &run.column(9)[0]], [&field.structure, lines[1]]);
        theirs.push(pari.cpu);
        times.push(run.cpu);
    }
    report(
        &format!(
            "Class group, regulator and narrow group of {} fields, conductors to 10^7: mean",
            fields.len()
        ),
        "bnfinit and bnfnarrow",
        geometric_mean(theirs.into_iter()),
        geometric_mean(times.into_iter()),
        3.0,
    );
}

fn certification(gp: &Gp) {
    let fields = gp.draw(24, 3, 7);
    let mut unfinished = 0;
    let mut theirs = Vec::new();
    for field in &fields {
        let certify = format!("bnfcertify({})", bnfinit(field));
        let run = gp.process(&format!("print(iferr(alarm({CERTIFY_SECONDS},{certify})==1,e,0))"));
        if run.output.trim() != "1" {
            unfinished += 1;
        }
        theirs.push(run.cpu);
    }
    report(
        &format!(
            "{} of them; PARI left {unfinished} unproved at {CERTIFY_SECONDS} s",
            fields.len()
        ),
        "bnfcertify",
        geometric_mean(theirs.into_iter()),
        geometric_mean(fields.iter().map(|field| class_group(field).cpu)),
        1.0,
    );
}

/// The discriminants from `low` to `high`, which have one sign.
pub fn quadratic(gp: &Gp, low: i128, high: i128, target: f64) {
    let [first, last, step] = if low < 0 { [high, low, -1] } else { [low, high, 1] };
    let script = format!(
        "forstep(d={first},{last},{step},if(isfundamental(d),\
         v=quadclassunit(d).cyc;print(if(#v,strjoin(v,\" \"),1))))"
    );
    let [theirs, cpu] = paired(|| {
        let run = ours(&format!("class-group --disc {low}..{high}"), 1);
        let pari = gp.process(&script);
        assert_eq!(run.column(2), pari.output.lines().collect::<Vec<&str>>());
        [pari.cpu, run.cpu]
    });
    let work = if low == high { format!("D = {low}") } else { format!("D from {low} to {high}") };
    report(&format!("Class groups, {work}"), "quadclassunit", theirs, cpu, target);
}

pub fn all(gp: &Gp) {
    families(gp, 16, 7);
    families(gp, 4, 12);
    certification(gp);
    for (size, span) in [(10_000, 10_000), (10_000_000, 20_000), (10_000_000_000, 30_000)] {
        quadratic(gp, -size - span, -size, 5.0);
        quadratic(gp, size, size + span, 5.0);
    }
    let large = [-999_999_999_959, 1_000_000_000_061, -9_999_999_999_999_827, 10i128.pow(30) + 57];
    for d in [-19_999_999, 19_999_981, -10_000_000_019, 10_000_000_033].into_iter().chain(large) {
        quadratic(gp, d, d, 1.0);
    }
}
