use super::*;
use crate::engine::audit::{Audit, Depth, Extent};
use crate::engine::{Rows, ShardFile, Shelf, Store, Table, encode};
use crate::subjects::tests::{quick_store, store_of};
use crate::subjects::{
    SUBJECTS, atlas, census, class_groups, exact, fields, gold, greenberg, h_minus, h_plus,
    irregular_primes, lambda, rationality, ray_class,
};
use cyclotab_stages::arith::primes::is_prime;
use cyclotab_stages::fields::AbelianField;
use rayon::prelude::*;

/// Rewrites every shard of a table with a right checksum, as a faulty computation would.
fn forge<T: Table>(store: &Store, change: impl Fn(&mut T::Row)) {
    for name in store.shards(Shelf::Current, T::NAME).unwrap() {
        let ShardFile::Valid(description, parquet) = store.find(Shelf::Current, &name).unwrap()
        else {
            panic!("{name}")
        };
        let mut rows: Vec<T::Row> = parquet.rows().unwrap();
        rows.iter_mut().for_each(&change);
        store.put(&name, &encode(&description, &Rows::new(&rows).unwrap()).unwrap()).unwrap();
    }
}

#[test]
fn every_audit_notices_wrong_rows_behind_a_right_checksum() {
    let (_folder, store, plan) = store_of(
        "extends = 'quick'
        class_groups = { max_real_conductor = 136, max_certified = 136, max_conductor = 30 }
        greenberg.quadratic = [{ p = 3, max_discriminant = 300 }]
        atlas = { max_conductor = 13, max_degree = 12 }
        exact.max_conductor = 20
        rationality = { max_discriminant = 30, max_p = 100 }
        census.ranges = [{ p = 3, max_discriminant = 300 }]",
    );
    let audit = || {
        let mut audit = Audit::new(&store, Depth { sample: 5, seconds: 0.0, seed: 1 });
        audit.checksums(Some(&plan)).unwrap();
        for subject in SUBJECTS.iter() {
            subject.audit(&mut audit).unwrap();
        }
        audit
    };
    assert!(audit().passes());
    forge::<h_plus::tables::Certificates>(&store, |certificate| certificate.roots.push('0'));
    forge::<ray_class::tables::Certificates>(&store, |certificate| {
        certificate.root.insert_str(0, "2 0; ")
    });
    forge::<ray_class::tables::Reflections>(&store, |proof| proof.trace += 1);
    forge::<fields::tables::ClassNumbers>(&store, |row| row.h += 1);
    forge::<h_minus::tables::Norms>(&store, |row| row.norm.push('0'));
    forge::<h_minus::tables::HMinus>(&store, |row| row.h_minus.push('0'));
    forge::<lambda::tables::Cyclotomic>(&store, |row| row.lambda_minus += 1);
    forge::<lambda::tables::Quadratic>(&store, |row| row.lambda += 1);
    forge::<irregular_primes::tables::IrregularPrimes>(&store, |row| row.indices.push('0'));
    forge::<gold::tables::Gold>(&store, |row| row.p = 1009);
    forge::<h_plus::tables::HPlus>(&store, |row| row.h_plus.push('0'));
    forge::<irregular_primes::tables::Vandiver>(&store, |row| row.witness += 2);
    forge::<class_groups::tables::Certificates>(&store, |row| row.units.clear());
    forge::<class_groups::tables::StructureCertificates>(&store, |row| {
        row.blocks = row.blocks.replacen("\"exponents\":[", "\"exponents\":[1,", 1);
        row.exponents.push(1);
    });
    forge::<class_groups::tables::ClassGroups>(&store, |row| {
        row.order.push('0');
        row.structure = "12 6".into();
    });
    forge::<class_groups::tables::RealClassNumbers>(&store, |row| row.h_plus.push('0'));
    forge::<greenberg::tables::Quadratic>(&store, |row| {
        row.module_length.push_str("10");
        row.nu.push('1');
    });
    forge::<greenberg::tables::Cyclotomic>(&store, |row| {
        row.certificates = row.certificates.replace('|', "|1")
    });
    forge::<atlas::tables::Fields>(&store, |row| {
        row.polynomial = "x^2+23".into();
        row.class_group = Some(vec!["2".into()]);
    });
    forge::<exact::tables::ExactClassNumbers>(&store, |row| row.h_plus = "7".into());
    forge::<census::tables::Census>(&store, |row| row.lambda += 1);
    forge::<rationality::tables::Exceptions>(&store, |row| row.p = 97);
    for finding in audit().findings.iter().filter(|finding| finding.extent != Extent::Nothing) {
        assert_eq!(finding.failures.is_empty(), finding.check == "checksums", "{}", finding.check);
    }
}

