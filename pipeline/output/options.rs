//! The options that say how to print a sheet.

use super::markup::Target;
use super::mathematics::GroupNotation;
use super::typed::{self, Language};
use anyhow::{Context, Result, ensure};

/// An output format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Aligned columns
    #[default]
    Table,
    /// Comma-separated values with a header
    Csv,
    /// An array of objects; big integers are strings
    Json,
    /// A GitHub table
    Markdown,
    /// A longtable for \input; it needs booktabs and longtable
    Latex,
    /// A file for read() in GP, which sets `columns` and `data`
    Gp,
    /// The same for load() in Sage, or for Python
    Sage,
    /// The same for load in Magma
    Magma,
    /// One Parquet file, with lists and integers in their own types; send it to a file with >
    Parquet,
    /// A table for a web page
    Html,
    /// A workbook in which labels and long integers are text; send it to a file with >
    Xlsx,
    /// The file with which the LMFDB updates its number fields, keyed by conductor and characters
    Lmfdb,
}

impl Format {
    /// The markup of a table for people to read, if it is one.
    pub(super) fn target(self) -> Option<Target> {
        match self {
            Self::Markdown => Some(Target::Markdown),
            Self::Latex => Some(Target::Latex),
            Self::Html => Some(Target::Html),
            _ => None,
        }
    }

    pub(super) fn language(self) -> Option<&'static Language> {
        match self {
            Self::Gp => Some(&typed::GP),
            Self::Sage => Some(&typed::SAGE),
            Self::Magma => Some(&typed::MAGMA),
            _ => None,
        }
    }
}

/// How to print a sheet.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Output {
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// Lay the rows out as a grid, with one column for each p
    #[arg(long)]
    pub grid: bool,
    /// The caption of a LaTeX, Markdown or HTML table, as plain text
    #[arg(long)]
    pub caption: Option<String>,
    /// The caption of a LaTeX or Markdown table, as TeX that is copied as it is
    #[arg(long, value_name = "TEX", conflicts_with = "caption", allow_hyphen_values = true)]
    pub caption_tex: Option<String>,
    /// The header of one column of such a table, as TeX: order='$h_K$'. May be repeated
    #[arg(long, value_name = "COLUMN=TEX", value_parser = Header::parse)]
    pub header: Vec<Header>,
    /// How such a table writes a group
    #[arg(long, value_enum, value_name = "NOTATION", default_value_t)]
    pub groups: GroupNotation,
    /// For a query in gp, sage, magma or parquet: give each column one type, whatever the rows
    #[arg(long)]
    pub typed: bool,
    /// The command that the note under a table cites.
    #[arg(skip)]
    pub command: String,
    /// The label of a LaTeX table
    #[arg(long, value_parser = label)]
    pub label: Option<String>,
    /// A folder of templates that override the built-in ones
    #[arg(long, value_name = "DIR")]
    pub templates: Option<std::path::PathBuf>,
}

fn label(text: &str) -> Result<String> {
    let is_plain =
        !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || ":-_.".contains(c));
    ensure!(is_plain, "a label may hold only letters, digits and : - _ .");
    Ok(text.into())
}

/// One `--header`.
#[derive(Clone, Debug)]
pub struct Header {
    pub column: String,
    pub tex: String,
}

impl Header {
    fn parse(text: &str) -> Result<Self> {
        let (column, tex) =
            text.split_once('=').context("write it as COLUMN=TEX, such as order='$h_K$'")?;
        Ok(Self { column: column.trim().into(), tex: tex.into() })
    }
}

impl Output {
    /// Refuses options that do not go together.
    pub(super) fn check(&self) -> Result<()> {
        let is_json_grid = self.grid && self.format == Format::Json;
        ensure!(!is_json_grid, "--grid is a layout for reading; JSON has one object for each row");
        let is_lmfdb_grid = self.grid && self.format == Format::Lmfdb;
        ensure!(
            !is_lmfdb_grid,
            "--grid is a layout for reading; the LMFDB has one line for each field"
        );
        let has_tex = self.caption_tex.is_some() || !self.header.is_empty();
        let takes_tex = matches!(self.format, Format::Latex | Format::Markdown);
        ensure!(
            takes_tex || !has_tex,
            "--caption-tex and --header go with --format latex or markdown"
        );
        let has_types = self.format == Format::Parquet || self.format.language().is_some();
        ensure!(
            !self.typed || (has_types && !self.grid),
            "--typed goes with --format gp, sage, magma or parquet, and no grid"
        );
        Ok(())
    }
}
