use super::*;
use crate::arith::Prime;
use crate::fields::AbelianField;
use crate::fields::tests::small_fields;
use crate::{Hypotheses, budget};
use std::collections::BTreeMap;

fn context(change: impl FnOnce(&mut Options)) -> Context {
    let mut options = Options::default();
    change(&mut options);
    Context::new(&options).unwrap()
}

/// The value by each method that applies.
fn by_each_method<T>(
    ask: impl Fn(&Context) -> Result<Answer<T>>,
) -> Vec<(&'static str, Answer<T>)> {
    let mut answers = Vec::new();
    for name in Options::methods() {
        match ask(&context(|options| {
            (options.method, options.effort) = (Some(name.into()), Some(2_000_000_000))
        })) {
            Ok(answer) if answer.value.is_some() => answers.push((name, answer)),
            Ok(_) | Err(Error::Inapplicable(_)) => {}
            Err(error) => panic!("{name}: {error}"),
        }
    }
    answers
}

#[test]
fn every_method_that_applies_gives_the_answer_of_the_planner() {
    let mut fields = small_fields(36, 70, 300);
    fields.retain(|field| field.absolute_discriminant().significant_bits() < 85);
    fields.extend([-3299, -4027, 229, 32009].map(AbelianField::of_discriminant));
    // The sieve starts at 2³⁰.
    let sieved = [-1_073_741_827, -1_073_741_831, 1_073_741_833];
    fields.extend(sieved.map(AbelianField::of_discriminant));
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    let planner = Context::default();
    for field in &fields {
        let expected = planner.class_group(field).unwrap().into_value().unwrap();
        for (name, answer) in by_each_method(|context| context.class_group(field)) {
            assert_eq!(answer.method, Some(name));
            let found = answer.value.unwrap();
            assert_eq!(
                (&found.group.order, &found.h_plus),
                (&expected.group.order, &expected.h_plus),
                "{field:?} by {name}"
            );
            assert!(
                found.group.structure.is_none() || found.group == expected.group,
                "{field:?} by {name}"
            );
            *counts.entry(name).or_default() += 1;
        }
        for p in [2, 3].map(|p| Prime::new(p).unwrap()) {
            let expected = planner.p_class_group(field, p).unwrap().into_value().unwrap().whole;
            for (name, answer) in by_each_method(|context| context.p_class_group(field, p)) {
                let found = answer.value.unwrap().whole;
                assert!(
                    found.order == expected.order
                        && (found.structure.is_none() || found == expected),
                    "{field:?} by {name}"
                );
            }
        }
        if !field.is_real() {
            let h_minus = expected.group.order.unwrap() / expected.h_plus;
            for (name, answer) in by_each_method(|context| context.h_minus(field)) {
                assert!(
                    answer.value.unwrap().candidates().iter().any(|(_, h)| *h == h_minus),
                    "{field:?} by {name}"
                );
                *counts.entry(name).or_default() += 1;
            }
        }
    }
    assert!(
        counts.len() == METHODS.len() && counts.values().all(|&count| count >= 4),
        "{counts:?}"
    );
}

#[test]
fn every_way_to_bound_h_plus_gives_the_same() {
    for (conductor, expected, ways) in [(13, 1, 3), (136, 2, 2), (145, 2, 1), (63, 1, 3)] {
        let answers = by_each_method(|context| context.exact_h_plus(conductor));
        assert!(answers.len() >= ways, "{conductor}: {answers:?}");
        assert!(answers.iter().all(|(_, answer)| answer.value.as_ref().unwrap().value == expected));
    }
}

/// Neither the threads nor the questions before change an answer, or the work that it is charged.
#[test]
fn an_answer_depends_only_on_its_question_and_its_effort() {
    let names = [
        "Q(zeta59)",
        "Q(zeta177)",
        "Q(zeta2465)",
        "Q(sqrt(-458),sqrt(-629))",
        "polsubcyclo(9901,12)",
    ];
    let fields: Vec<AbelianField> = names.iter().map(|name| name.parse().unwrap()).collect();
    let pools = [1, 3].map(|n| rayon::ThreadPoolBuilder::new().num_threads(n).build().unwrap());
    let mut open = 0;
    for effort in [1, 200_000_000] {
        let new = || context(|options| options.effort = Some(effort));
        let ask = |context: &Context, field: &AbelianField| {
            let p = Prime::new(7).unwrap();
            budget::measured(|| {
                (context.class_group(field).unwrap(), context.greenberg(field, p).unwrap())
            })
        };
        let shared = new();
        for field in &fields {
            let alone = pools[0].install(|| ask(&new(), field));
            assert_eq!(pools[1].install(|| ask(&shared, field)), alone, "{field:?} at {effort}");
            assert_eq!(pools[1].install(|| ask(&shared, field)), alone, "{field:?} again");
            assert!(alone.1 <= 2 * effort + 3 * budget::FREE_WORK);
            open += usize::from(alone.0.0.obstacle.is_some());
        }
    }
    assert!((1..2 * names.len()).contains(&open), "{open}");
}

#[test]
fn an_open_answer_says_what_is_known_and_what_is_in_the_way() {
    let field: AbelianField = "Q(sqrt(-3299),sqrt(5),sqrt(13),sqrt(17),sqrt(-1))".parse().unwrap();
    let answer = context(|options| options.effort = Some(1)).class_group(&field).unwrap();
    let obstacle = answer.obstacle.unwrap();
    assert!(answer.value.is_none() && matches!(obstacle.cause, Error::Budget(_)));
    assert!(
        obstacle.to_string().starts_with("the class number ")
            && obstacle.to_string().contains("--effort")
    );
    for field in small_fields(37, 40, 400) {
        let order = Context::default()
            .class_group(&field)
            .unwrap()
            .into_value()
            .unwrap()
            .group
            .order
            .unwrap();
        assert!(
            order.is_divisible(&crate::class_groups::divisor::known_divisor(&field).unwrap()),
            "{field:?}"
        );
    }
}

#[test]
fn a_proved_answer_is_the_claim_of_its_certificate() {
    let proving = context(|options| options.prove = true);
    for name in ["Q(zeta77)", "163.58", "x^2+3299"] {
        let answer = proving.class_group(&name.parse().unwrap()).unwrap();
        let claim = proving.verify(&answer.certificates[0]).unwrap().remove(0);
        assert_eq!(
            (claim.structure, claim.rests_on),
            (answer.value.unwrap().group.structure, Hypotheses::NONE)
        );
    }
}

#[test]
fn a_cancelled_context_and_bad_options_give_errors() {
    let cancelled = Context::default();
    cancelled.cancel();
    assert_eq!(
        cancelled.class_group(&AbelianField::cyclotomic(401).unwrap()),
        Err(Error::Cancelled)
    );
    for options in [
        Options { seconds: Some(-1.0), ..Options::default() },
        Options { seconds: Some(f64::NAN), ..Options::default() },
        Options { method: Some("guess".into()), ..Options::default() },
    ] {
        assert!(matches!(Context::new(&options), Err(Error::Invalid(_))));
    }
}
