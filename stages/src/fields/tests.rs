use super::*;
use crate::arith::gcd;
use crate::characters::PrimitiveCharacter;

#[test]
fn all_descriptions_of_a_field_agree() {
    let mut random = fastrand::Rng::with_seed(5);
    for n in 3..150 {
        let units: Vec<u64> = (1..n).filter(|&a| gcd(a, n) == 1).collect();
        let full = AbelianField::cyclotomic(n).unwrap();
        assert_eq!((full.degree(), full.roots_of_unity()), (totient(n), lcm(n, 2)));
        assert_eq!(AbelianField::fixed_by(n, &[]).unwrap(), full);
        let h = units[random.usize(..units.len())];
        let field = AbelianField::fixed_by(n, &[h as i64]).unwrap();
        assert_eq!(
            field.degree() * PrimitiveCharacter::from_conrey(n, h).unwrap().order(),
            totient(n)
        );
        assert!(field.orbits().iter().all(|character| character.is_one_at(h)));
        if field.degree() > 1 {
            assert_eq!(AbelianField::generated_by(&field.generators()).unwrap(), field);
        }
    }
}

/// Seeded fields of degree 2 to 16 with conductors below a bound, from one to three characters.
pub(crate) fn small_fields(seed: u64, count: usize, end: u64) -> Vec<AbelianField> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut fields = Vec::new();
    while fields.len() < count {
        let n = random.u64(3..end);
        let mut generators = Vec::new();
        for _ in 0..random.usize(1..4) {
            if let Ok(character) = PrimitiveCharacter::from_conrey(n, random.u64(1..n)) {
                let kept = crate::arith::gcd(character.order(), random.u64(2..=16));
                generators.push(character.pow(character.order() / kept));
            }
        }
        fields.extend(AbelianField::generated_by(&generators).ok().filter(|k| k.degree() <= 16));
    }
    fields
}

#[test]
fn the_label_of_a_discriminant_is_that_of_its_character() {
    for d in (-3000..3000).filter(|&d| large_quadratic::is_fundamental(&d.into()).unwrap()) {
        let character = PrimitiveCharacter::of_discriminant(d as i64);
        assert_eq!(large_quadratic::label(&d.into()), character.to_string());
    }
}

/// The counts are those of the subgroups of (Z/n)*, less one for Q.
#[test]
fn the_subfields_are_each_listed_once() {
    for (n, count) in [(13, 5), (24, 15), (63, 29), (16, 7)] {
        let field = AbelianField::cyclotomic(n).unwrap();
        let subfields = field.subfields().unwrap();
        assert_eq!((subfields.len(), subfields.last()), (count, Some(&field)), "{n}");
    }
}

/// With the positive square roots, √a·√b = g·√c holds at every prime of the compositum.
#[test]
fn the_primes_of_the_cyclic_subfields_lie_under_one_prime() {
    use crate::arith::Residues;
    let rings = [21, 33, 77].map(|d| ring::Ring::quadratic(d).unwrap());
    let compositum = compositum::Compositum::new(&rings.each_ref(), 231, 4).unwrap();
    let primes = (1001..3000).step_by(2).filter(|&n| crate::arith::primes::is_prime(n));
    let split: Vec<u64> = primes.filter(|&prime| compositum.splits(prime)).collect();
    assert!(split.len() > 40);
    for prime in split {
        let above = compositum.prime_above(prime);
        for element in 0..4 {
            let [a, b, c] = [0, 1, 2].map(|member| {
                let automorphism = compositum.members[member].restriction[element];
                above.conjugates(member, &[-1, 2]).nth(automorphism).unwrap()
            });
            assert_eq!(above.field.mul(a, b), above.field.mul(3, c));
        }
    }
}

#[test]
fn the_polynomial_of_a_large_compositum_names_it() {
    for name in
        ["Q(sqrt(-101),sqrt(103),sqrt(107),sqrt(5),sqrt(2))", "Q(sqrt(10007),sqrt(-1009)),7.2,9.4"]
    {
        let field: AbelianField = name.parse().unwrap();
        let polynomial = field.polynomial();
        assert_eq!(polynomial.len() as u64, field.degree() + 1);
        // It has a root modulo exactly the primes that split, but for those of its discriminant.
        let has_root = |p: u64| {
            let value = |x: u64| {
                polynomial
                    .iter()
                    .rev()
                    .fold(0, |sum, c| (sum * x + u64::from(c.mod_u(p as u32))) % p)
            };
            (0..p).any(|x| value(x) == 0)
        };
        let primes = (3000..6000).filter(|&p| crate::arith::primes::is_prime(p));
        let splits = |p: u64| field.orbits().iter().all(|character| character.is_one_at(p));
        let (split, others): (Vec<u64>, Vec<u64>) = primes.partition(|&p| splits(p));
        assert!(split.len() > 3 && split.into_iter().all(has_root));
        assert!(others.into_iter().filter(|&p| has_root(p)).count() < 10);
    }
}
