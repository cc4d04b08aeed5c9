//! The curve y² = x³ + ax + b modulo a number that is not yet known to be prime.
//!
//! Each sum is formed with the inverse of a number modulo n, so the same formula holds modulo every prime of n.

use crate::budget;
use rug::Integer;

/// The coordinates x and y of a point, from 0 to n − 1.
type Point = [Integer; 2];

pub struct Curve<'a> {
    n: &'a Integer,
    a: Integer,
}

impl Curve<'_> {
    /// The sum of two points. There is none if it is the zero of the curve modulo some prime of n, or
    /// if the points are equal modulo one prime and not modulo another.
    fn add(&self, [x1, y1]: &Point, [x2, y2]: &Point) -> Option<Point> {
        budget::spend(400 + 8 * u64::from(self.n.significant_bits()));
        let is_doubled = x1 == x2 && y1 == y2;
        let (rise, run) = if is_doubled {
            (Integer::from(x1 * x1) * 3u32 + &self.a, Integer::from(y1 << 1))
        } else {
            (Integer::from(y2 - y1), Integer::from(x2 - x1))
        };
        let slope = rise * run.invert(self.n).ok()? % self.n;
        let x = (Integer::from(slope.square_ref()) - x1 - x2).modulo(self.n);
        let y = (slope * Integer::from(x1 - &x) - y1).modulo(self.n);
        Some([x, y])
    }

    /// A positive multiple of a point.
    fn multiple(&self, point: &Point, factor: &Integer) -> Option<Point> {
        let mut sum = point.clone();
        for bit in (0..factor.significant_bits().checked_sub(1)?).rev() {
            sum = self.add(&sum, &sum)?;
            if factor.get_bit(bit) {
                sum = self.add(&sum, point)?;
            }
        }
        Some(sum)
    }

    /// Whether a multiple of a point shows that n is prime if q is. The curve is the one with this a that
    /// passes through the point.
    pub fn shows_prime(
        n: &Integer,
        a: Integer,
        point: Point,
        cofactor: &Integer,
        q: &Integer,
    ) -> bool {
        let [x, y] = point.map(|coordinate| coordinate.modulo(n));
        let b = Integer::from(y.square_ref()) - (Integer::from(x.square_ref()) + &a) * &x;
        let discriminant = Integer::from(a.square_ref()) * &a * 4u32 + b.square() * 27u32;
        let least_order = (n.clone().root(4) + 2u32).square();
        if (discriminant * 6u32).gcd(n) != 1 || *q < least_order {
            return false;
        }
        let curve = Curve { n, a: a.modulo(n) };
        let Some(point) = curve.multiple(&[x, y], cofactor) else { return false };
        // The point has the order q just if q − 1 times it is its negative.
        let negative = [point[0].clone(), Integer::from(-&point[1]).modulo(n)];
        curve.multiple(&point, &Integer::from(q - 1)) == Some(negative)
    }
}
