//! Finding the headers in a table, and bringing every layout to one row for each case.
//!
//! Groups of columns side by side are stacked, a grid becomes rows of three cells, and a table that
//! runs across is turned.

use super::header::{Key, Role, is_plural, role};
use super::map::Mapping;
use super::options::{Arrangement, Options};
use crate::input::marks::{SPAN, shown};
use crate::input::{Line, Table, grammar};
use cyclotab_stages::arith::primes::is_prime;
use std::slice::from_ref;

/// One case, or a line that cannot be placed under the header.
#[derive(Clone)]
pub(super) struct Row {
    pub number: usize,
    pub cells: Vec<String>,
    pub fault: Option<Box<str>>,
}

/// The rows under one header.
#[derive(Default)]
pub(super) struct Block {
    /// What goes before the number of a line, and the line of the header.
    pub prefix: String,
    pub number: usize,
    /// Empty if the table has no header.
    pub headers: Vec<String>,
    pub rows: Vec<Row>,
    /// In a table that runs across, the line of each column.
    pub lines: Vec<usize>,
    /// The caption, and the titles above the header.
    pub context: String,
    pub arrangement: Arrangement,
    /// The empty columns on its left, which `--map` counts.
    pub margin: usize,
    /// Whether its rows come from lists of fields under their value.
    pub is_spread: bool,
}

/// What was found in a file.
#[derive(Default)]
pub(super) struct Scanned {
    pub blocks: Vec<Block>,
    /// The places of the lines that belong to no block.
    pub skipped: Vec<String>,
    /// The first few of those lines, from which to say why nothing was found.
    pub samples: Vec<Line>,
}

/// How the lines under a header are cut into rows.
enum Layout {
    /// The number of times that the header repeats side by side.
    Groups(usize),
    /// The keys that run across a grid.
    Grid(Vec<String>),
}

fn is_number(cell: &str) -> bool {
    !cell.is_empty() && grammar::wide_key(cell, "").is_ok()
}

/// Whether cells stand for entries that are left out, as `⋮` and `…` do.
fn are_dots(cells: &[String]) -> bool {
    const COMMANDS: [&str; 6] = ["dots", "ldots", "cdots", "vdots", "ddots", "dotfill"];
    let is_dots = |cell: &String| {
        let bare = cell.trim_matches([SPAN, '⟦', '⟧', '$', '\\']);
        let is_drawn = bare.chars().all(|c| ".·…⋮⋯⋱ ".contains(c)) && !["", "."].contains(&bare);
        is_drawn || COMMANDS.contains(&bare)
    };
    cells.iter().any(is_dots) && cells.iter().all(|cell| cell.is_empty() || is_dots(cell))
}

