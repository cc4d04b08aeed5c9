//! Printing sheets and typesetting reports. Nothing here knows what a table is about.

mod columnar;
pub mod document;
pub mod folder;
mod grid;
mod layout;
pub mod markup;
mod notation;
pub mod plot;
mod printer;
pub mod selection;
mod sheet;
mod table;
mod templates;
mod typed;
mod writer;

pub use notation::Notation;
pub use printer::Printer;
pub use sheet::Sheet;
pub(crate) use table::cells;
pub use table::{Cell, Table};
pub use templates::{Templates, write_built_in};
pub use typed::{Content, Typed};
pub use writer::{Format, Output};
