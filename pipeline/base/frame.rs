//! Joins and groups, by Polars.
//!
//! Rows stay typed: only their keys go into a data frame, and the answer comes back as the rows.

use crate::base::Value;
use anyhow::{Result, bail};
use arrow_array::cast::AsArray;
use arrow_array::{ArrayRef, RecordBatch, types::Int64Type};
use arrow_schema::DataType;
use cyclotab_stages::arith::expression::join;
use polars_core::prelude::{AnyValue, Column, DataFrame, GroupsIndicator};
use polars_ops::frame::{DataFrameJoinOps, JoinArgs, JoinType, MaintainOrderJoin};

/// The frame of a stored table, whose columns hold integers, text or truth values. A list of
/// integers becomes its entries between spaces.
pub fn of_batch(batch: &RecordBatch) -> Result<DataFrame> {
    let mut columns = Vec::new();
    for (field, array) in batch.schema().fields().iter().zip(batch.columns()) {
        let name = field.name().into();
        columns.push(match field.data_type() {
            DataType::Int64 => Column::new(name, &array.as_primitive::<Int64Type>().values()[..]),
            DataType::Utf8 => {
                Column::new(name, array.as_string::<i32>().iter().collect::<Vec<_>>())
            }
            DataType::Boolean => Column::new(name, array.as_boolean().iter().collect::<Vec<_>>()),
            DataType::List(_) => {
                let written = |list: ArrayRef| join(list.as_primitive::<Int64Type>().values());
                let lists = array.as_list::<i32>().iter().map(|list| list.map(written));
                Column::new(name, lists.collect::<Vec<_>>())
            }
            other => bail!("the column {name} has the unknown type {other}"),
        });
    }
    Ok(DataFrame::new(batch.num_rows(), columns)?)
}

/// The entries of a column as plain values.
pub fn values(column: &Column) -> Result<Vec<Value>> {
    if let Ok(integers) = column.i64() {
        return Ok(integers.iter().map(Value::from).collect());
    }
    let plain = |value: AnyValue| match value {
        AnyValue::Boolean(truth) => Value::from(truth),
        other => Value::from(other.get_str()),
    };
    (0..column.len()).map(|i| Ok(plain(column.get(i)?))).collect()
}

/// The keys of some rows, in columns named 0, 1, …. Each column holds integers, or else text.
fn of_keys<R>(rows: &[R], key: impl Fn(&R) -> Vec<Value>) -> Result<DataFrame> {
    let keys: Vec<Vec<Value>> = rows.iter().map(key).collect();
    let column = |i: usize| {
        let integers: Option<Vec<i64>> = keys.iter().map(|key| key[i].as_i64()).collect();
        let texts = || keys.iter().map(|key| key[i].to_string()).collect::<Vec<String>>();
        let name = i.to_string().into();
        match integers {
            Some(integers) => Column::new(name, integers),
            None => Column::new(name, texts()),
        }
    };
    Ok(DataFrame::new(keys.len(), (0..keys.first().map_or(0, Vec::len)).map(column).collect())?)
}

/// A row, and the row of another table that has its key.
pub struct Joined<'a, L, R> {
    pub left: &'a L,
    pub right: Option<&'a R>,
}

/// Each left row in its order, with each right row of the same key, or with none.
pub fn left_join<'a, L, R>(
    left: &'a [L],
    left_key: impl Fn(&L) -> Vec<Value>,
    right: &'a [R],
    right_key: impl Fn(&R) -> Vec<Value>,
) -> Result<Vec<Joined<'a, L, R>>> {
    if left.is_empty() || right.is_empty() {
        return Ok(left.iter().map(|left| Joined { left, right: None }).collect());
    }
    let (left_keys, right_keys) = (of_keys(left, left_key)?, of_keys(right, right_key)?);
    let on = left_keys.get_column_names();
    let arguments =
        JoinArgs { maintain_order: MaintainOrderJoin::LeftRight, ..JoinArgs::new(JoinType::Left) };
    let numbered = right_keys.with_row_index("right".into(), None)?;
    let joined = left_keys
        .with_row_index("left".into(), None)?
        .join(&numbered, &on, &on, arguments, None)?;
    let pairs =
        joined.column("left")?.idx()?.no_null_iter().zip(joined.column("right")?.idx()?.iter());
    Ok(pairs
        .map(|(i, j)| Joined { left: &left[i as usize], right: j.map(|j| &right[j as usize]) })
        .collect())
}

