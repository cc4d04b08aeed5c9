//! Short reports for profiles whose tables are too large to print, each with a plot against a heuristic.

use super::plot::{Plot, samples, ticks};
use super::{Document, Results, Table, cells, plot, schoof, stern, thousands};
use crate::validate::schoof::Survey;
use crate::validate::stern::{expected, poisson, was_searched};
use anyhow::Result;
use cyclotab_stages::arith::primes::{is_prime, primes_in, totient};
use cyclotab_stages::arith::{FundamentalDiscriminant, Modulus, gcd};
use cyclotab_stages::ray_class::{GroupRow, Hit};
use std::collections::BTreeMap;

/// Up to here the expected number of hits is summed over the split primes themselves.
const SUMMED: u64 = 2000;

pub(super) fn gold(results: &Results) -> Result<Document> {
    let (data, mut document) =
        (results.data, Document::new("gold", "$λ > 1$ in imaginary quadratic fields, beyond the paper's range"));
    let inexact = data.gold.values().filter(|(_, exact)| !exact).count();
    document.text(format!(
        "Dummit et al. (1991) cover $d$ < 1,000 and $p < 10^7$. Each pair counted here is proved to have $λ_p > 1$, each other pair in the range is proved \
         not to, and all but {inexact} have a proved exact $λ_p$. Their heuristic gives a split prime the chance $1/p$ of $λ_p > 1$, so that the count \
         grows like log log $x$. The plots leave out the primes that divide the class number, to which it does not apply."
    ).replace("all but 0", "all"));
    let (mut rows, small) = (Vec::new(), primes_in(3..SUMMED));
    for (i, range) in data.profile.gold.ranges.iter().enumerate() {
        let fields: Vec<_> = FundamentalDiscriminant::with_sizes(0..range.max_discriminant + 1).collect();
        let pairs: Vec<_> =
            data.gold.iter().filter(|((d, p), _)| *d <= range.max_discriminant && *p <= range.max_p).collect();
        let split =
            |p: u64| fields.iter().filter(|d| d.kronecker(p) == 1 && data.class_numbers[&d.size()] % p != 0).count();
        let chances: Vec<(u64, f64)> =
            small.iter().map(|p| (p.get(), split(p.get()) as f64 / p.get() as f64)).collect();
        let counts = |x: u64| {
            let tail = fields.len() as f64 / 2.0 * ((x.max(SUMMED) as f64).ln() / (SUMMED as f64).ln()).ln();
            let observed = pairs.iter().filter(|((d, p), _)| *p <= x && data.class_numbers[d] % p != 0).count();
            [observed as f64, tail + chances.iter().filter(|(p, _)| *p <= x).map(|(_, chance)| chance).sum::<f64>()]
        };
        let ([observed, expected], bounds) =
            (counts(range.max_p), [range.max_discriminant, range.max_p].map(thousands));
        rows.push(cells![
            &bounds[0],
            &bounds[1],
            thousands(fields.len()),
            thousands(pairs.len()),
            thousands(observed),
            thousands(expected.round())
        ]);
        let caption = format!("Pairs with $λ_p > 1$ and $p ≤ x$, for $d$ ≤ {}.", bounds[0]);
        document.figure(Plot::counts(
            &format!("gold-{}", i + 1),
            caption,
            ["$x$", "pairs"],
            &samples(3, range.max_p, counts),
        ));
    }
    document.table(Table::new(
        "gold-ranges",
        "The ranges searched.",
        &["$d$ up to", "$p$ up to", "fields", "pairs", "with $p$ prime to $h$", "expected"],
        rows,
    ));
    let mut by_lambda: BTreeMap<u64, Vec<(u64, u64)>> = BTreeMap::new();
    data.gold
        .iter()
        .filter(|(_, (_, exact))| *exact)
        .for_each(|(&(d, p), &(lambda, _))| by_lambda.entry(lambda).or_default().push((p, d)));
    let row = |(lambda, pairs): (u64, Vec<(u64, u64)>)| {
        pairs.iter().max().map(|(p, d)| cells![lambda, thousands(pairs.len()), p, d])
    };
    document.table(Table::new(
        "gold-values",
        "The pairs by exact $λ$.",
        &["value", "pairs", "largest $p$", "its $d$"],
        by_lambda.into_iter().filter_map(row).collect(),
    ));
    let far = data
        .gold
        .iter()
        .filter(|((_, p), _)| *p > 10_000_000)
        .map(|((d, p), (lambda, exact))| cells![d, p, format!("{}{lambda}", if *exact { "" } else { "≥" })]);
    document.table(
        Table::new("gold-large", "The pairs with $p > 10^7$.", &["$d$", "$p$", "$λ$"], far.collect()).in_groups(3),
    );
    Ok(document)
}

