//! Printing sheets and typesetting reports. Nothing here knows what a table is about.

pub mod citation;
mod columnar;
pub mod document;
mod fixed_parquet;
pub mod folder;
mod grid;
mod layout;
mod lmfdb;
pub mod markup;
mod mathematics;
mod measures;
mod notation;
mod options;
mod paper;
pub mod plot;
mod printer;
pub mod selection;
mod shaping;
mod sheet;
mod table;
mod templates;
mod typed;
mod workbook;
mod writer;

pub use notation::{Column, Kind, Notation};
pub use options::{Format, Output};
pub use printer::Printer;
pub use sheet::Sheet;
pub(crate) use table::cells;
pub use table::{Cell, Table};
pub use templates::{Templates, write_built_in};
pub use typed::{Content, Typed};
