//! A field as the compositum of its cyclic subfields, with no basis of its own.
//!
//! Some of those subfields, the *axes*, are linearly disjoint and generate the field. So the Galois group is
//! the product of theirs, and the products t of their integral bases are a basis over Q. A number x is known
//! by the traces of the x·t, which are integers if x is one. A split prime of each axis determines a prime of
//! the field, and the traces then give the prime under it in every other subfield. The cost follows the
//! degree, and not the conductor.

use super::ring::{Quotient, Ring};
use crate::arith::elimination::relations;
use crate::arith::remainders::residue;
use crate::arith::{Modulus, Residues, gcd};
use crate::{Error, Result, budget};
use rug::{Complex, Float, Integer};
use std::collections::HashSet;

/// The bits of a trace after the point. The roundings of a transform use up fewer than half of them.
const SPARE_BITS: u32 = 64;

/// A cyclic subfield other than Q.
pub struct Member<'a> {
    pub ring: &'a Ring,
    /// For each element of the Galois group, the number of its restriction to the ring.
    pub restriction: Vec<usize>,
    /// For each number b of the basis of the ring, the traces of the b·t.
    traces: Vec<Vec<Integer>>,
}

pub struct Compositum<'a> {
    pub members: Vec<Member<'a>>,
    /// The places of the axes among the members. The digits of the number of an element, from the last one on,
    /// are its restrictions to these. The products t are numbered in the same way.
    axes: Vec<usize>,
    pub degree: usize,
}

/// A prime 𝔭 of the field that splits completely.
pub struct SplitPrime {
    pub field: Modulus,
    /// For each member and each of its automorphisms σ, the σbᵢ modulo 𝔭.
    pub homomorphisms: Vec<Vec<Vec<u64>>>,
    /// The dual basis of the t, modulo 𝔭.
    dual_basis: Vec<u64>,
}

impl SplitPrime {
    /// The conjugates σx of a number of a member, modulo 𝔭.
    pub fn conjugates(&self, member: usize, number: &[i128]) -> impl Iterator<Item = u64> {
        let field = self.field;
        let reduced: Vec<u64> = number.iter().map(|&c| field.signed(c)).collect();
        self.homomorphisms[member].iter().map(move |images| dot(field, &reduced, images))
    }

    /// The residue of the number that has these traces.
    pub fn residue(&self, traces: &[Integer]) -> u64 {
        budget::spend(20 * traces.len() as u64);
        let reduced: Vec<u64> = traces.iter().map(|x| residue(x, self.field.get())).collect();
        dot(self.field, &reduced, &self.dual_basis)
    }
}

fn dot(field: Modulus, a: &[u64], b: &[u64]) -> u64 {
    a.iter().zip(b).fold(0, |sum, (&x, &y)| field.add(sum, field.mul(x, y)))
}

/// The whole Galois group, each element as its restrictions to the rings.
fn elements(rings: &[&Ring], conductor: u64, degree: usize) -> Vec<Vec<usize>> {
    let times = |a: &[usize], b: &[usize]| -> Vec<usize> {
        rings.iter().zip(a).zip(b).map(|((ring, &x), &y)| ring.composition[x][y]).collect()
    };
    let mut all = vec![vec![0; rings.len()]];
    let mut residues = (2..).filter(|&a| gcd(a, conductor) == 1);
    while all.len() < degree {
        let a = residues.next().expect("endless");
        let element: Vec<usize> = rings.iter().map(|ring| ring.automorphism(a)).collect();
        let subgroup = all.clone();
        let mut power = element.clone();
        while !subgroup.contains(&power) {
            all.extend(subgroup.iter().map(|other| times(other, &power)));
            power = times(&power, &element);
        }
    }
    all
}

/// The digits of an element at some rings, read as one number.
fn number_of(element: &[usize], axes: &[usize], rings: &[&Ring]) -> usize {
    axes.iter().rev().fold(0, |number, &axis| number * rings[axis].degree + element[axis])
}

