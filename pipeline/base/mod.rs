//! What every other part may use: files, data frames, progress, sets of numbers, text, and the
//! entries of rows.

pub mod files;
pub mod frame;
pub mod progress;
pub mod sets;
pub mod text;
mod value;

pub use value::Value;

/// Runs `work`, and turns a panic into its message.
pub fn catching<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).map_err(|panic| {
        let literal = panic.downcast_ref::<&str>().map(|text| text.to_string());
        panic.downcast_ref::<String>().cloned().or(literal).unwrap_or_default()
    })
}

/// Builds a row from values of any type.
macro_rules! row {
    ($($value:expr),* $(,)?) => { vec![$($crate::base::Value::from($value)),*] };
}
pub(crate) use row;

/// Fails with a typed [`cyclotab_stages::Error::Limit`] unless the condition holds.
macro_rules! within_limit {
    ($condition:expr, $($message:tt)+) => {
        anyhow::ensure!($condition, cyclotab_stages::Error::Limit(format!($($message)+)))
    };
}
pub(crate) use within_limit;
