//! The estimates that `status` and `submit` use, beside measured times at the ends of each range.

/// Keys over those of `quick`, and the tables whose last shards are timed. Far out, a profile ends
/// just inside a cell, which keeps the shard short.
const CASES: &[(&str, &str)] = &[
    ("class_numbers = { max_conductor = 300, max_factored = 199 }", "bernoulli_norms newman"),
    (
        "class_numbers = { max_conductor = 5_050, max_factored = 401 }",
        "character_orbits characters bernoulli_norms h_minus newman",
    ),
    (
        "class_numbers = { max_conductor = 40_003, max_factored = 999 }",
        "character_orbits characters bernoulli_norms h_minus newman",
    ),
    ("class_numbers.max_conductor = 99_992", "character_orbits characters bernoulli_norms h_minus"),
    ("class_numbers.max_prime = 9_999", "bernoulli_norms h_minus"),
    ("class_numbers.max_prime = 199_921", "character_orbits bernoulli_norms h_minus"),
    (
        "lambda = { max_conductor = 100, max_p = 331, max_irregular = 9_999 }",
        "lambda_characters irregular_primes",
    ),
    (
        "lambda = { max_conductor = 100, max_p = 99_600, max_irregular = 299_999 }",
        "lambda_characters irregular_primes",
    ),
    (
        "lambda = { max_conductor = 1_000, max_p = 999, max_irregular = 9_999_890 }",
        "lambda_characters lambda_cyclotomic irregular_primes",
    ),
    ("lambda = { max_conductor = 9_960, max_p = 99 }", "lambda_characters lambda_cyclotomic"),
    ("lambda = { max_conductor = 9_960, max_p = 99_600 }", "lambda_characters lambda_cyclotomic"),
    ("gold.ranges = [{ max_discriminant = 999, max_p = 9_999_999 }]", "lambda_quadratic gold"),
    ("lambda.max_quadratic_p = 10_000", "lambda_quadratic gold"),
    ("gold.ranges = [{ max_discriminant = 299, max_p = 99_999_999 }]", "gold"),
    ("gold.ranges = [{ max_discriminant = 299, max_p = 9_999_999_999 }]", "gold"),
    ("gold.ranges = [{ max_discriminant = 520, max_p = 19_999_999_999 }]", "gold"),
    ("gold.ranges = [{ max_discriminant = 520, max_p = 999_999_999_999 }]", "gold"),
    ("gold.ranges = [{ max_discriminant = 8, max_p = 9_999_999_999_999 }]", "gold"),
    ("gold.ranges = [{ max_discriminant = 9_200, max_p = 9_999_999 }]", "lambda_quadratic gold"),
    ("gold.ranges = [{ max_discriminant = 9_020, max_p = 999_999_999_999 }]", "gold"),
    (
        "gold.ranges = [{ max_discriminant = 999_020, max_p = 99_999 }]",
        "quadratic_class_numbers lambda_quadratic gold",
    ),
    ("gold.ranges = [{ max_discriminant = 999_020, max_p = 99_999_999 }]", "gold"),
    ("schoof.max_l = 499", "schoof_modules"),
    ("schoof.max_l = 9_999", "schoof_modules schoof_certificates"),
    ("schoof = { max_l = 99_999, max_order = 100 }", "schoof_modules schoof_certificates"),
    ("schoof.max_l = 999_900", "schoof_modules schoof_certificates"),
    ("schoof = { max_l = 9_999_999, max_order = 2_000 }", "schoof_modules"),
    ("schoof = { max_l = 23, max_order = 20_000_000 }", "schoof_modules"),
    ("schoof = { max_l = 9_540, max_order = 10_000_000 }", "schoof_modules"),
    (
        "ray_class.searches = [{ class_number = 2, max_p = 307 }]",
        "highly_irregular ray_class_certificates singular_primary",
    ),
    ("ray_class.searches = [{ class_number = 3, max_p = 9_999 }]", "highly_irregular"),
    ("ray_class.searches = [{ class_number = 1, max_p = 999_920 }]", "highly_irregular"),
    (
        "ray_class = { max_discriminant = 1_000_000, searches = [{ class_number = 16, max_p = 20 \
         }] }",
        "ray_class_groups highly_irregular",
    ),
    (
        "ray_class = { max_discriminant = 8_000, searches = [{ class_number = 100, max_p = 1_010 \
         }] }",
        "ray_class_groups highly_irregular",
    ),
    ("lambda.max_irregular = 9_999", "vandiver"),
    ("lambda.max_irregular = 299_999", "vandiver"),
    (
        "class_groups = { max_real_conductor = 299, max_certified = 299, max_conductor = 149 }",
        "real_class_numbers real_certificates class_groups structure_certificates",
    ),
    (
        "class_groups = { max_real_conductor = 999, max_certified = 999, max_conductor = 519 }",
        "real_class_numbers real_certificates class_groups",
    ),
    ("class_groups.max_real_conductor = 4_999", "real_class_numbers"),
    ("greenberg = { max_conductor = 100, max_p = 299 }", "greenberg_cyclotomic"),
    ("greenberg = { max_conductor = 349, max_p = 99 }", "greenberg_cyclotomic"),
    ("greenberg.quadratic = [{ p = 3, max_discriminant = 9_999 }]", "greenberg_quadratic"),
    ("greenberg.quadratic = [{ p = 7, max_discriminant = 99_999 }]", "greenberg_quadratic"),
    ("greenberg.quadratic = [{ p = 3, max_discriminant = 1_000_499 }]", "greenberg_quadratic"),
    ("greenberg.quadratic = [{ p = 101, max_discriminant = 9_999 }]", "greenberg_quadratic"),
    ("census.ranges = [{ p = 3, max_discriminant = 999_999 }]", "lambda_census"),
    ("census.ranges = [{ p = 7, max_discriminant = 999_999 }]", "lambda_census"),
    ("census.ranges = [{ p = 3, max_discriminant = 9_999_999 }]", "lambda_census"),
    // No estimate was fitted to these.
    ("class_numbers.max_conductor = 12_020", "bernoulli_norms"),
    ("class_numbers.max_prime = 69_999", "bernoulli_norms"),
    ("lambda.max_irregular = 1_999_999", "irregular_primes"),
    (
        "class_groups = { max_real_conductor = 2_499, max_conductor = 299 }",
        "real_class_numbers class_groups",
    ),
    ("greenberg.quadratic = [{ p = 5, max_discriminant = 49_999 }]", "greenberg_quadratic"),
    ("greenberg.quadratic = [{ p = 3, max_discriminant = 199_999 }]", "greenberg_quadratic"),
];

/// Below this, the time is that of writing a file.
const NEGLIGIBLE: f64 = 0.05;

/// `BENCH_TABLES` may name some tables, between commas.
pub fn costs() {
    let chosen = std::env::var("BENCH_TABLES").unwrap_or_default();
    println!(
        "\n| Shard | Estimate | Measured | Ratio | Within a factor 2 |\n|---|--:|--:|--:|---|"
    );
    for (keys, tables) in CASES {
        let is_chosen =
            |table: &&str| chosen.is_empty() || chosen.split(',').any(|name| name == *table);
        let tables: Vec<&str> = tables.split(' ').filter(is_chosen).collect();
        if tables.is_empty() {
            continue;
        }
        for timing in
            cyclotab::time_last_shards(&format!("extends = 'quick'\n{keys}"), &tables).unwrap()
        {
            let ratio = timing.estimated / timing.measured;
            let verdict = match ratio {
                0.5..=2.0 => "met",
                _ if timing.estimated.max(timing.measured) < NEGLIGIBLE => "negligible",
                _ => "MISSED",
            };
            println!(
                "| {} | {:.3} s | {:.3} s | {ratio:.2} | {verdict} |",
                timing.cell, timing.estimated, timing.measured
            );
        }
    }
}