/// Each axis is the largest cyclic subfield that is disjoint from those before it. Its characters then stay
/// a direct summand.
fn choose_axes(elements: &[Vec<usize>], rings: &[&Ring]) -> Vec<usize> {
    let mut candidates: Vec<usize> = (0..rings.len()).collect();
    candidates.sort_by_key(|&index| std::cmp::Reverse(rings[index].degree));
    let mut axes = Vec::new();
    let mut degree = 1;
    for candidate in candidates {
        axes.push(candidate);
        let images: HashSet<usize> = elements.iter().map(|x| number_of(x, &axes, rings)).collect();
        if images.len() == degree * rings[candidate].degree {
            degree = images.len();
        } else {
            axes.pop();
        }
    }
    axes
}

/// The traces of the x·t, from the conjugates of x. For each axis, `bases` has the conjugates of each number of
/// its basis. The sum over the group is taken along one axis after another.
fn transform<T: Clone>(
    mut values: Vec<T>,
    bases: &[Vec<Vec<T>>],
    dot: impl Fn(&[T], &[T]) -> T,
) -> Vec<T> {
    // Each turn reads the last digit of a place, and writes the first one.
    for basis in bases {
        let mut sums = Vec::with_capacity(values.len());
        for conjugates in basis {
            sums.extend(values.chunks(basis.len()).map(|line| dot(line, conjugates)));
        }
        values = sums;
    }
    values
}

/// The complex conjugates of each number of the basis, with errors below 2^(2 − bits).
fn complex_basis(ring: &Ring, bits: u32) -> Result<Vec<Vec<Complex>>> {
    let mirror = &ring.composition[ring.conjugation];
    let conjugates = |coordinates: &Vec<Integer>| {
        let at = |(s, &t): (usize, &usize)| {
            let real = Integer::from(&coordinates[s] + &coordinates[t]);
            let imaginary = Integer::from(&coordinates[s] - &coordinates[t]);
            Complex::with_val(2 * bits, (real, imaginary)) >> (bits + 1)
        };
        mirror.iter().enumerate().map(at).collect()
    };
    Ok(ring.long_embedding(bits)?.iter().map(conjugates).collect())
}

/// The integer that a trace is.
fn rounded(trace: Complex) -> Result<Integer> {
    let nearest = trace.real().to_integer().unwrap_or_default();
    let error: Float = (trace - &nearest).abs().into_real_imag().0;
    if error << (SPARE_BITS / 2) < 1 {
        Ok(nearest)
    } else {
        Err(Error::Check("a trace from the cyclic subfields is no integer".into()))
    }
}

impl<'a> Compositum<'a> {
    /// The field of this conductor and degree, given the rings of all its cyclic subfields other than Q.
    pub fn new(rings: &[&'a Ring], conductor: u64, degree: usize) -> Result<Self> {
        budget::spend(30 * (degree * rings.len()) as u64);
        let mut elements = elements(rings, conductor, degree);
        let axes = choose_axes(&elements, rings);
        elements.sort_by_key(|element| number_of(element, &axes, rings));
        let mut compositum = Self { members: Vec::new(), axes, degree };
        for (index, &ring) in rings.iter().enumerate() {
            let restriction = elements.iter().map(|element| element[index]).collect();
            compositum.members.push(Member { ring, restriction, traces: Vec::new() });
        }
        compositum.find_traces()?;
        Ok(compositum)
    }

    fn axis_rings(&self) -> impl Iterator<Item = &'a Ring> {
        self.axes.iter().map(|&axis| self.members[axis].ring)
    }

    /// A trace of x·t has at most this many bits more than the largest conjugate of x.
    pub fn trace_bits(&self) -> u32 {
        self.axis_rings().map(Ring::basis_bits).sum::<u32>() + self.degree.ilog2() + 1
    }