#[test]
fn new_differences_stale_errata_and_broken_identities_fail() {
    let (_folder, store, plan) = quick_store();
    let profile = Profile::load("quick").unwrap();
    let errata = Errata::TEXT;
    let inputs = plan.results(&store).unwrap();
    let failures = |errata: &str| {
        let cells =
            compare(SUBJECTS, errata, |subject, tally| subject.compare(&inputs, &profile, tally))
                .unwrap();
        cells
            .iter()
            .filter(|row| row.fails())
            .map(|row| format!("{} {}", row.cell, row.class.name()))
            .collect::<Vec<_>>()
    };
    let checked = || checks(SUBJECTS, &inputs, &profile).unwrap();
    assert!(failures(errata).is_empty());
    assert!(checked().iter().all(|check| check.failures == 0 && check.cases > 0));
    let without: String = errata
        .lines()
        .filter(|line| !line.contains(",l=6 p=13,"))
        .map(|line| format!("{line}\n"))
        .collect();
    assert_eq!(failures(&without), ["l=6 p=13 new_difference"]);
    assert_eq!(
        failures(&format!("{errata}musty,Table 1,l=3 p=13,2,1,print,none\n")),
        ["l=3 p=13 stale_erratum"]
    );

    let set = |cells: &[[u64; 3]]| {
        forge::<lambda::tables::Cyclotomic>(&store, |row| {
            row.lambda_minus = cells
                .iter()
                .find(|cell| cell[..2] == [row.conductor, row.p])
                .map_or(row.lambda_minus, |cell| cell[2]);
        })
    };
    set(&[[6, 13, 7]]);
    forge::<gold::tables::Gold>(&store, |row| {
        row.p += 10 * u64::from((row.discriminant, row.p) == (-3, 181))
    });
    assert_eq!(failures(errata), ["d=3 p=181 new_difference", "l=6 p=13 new_difference"]);
    set(&[[6, 13, 2], [13, 17, 1]]);
    let of_boxed_cell = failures(errata).into_iter().filter(|cell| cell.starts_with("l=13 p=17"));
    assert_eq!(of_boxed_cell.count(), 2, "it fails for both Musty and Childress");
    set(&[[3, 7, 0], [23, 3, 0], [37, 37, 0]]);
    forge::<h_minus::tables::HMinus>(&store, |row| {
        row.h_minus = if row.conductor == 7 { "7".into() } else { row.h_minus.clone() }
    });
    // The inferred calculation reads no stored value; `lambda::published` tests that it can fail.
    let reads_the_store = |check: &&Check| !check.check.contains("inferred");
    assert!(checked().iter().filter(reads_the_store).all(|check| check.failures > 0));
}

fn errata_of(paper: &str) -> Vec<(String, String)> {
    let errata = Errata::parse(Errata::TEXT).unwrap();
    errata
        .of(paper)
        .and_then(|frame| frame.rows())
        .unwrap()
        .into_iter()
        .map(|erratum| (erratum.cell.clone(), erratum.computed.clone()))
        .collect()
}

/// The second method for every correction of Musty's tables: his own algorithm, on primitive
/// characters.
#[test]
fn the_reference_confirms_every_correction_of_musty() {
    let errata: Vec<_> =
        errata_of("musty").into_iter().filter(|(cell, _)| cell.starts_with("l=")).collect();
    assert_eq!(errata.len(), 2335);
    errata.par_iter().for_each(|(cell, computed)| {
        let (n, p) = cell[2..].split_once(" p=").unwrap();
        let lambda = cyclotab_stages::lambda::reference::lambda_minus(
            &AbelianField::cyclotomic(n.parse().unwrap()).unwrap(),
            p.parse().unwrap(),
        );
        assert_eq!(lambda.to_string(), *computed, "{cell}");
    });
}

#[test]
fn second_methods_confirm_the_corrections_of_dummit_et_al() {
    use cyclotab_stages::{arith::FundamentalDiscriminant, class_numbers, lambda};
    let d = |size: i64| FundamentalDiscriminant::new(-size).unwrap();
    let h = |size| class_numbers::reference::class_number(d(size)).to_string();
    // λ₂ as the growth of h⁻ from layer 4 to layer 5, where it is already linear.
    let exponent = |layer: u32| {
        let characters = [
            crate::PrimitiveCharacter::quadratic(d(987)),
            crate::PrimitiveCharacter::from_conrey(4 << layer, 5).unwrap(),
        ];
        class_numbers::h_minus(&AbelianField::generated_by(&characters).unwrap())
            .unwrap()
            .candidates()[0]
            .1
            .find_one(0)
            .unwrap()
    };
    assert!(
        !is_prime(4075)
            && lambda::reference::lambda_minus(&AbelianField::quadratic(d(887)), 4079) == 2
    );
    let expected = [
        ("d=420 h", h(420)),
        ("d=519 h", h(519)),
        ("d=887 p=4079", "p = 4079".into()),
        ("d=987 p=2", (exponent(5) - exponent(4)).to_string()),
    ];
    assert_eq!(errata_of("dummit"), expected.map(|(cell, value)| (cell.to_string(), value)));
}
