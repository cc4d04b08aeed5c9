//! For each table of the first release, the region of a shard of format 1.

use super::format_1::{Guess, OldShard, Register, factorings, rectangles};
use crate::engine::{Cell, Region, Store, Stored, Table};
use crate::subjects::fields::conductors::CONDUCTOR;
use crate::subjects::fields::tables::{
    self as fields, ClassNumbers, DISCRIMINANT, RealFields, odd_primes,
};
use crate::subjects::gold::tables::{Gold, region};
use crate::subjects::h_minus::tables::{HMinus, Newman, Norms};
use crate::subjects::h_plus::tables::{self as schoof, Modules};
use crate::subjects::irregular_primes::tables::IrregularPrimes;
use crate::subjects::lambda::tables::{ByCharacter, Cyclotomic, Quadratic};
use crate::subjects::ray_class::tables::{self as ray_class, Groups, Hits};
use anyhow::Result;
use cyclotab_stages::arith::primes::is_prime;
use cyclotab_stages::class_numbers::newman::NewmanRow;
use cyclotab_stages::class_numbers::plus::schoof::HPlusRow;
use cyclotab_stages::gold::GoldRow;
use cyclotab_stages::lambda::{self, CharacterLambda, CyclotomicLambda, QuadraticLambda};
use std::collections::BTreeSet;
use std::ops::Range;

/// The region of a shard, if it can be told.
pub(super) fn of_shard(
    register: &Register,
    store: &Store,
    shard: &Stored,
) -> Result<Option<Region>> {
    // The rows are read with the type that the rule for the table takes.
    macro_rules! by_table {
        ($($table:ty => $rule:expr,)*) => {
            match shard.description.table.as_str() {
                $(<$table>::NAME => OldShard::<<$table as Table>::Row>::adopt(register, store, shard, $rule),)*
                _ => Ok(None),
            }
        };
    }
    by_table! {
        fields::QuadraticFields => |old| old.interval(),
        ClassNumbers => |old| old.interval(),
        RealFields => |old| old.interval(),
        IrregularPrimes => |old| old.interval(),
        fields::CyclotomicFields => |old| by_conductor(old, |row| row.conductor),
        fields::CharacterOrbits => |old| by_conductor(old, |row| row.conductor),
        fields::Characters => |old| by_conductor(old, |row| row.conductor),
        Norms => |old| by_conductor(old, |row| row.conductor),
        HMinus => |old| by_conductor(old, |row| row.conductor),
        Newman => of_newman,
        ByCharacter => of_lambda_characters,
        Cyclotomic => of_lambda_cyclotomic,
        Quadratic => of_lambda_quadratic,
        Gold => of_gold,
        Modules => |old| by_conductor_and_order(old, old.same_cell_of::<RealFields>()),
        schoof::Certificates => |old| by_conductor_and_order(old, old.same_cell_of::<Modules>()),
        schoof::HPlus => of_h_plus,
        Groups => |old| by_class_number(old, cells_of_quadratic_fields),
        Hits => |old| by_class_number(old, |_| vec![old.same_cell_of::<Groups>()]),
        ray_class::Certificates => |old| by_class_number(old, |_| vec![old.same_cell_of::<Hits>()]),
        ray_class::Primary => |old| {
            by_class_number(old, |_| vec![old.same_cell_of::<ray_class::Certificates>()])
        },
    }
}

fn cells_of_quadratic_fields(last: u64) -> Vec<String> {
    let name = |cell: Cell| format!("{}/{}", fields::QuadraticFields::NAME, cell.name);
    DISCRIMINANT.cells(last).map(name).collect()
}

/// The region of a shard of format 1. Its extent counts its conductors, and every prime has a row.
fn by_conductor<R>(old: &OldShard<R>, conductor: impl Fn(&R) -> u64) -> Option<Region> {
    let [whole] = old.whole.sides();
    let primes: BTreeSet<u64> = old.rows.iter().map(conductor).filter(|&n| is_prime(n)).collect();
    let composites = old.extent.checked_sub(primes.len() as u64)?;
    let first_absent = |is_wanted: bool, present: usize| {
        whole
            .clone()
            .filter(|&n| n >= 3 && is_prime(n) == is_wanted)
            .nth(present)
            .unwrap_or(whole.end)
    };
    let end_of_primes = first_absent(true, primes.len());
    let end_of_all = first_absent(false, composites as usize).min(end_of_primes);
    Some(
        Region::of([whole.start..end_of_primes, 0..1])
            .union(&Region::of([whole.start..end_of_all, 0..2])),
    )
}

/// The region of a shard of format 1 whose extent is its length times the bound on the order.
fn by_conductor_and_order<R>(old: &OldShard<R>, input: String) -> Option<Region> {
    let [whole] = old.whole.sides();
    old.identify(factorings(old.extent, &whole).into_iter().map(|(conductors, max_order)| Guess {
        parameters: format!("{conductors:?} {max_order}"),
        region: Region::of([conductors, 0..max_order]),
        inputs: vec![input.clone()],
    }))
}

