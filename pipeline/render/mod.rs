//! The stage `render`: the reports, as Markdown, LaTeX fragments, one LaTeX document and one HTML page.
//!
//! Each paper has a file here that builds a [`Document`] from the stored tables; templates do the rest.

mod comparison;
mod dummit;
mod folder;
mod markup;
mod musty;
mod newman;
mod plot;
mod schoof;
mod stern;
mod summary;
mod table;
mod templates;

pub use markup::literal;
pub use table::{Cell, Table, side_by_side};
pub use templates::{Templates, write_built_in};

use crate::engine::{Plan, Store};
use crate::profile::Profile;
use crate::subjects::ray_class;
use crate::validate::{Comparison, Data, Outcome};
use anyhow::Result;
use cyclotab_stages::ray_class::{Hit, certificate::Certificate, primary::PrimaryRow};
use minijinja::{Value, context};
use plot::Plot;
use std::collections::HashMap;
use std::path::PathBuf;
use table::cells;

/// How to render the reports.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Options {
    /// A folder of templates that override the built-in ones; `cyclotab templates` writes those out
    #[arg(long, value_name = "DIR")]
    pub templates: Option<PathBuf>,
    /// Do not mark the corrected cells in the tables
    #[arg(long)]
    pub no_marks: bool,
}

/// The heading of a column of a query, in a paper's notation where it has one.
pub fn heading(column: &str) -> String {
    let symbol = |name: &str| {
        let known = [
            ("discriminant", "D"),
            ("conductor", "ℓ"),
            ("character", "χ"),
            ("lambda", "λ"),
            ("lambda_minus", "λ^−"),
            ("h_minus", "h^−"),
            ("h_plus", "h̃^+"),
            ("nu", "ν"),
            ("p", "p"),
            ("l", "l"),
            ("h", "h"),
        ];
        known.iter().find(|(known, _)| *known == name).map(|(_, symbol)| *symbol)
    };
    match column.strip_suffix(" \\ p").and_then(symbol) {
        Some(corner) => format!("${corner}∖p$"),
        None => symbol(column).map_or_else(|| literal(&column.replace('_', " ")), |symbol| format!("${symbol}$")),
    }
}

enum Block {
    Heading(String),
    Text(String),
    Table(Table),
    Figure(Plot),
}

/// One report.
struct Document {
    name: &'static str,
    title: &'static str,
    blocks: Vec<Block>,
}

impl Document {
    fn new(name: &'static str, title: &'static str) -> Self {
        Self { name, title, blocks: Vec::new() }
    }

    fn heading(&mut self, text: impl ToString) {
        self.blocks.push(Block::Heading(text.to_string()));
    }

    fn text(&mut self, text: impl ToString) {
        self.blocks.push(Block::Text(text.to_string()));
    }

    /// Adds a table, unless it has no rows.
    fn table(&mut self, table: Table) {
        self.blocks.extend((!table.rows.is_empty()).then_some(Block::Table(table)));
    }

    fn figure(&mut self, plot: Plot) {
        self.blocks.push(Block::Figure(plot));
    }
}

/// What the reports are built from.
struct Results<'a> {
    data: &'a Data,
    outcome: &'a Outcome,
    certificates: Vec<Certificate>,
    valuations: Vec<PrimaryRow>,
    /// The cells to mark, by paper, table and cell.
    marks: HashMap<[String; 3], &'a Comparison>,
}

impl Results<'_> {
    /// What a table of a paper prints at a cell, if that is not our value.
    fn printed(&self, [paper, table]: [&str; 2], cell: &str) -> Option<&str> {
        self.marks.get(&[paper, table, cell].map(String::from)).map(|row| row.printed.trim_start_matches("p = "))
    }

    /// A cell that is marked if the paper prints something else.
    fn cell(&self, table: [&str; 2], cell: &str, text: impl ToString) -> Cell {
        Cell::corrected(text, self.printed(table, cell).map(literal))
    }

    fn is_proved(&self, hit: &Hit) -> bool {
        self.certificates.iter().any(|c| (c.discriminant, c.p, c.index) == (hit.discriminant, hit.p, hit.index))
    }

    /// The statements in a paper's text, beside our values.
    fn claims(&self, paper: &str, tables: &[&str], caption: &str) -> Table {
        let chosen = self.outcome.cells.iter().filter(|row| row.paper == paper && tables.contains(&&row.table[..]));
        let row = |row: &Comparison| {
            vec![
                Cell::literal(
                    &row.cell.replace("lambda", "λ⁻").replace("h+", "h⁺").replace("l-1", "l−1").replace("-log", "−log"),
                ),
                Cell::literal(&row.printed),
                Cell::literal(&row.computed),
                Cell::new(if row.differs() { "no" } else { "yes" }),
            ]
        };
        Table::new(
            &format!("{paper}-statements"),
            caption,
            &["statement", "printed", "computed", "agrees"],
            chosen.map(row).collect(),
        )
        .with_keys(&[])
    }
}