fn filled(cells: &[String]) -> &[String] {
    &cells[..cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
}

/// Whether the cells name a key and a value, or enough for the options to supply the rest.
fn is_header(cells: &[String], options: &Options) -> bool {
    // Nearly every row of values is told at once.
    if cells.first().is_some_and(|first| first.starts_with("# "))
        || !cells.iter().any(|cell| cell.bytes().any(|byte| !byte.is_ascii_digit() && byte != b'-'))
    {
        return false;
    }
    // No header starts with a label of a field.
    if cells.first().is_some_and(|first| {
        first.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') && first.contains('.')
    }) {
        return false;
    }
    let roles: Vec<Role> = cells.iter().take(200).map(|cell| role(cell)).collect();
    let keys = roles.iter().filter(|role| role.is_main_key()).count();
    let has_values = roles.iter().any(|role| matches!(role, Role::Values(_)));
    let is_mapped =
        options.map.iter().any(|mapping| cells.iter().any(|cell| mapping.names_header(cell)));
    let is_told = options.table.is_some() || !options.map.is_empty();
    let lists_pairs = keys > 1
        && roles.iter().any(|role| match role {
            Role::Key(Key::Quadratic(style)) => style.is_radicand(),
            other => *other == Role::Key(Key::Status),
        });
    let has_numbers = cells.iter().any(|cell| cell.parse::<i64>().is_ok());
    is_mapped
        || (keys > 0 && has_values)
        || lists_pairs
        || (is_told && (keys > 0 || has_values) && cells.len() > 1 && !has_numbers)
}

/// The headers of a grid's rows of three cells, and the keys across it. `above` is the line before.
fn grid(cells: &[String], above: &[String], is_inside: bool) -> Option<(Vec<String>, Vec<String>)> {
    let (corner, rest) = cells.split_first()?;
    if corner.starts_with(|c: char| c.is_ascii_digit() || c == '-')
        && !corner.contains(char::is_alphabetic)
    {
        return None;
    }
    let corner = if corner.is_empty() {
        above.first().filter(|cell| role(cell).is_main_key()).unwrap_or(corner)
    } else {
        corner
    };
    let across: Vec<String> =
        rest.iter().map(|cell| cell.rsplit('=').next().unwrap_or(cell).trim().into()).collect();
    let keys = across.iter().filter(|&cell| !are_dots(from_ref(cell)));
    let numbers: Vec<i64> = keys.map(|cell| grammar::key(cell, "").ok()).collect::<Option<_>>()?;
    let are_primes = numbers.iter().all(|&p| p > 0 && is_prime(p as u64));
    // The line above may say what runs across, or each cell may, as in `p = 3`.
    let said =
        rest.first()?.split_once('=').map(|(name, _)| name).or(above.get(1).map(|cell| &cell[..]));
    let said = said.filter(|name| role(name).is_main_key());
    let is_prime_key = |name: &str| role(name) == Role::Key(Key::Prime);
    let (down, top) = match corner.split_once(['\\', '∖', '/']) {
        Some(both) => both,
        None if corner.is_empty() && are_primes && !is_inside => ("", "p"),
        None if is_prime_key(corner) && (said.is_some() || !are_primes) => {
            (&corner[..], said.unwrap_or(""))
        }
        None if are_primes && !corner.is_empty() => (&corner[..], said.unwrap_or("p")),
        None => return None,
    };
    let is_field =
        |name: &str| name.is_empty() || (role(name).is_main_key() && !is_prime_key(name));
    let is_grid = (is_field(down) && is_prime_key(top)) || (is_prime_key(down) && is_field(top));
    is_grid.then(|| ([down, top, ""].map(|name| name.trim().to_string()).into(), across))
}

/// The same for a table that the user calls a grid, whatever its corner says.
fn told_grid(cells: &[String]) -> Option<(Vec<String>, Vec<String>)> {
    let across = cells.get(1..).filter(|keys| !keys.is_empty())?;
    let are_keys = across.iter().all(|cell| is_number(cell) || are_dots(from_ref(cell)));
    are_keys.then(|| (vec![String::new(); 3], across.to_vec()))
}

/// A line that is no row of values: a comment, one cell of words, or dots.
fn is_remark(cells: &[String]) -> bool {
    if are_dots(cells) {
        return true;
    }
    let mut filled = cells.iter().filter(|cell| !cell.is_empty() && !cell.starts_with(SPAN));
    let Some(first) = filled.next() else { return true };
    // A spreadsheet's errors, such as `#N/A` and `####`, start like a comment but stand for a
    // value.
    let is_comment = first.strip_prefix('#').is_some_and(|rest| {
        rest.is_empty()
            || rest.contains(|c: char| c.is_lowercase() || c == ' ')
            || rest.starts_with("A0")
    });
    let is_words = first.starts_with(|c: char| c.is_alphabetic() || "`(*†".contains(c))
        || first.starts_with(crate::input::marks::RAISED);
    is_comment || (filled.next().is_none() && is_words)
}

impl Block {
    /// The line on which it starts, as `--at` names it.
    pub fn place(&self) -> String {
        format!("{}{}", self.prefix, self.number)
    }

    pub fn width(&self) -> usize {
        match self.rows.first() {
            Some(row) if self.headers.is_empty() => row.cells.len(),
            _ => self.headers.len(),
        }
    }

    /// The number by which `--map` knows a column.
    pub fn number_of(&self, column: usize) -> usize {
        self.margin + column + 1
    }

    /// The header of a column as it is quoted to the user.
    pub fn header(&self, column: usize) -> String {
        match self.headers.get(column).filter(|header| !header.is_empty()) {
            Some(header) => shown(header).replace(['{', '}'], ""),
            None => format!("column {}", self.number_of(column)),
        }
    }

    /// The column that an entry of `--map` names.
    pub fn column_of(&self, mapping: &Mapping) -> Option<usize> {
        match mapping.number() {
            Some(number) => (0..self.width()).find(|&column| self.number_of(column) == number),
            None => self.headers.iter().position(|header| mapping.names_header(header)),
        }
    }

    /// The cells of a column that are not empty.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        let rows = self.rows.iter().filter(|row| row.fault.is_none());
        let cells = rows.filter_map(move |row| row.cells.get(column));
        cells.map(String::as_str).filter(|cell| !cell.is_empty())
    }

    /// The cells of a column that can be keys.
    pub fn numbers(&self, column: usize) -> Vec<rug::Integer> {
        self.cells(column).filter_map(|cell| grammar::wide_key(cell, "").ok()).collect()
    }

    /// A copy with only the first rows.
    pub fn with_rows(&self, count: usize) -> Self {
        Self {
            prefix: self.prefix.clone(),
            headers: self.headers.clone(),
            rows: self.rows.iter().take(count).cloned().collect(),
            lines: self.lines.clone(),
            context: self.context.clone(),
            ..*self
        }
    }

    fn add(&mut self, number: usize, mut cells: Vec<String>, layout: &Layout) {
        let own_width = if self.headers.is_empty() { cells.len() } else { self.headers.len() };
        let width = match layout {
            Layout::Groups(groups) => own_width * groups,
            Layout::Grid(across) => across.len() + 1,
        };
        if filled(&cells).len() > width && self.headers.last().is_some_and(|last| is_plural(last)) {
            let list = filled(&cells[width - 1..]).join(", ");
            cells.splice(width - 1.., [list]);
        }
        let count = filled(&cells).len();
        let given = cells.len();
        let fault = match layout {
            _ if count > width => Some(format!(
                "the row has {count} cells and the header {width}; a number with commas needs \
                 quotes"
            )),
            Layout::Grid(_) if given < width => Some(format!(
                "the row has {given} cells and the header {width}, so its values cannot be placed"
            )),
            _ => None,
        };
        if fault.is_some() {
            return self.rows.push(Row { number, cells, fault: fault.map(Into::into) });
        }
        cells.resize(width, String::new());
        let row = |cells: Vec<String>| Row { number, cells, fault: None };
        match layout {
            Layout::Groups(1) => self.rows.push(row(cells)),
            Layout::Groups(_) => self.rows.extend(
                cells
                    .chunks(own_width)
                    .filter(|group| !filled(group).is_empty())
                    .map(|group| row(group.to_vec())),
            ),
            Layout::Grid(across) => {
                for (key, value) in across.iter().zip(&cells[1..]) {
                    if are_dots(from_ref(key)) {
                        continue;
                    }
                    self.rows.push(row(vec![
                        cells[0].clone(),
                        key.clone(),
                        value.trim_start_matches(SPAN).into(),
                    ]));
                }
            }
        }
    }
}