/// The region of a shard of format 1, whose extent is the bound on |D| times the length in p.
fn by_class_number<R>(old: &OldShard<R>, inputs: impl Fn(u64) -> Vec<String>) -> Option<Region> {
    let [h, whole] = old.whole.sides();
    let possible =
        factorings(old.extent, &whole).into_iter().filter(|(_, limit)| *limit <= 1_000_000);
    old.identify(possible.rev().map(|(primes, limit)| Guess {
        parameters: format!("{limit} {primes:?}"),
        region: Region::of([h.clone(), primes, 0..limit + 1]),
        inputs: inputs(limit),
    }))
}

/// The extent counts the primes.
fn of_newman(old: &OldShard<NewmanRow>) -> Option<Region> {
    let [whole] = old.whole.sides();
    let end = odd_primes(&whole).get(old.extent as usize).map_or(whole.end, |p| p.get());
    let held = whole.start..end;
    Some(Region::of([held]))
}

fn of_lambda_characters(old: &OldShard<CharacterLambda>) -> Option<Region> {
    let [whole, _] = old.whole.sides();
    let inputs = vec![format!("{}/{}", Norms::NAME, CONDUCTOR.cell(whole.start).name)];
    let guesses =
        rectangles(old.extent, old.whole.sides()).into_iter().map(|[conductors, primes]| Guess {
            parameters: format!("{conductors:?} {primes:?}"),
            region: Region::of([conductors, primes]),
            inputs: inputs.clone(),
        });
    old.choose(guesses.collect())
}

/// Every pair has a row, so a rectangle is covered if it holds as many rows as pairs.
fn of_lambda_cyclotomic(old: &OldShard<CyclotomicLambda>) -> Option<Region> {
    let full =
        rectangles(old.extent, old.whole.sides()).into_iter().filter_map(|[conductors, primes]| {
            let pairs = conductors.clone().filter(|&n| n >= 3).count() * odd_primes(&primes).len();
            let region = Region::of([conductors, primes]);
            (old.rows.iter().filter(|row| region.contains(&Cyclotomic::place(row))).count()
                == pairs)
                .then_some(region)
        });
    full.reduce(|all, region| all.union(&region))
}

fn of_lambda_quadratic(old: &OldShard<QuadraticLambda>) -> Option<Region> {
    let [whole] = old.whole.sides();
    old.identify(factorings(old.extent, &whole).into_iter().map(|(sizes, last_prime)| Guess {
        parameters: format!("{sizes:?} {last_prime}"),
        region: Region::of([sizes, 0..last_prime + 1]),
        inputs: vec![old.same_cell_of::<ClassNumbers>()],
    }))
}

/// The extent is doubled if some value may be exact. The rows show how far they are.
fn of_gold(old: &OldShard<GoldRow>) -> Option<Region> {
    let [whole, window] = old.whole.sides();
    let first_open = old.rows.iter().filter(|row| !row.exact).map(|row| row.p).min();
    let end_of_exact = first_open.unwrap_or(lambda::PRIME_LIMIT);
    let fields = DISCRIMINANT.cell(whole.start).name;
    let mut inputs = vec![format!("{}/{fields}", ClassNumbers::NAME)];
    if window.start == 0 {
        inputs.push(format!("{}/{fields}", Quadratic::NAME));
    }
    let guess = |sides: &[Range<u64>; 2], exact_up_to: u64| Guess {
        region: region(sides.clone(), end_of_exact),
        parameters: format!("{:?} {:?} {exact_up_to}", sides[0], sides[1]),
        inputs: inputs.clone(),
    };

    let may_be_exact = old.extent.is_multiple_of(2) && window.start < lambda::PRIME_LIMIT;
    let exact =
        if may_be_exact { rectangles(old.extent / 2, old.whole.sides()) } else { Vec::new() };
    let inexact =
        if window.start > 0 { rectangles(old.extent, old.whole.sides()) } else { Vec::new() };
    let usual = exact.iter().map(|sides| guess(sides, sides[1].end));
    let found = old
        .choose(usual.chain(inexact.iter().map(|sides| guess(sides, window.start - 1))).collect());
    if found.is_some() || exact.is_empty() || !old.has_inputs(&inputs) {
        return found;
    }
    // The bound on exact values lay inside the cell. Round numbers are the likeliest.
    let steps = (0..8).rev().map(|zeros| 10u64.pow(zeros));
    let round = steps.flat_map(|step| (window.start..=window.end).step_by(step as usize));
    let bounds = round
        .flat_map(|bound| [bound, bound.saturating_sub(1)])
        .filter(|&bound| bound < end_of_exact);
    old.identify(
        bounds
            .flat_map(|bound| exact.iter().map(move |sides| (sides, bound)))
            .map(|(sides, bound)| guess(sides, bound)),
    )
}

/// The extent is the length times 2·max_order, or 2·max_order + 1 with proofs.
fn of_h_plus(old: &OldShard<HPlusRow>) -> Option<Region> {
    let [whole] = old.whole.sides();
    old.identify(factorings(old.extent, &whole).into_iter().map(|(conductors, factor)| {
        let max_order = factor / 2;
        let proofs = factor % 2;
        let mut inputs = vec![old.same_cell_of::<RealFields>(), old.same_cell_of::<Modules>()];
        if proofs == 1 {
            inputs.push(old.same_cell_of::<schoof::Certificates>());
        }
        let parameters = format!("{conductors:?} {max_order}");
        Guess { region: Region::of([conductors, 0..max_order, 0..proofs + 1]), parameters, inputs }
    }))
}