    /// The conjugates of a number have at most this many bits more than its largest trace, and its denominator
    /// has at most as many.
    pub fn dual_bits(&self) -> u32 {
        self.axis_rings().map(Ring::dual_bits).sum::<u32>() + self.degree.ilog2() + 1
    }

    fn find_traces(&mut self) -> Result<()> {
        let largest = self.members.iter().map(|member| member.ring.basis_bits()).max().unwrap_or(0);
        let bits = largest + self.trace_bits() + SPARE_BITS;
        let bases: Vec<Vec<Vec<Complex>>> =
            self.axis_rings().map(|ring| complex_basis(ring, bits)).collect::<Result<_>>()?;
        let complex_dot = |a: &[Complex], b: &[Complex]| {
            budget::spend(200 * a.len() as u64);
            let mut sum = Complex::new(2 * bits);
            for (x, y) in a.iter().zip(b) {
                sum += Complex::with_val(2 * bits, x * y);
            }
            sum
        };
        for member in &mut self.members {
            for conjugates in complex_basis(member.ring, bits)? {
                let values = member.restriction.iter().map(|&s| conjugates[s].clone()).collect();
                let traces = transform(values, &bases, complex_dot);
                member.traces.push(traces.into_iter().map(rounded).collect::<Result<_>>()?);
            }
        }
        Ok(())
    }

    /// Whether every character is 1 at an odd number. For a prime, that it splits completely.
    pub fn splits(&self, prime: u64) -> bool {
        budget::spend(100);
        self.axis_rings().all(|ring| ring.splits(prime))
    }

    /// A prime above one that splits completely, and is below 2⁶⁰.
    pub fn prime_above(&self, prime: u64) -> SplitPrime {
        let field = Modulus::new(prime);
        let mut dual_basis = vec![1];
        for ring in self.axis_rings() {
            budget::spend(100 * (ring.degree as u64 + 2).pow(3));
            let of_axis = idempotent(&Quotient::new(ring, prime).homomorphisms(), field);
            let multiple = |&c: &u64| dual_basis.iter().map(move |&x| field.mul(c, x));
            dual_basis = of_axis.iter().flat_map(multiple).collect();
        }
        let mut above = SplitPrime { field, homomorphisms: Vec::new(), dual_basis };
        for member in &self.members {
            let first: Vec<u64> = member.traces.iter().map(|x| above.residue(x)).collect();
            let residue = |number: &Vec<i128>| {
                let reduced: Vec<u64> = number.iter().map(|&c| field.signed(c)).collect();
                dot(field, &reduced, &first)
            };
            let images = |action: &Vec<Vec<i128>>| action.iter().map(residue).collect();
            above.homomorphisms.push(member.ring.actions.iter().map(images).collect());
        }
        above
    }

    /// The traces of the x·t modulo a prime, from the conjugates of x there.
    pub fn traces_modulo(&self, prime: &SplitPrime, conjugates: Vec<u64>) -> Vec<u64> {
        let basis = |&axis: &usize| {
            let images = &prime.homomorphisms[axis];
            (0..images.len()).map(|i| images.iter().map(|row| row[i]).collect()).collect()
        };
        let bases: Vec<Vec<Vec<u64>>> = self.axes.iter().map(basis).collect();
        transform(conjugates, &bases, |a, b| dot(prime.field, a, b))
    }
}

/// The coefficients of the number that is 1 at the first prime and 0 at the others. They are the residues
/// of the dual basis at that prime.
fn idempotent(homomorphisms: &[Vec<u64>], field: Modulus) -> Vec<u64> {
    let at_others = |i: usize| homomorphisms[1..].iter().map(|images| images[i]).collect();
    let rows = (0..homomorphisms.len()).map(at_others).collect();
    let multiple = relations(rows, field.get(), field).swap_remove(0);
    let scale = field.inv(dot(field, &multiple, &homomorphisms[0]));
    multiple.iter().map(|&c| field.mul(c, scale)).collect()
}