/// Reads one table from top to bottom.
struct Scan<'a> {
    options: &'a Options,
    found: &'a mut Scanned,
    prefix: String,
    caption: String,
    margin: usize,
    /// The layout of the last block, if the lines still belong to it.
    layout: Option<Layout>,
    /// The lines passed over since the last row: the last of them, and all their text.
    above: Vec<String>,
    titles: String,
}

impl Scan<'_> {
    fn open(&mut self, block: Block, layout: Layout) {
        let context = format!("{} {}", self.caption, std::mem::take(&mut self.titles));
        // A header that is repeated on a new page continues its block.
        let continues = |last: &Block| {
            last.headers == block.headers
                && block.lines.is_empty()
                && !context.contains("real")
                && !context.contains("imaginary")
        };
        if self.layout.is_none() || !self.found.blocks.last().is_some_and(continues) {
            let margin = if block.arrangement == Arrangement::Rows { self.margin } else { 0 };
            self.found.blocks.push(Block { prefix: self.prefix.clone(), context, margin, ..block });
        }
        self.layout = Some(layout);
        self.above.clear();
    }

    /// Opens a block if the line is a header, alone or with the gaps filled from the line above.
    fn header(&mut self, line: &Line) -> bool {
        let cells = filled(&line.cells);
        let number = line.number;
        let is_inside = self.layout.is_some();
        let found_grid = match self.options.layout {
            None => grid(cells, &self.above, is_inside),
            Some(Arrangement::Grid) => grid(cells, &self.above, is_inside)
                .or_else(|| told_grid(cells).filter(|_| !is_inside)),
            Some(_) => None,
        };
        if let Some((headers, across)) = found_grid {
            let arrangement = Arrangement::Grid;
            self.open(
                Block { number, headers, arrangement, ..Block::default() },
                Layout::Grid(across),
            );
            return true;
        }
        if !self.options.allows(Arrangement::Rows) {
            return false;
        }
        let mut cells = std::borrow::Cow::Borrowed(cells);
        if filled(&self.above).len() > 1
            && !is_header(&cells, self.options)
            && !cells.iter().any(|cell| is_number(cell))
        {
            for (cell, above) in
                cells.to_mut().iter_mut().zip(&self.above).filter(|(cell, _)| cell.is_empty())
            {
                cell.clone_from(above);
            }
        }
        if !is_header(&cells, self.options) {
            return false;
        }
        // The last group may lack the empty column that sets the groups apart.
        let repeats = |&width: &usize| {
            cells.chunks(width).all(|group| filled(group) == filled(&cells[..width]))
        };
        let width = (2..cells.len().min(200)).find(repeats).unwrap_or(cells.len());
        let block = Block { number, headers: cells[..width].to_vec(), ..Block::default() };
        self.open(block, Layout::Groups(cells.len().div_ceil(width)));
        true
    }

    /// How many lines from here on are one table that runs across, with its header in the first
    /// column.
    fn across(&self, lines: &[Line]) -> usize {
        let label = |line: &Line| line.cells.first().cloned().unwrap_or_default();
        let has_values = |line: &Line| {
            line.cells.get(1).is_some_and(|cell| {
                role(cell) == Role::Other && cell.contains(|c: char| c.is_ascii_digit())
            })
        };
        let is_labelled_row =
            lines[0].cells[0].contains(char::is_alphabetic) && has_values(&lines[0]);
        if !is_labelled_row || !self.options.allows(Arrangement::Across) {
            return 0;
        }
        let is_labelled = |line: &&Line| {
            label(line).contains(char::is_alphabetic)
                && label(line) != label(&lines[0])
                && !is_remark(&line.cells)
        };
        let count = 1 + lines[1..].iter().take(50).take_while(is_labelled).count();
        let labels: Vec<String> = lines[..count].iter().map(label).collect();
        let is_told = self.options.layout.is_some() && count > 1;
        let is_known = role(&labels[0]) != Role::Other && is_header(&labels, self.options);
        if is_told || is_known { count } else { 0 }
    }

    fn turn(&mut self, lines: &[Line]) {
        let column = |index: usize| {
            lines
                .iter()
                .map(|line| line.cells.get(index).cloned().unwrap_or_default())
                .collect::<Vec<_>>()
        };
        let width = lines.iter().map(|line| line.cells.len()).max().unwrap_or(0);
        let number = lines[0].number;
        let numbers = lines.iter().map(|line| line.number).collect();
        let mut block = Block {
            number,
            headers: column(0),
            lines: numbers,
            arrangement: Arrangement::Across,
            ..Block::default()
        };
        if lines.iter().any(|line| line.cells.len() < filled(&lines[0].cells).len()) {
            let fault = Some(
                "the rows of this table differ in length, so its values cannot be placed".into(),
            );
            block.rows.push(Row { number, cells: column(0), fault });
        } else {
            for cells in (1..width).map(column).filter(|cells| !filled(cells).is_empty()) {
                if !are_dots(&cells) {
                    block.add(number, cells, &Layout::Groups(1));
                }
            }
        }
        self.open(block, Layout::Groups(1));
        self.layout = None;
    }

    fn skip(&mut self, line: Line) {
        self.found.skipped.push(format!("{}{}", self.prefix, line.number));
        if self.titles.len() < 10_000 {
            self.titles += &(line.cells.join(" ").to_lowercase() + " ");
        }
        if self.found.samples.len() < 50 {
            self.found.samples.push(line.clone());
        }
        self.above = line.cells;
    }
}

