use super::*;
use crate::arith::forms::Form;
use crate::arith::primes::primes_in;
use crate::arith::{FundamentalDiscriminant, Prime};
use crate::characters::{PrimitiveCharacter, primitive_orbits};
use crate::class_groups::verify::{Facts, Zeta};
use crate::class_numbers::formula;
use crate::fields::AbelianField;
use crate::fields::ring::Ring;
use rayon::prelude::*;
use std::collections::HashSet;
use std::f64::consts::PI;

/// The Mellin transform of G is the gamma factor, and the trapezoid rule is nearly exact for it.
#[test]
fn the_density_is_just_below_the_one_whose_transform_is_the_gamma_factor() {
    let log_gamma = |x: f64| Float::with_val(64, x).ln_gamma().to_f64();
    for (degree, is_real) in
        [(1, true), (2, false), (3, true), (14, false), (41, true), (128, true)]
    {
        let density = Density::of_field(degree, is_real).unwrap();
        for s in [0.8, 1.0, 1.2] {
            let of_degree = if is_real {
                log_gamma(s / 2.0) - s / 2.0 * PI.ln()
            } else {
                (log_gamma(s) - (s - 1.0) * (2.0 * PI).ln()) / 2.0
            };
            let term = |(k, value): (i64, &f64)| value * STEP * ((s - 1.0) * k as f64 * STEP).exp();
            let transform: f64 = (density.first..).zip(&density.values).map(term).sum();
            let ratio = transform / (of_degree * degree as f64).exp();
            assert!(0.95 < ratio && ratio < 1.0, "{degree} {s}: {ratio}");
        }
    }
}

/// In a real quadratic field G(x) = 4K₀(2πx), and K₀(z) is the integral of exp(−z·cosh u) over u > 0.
#[test]
fn the_density_of_two_real_places_is_below_the_bessel_function() {
    let density = Density::of_field(2, true).unwrap();
    for (k, &value) in (density.first..).zip(&density.values) {
        let x = (k as f64 * STEP).exp();
        let term = |i: i32| (-2.0 * PI * x * (f64::from(i) / 16.0).cosh()).exp() / 32.0;
        let truth = 4.0 * x * (-600..=600).map(term).sum::<f64>();
        assert!(value <= truth && (truth < 1e-6 || value > 0.98 * truth), "{k}: {value} {truth}");
    }
}

#[test]
fn the_series_counts_the_products_one_by_one() {
    let mut hecke = Hecke::new(Shape::new(2, true, &5.into()), 1.0, &[]).unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let mut counts = vec![0u64; 500];
    counts[0] = 1;
    for _ in 0..40 {
        let steps = random.usize(20..300);
        hecke.add_at(steps, 1);
        for k in steps..counts.len() {
            counts[k] += counts[k - steps];
        }
    }
    for (k, (found, count)) in hecke.ideals(500).into_iter().zip(counts).enumerate() {
        let truth = count as f64 * (-(k as f64) * STEP).exp();
        assert!(found <= truth && found >= 0.999_999 * truth, "{k}");
    }
}

/// The bound for some primes of a field of small degree. If asked, the verifier must find the same.
fn counted(ring: &Ring, primes: &[Splitting], is_checked: bool) -> f64 {
    let residue = formula::residue(ring, false).unwrap();
    let mut hecke = zeta::of_ring(ring, residue.high).unwrap();
    primes.iter().for_each(|&splitting| hecke.add(splitting));
    let Some(found) = hecke.bound() else { return f64::INFINITY };
    if is_checked {
        let facts = Facts {
            degree: ring.degree as u64,
            is_real: ring.is_real(),
            discriminant: &ring.discriminant,
        };
        let zeta = Zeta::Product { residue, splitting: &|p| ring.splitting(p) };
        let again = facts.counted_bound(primes, &zeta, found.count).unwrap();
        assert!((0.95..1.005).contains(&(again / found.bound)), "{again} {}", found.bound);
    }
    found.bound
}

