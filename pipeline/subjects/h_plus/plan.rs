//! The shards of h̃⁺ that a profile asks for.

use super::tables::{Certificates, HPlus, Modules};
use super::{Ranges, class_groups::ClassGroups};
use crate::engine::{Job, Plan, Region};
use crate::subjects::fields::tables::{REAL_CONDUCTOR, RealFields};

pub(super) fn plan(plan: &mut Plan, ranges: &Ranges) {
    let orders = 0..ranges.max_order;
    let prove = ranges.prove;
    for cell in REAL_CONDUCTOR.cells(ranges.max_l) {
        let job = |inputs: Vec<usize>| Job {
            region: Region::of([cell.range.clone(), orders.clone()]),
            ..Job::over(&cell, inputs)
        };
        let mut inputs = vec![plan.add::<RealFields>(Job::over(&cell, Vec::new()))];
        let modules = plan.add::<Modules>(job(inputs.clone()));
        inputs.push(modules);
        if prove {
            inputs.push(plan.add::<Certificates>(job(vec![modules])));
            plan.add::<ClassGroups>(job(vec![modules]));
        }
        let region = Region::of([cell.range.clone(), orders.clone(), 0..1 + u64::from(prove)]);
        plan.add::<HPlus>(Job { region, ..job(inputs) });
    }
}
