//! Elliptic curves y² = x³ + ax + b over a prime field, and Vélu's isogenies of odd degree.

use crate::arith::Residues;

/// An affine point.
pub(super) type Point<R> = [<R as Residues>::Element; 2];

#[derive(Clone, Copy)]
pub(super) struct Curve<R: Residues> {
    pub field: R,
    pub a: R::Element,
    pub b: R::Element,
}

impl<R: Residues> Curve<R> {
    fn times(&self, k: u128, x: R::Element) -> R::Element {
        self.field.mul(self.field.element(k), x)
    }

    /// 4a³ + 27b².
    pub fn discriminant(&self) -> R::Element {
        self.field.add(
            self.times(4, self.field.pow(self.a, 3u32)),
            self.times(27, self.field.mul(self.b, self.b)),
        )
    }

    pub fn random_point(&self, random: &mut fastrand::Rng) -> Point<R> {
        let f = self.field;
        loop {
            let x = f.element(random.u128(..));
            if let Some(y) = f.sqrt(f.add(f.mul(f.add(f.mul(x, x), self.a), x), self.b)) {
                return [x, y];
            }
        }
    }

    /// Twice a point in Jacobian coordinates; z = 0 is the origin.
    fn double(&self, [x, y, z]: [R::Element; 3]) -> [R::Element; 3] {
        let f = self.field;
        let twice = |v| f.add(v, v);
        let xx = f.mul(x, x);
        let yy = twice(f.mul(y, y));
        let zz = f.mul(z, z);
        let s = twice(f.mul(x, yy));
        let m = f.add(f.add(twice(xx), xx), f.mul(self.a, f.mul(zz, zz)));
        let x = f.sub(f.mul(m, m), twice(s));
        [x, f.sub(f.mul(m, f.sub(s, x)), twice(f.mul(yy, yy))), twice(f.mul(y, z))]
    }

    /// The sum of a point in Jacobian coordinates and an affine one.
    fn add(&self, [x, y, z]: [R::Element; 3], [u, v]: Point<R>) -> [R::Element; 3] {
        let f = self.field;
        if z == f.zero() {
            return [u, v, f.one()];
        }
        let zz = f.mul(z, z);
        let run = f.sub(f.mul(u, zz), x);
        let rise = f.sub(f.mul(v, f.mul(zz, z)), y);
        if run == f.zero() && rise == f.zero() {
            return self.double([x, y, z]);
        }
        let square = f.mul(run, run);
        let cube = f.mul(square, run);
        let scaled = f.mul(x, square);
        let sum = f.sub(f.sub(f.mul(rise, rise), cube), f.add(scaled, scaled));
        [sum, f.sub(f.mul(rise, f.sub(scaled, sum)), f.mul(y, cube)), f.mul(z, run)]
    }

    /// k times a point, for k ≥ 1, or `None` for the origin.
    pub fn multiple(&self, point: Point<R>, k: u128) -> Option<Point<R>> {
        let f = self.field;
        let [x, y, z] = (0..k.ilog2()).rev().fold([point[0], point[1], f.one()], |sum, bit| {
            if k >> bit & 1 == 1 { self.add(self.double(sum), point) } else { self.double(sum) }
        });
        let inverse = (z != f.zero()).then(|| f.inv(z))?;
        let square = f.mul(inverse, inverse);
        Some([f.mul(x, square), f.mul(y, f.mul(square, inverse))])
    }

    /// P, 2P, …, (n − 1)/2·P for a point of odd order n. Each doubling of the list shares one
    /// inversion.
    pub fn half_subgroup(&self, point: Point<R>, n: u64) -> Vec<Point<R>> {
        let f = self.field;
        let count = n as usize / 2;
        let mut points = vec![point];
        while points.len() < count {
            let known = points.len();
            let [u, v] = points[points.len() - 1];
            let fraction = |i: usize, [x, y]: Point<R>| {
                if i + 1 == known {
                    (f.add(self.times(3, f.mul(u, u)), self.a), f.add(v, v))
                } else {
                    (f.sub(y, v), f.sub(x, u))
                }
            };
            let mut before = Vec::with_capacity(known);
            let mut product = f.one();
            for (i, &point) in points.iter().enumerate().take(count - known) {
                before.push(product);
                product = f.mul(product, fraction(i, point).1);
            }
            let mut inverse = f.inv(product);
            points.resize(known + before.len(), point);
            for (i, &before) in before.iter().enumerate().rev() {
                let (rise, run) = fraction(i, points[i]);
                let slope = f.mul(rise, f.mul(inverse, before));
                inverse = f.mul(inverse, run);
                let x = f.sub(f.sub(f.mul(slope, slope), u), points[i][0]);
                points[known + i] = [x, f.sub(f.mul(slope, f.sub(u, x)), v)];
            }
        }
        points
    }

    /// The quotient by a subgroup of odd order, given by half its points, and the image of a point
    /// outside it.
    pub fn quotient(&self, kernel: &[Point<R>], [x, y]: Point<R>) -> (Self, Point<R>) {
        let f = self.field;
        let mut curve = *self;
        let mut image = x;
        let mut derivative = f.one();
        for &[u, v] in kernel {
            let t = f.add(self.times(6, f.mul(u, u)), self.times(2, self.a));
            let s = self.times(4, f.mul(v, v));
            curve.a = f.sub(curve.a, self.times(5, t));
            curve.b = f.sub(curve.b, self.times(7, f.add(s, f.mul(u, t))));
            let pole = f.inv(f.sub(x, u));
            let inner = f.add(t, f.mul(s, pole));
            image = f.add(image, f.mul(inner, pole));
            derivative = f.sub(derivative, f.mul(f.add(inner, f.mul(s, pole)), f.mul(pole, pole)));
        }
        (curve, [image, f.mul(y, derivative)])
    }
}