/// Gives each term its position, if the table is one line of terms, as the OEIS shows a sequence.
fn number_terms(table: &mut Table) {
    let [only] = &table.lines[..] else { return };
    let terms = filled(&only.cells);
    if terms.len() > 2 && terms.iter().all(|term| term.bytes().all(|byte| byte.is_ascii_digit())) {
        let line = |(term, position): (&String, usize)| Line {
            number: only.number,
            cells: vec![position.to_string(), term.clone()],
        };
        table.lines = terms.iter().zip(1..).map(line).collect();
    }
}

/// Adds the blocks of a table to those found.
pub(super) fn scan(mut table: Table, options: &Options, found: &mut Scanned) {
    // A table in a spreadsheet need not start in the first column.
    let starts =
        table.lines.iter().filter_map(|line| line.cells.iter().position(|cell| !cell.is_empty()));
    let margin = starts.min().unwrap_or(0);
    for line in table.lines.iter_mut() {
        drop(line.cells.drain(..margin));
    }
    if options.sequence().is_some() {
        number_terms(&mut table);
    }
    let is_told =
        options.table.is_some() || options.map.iter().any(|mapping| mapping.number().is_some());
    let lacks_header = is_told
        && options.allows(Arrangement::Rows)
        && !table.lines.iter().any(|line| is_header(filled(&line.cells), options));
    let prefix = table.prefix;
    let caption = table.caption.to_lowercase();
    let mut scan = Scan {
        options,
        found,
        prefix,
        caption,
        margin,
        layout: None,
        above: Vec::new(),
        titles: String::new(),
    };
    let mut lines = table.lines.into_iter();
    while !lines.as_slice().is_empty() {
        let count = scan.across(lines.as_slice());
        if count > 0 {
            scan.turn(&lines.by_ref().take(count).collect::<Vec<Line>>());
            continue;
        }
        let Some(line) = lines.next().filter(|line| !scan.header(line)) else { continue };
        if lacks_header
            && scan.layout.is_none()
            && line.cells.iter().take(2).any(|cell| is_number(cell))
            && !is_remark(&line.cells)
        {
            scan.open(Block { number: line.number, ..Block::default() }, Layout::Groups(1));
        }
        match scan.layout.as_ref().zip(scan.found.blocks.last_mut()) {
            Some((layout, block)) if !is_remark(&line.cells) => {
                block.add(line.number, line.cells, layout);
                scan.above.clear();
            }
            _ => scan.skip(line),
        }
    }
    pass_over_counts(found, options);
}