pub(super) fn lambda(results: &Results) -> Result<Document> {
    let (data, mut document) =
        (results.data, Document::new("lambda", "$λ^−$ of cyclotomic fields, beyond the paper's range"));
    let limits = &data.profile.lambda;
    document.text(format!(
        "Musty (2014) covers $ℓ ≤ 100$ and $p ≤ 331$, with $p$ prime to $ℓ$. This run has all {} cells with $ℓ$ ≤ {} and odd $p$ ≤ {}, of which {} have $p$ \
         dividing $ℓ$ and {} have $λ^− = 0$. Every value is proved.",
        thousands(data.cyclotomic.len()),
        thousands(limits.max_conductor),
        thousands(limits.max_p),
        thousands(data.cyclotomic.keys().filter(|(n, p)| n % p == 0).count()),
        thousands(data.cyclotomic.values().filter(|&&lambda| lambda == 0).count()),
    ));
    let mut largest: Vec<_> = data
        .cyclotomic
        .iter()
        .filter(|((n, _), _)| n % 4 != 2)
        .map(|(&(n, p), &lambda)| (std::cmp::Reverse(lambda), n, p))
        .collect();
    largest.sort_unstable();
    let rows = largest.iter().take(20).map(|(lambda, n, p)| cells![n, p, lambda.0]);
    document.table(
        Table::new("lambda-largest", "The largest values.", &["$ℓ$", "$p$", "$λ^−$"], rows.collect()).in_groups(4),
    );

    // For prime ℓ and p ≡ 1 mod ℓ, each odd character has a trivial zero; a further zero has the chance 1/q.
    let split: Vec<_> = data
        .cyclotomic
        .iter()
        .filter(|&(&(l, p), _)| is_prime(l) && p % l == 1)
        .map(|(&(l, p), &lambda)| (l, p, lambda))
        .collect();
    let chance = |l: u64, p: u64| -> f64 {
        let orders = cyclotab_stages::arith::primes::divisors(l - 1).into_iter().filter(|n| (l - 1) / n % 2 == 1);
        let absent = orders.map(|n| {
            let f = Modulus::new(n).order(p % n, totient(n));
            (1.0 - (p as f64).powi(-(f as i32))).powi((totient(n) / f) as i32)
        });
        1.0 - absent.product::<f64>()
    };
    let counts = |x: u64| {
        split
            .iter()
            .filter(|cell| cell.1 <= x)
            .fold([0.0; 2], |sum, &(l, p, lambda)| [sum[0] + f64::from(lambda != l / 2), sum[1] + chance(l, p)])
    };
    let [observed, expected] = counts(limits.max_p);
    document.text(format!(
        "He observes that $λ^− = (ℓ − 1)/2$ for prime $ℓ$ and $p ≡ 1$ mod $ℓ$, with two exceptions. Here {observed} of the {} such cells are exceptions. His \
         thesis has no heuristic; that of Dummit et al. (1991), a chance $1/q$ for each residue field of order $q$, expects {expected:.1}.",
        thousands(split.len())
    ));
    document.figure(Plot::counts(
        "lambda-exceptions",
        "Exceptions to Musty's observation with $p ≤ x$.",
        ["$x$", "exceptions"],
        &samples(7, limits.max_p, counts),
    ));
    let exceptions = split.iter().filter(|(l, _, lambda)| *lambda != l / 2).map(|(l, p, lambda)| cells![l, p, lambda]);
    document.table(
        Table::new("lambda-exceptions-list", "The exceptions.", &["$ℓ$", "$p$", "$λ^−$"], exceptions.collect())
            .in_groups(3),
    );
    Ok(document)
}

