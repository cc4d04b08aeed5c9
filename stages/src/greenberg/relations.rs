//! The logarithms of the circular unit of one layer, at a few auxiliary primes at once.
//!
//! Let f be the part of ψ's conductor that is prime to p, ζ of order f, and ξ of order qpⁿ, where q
//! is p, or 4 if p = 2. The conjugates of the unit are products of ξᵇ − ζᵃ. If the part of ψ modulo
//! f is even, four of these make one factor (ξᵇ + ξ⁻ᵇ) − (ζᵃ + ζ⁻ᵃ). `points` multiplies
//! them out, and a high layer goes to `transform`. A quadratic character gets half of them from `complement`.

use super::auxiliary::Auxiliary;
use super::complement::Complement;
use super::points;
use super::transform::{self, Shape};
use crate::arith::lanes::{self, LANES, Words, each_lane};
use crate::arith::logarithm::residue_symbols;
use crate::arith::primes::{AUXILIARY_LIMIT, one_modulo};
use crate::arith::{Modulus, Residues, checked, lcm};
use crate::characters::PrimitiveCharacter;
use crate::{Result, require};

/// The number of points of a lane that share the constants. They stay in the first cache.
const BLOCK: usize = 128;
/// The lanes that are worth filling with points, where there are fewer primes.
const WIDEST_REGISTER: usize = 8;
/// The most points of one round of transforms, each of which takes 512 bytes.
const MOST_POINTS: usize = 1 << 17;
/// A transform is taken only if it saves this factor, since it uses the cache less well.
const TRANSFORM_OVERHEAD: f64 = 1.5;
/// From this modulus on, half of the factors cost more than the quotient that replaces them.
const LEAST_HALVED: u64 = 2_000;
/// A smaller step leaves a thousand multiples below 2⁶².
const STEP_END: u64 = 1 << 52;

/// What one auxiliary prime says.
pub struct Relation {
    pub prime: u64,
    /// Entry j·order + e is the logarithm of the conjugate at which γ has exponent j, and ψ has e.
    pub logs: Vec<u64>,
    /// Those of the unit of the base field, by e, where p splits.
    pub of_base: Vec<u64>,
}

/// A character with a prime.
pub struct Tower {
    pub p: u64,
    pub order: usize,
    pub is_split: bool,
    modulus: u64,
    is_even: bool,
    /// The a run up to this, and these are those of each exponent of ψ.
    end: usize,
    residues: Vec<Vec<u32>>,
    /// The exponents of ψ at the residues modulo p.
    at_p: Vec<u32>,
    /// If it is set, the products of the class 1 are quotients.
    complement: Option<Complement>,
}

/// Where a point belongs: its exponent b, and the j of its conjugate. The base has b = 0.
#[derive(Clone, Copy)]
struct Point {
    b: u64,
    j: usize,
}

impl Tower {
    /// For an even character ψ ≠ 1 of the first kind.
    pub fn new(character: &PrimitiveCharacter, p: u64) -> Self {
        let mut classes = character.exponents_at(|q| q != p);
        let at_p = character.exponents_at(|q| q == p);
        let modulus = classes.len() as u64;
        let is_even = classes[classes.len() - 1] == 0;
        let is_split = at_p.len() == 1 && classes[(p % modulus) as usize] == 0;
        classes.truncate(if is_even { classes.len().div_ceil(2) } else { classes.len() });
        let order = character.order() as usize;
        let mut residues = vec![Vec::with_capacity(classes.len() / order); order + 1];
        for (a, &class) in (0..).zip(&classes) {
            residues[order.min(class as usize)].push(a);
        }
        residues.pop();
        let end = classes.len();
        let tower =
            Self { p, order, is_split, modulus, is_even, end, residues, at_p, complement: None };
        if modulus >= LEAST_HALVED { tower.halved() } else { tower }
    }

    /// The same, but a quadratic character multiplies out only one of its classes.
    pub fn halved(self) -> Self {
        let complement = (self.order == 2).then(|| Complement::new(self.modulus, self.is_even));
        Self { complement, ..self }
    }

    /// The classes below this are multiplied out.
    fn computed_classes(&self) -> usize {
        if self.complement.is_some() { 1 } else { self.order }
    }

    /// The conductor of the first layer of Q with its roots of unity.
    fn q(&self) -> u64 {
        if self.p == 2 { 4 } else { self.p }
    }

    /// The least k whose auxiliary primes serve a layer. At p = 2 they must split further up, where
    /// the square roots of its units lie.
    pub fn least_precision(&self, layer: u32) -> u32 {
        layer + if self.p == 2 { 3 } else { 1 }
    }

    fn points(&self, layer: u32) -> f64 {
        (self.p as f64).powi(layer as i32) * (self.p / 2) as f64
    }

