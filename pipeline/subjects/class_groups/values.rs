//! A group as the entries of a row.

use crate::base::Value;
use crate::library::Group;

pub fn order(group: &Group) -> Value {
    Value::or_open(group.order.clone())
}

pub fn structure(group: &Group) -> Value {
    Value::or_open(group.structure.clone().map(Value::Group))
}

/// The group that it is known to have as a subquotient.
pub fn at_least(group: &Group) -> Value {
    Value::Group(group.at_least.clone())
}