/// A number with commas between thousands.
fn thousands(n: impl ToString) -> String {
    n.to_string().as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect::<Vec<_>>().join(",")
}

/// Every file of the reports, by its path in their folder.
fn files(
    templates: &Templates,
    documents: &[Document],
    origin: &str,
    summary_only: bool,
) -> Result<Vec<(String, String)>> {
    let (mut files, safe) = (Vec::new(), Value::from_safe_string);
    let mut contexts: HashMap<&str, Vec<Value>> = HashMap::new();
    for (document, extension) in
        documents.iter().flat_map(|document| ["md", "tex", "html"].map(|extension| (document, extension)))
    {
        if summary_only && extension != "md" {
            continue;
        }
        let mut blocks = Vec::new();
        for block in &document.blocks {
            let (kind, name, text) = match block {
                Block::Heading(text) => ("heading", "", text.as_str().into()),
                Block::Text(text) => ("text", "", text.as_str().into()),
                Block::Table(table) => ("table", &table.name[..], safe(templates.table(table, extension)?)),
                Block::Figure(plot) => (
                    "figure",
                    &plot.name[..],
                    safe(templates.figure(plot, if extension == "tex" { "tex" } else { "svg" })?),
                ),
            };
            match (extension, kind) {
                ("tex", "table" | "figure") => files.push((format!("latex/{name}.tex"), format!("% {origin}\n{text}"))),
                ("md", "figure") => files.push((format!("figures/{name}.svg"), text.to_string())),
                _ => {}
            }
            let caption = if let Block::Figure(plot) = block { &plot.caption[..] } else { "" };
            blocks.push(context! { kind, name => safe(name.into()), text, caption });
        }
        let own = context! { name => safe(document.name.into()), title => document.title, blocks };
        if extension == "md" {
            files.push((
                format!("{}.md", document.name),
                templates.render("report.md", context! { document => own, origin => literal(origin) })?,
            ));
        }
        contexts.entry(extension).or_default().push(own);
    }
    for (path, template, extension) in
        [("latex/cyclotab.tex", "document.tex", "tex"), ("index.html", "index.html", "html")]
    {
        if let Some(documents) = contexts.get(extension) {
            files.push((path.into(), templates.render(template, context! { documents, origin => literal(origin) })?));
        }
    }
    Ok(files)
}

/// Renders the reports of a profile, and returns their folder. Nothing is written unless every template works.
pub fn render(
    store: &Store,
    plan: &Plan,
    profile: &Profile,
    templates: &Templates,
    options: &Options,
) -> Result<PathBuf> {
    let inputs = plan.results(store)?;
    let hash = inputs.hash(|_| true)?;
    let (data, outcome) = (Data::load(&inputs, profile)?, Outcome::load(&inputs)?);
    let marked = outcome.cells.iter().filter(|row| row.differs() && !options.no_marks);
    let results = Results {
        data: &data,
        outcome: &outcome,
        certificates: inputs.read::<ray_class::tables::Certificates>()?,
        valuations: inputs.read::<ray_class::tables::Primary>()?,
        marks: marked.map(|row| ([row.paper.clone(), row.table.clone(), row.cell.clone()], row)).collect(),
    };
    let summary_only = profile.reports.summary_only;
    let builders: &[fn(&Results) -> Result<Document>] = if summary_only {
        &[summary::gold, summary::lambda, summary::h_minus, summary::h_plus, summary::highly_irregular]
    } else {
        &[comparison::report, dummit::report, musty::report, newman::report, schoof::report, stern::report]
    };
    let documents = builders.iter().map(|build| build(&results)).collect::<Result<Vec<_>>>()?;
    let name = profile.name.replace(char::is_control, " ");
    let origin =
        format!("Made by cyclotab {} from the profile {name}; hash of the data {hash}.", env!("CARGO_PKG_VERSION"));
    let folder = store.out.join(if summary_only { "reports/summary" } else { "reports" });
    folder::replace(&folder, &name, &files(templates, &documents, &origin, summary_only)?)?;
    Ok(folder)
}
