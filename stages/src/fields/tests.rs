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
