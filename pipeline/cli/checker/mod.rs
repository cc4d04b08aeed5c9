//! The second checker of certificates, a script for PARI/GP. It is kept in parts, and written out as one file.

use crate::base::files::write_new;
use anyhow::Result;
use std::path::Path;

/// Each part uses only those before it, and the reader of JSON.
const PARTS: [&str; 6] = [
    include_str!("common.gp"),
    include_str!("json.gp"),
    include_str!("fields.gp"),
    include_str!("relations.gp"),
    include_str!("quadratic.gp"),
    include_str!("check.gp"),
];

pub fn write(folder: &Path) -> Result<()> {
    write_new(folder, &[("check.gp", &PARTS.join("\n"))])
}