pub(super) fn h_minus(results: &Results) -> Result<Document> {
    let (data, mut document) =
        (results.data, Document::new("h-minus", "Relative class numbers, beyond the paper's range"));
    let primes: Vec<_> = data.h_minus.iter().filter(|(p, _)| is_prime(**p)).collect();
    let Some(&(&last, largest)) = primes.last() else { return Ok(document) };
    let even = primes.iter().filter(|(_, h)| h.is_even());
    document.text(format!(
        "Newman (1970) covers $p < 200$. This run has $h^−$ for all {} odd primes up to {}; the last has {} digits. Every value is proved. Of these, {} are \
         divisible by their $p$, and {} are even, with {} of those not divisible by 4.",
        thousands(primes.len()),
        thousands(last),
        thousands(largest.to_string().len()),
        primes.iter().filter(|(p, h)| h.is_divisible(&(**p).into())).count(),
        even.clone().count(),
        even.filter(|(_, h)| !h.is_divisible_u(4)).count(),
    ));
    // Kummer's estimate is 2p·(p/4π²)^((p−1)/4).
    let ratio = |p: f64, h: &rug::Integer| {
        (rug::Float::with_val(53, h).ln().to_f64()
            - (2.0 * p).ln()
            - (p - 1.0) / 4.0 * (p / (4.0 * std::f64::consts::PI.powi(2))).ln())
        .exp()
    };
    let labels = [0.5, 1.0, 1.5].map(|y| (y, y.to_string())).to_vec();
    let axes = [("$p$", [0.0, last as f64 * 1.02], ticks(last as f64)), ("ratio", [0.4, 1.8], labels)];
    let mut plot = Plot::new(
        "h-minus-ratio",
        "The ratio of $h^−$ to Kummer's estimate $2p(p/4π^2)^{(p−1)/4}$.",
        axes,
        &[(plot::BLACK, "observed"), (plot::GREY, "Kummer")],
    );
    plot.line(&[[0.0, 1.0], [last as f64, 1.0]], plot::GREY);
    for (&p, h) in primes.iter().copied().step_by(1 + primes.len() / 2000) {
        let (x, y) = (p as f64, ratio(p as f64, h).clamp(0.4, 1.8));
        plot.rectangle([x - last as f64 / 500.0, y - 0.005], [x + last as f64 / 500.0, y + 0.005], plot::BLACK);
    }
    document.figure(plot);
    let bound = data.profile.lambda.max_irregular;
    let (total, most) = (primes_in(3..bound + 1).len(), data.irregular.iter().map(|row| row.index).max().unwrap_or(0));
    let count = |index: u64| {
        if index == 0 {
            total - data.irregular.len()
        } else {
            data.irregular.iter().filter(|row| row.index == index).count()
        }
    };
    let rows = (0..=most).map(|index| {
        cells![index, count(index), format!("{:.1}", total as f64 * poisson(0.5, index as usize).0 / 100.0)]
    });
    let caption = format!(
        "The odd primes up to {} by index of irregularity, beside Poisson's law with mean 1/2.",
        thousands(bound)
    );
    document.table(Table::new(
        "irregular-counts",
        caption,
        &["irregular indices", "primes", "expected"],
        rows.collect(),
    ));
    Ok(document)
}

pub(super) fn h_plus(results: &Results) -> Result<Document> {
    let (data, mut document) =
        (results.data, Document::new("h-plus", "Class numbers of real cyclotomic fields, beyond the paper's range"));
    let limits = &data.profile.schoof;
    let survey = Survey::new(data, limits.max_l, limits.max_order);
    let (estimates, trivial) =
        (survey.estimates(), survey.by_conductor.values().filter(|spaces| spaces.is_empty()).count());
    document.text(format!(
        "Schoof (2003) covers $l$ < 10,000; this run has $l$ ≤ {}. {}",
        thousands(limits.max_l),
        schoof::meaning(data)
    ));
    document.text(format!(
        "Of the {} primes, {:.1}% have $h̃^+ = 1$, where the Cohen–Lenstra heuristics expect {:.1}%. They expect {:.1} simple factors, and by the argument of his \
         section 6 give a chance of at least {:.0}% that every $h̃^+$ here equals $h^+$.",
        thousands(survey.by_conductor.len()),
        100.0 * trivial as f64 / survey.by_conductor.len() as f64,
        estimates[1].1,
        estimates[0].1,
        estimates[4].1.floor(),
    ));
    document.figure(schoof::histogram("h-plus-orders", &survey, limits.max_l));
    document.table(schoof::largest("h-plus-largest", &survey));
    let long = survey
        .spaces()
        .filter(|space| space.length > 2 && space.l > 10_000)
        .map(|space| cells![space.l, space.order, space.degree, space.length, schoof::module(space)]);
    document.table(Table::new(
        "h-plus-modules",
        "The eigenspaces of length 3 and more with $l$ > 10,000.",
        &["$l$", "$q$", "$d$", "length", "$B_φ^⊥$"],
        long.collect(),
    ));
    Ok(document)
}