    /// The best transforms for a layer, if they are quicker than the products point by point.
    pub fn shape(&self, layer: u32) -> Option<Shape> {
        let of_length = |length: u64| Shape {
            p: self.p as usize,
            length: length as usize,
            is_even: self.is_even,
        };
        // The lanes of one prime must be filled with the factors of one class.
        let longest = (self.end / self.order / 8).min(MOST_POINTS) as u64;
        let lengths = (1..=layer).map_while(|j| self.p.checked_pow(j));
        let shapes = lengths.filter(|length| (9..=longest).contains(length)).map(of_length);
        let points = self.points(layer);
        let best = shapes.min_by(|a, b| a.cost(points).total_cmp(&b.cost(points)));
        best.filter(|shape| TRANSFORM_OVERHEAD * shape.cost(points) < points)
    }

    /// About the multiplications that one prime takes in a layer.
    pub fn cost(&self, layer: u32) -> f64 {
        let points = self.points(layer);
        let residues = self.end as f64;
        let per_point = (40 + 4 * self.order) as f64;
        match self.shape(layer) {
            Some(shape) => residues * shape.cost(points) + per_point * points,
            None => {
                (residues + per_point) * (self.p as f64).powi(layer as i32) * self.q() as f64 / 2.0
            }
        }
    }

    /// The auxiliary primes for logarithms modulo pᵏ.
    pub fn primes(&self, precision: u32) -> Result<impl Iterator<Item = u64> + use<>> {
        let step = self
            .p
            .checked_pow(precision)
            .and_then(|power| power.checked_mul(lcm(2, self.modulus)))
            .unwrap_or(u64::MAX);
        require!(step < STEP_END, Limit, "the auxiliary primes would pass the limit 2^62");
        Ok(one_modulo(step, 0..AUXILIARY_LIMIT))
    }

    /// Takes the product at one point of a class from the lanes, which have the primes in turn.
    #[inline(always)]
    fn record(
        &self,
        all: &mut [Auxiliary],
        point: Point,
        class: usize,
        lanes: &[u64],
        padded: Option<u64>,
    ) {
        // This runs for every point and class, so it divides only where p is in the conductor.
        let is_shifted = point.b > 0 && self.at_p.len() > 1;
        let shift =
            if is_shifted { self.at_p[point.b as usize % self.at_p.len()] as usize } else { 0 };
        let slot = |class: usize| {
            let sum = class + shift;
            point.j * self.order + if sum < self.order { sum } else { sum - self.order }
        };
        let count = all.len();
        for (index, of_prime) in all.iter_mut().enumerate() {
            let ring = of_prime.ring;
            let mut product = ring.element(lanes[index].into());
            let mut share = index + count;
            while share < lanes.len() {
                product = ring.mul(product, ring.element(lanes[share].into()));
                share += count;
            }
            let total = &mut of_prime.products[slot(class)];
            *total = ring.mul(*total, product);
            if let Some(complement) = &self.complement {
                let other = complement.of(of_prime, point.b, product, padded);
                of_prime.multiply_by_fraction(slot(1), other);
            }
        }
    }

    fn point_by_point(
        &self,
        all: &mut [Auxiliary],
        primes: &[u64],
        top: u64,
        mut points: impl Iterator<Item = Point>,
    ) {
        // Lane i has the prime i mod k, and the (i div k)-th of each few points.
        let k = primes.len();
        let zetas: Vec<u64> =
            all.iter().map(|auxiliary| auxiliary.ring.integer(auxiliary.zeta)).collect();
        loop {
            let block: Vec<Point> = points.by_ref().take(BLOCK * LANES / k).collect();
            if block.is_empty() {
                break;
            }
            let per_point = self.end as u64 / 2 + 20 * self.order as u64 + 100;
            crate::budget::spend((block.len() * k) as u64 * per_point);
            // Each register finds the constants again, so few points take few lanes.
            let shares = block.len().div_ceil(BLOCK).max(WIDEST_REGISTER / k).min(block.len());
            let value = |auxiliary: &Auxiliary, b: u64| {
                auxiliary.ring.integer(if self.is_even {
                    auxiliary.ring.add(auxiliary.xi(b), auxiliary.xi(top - b))
                } else {
                    auxiliary.xi(b)
                })
            };
            let words: Vec<Words> = block
                .chunks(shares)
                .map(|some| {
                    each_lane(|i| some.get(i / k).map_or(0, |point| value(&all[i % k], point.b)))
                })
                .collect();
            let kernel = points::Products {
                residues: &self.residues[..self.computed_classes()],
                modulus: self.modulus,
                is_even: self.is_even,
                lanes: k * shares,
                primes: each_lane(|i| primes[i % k]),
                zeta: each_lane(|i| zetas[i % k]),
                points: &words,
            };
            let products = lanes::run(primes.iter().copied().max().unwrap_or(0), kernel);
            for (class, of_class) in products.chunks(words.len()).enumerate() {
                for (some, lanes) in block.chunks(shares).zip(of_class) {
                    for (&point, of_point) in some.iter().zip(lanes.chunks(k)) {
                        self.record(all, point, class, of_point, None);
                    }
                }
            }
        }
    }