/// The subgroup is that of the m-th powers, or is trivial. Forms give its index and its primes.
#[test]
fn the_bound_is_never_below_the_index_in_an_imaginary_quadratic_field() {
    let primes = primes_in(2..20_000);
    let ratio = |d: &FundamentalDiscriminant| {
        let forms = Form::all_reduced(*d);
        let exponent = [1, 2, 3, forms.len()][d.size() as usize / 8 % 4];
        let power = |&form: &Form| (1..exponent).fold(form, |x, _| x.times(form).1.reduce().0);
        let subgroup: HashSet<Form> = forms.iter().map(power).collect();
        let ring = Ring::quadratic(d.get().into()).unwrap();
        let is_within = |&&p: &&Prime| match d.kronecker(p.get()) {
            -1 => true,
            0 => false,
            _ => subgroup.contains(&Form::split_prime(*d, p).unwrap().reduce().0),
        };
        let known: Vec<Splitting> =
            primes.iter().filter(is_within).map(|p| ring.splitting(p.get())).collect();
        let index = (forms.len() / subgroup.len()) as f64;
        let ratio = counted(&ring, &known, d.size() % 16 == 3) / index;
        assert!(ratio >= 1.0, "{d}: {ratio}");
        ratio
    };
    let all: Vec<_> = FundamentalDiscriminant::with_sizes(3..7_000).collect();
    let least = all.par_iter().map(ratio).reduce(|| f64::MAX, f64::min);
    assert!(all.len() > 2_000 && least < 1.5, "{least}");
}

/// The field of χψ has the unramified extension that χ and ψ generate, if their conductors are coprime and their
/// order is one odd prime. The primes that split in it lie in a subgroup of that index. All primes have the index 1.
#[test]
fn the_bound_is_never_below_the_index_of_a_genus() {
    let mut cases = Vec::new();
    for (order, end) in [(3, 200), (5, 200), (7, 200), (11, 100), (13, 100)] {
        let orbits = primes_in(3..end).into_iter().flat_map(|f| primitive_orbits(f.get()).unwrap());
        let all: Vec<PrimitiveCharacter> = orbits.filter(|c| c.order() == order).collect();
        for (place, first) in all.iter().enumerate() {
            cases.extend(all[..place].iter().map(|second| [first.clone(), second.clone()]));
        }
    }
    let primes = primes_in(2..100_000);
    let ratio = |pair: &[PrimitiveCharacter; 2]| {
        let genus_field = AbelianField::generated_by(pair).unwrap();
        let character = genus_field.orbits().iter().max_by_key(|c| c.conductor()).unwrap();
        let field = AbelianField::generated_by(std::slice::from_ref(character)).unwrap();
        let ring = Ring::new(&field).unwrap();
        let splitting = |p: u64| ring.splitting(p);
        let discriminant = field.absolute_discriminant();
        let shape = Shape::new(field.degree(), true, &discriminant);
        let values = pair[0].exponents();
        let is_in_genus = |s: &Splitting| {
            s.degree > 1 || (s.count > 1 && values[s.prime as usize % values.len()] == 0)
        };
        let all: Vec<Splitting> =
            primes.iter().map(|p| splitting(p.get())).filter(|s| s.norm() < 1 << 24).collect();
        let genus: Vec<Splitting> = all.iter().copied().filter(is_in_genus).collect();
        let empty = zeta::of_character(character, shape, &splitting).unwrap();
        let mut least = f64::MAX;
        for (known, index) in [(all, 1.0), (genus, field.degree() as f64)] {
            let mut hecke = empty.clone();
            known.iter().for_each(|&splitting| hecke.add(splitting));
            let Some(found) = hecke.bound() else { continue };
            assert!(found.bound >= index, "{character}: {}", found.bound);
            least = least.min(found.bound / index);
            if character.conductor() < 1_000 {
                let facts =
                    Facts { degree: field.degree(), is_real: true, discriminant: &discriminant };
                let again =
                    facts.counted_bound(&known, &Zeta::Cyclic(character), found.count).unwrap();
                assert!(again >= index && again < 1.01 * found.bound, "{character}: {again}");
                assert!(counted(&ring, &known, true) >= index);
            }
        }
        least
    };
    cases.retain(|[first, second]| first.conductor() * second.conductor() < 6_000);
    let least = cases.par_iter().map(ratio).reduce(|| f64::MAX, f64::min);
    assert!(cases.len() > 100 && least < 1.4, "{} {least}", cases.len());
}