/// The indices of the rows of one group.
pub fn members(group: &GroupsIndicator) -> Vec<usize> {
    match group {
        GroupsIndicator::Idx((_, all)) => all.iter().map(|&i| i as usize).collect(),
        GroupsIndicator::Slice([first, count]) => {
            (*first as usize..(first + count) as usize).collect()
        }
    }
}

/// The rows that share each key, in the order in which the keys first appear. No group is empty.
pub fn groups<R>(rows: &[R], key: impl Fn(&R) -> Vec<Value>) -> Result<Vec<Vec<&R>>> {
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    let keys = of_keys(rows, key)?;
    let grouped = keys.group_by_stable(keys.get_column_names())?;
    let rows_of = |group: GroupsIndicator| members(&group).into_iter().map(|i| &rows[i]).collect();
    Ok(grouped.get_groups().iter().map(rows_of).collect())
}

/// The first of the rows that have one key, and how many they are.
pub struct Tally {
    pub first: usize,
    pub count: usize,
}

/// The same as [`groups`] for millions of rows, whose keys are integers.
pub fn tally<const N: usize>(keys: impl Iterator<Item = [u64; N]>) -> Result<Vec<Tally>> {
    let mut columns = vec![Vec::new(); N];
    keys.for_each(|key| {
        columns.iter_mut().zip(key).for_each(|(column, value)| column.push(value as i64))
    });
    let height = columns[0].len();
    if height == 0 {
        return Ok(Vec::new());
    }
    let frame = DataFrame::new(
        height,
        columns
            .iter()
            .enumerate()
            .map(|(i, values)| Column::new(i.to_string().into(), values))
            .collect(),
    )?;
    let grouped = frame.group_by_stable(frame.get_column_names())?;
    Ok(grouped
        .get_groups()
        .iter()
        .map(|group| Tally { first: group.first() as usize, count: group.len() })
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::row;

    #[test]
    fn joins_and_groups_agree_with_nested_loops() {
        let mut random = fastrand::Rng::with_seed(7);
        for size in [0, 1, 5, 40, 3000] {
            let mut rows = || -> Vec<(u64, char, u64)> {
                (0..size).map(|i| (random.u64(..1 + size / 3), random.char('a'..'d'), i)).collect()
            };
            let (left, right, key) =
                (rows(), rows(), |row: &(u64, char, u64)| row![row.0, row.1.to_string()]);
            let mut expected = Vec::new();
            for a in &left {
                let matches: Vec<_> =
                    right.iter().filter(|b| (a.0, a.1) == (b.0, b.1)).map(Some).collect();
                expected.extend(
                    if matches.is_empty() { vec![None] } else { matches }
                        .into_iter()
                        .map(|b| (a, b)),
                );
            }
            let joined = left_join(&left, key, &right, key).unwrap();
            assert_eq!(
                joined.iter().map(|pair| (pair.left, pair.right)).collect::<Vec<_>>(),
                expected
            );
            let alike = |a: &(u64, char, u64)| {
                left.iter().filter(|b| (a.0, a.1) == (b.0, b.1)).collect::<Vec<_>>()
            };
            let expected: Vec<_> = left.iter().filter(|a| alike(a)[0] == *a).map(alike).collect();
            assert_eq!(groups(&left, key).unwrap(), expected);
        }
    }
}