    /// `points` are all those of the layer.
    fn by_transforms(
        &self,
        all: &mut [Auxiliary],
        primes: &[u64],
        top: u64,
        points: impl Iterator<Item = Point>,
        shape: Shape,
    ) {
        let mut conjugates: Vec<u32> = vec![0; top as usize];
        let apart = top / shape.length as u64;
        let mut cosets = Vec::new();
        for Point { b, j } in points {
            conjugates[b as usize] = j as u32;
            if b < apart {
                cosets.push(b);
            }
        }
        let k = primes.len();
        let largest = primes.iter().copied().max().unwrap_or(0);
        let xi =
            |all: &[Auxiliary], b: u64| each_lane(|i| all[i % k].ring.integer(all[i % k].xi(b)));
        let moduli = each_lane(|i| primes[i % k]);
        let root = xi(all, apart);
        for class in 0..self.computed_classes() {
            let constants: Vec<Vec<u64>> = all
                .iter()
                .map(|auxiliary| auxiliary.constants(&self.residues[class], self.is_even))
                .collect();
            let padded = constants[0].len().next_multiple_of(shape.at_once(k)) as u64;
            for some in cosets.chunks(MOST_POINTS / shape.length) {
                let words: Vec<Words> = some.iter().map(|&b| xi(all, b)).collect();
                let kernel = transform::Products {
                    shape,
                    moduli,
                    constants: &constants,
                    root,
                    cosets: &words,
                };
                for (index, lanes) in lanes::run(largest, kernel).iter().enumerate() {
                    let turn = shape.exponent_at(index % shape.length) as u64;
                    let b = some[index / shape.length] + apart * turn;
                    let point = Point { b, j: conjugates[b as usize] as usize };
                    self.record(all, point, class, lanes, Some(padded));
                }
            }
        }
    }

    /// The relations of a layer modulo pᵏ, for a number of primes that divides 32.
    pub fn relations(&self, layer: u32, precision: u32, primes: &[u64]) -> Result<Vec<Relation>> {
        self.relations_by(self.shape(layer), layer, precision, primes)
    }

    /// The same by the given transforms, or by none.
    pub fn relations_by(
        &self,
        shape: Option<Shape>,
        layer: u32,
        precision: u32,
        primes: &[u64],
    ) -> Result<Vec<Relation>> {
        let p = self.p;
        let count = checked::power(self.p, layer) as usize;
        let top = self.q() * checked::power(self.p, layer);
        let slots = (count + 1) * self.order;
        let mut all: Vec<Auxiliary> =
            primes.iter().map(|&r| Auxiliary::new(r, self.modulus, p, top, slots)).collect();
        let circle = Modulus::new(top);
        // Layer 0 takes each root of unity once, and its p may be too large for a table of them.
        let listed = if layer == 0 { 0 } else { p / 2 };
        let teichmuller: &[u64] =
            &Vec::from_iter((1..=listed).map(|t| circle.pow(t, count as u64)));
        let of_layer = circle.powers(circle.reduce(1 + self.q())).take(count).enumerate();
        let of_layer = of_layer.flat_map(|(j, power)| {
            let roots = teichmuller.iter().copied().chain(listed + 1..=p / 2);
            roots.map(move |t| Point { b: circle.mul(t, power), j })
        });
        let of_base = self.is_split.then_some(Point { b: 0, j: count });
        match shape {
            Some(shape) => {
                self.by_transforms(&mut all, primes, top, of_layer, shape);
                self.point_by_point(&mut all, primes, top, of_base.into_iter());
            }
            None => self.point_by_point(&mut all, primes, top, of_layer.chain(of_base)),
        }
        all.iter_mut().for_each(Auxiliary::divide);
        let relation = |(auxiliary, &prime): (&Auxiliary, &u64)| {
            let ring = auxiliary.ring;
            let modulus = checked::power(p, precision);
            let root = ring.root_of_unity(modulus, &[p]);
            let mut logs = residue_symbols(ring, root, &auxiliary.products, p, modulus)?;
            Ok(Relation { prime, of_base: logs.split_off(count * self.order), logs })
        };
        all.iter().zip(primes).map(relation).collect()
    }
}