/// The order of k ↦ k^(i−1) modulo p, for a hit of index i.
fn twist_order(hit: &Hit) -> u64 {
    (hit.p - 1) / gcd(hit.index + hit.p - 2, hit.p - 1)
}

pub(super) fn highly_irregular(results: &Results) -> Result<Document> {
    let (data, mut document) =
        (results.data, Document::new("highly-irregular", "Highly irregular primes, beyond the paper's range"));
    document.text(format!(
        "{} Certificates are made where the ray class field has degree at most {}.",
        stern::MEANING,
        cyclotab_stages::ray_class::certificate::DEGREE_LIMIT
    ));
    let mut found: Vec<_> = data.hits.iter().filter_map(|hit| data.group_of(hit)).collect();
    found.dedup();
    let twists = data.hits.iter().filter(|hit| twist_order(hit).pow(2) < hit.p);
    let twists: BTreeMap<_, _> = twists.map(|hit| ((hit.p, hit.discriminant), twist_order(hit))).collect();
    let is_twist = |row: &GroupRow| twists.contains_key(&(row.p, row.discriminant));
    let row = |rows: &[GroupRow]| {
        let (h, fields) = (rows[0].h, rows.chunk_by(|a, b| a.discriminant == b.discriminant).count());
        cells![
            h,
            fields,
            thousands(data.profile.search_reach(h)),
            thousands(rows.len()),
            found.iter().filter(|row| row.h == h).count(),
            found.iter().filter(|row| row.h == h && !is_twist(row)).count(),
            format!("{:.1}", expected(rows.iter()))
        ]
    };
    let caption = "The search, by class number. The expected number is Stern's: the chance $1/p^2$ for each index.";
    let headers =
        ["class number", "fields", "primes up to", "split primes", "with a hit", "without twists", "expected"];
    document.table(Table::new(
        "irregular-search",
        caption,
        &headers,
        data.groups.chunk_by(|a, b| a.h == b.h).map(row).collect(),
    ));
    if !twists.is_empty() {
        document.text(format!(
            "Of the primes with a hit, {} are twists: the character is $k$ times one of small order $n$, with $n^2 < p$. It is then the reduction of a Hecke \
             character of weight one, which belongs to an abelian variety with complex multiplication. Rational points on that variety can give \
             ideal classes, for several conjugate indices at once, and Stern's heuristic does not count this source.",
            twists.len()
        ));
        let rows = twists.iter().map(|((p, d), order)| cells![d, p, order]).collect();
        document.table(Table::new("irregular-twists", "The twists.", &["$D$", "$p$", "$n$"], rows).in_groups(2));
    }
    let counts = |x: u64| {
        [found.iter().filter(|row| row.p <= x).count() as f64, expected(data.groups.iter().filter(|row| row.p <= x))]
    };
    let last = data.groups.iter().map(|row| row.p).max().unwrap_or(5);
    document.figure(Plot::counts(
        "irregular-growth",
        "Primes $p ≤ x$ with a hit, proved or probable, against Stern's expected count.",
        ["$x$", "primes"],
        &samples(5, last, counts),
    ));
    document.table(stern::hits(
        results,
        "irregular-known",
        "The hits in the ranges of Stern (2014) and Kucuksakalli.",
        was_searched,
    ));
    document.table(stern::hits(results, "irregular-beyond", "The hits beyond those ranges.", |row| !was_searched(row)));
    Ok(document)
}
