//! The structure of an imaginary quadratic class group of known order.

use super::Presentation;
use super::ideal::{Discriminant, Ideal, Numbers};
use crate::arith::groups::invariant_factors;
use crate::arith::primes::{factorize, is_prime};
use crate::{Result, require};
use rug::Integer;

/// The p-part, which has the given order. It is listed, unless its first element generates it.
fn part(field: Discriminant, class_number: u64, p: u64, order: u64) -> Result<Vec<Integer>> {
    let one = field.one();
    let mut elements = vec![one];
    let mut numbers = Numbers::default();
    numbers.insert(one, 0);
    let mut presentation = Presentation::default();
    // The primes up to √(|D|/3) generate the group.
    let primes = (2..=(field.discriminant.unsigned_abs() / 3).isqrt()).filter(|&q| is_prime(q));
    for prime in primes.filter_map(|q| field.prime(q)) {
        let generator = field.power(prime, class_number / order);
        if elements.len() == 1 && field.power(generator, order / p) != one {
            return Ok(vec![order.into()]);
        }
        let size = elements.len();
        let mut power = generator;
        while !numbers.contains_key(&power) && (elements.len() as u64) < order {
            for index in 0..size {
                let element: Ideal = field.times(elements[index], power);
                numbers.insert(element, elements.len());
                elements.push(element);
            }
            power = field.times(power, generator);
        }
        let Some(&number) = numbers.get(&power) else { break };
        if elements.len() > size {
            presentation.relations.push((elements.len() / size, number));
        }
        if elements.len() as u64 == order {
            return Ok(presentation.invariant_factors());
        }
    }
    Err(crate::Error::Check(format!(
        "the class group of discriminant {} has not the order {class_number}",
        field.discriminant
    )))
}

/// The invariant factors of the class group of discriminant −size, given its order.
pub fn structure(size: u64, class_number: u64) -> Result<Vec<Integer>> {
    let field = Discriminant::new(-(size as i64));
    // By genus theory.
    let two_rank = factorize(size).len() as u32 - 1;
    require!(
        class_number.trailing_zeros() >= two_rank && (two_rank > 0 || class_number % 2 == 1),
        Check,
        "the class number of discriminant −{size} contradicts genus theory"
    );
    let mut orders = Vec::new();
    for (p, e) in factorize(class_number) {
        let least_rank = if p == 2 { two_rank } else { 1 };
        let is_forced = if p == 2 { two_rank == 1 || e <= two_rank + 1 } else { e == 1 };
        if is_forced {
            orders.push(p.pow(e + 1 - least_rank).into());
            orders.extend((1..least_rank).map(|_| Integer::from(p)));
        } else {
            orders.extend(part(field, class_number, p, p.pow(e))?);
        }
    }
    Ok(invariant_factors(orders))
}
