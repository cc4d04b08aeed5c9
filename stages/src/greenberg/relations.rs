//! The logarithms of the circular unit of one layer, at a few auxiliary primes at once.
//!
//! Let f be the part of ψ's conductor that is prime to p, ζ of order f, and ξ of order qpⁿ, where q
//! is p, or 4 if p = 2. The conjugates of the unit are products of ξᵇ − ζᵃ. If the part of ψ modulo
//! f is even, four of these make one factor (ξᵇ + ξ⁻ᵇ) − (ζᵃ + ζ⁻ᵃ). Either way a lane runs through
//! the a by Chebyshev's recurrence, for one prime and a block of b that share it.

use crate::arith::lanes::{self, Backend, Kernel, LANES, LaneRing, Lanes, Words, each_lane};
use crate::arith::logarithm::Logarithms;
use crate::arith::montgomery::Montgomery64;
use crate::arith::primes::{is_prime, prime_divisors};
use crate::arith::{Modulus, Residues, lcm};
use crate::characters::{PrimitiveCharacter, ZERO};
use crate::{Result, require};

/// So many points share one run of the recurrence.
const BLOCK: usize = 18;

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
    /// The exponents of ψ at the a that are used, and at the residues modulo p.
    classes: Vec<u32>,
    at_p: Vec<u32>,
}

/// The products over a, by class, of x − cₐ for some points x.
struct Products<'a> {
    tower: &'a Tower,
    moduli: Words,
    /// c₀, c₁ and ζ + ζ⁻¹.
    start: [Words; 3],
    points: &'a [Words],
}

impl Kernel for Products<'_> {
    /// Entry e·points + i belongs to class e and point i.
    type Output = Vec<Words>;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> Vec<Words> {
        let ring = Lanes::<B, K>::new(backend, &self.moduli);
        let (mut current, mut next, trace) =
            (ring.load(&self.start[0]), ring.load(&self.start[1]), ring.load(&self.start[2]));
        let (mut points, mut products) =
            (Vec::new(), vec![ring.one(); self.tower.order * self.points.len()]);
        for point in self.points {
            points.push(ring.load(point));
        }
        for &class in &self.tower.classes {
            if class != ZERO {
                for (product, &x) in
                    products[class as usize * points.len()..].iter_mut().zip(&points)
                {
                    *product = ring.mul(*product, ring.sub(x, current));
                }
            }
            (current, next) = (next, ring.sub(ring.mul(trace, next), current));
        }
        let mut words = Vec::new();
        for &product in &products {
            words.push(ring.integers(product));
        }
        words
    }
}

/// The roots of unity modulo one auxiliary prime.
struct Auxiliary {
    ring: Montgomery64,
    zeta: u64,
    /// ξ to the exponents below 1024, and to their multiples of 1024.
    low: Vec<u64>,
    high: Vec<u64>,
    /// The conjugates so far, and then those of the base.
    products: Vec<u64>,
}

impl Auxiliary {
    fn xi(&self, b: u64) -> u64 {
        self.ring.mul(self.low[b as usize % 1024], self.high[b as usize / 1024])
    }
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
        let (mut classes, at_p) =
            (character.exponents_at(|q| q != p), character.exponents_at(|q| q == p));
        let (modulus, is_even) = (classes.len() as u64, classes[classes.len() - 1] == 0);
        let is_split = at_p.len() == 1 && classes[(p % modulus) as usize] == 0;
        classes.truncate(if is_even { classes.len().div_ceil(2) } else { classes.len() });
        Self { p, order: character.order() as usize, is_split, modulus, is_even, classes, at_p }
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

    /// About the multiplications that one prime takes in a layer.
    pub fn cost(&self, layer: u32) -> f64 {
        (self.classes.len() + 40 + 4 * self.order) as f64
            * (self.p as f64).powi(layer as i32)
            * self.q() as f64
            / 2.0
    }

    /// The auxiliary primes for logarithms modulo pᵏ.
    pub fn primes(&self, precision: u32) -> Result<impl Iterator<Item = u64> + use<>> {
        let step = self
            .p
            .checked_pow(precision)
            .and_then(|power| power.checked_mul(lcm(2, self.modulus)))
            .unwrap_or(u64::MAX);
        require!(step < 1 << 52, Limit, "the auxiliary primes would pass the limit 2^62");
        Ok((1..(1 << 62) / step).map(move |k| k * step + 1).filter(|&r| is_prime(r)))
    }