/// Bare numbers under `fields` count fields, and name none. A table with no other key is not read.
fn pass_over_counts(found: &mut Scanned, options: &Options) {
    let Scanned { blocks, skipped, .. } = found;
    blocks.retain_mut(|block| {
        let is_count = |&column: &usize| {
            let header = &block.headers[column];
            let is_bare = |row: &Row| {
                row.cells.get(column).is_none_or(|cell| cell.is_empty() || is_number(cell))
            };
            is_plural(header)
                && role(header) == Role::Key(Key::Field)
                && block.rows.iter().all(is_bare)
        };
        let Some(column) = (0..block.headers.len()).find(is_count) else { return true };
        block.headers[column].insert_str(0, "number of ");
        let has_key = block.headers.len() > 2 && is_header(&block.headers, options);
        if !has_key {
            skipped.extend(block.rows.iter().map(|row| format!("{}{}", block.prefix, row.number)));
        }
        has_key
    });
}

/// Why no block was found, judged by the first lines.
pub(super) fn why_none(samples: &[Line]) -> String {
    const ADVICE: &str = "Name the columns with --map, such as --map 1=conductor,2=h_minus, or the kind of table with --table";
    let widest = samples.iter().map(|line| filled(&line.cells).len()).max().unwrap_or(0);
    let with = |wanted: fn(&Role) -> bool| {
        let mut wide = samples.iter().filter(|line| filled(&line.cells).len() > 1);
        wide.find_map(|line| Some((line, line.cells.iter().find(|cell| wanted(&role(cell)))?)))
    };
    let quoted =
        |line: &Line| shown(&filled(&line.cells).join(", ")).chars().take(200).collect::<String>();
    let first_wide =
        samples.iter().find(|line| filled(&line.cells).len() == widest && !is_remark(&line.cells));
    if samples.is_empty() {
        "its tables have no cells".into()
    } else if !samples
        .iter()
        .any(|line| line.cells.iter().any(|cell| cell.contains(|c: char| c.is_ascii_digit())))
        && with(Role::is_main_key).is_none()
    {
        "its first lines hold no numbers".into()
    } else if widest < 2 {
        "it has only one column, and a table needs keys and values".into()
    } else if let Some((line, key)) = with(Role::is_main_key) {
        format!(
            "the header \"{}\" has the key {key}, but no value that we know. {ADVICE}",
            quoted(line)
        )
    } else if let Some((line, value)) = with(|role| matches!(role, Role::Values(_))) {
        format!(
            "the header \"{}\" has the value {value}, but no conductor, discriminant or prime. \
             {ADVICE}",
            quoted(line)
        )
    } else if let Some(line) =
        first_wide.filter(|line| !line.cells.iter().any(|cell| is_number(cell)))
    {
        format!("no column of the header \"{}\" is known. {ADVICE}", quoted(line))
    } else {
        "it has rows of numbers, but no header. Say what they are with --table, such as --table \
         h_minus, or with --map"
            .into()
    }
}
