//! Our units, narrow groups and ideals, loaded into PARI and checked there by `units.gp`.

use super::process::Gp;
use super::setting;
use cyclotab::{AbelianField, Hypotheses, Power, Prime};
use cyclotab_stages::arith::parallel;
use cyclotab_stages::fields::families;

/// The index of the circular units is found from its definition up to this conductor.
const CIRCULAR_CONDUCTOR: u64 = 105;

fn list<T: ToString>(entries: impl IntoIterator<Item = T>) -> String {
    let entries: Vec<String> = entries.into_iter().map(|entry| entry.to_string()).collect();
    format!("[{}]", entries.join(","))
}

fn product(powers: &[Power]) -> String {
    let factors = powers.iter().map(|power| format!("[{},{}]", power.base, power.exponent));
    format!("matconcat({}~)", list(factors))
}

/// The two elements of an ideal, without their brackets.
fn elements(ideal: &str) -> &str {
    &ideal[1..ideal.len() - 1]
}

fn prime(field: &AbelianField, p: u64) -> Option<String> {
    let class = match cyclotab::ideal_class(field, Prime::new(p).unwrap()) {
        Err(cyclotab::Error::Limit(cause)) if cause.contains("2^40") => return None,
        other => other.unwrap(),
    };
    let generator = class.generator.as_deref().map_or("0".into(), product);
    Some(format!(
        "[{},{},{},{generator}]",
        elements(&class.ideal),
        class.order,
        list(class.exponents)
    ))
}

/// The call of `check` for a field.
fn call(field: &AbelianField) -> String {
    let units = cyclotab::units(field, 25).unwrap();
    assert_eq!(units.rests_on, Hypotheses::NONE, "{field:?}");
    let basis = cyclotab::fundamental_units(field).unwrap();
    let narrow = cyclotab::narrow_class_group(field).unwrap().group.structure.unwrap();
    let of_units = format!(
        "[{},{},{},{},{}]",
        units.regulator,
        units.roots_of_unity,
        units.signature_rank.unwrap(),
        list(narrow),
        list(basis.units.iter().map(|unit| product(unit)))
    );
    let found = cyclotab::class_group_generators(field).unwrap();
    assert_eq!(found.polynomial, basis.polynomial);
    let generators = found.generators.iter().map(|generator| {
        let power = |power: &Power| format!("[{},{}]", elements(&power.base), power.exponent);
        let images = list(generator.images.iter().map(list));
        format!("[{},{},{images}]", generator.order, list(generator.ideal.iter().map(power)))
    });
    // One prime is small, and one splits completely and is large.
    let mut random = fastrand::Rng::with_seed(field.conductor());
    let splits = |p: u64| field.orbits().iter().all(|character| character.is_one_at(p));
    let large = (random.u64(1 << 39..3 << 38) >> random.u32(..30)..)
        .find(|&p| splits(p) && Prime::new(p).is_ok());
    let primes = [random.choice([2, 3, 5, 7]), large].into_iter().filter_map(|p| prime(field, p?));
    let is_small = field.is_real() && field.conductor() <= CIRCULAR_CONDUCTOR;
    format!(
        "check(Polrev({}),{},{of_units},{},{},{},{})",
        list(&basis.polynomial),
        field.conductor(),
        list(&found.automorphisms),
        list(generators),
        list(primes),
        if is_small { units.circular_index.unwrap() } else { 0.into() }
    )
}

#[test]
#[ignore = "needs PARI/GP"]
fn units_and_ideals_hold_in_pari() {
    let gp = Gp::find();
    let seed = setting("PEER_SEED", 1);
    let count = setting("PEER_UNITS", 3_000) as usize;
    let listed = |conductor| {
        let largest_degree = if conductor <= CIRCULAR_CONDUCTOR { 8 } else { 4 };
        families::of_conductor(conductor, |degree| degree <= largest_degree).unwrap()
    };
    let mut small: Vec<_> = (3..1_500).flat_map(listed).collect();
    fastrand::Rng::with_seed(seed.into()).shuffle(&mut small);
    let mut fields: Vec<AbelianField> =
        small[..count].iter().map(|one| one.build().unwrap()).collect();
    let drawn = gp.draw(seed, setting("PEER_COUNT", 6) / 2, 5);
    fields.extend(drawn.iter().map(|field| field.polynomial.parse().unwrap()));
    let large = [-1, 1].into_iter().flat_map(|sign| gp.draw_quadratic(seed, 6, 15, sign));
    fields.extend(large.map(|d| format!("Q(sqrt({d}))").parse().unwrap()));
    let folder = tempfile::tempdir().unwrap();
    let parts: Vec<(usize, &[AbelianField])> =
        fields.chunks(fields.len().div_ceil(8)).enumerate().collect();
    let verdicts = parallel::map(&parts, |(number, fields)| {
        let line = |field| {
            format!(
                "print(iferr({};\"holds\",e,[{:?},e]));\n",
                call(field),
                list(field.generators())
            )
        };
        let path = folder.path().join(format!("{number}.gp"));
        std::fs::write(&path, fields.iter().map(line).collect::<String>()).unwrap();
        gp.run(&format!("read(\"tests/peers/units.gp\");read({path:?})")).0
    })
    .concat();
    let faults: Vec<&String> = verdicts.iter().filter(|verdict| *verdict != "holds").collect();
    assert!(faults.is_empty() && verdicts.len() == fields.len(), "{faults:#?}");
    println!("the units and ideals of {} fields hold", fields.len());
}

#[test]
#[ignore = "needs PARI/GP"]
fn orders_agree_with_pari() {
    let mut random = fastrand::Rng::with_seed(setting("PEER_SEED", 1).into());
    let mut ours = Vec::new();
    let mut discriminants = Vec::new();
    while ours.len() < 400 {
        let d = random.i64(-3_000..3_000) * random.i64(1..200).pow(2);
        if let Ok(factors) = cyclotab::order_class_group(d, false) {
            ours.push(list(factors));
            discriminants.push(d);
        }
    }
    let script = format!(
        "foreach({},d,print(\"[\",strjoin(quadclassunit(d).cyc,\",\"),\"]\"))",
        list(discriminants)
    );
    assert_eq!(ours, Gp::find().run(&script).0);
}