    fn auxiliary(&self, r: u64, top: u64) -> Auxiliary {
        let ring = Montgomery64::new(r);
        let xi = ring.root_of_unity(top, &[self.p]);
        let low = ring.powers(xi).take(top.min(1023) as usize + 1).collect();
        let high = ring.powers(ring.pow(xi, 1024u32)).take(top as usize / 1024 + 1).collect();
        let zeta = ring.root_of_unity(self.modulus, &prime_divisors(self.modulus));
        Auxiliary {
            ring,
            zeta,
            low,
            high,
            products: vec![ring.one(); (top / self.q() + 1) as usize * self.order],
        }
    }

    /// The relations of a layer modulo pᵏ, for a number of primes that divides 32.
    pub fn relations(&self, layer: u32, precision: u32, primes: &[u64]) -> Result<Vec<Relation>> {
        let (p, count, top) = (self.p, self.p.pow(layer) as usize, self.q() * self.p.pow(layer));
        let mut all: Vec<Auxiliary> = primes.iter().map(|&r| self.auxiliary(r, top)).collect();
        let circle = Modulus::new(top);
        let teichmuller: Vec<u64> = (1..=p / 2).map(|t| circle.pow(t, count as u64)).collect();
        let of_layer = circle.powers(circle.reduce(1 + self.q())).take(count).enumerate();
        let of_layer = of_layer.flat_map(|(j, power)| {
            teichmuller.iter().map(move |&t| Point { b: circle.mul(t, power), j })
        });
        let mut points = of_layer.chain(self.is_split.then_some(Point { b: 0, j: count }));

        // Lane i has the prime i mod k, and the (i div k)-th of each 32/k points.
        let (k, shares) = (primes.len(), LANES / primes.len());
        let moduli = each_lane(|i| primes[i % k]);
        let of_primes = |value: &dyn Fn(&Auxiliary, u64) -> u64| {
            let values: Vec<u64> = all
                .iter()
                .map(|own| {
                    own.ring.integer(value(own, own.ring.add(own.zeta, own.ring.inv(own.zeta))))
                })
                .collect();
            each_lane(|i| values[i % k])
        };
        let trace = of_primes(&|_, trace| trace);
        let start = if self.is_even {
            [[2; LANES], trace, trace]
        } else {
            [[1; LANES], of_primes(&|own, _| own.zeta), trace]
        };
        loop {
            let block: Vec<Point> = points.by_ref().take(BLOCK * shares).collect();
            if block.is_empty() {
                break;
            }
            let value = |own: &Auxiliary, b: u64| {
                own.ring.integer(if self.is_even {
                    own.ring.add(own.xi(b), own.xi(top - b))
                } else {
                    own.xi(b)
                })
            };
            let words: Vec<Words> = block
                .chunks(shares)
                .map(|some| {
                    each_lane(|i| some.get(i / k).map_or(0, |point| value(&all[i % k], point.b)))
                })
                .collect();
            let products = lanes::run(
                primes.iter().copied().max().unwrap_or(0),
                Products { tower: self, moduli, start, points: &words },
            );
            for (index, point) in block.iter().enumerate() {
                let shift = if point.b == 0 {
                    0
                } else {
                    self.at_p[point.b as usize % self.at_p.len()] as usize
                };
                for (e, of_class) in products.chunks(words.len()).enumerate() {
                    let slot = point.j * self.order + (e + shift) % self.order;
                    for (own, &product) in
                        all.iter_mut().zip(&of_class[index / shares][index % shares * k..])
                    {
                        own.products[slot] =
                            own.ring.mul(own.products[slot], own.ring.element(product.into()));
                    }
                }
            }
        }
        let relation = |(own, &prime): (&Auxiliary, &u64)| {
            let (ring, modulus) = (own.ring, p.pow(precision));
            let table = Logarithms::new(
                ring,
                ring.root_of_unity(modulus, &[p]),
                modulus,
                own.products.len(),
            );
            let mut logs = own
                .products
                .iter()
                .map(|&x| table.of(ring.pow(x, (prime - 1) / modulus)))
                .collect::<Result<Vec<u64>>>()?;
            Ok(Relation { prime, of_base: logs.split_off(count * self.order), logs })
        };
        all.iter().zip(primes).map(relation).collect()
    }
}
