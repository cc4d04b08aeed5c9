//! From rows of text to claims: each says that some quantity has some value.

use super::formats::Line;
use super::header::{self, Kind, Layout, Role, is_compared};
use super::numbers::{self, Value};
use super::quantity::{Field, Quantity};
use cyclotab_stages::arith::primes::primes_in;
use cyclotab_stages::schoof::DEFAULT_MAX_ORDER;
use std::sync::LazyLock;

pub(super) const NO_HEADER: &str = "no row is a header that names a key (conductor, l, p, D or character) and a value (h_minus, h*, h_plus, h or \
    lambda), or the corner and primes of a grid. For a table without such a header, or an OEIS \
    b-file, give --table";

/// One cell of a table.
pub(super) struct Claim {
    pub place: String,
    pub text: String,
    /// What it says, or why it cannot be read.
    pub parsed: Result<(Quantity, Value), String>,
    /// Whether the value is only a lower bound.
    pub at_least: bool,
}

/// All that was understood of a file.
#[derive(Default)]
pub(super) struct Reading {
    pub claims: Vec<Claim>,
    pub notes: Vec<String>,
    /// How many tables had a layout, and how many columns their headers named.
    pub headers: usize,
    pub named: usize,
    /// The places of the cells that state no value.
    blanks: Vec<String>,
}

/// One row, or one cell of a grid with its two keys.
struct Record<'a> {
    roles: &'a [Role],
    cells: &'a [String],
}

impl Record<'_> {
    fn get(&self, role: Role) -> Option<&str> {
        self.roles.iter().position(|&other| other == role).map(|at| &self.cells[at][..])
    }

    fn natural(&self, role: Role, name: &str) -> Result<u64, String> {
        let n = numbers::key(self.get(role).unwrap_or(""), name)?;
        u64::try_from(n).map_err(|_| format!("the {name} {n} is negative"))
    }

    fn p(&self) -> Result<u64, String> {
        self.natural(Role::P, "prime")
    }

    /// A table of one prime conductor may call it p.
    fn conductor(&self) -> Result<u64, String> {
        static PRIMES: LazyLock<Vec<cyclotab_stages::arith::Prime>> =
            LazyLock::new(|| primes_in(2..200_000));
        if self.get(Role::PrimeIndex).is_some() {
            let n = self.natural(Role::PrimeIndex, "index")?;
            return PRIMES
                .get((n as usize).wrapping_sub(1))
                .map(|p| p.get())
                .ok_or(format!("the index {n} is outside 1..{}", PRIMES.len()));
        }
        if self.get(Role::Conductor).is_some() {
            self.natural(Role::Conductor, "conductor")
        } else {
            self.p()
        }
    }

    fn field(&self) -> Result<Field, String> {
        self.get(Role::Field).map_or_else(
            || self.conductor().map(Field::Cyclotomic),
            |labels| Ok(Field::Generated(labels.into())),
        )
    }

    fn is_quadratic(&self) -> bool {
        self.get(Role::Discriminant).or(self.get(Role::Squarefree)).is_some()
            || self.get(Role::Conductor).is_some_and(|n| n.starts_with('-'))
    }

    /// Tables give D or −D; only imaginary fields are covered, so the sign carries nothing.
    fn discriminant(&self) -> Result<i64, String> {
        if let Some(text) = self.get(Role::Discriminant).or(self.get(Role::Conductor)) {
            return Ok(-numbers::key(text, "discriminant")?.abs());
        }
        let m = numbers::key(self.get(Role::Squarefree).unwrap_or(""), "radicand")?.abs();
        Ok(if m % 4 == 3 { -m } else { m.saturating_mul(-4) })
    }

    fn quantity(&self, role: Role) -> Result<Quantity, String> {
        let optional = |role: Role, name: &str| {
            self.get(role).map(|text| numbers::key(text, name)).transpose()
        };
        Ok(match role {
            Role::HPlus | Role::Orders => Quantity::HPlus {
                l: self.conductor()?,
                max_order: optional(Role::MaxOrder, "order")?
                    .map_or(DEFAULT_MAX_ORDER, i64::unsigned_abs),
            },
            Role::Factors if self.get(Role::HPlus).is_some() => self.quantity(Role::HPlus)?,
            Role::HMinus | Role::Factors => Quantity::HMinus(self.field()?),
            Role::H => Quantity::ClassNumber(self.discriminant()?),
            Role::LambdaTwo => Quantity::Lambda(self.discriminant()?, 2),
            Role::Index => Quantity::IrregularIndex(self.p()?),
            _ => match self.get(Role::Character) {
                Some(label) => {
                    let (twist, prime) = (
                        optional(Role::Twist, "twist")?.unwrap_or(0),
                        self.get(Role::Ideal).unwrap_or("").into(),
                    );
                    Quantity::Character { label: label.into(), twist, p: self.p()?, prime }
                }
                None if self.is_quadratic() => Quantity::Lambda(self.discriminant()?, self.p()?),
                None => Quantity::LambdaMinus(self.field()?, self.p()?),
            },
        })
    }
}

impl Reading {
    fn claim(
        &mut self,
        place: &str,
        text: &str,
        quantity: Result<Quantity, String>,
        value: Result<Value, String>,
        at_least: bool,
    ) {
        self.claims.push(Claim {
            place: place.into(),
            text: text.into(),
            parsed: quantity.and_then(|quantity| Ok((quantity, value?))),
            at_least,
        });
    }

    fn refuse(&mut self, line: &Line, cause: String) {
        self.claims.push(Claim {
            place: line.place.clone(),
            text: line.cells.join(" | "),
            parsed: Err(cause),
            at_least: false,
        });
    }

    fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// A list in the notation of Dummit et al.: `p` for λ = 2, `p(k)` for λ = k, and `p*` for λ >
    /// 1.
    fn odd_primes(&mut self, place: &str, record: &Record, list: &str) {
        self.note(
            "each listed odd prime is checked, but not that the list is complete; `cyclotab gold` \
             gives the whole list"
                .into(),
        );
        for entry in
            list.replace(" (", "(").split([' ', ',', ';']).filter(|entry| !entry.is_empty())
        {
            let (p, rest) = entry.split_at(entry.find(['*', '(', '^']).unwrap_or(entry.len()));
            let quantity = record
                .discriminant()
                .and_then(|d| Ok(Quantity::Lambda(d, numbers::key(p, "prime")?.unsigned_abs())));
            let value = if rest.starts_with('(') { rest.trim_matches(['(', ')']) } else { "2" };
            self.claim(place, entry, quantity, numbers::value(value, false), rest.ends_with('*'));
        }
    }

    fn record(&mut self, place: &str, record: &Record, listed: Option<Kind>) {
        let hit = || Ok(Quantity::HighlyIrregular(record.discriminant()?, record.p()?));
        match listed {
            Some(Kind::Gold) => self.claim(
                place,
                "≥2",
                record.quantity(Role::Lambda),
                Ok(Value::Exact(2.into())),
                true,
            ),
            Some(Kind::HighlyIrregular) => {
                self.claim(place, "1", hit(), Ok(Value::Exact(1.into())), false)
            }
            _ => {}
        }
        for (&role, text) in record
            .roles
            .iter()
            .zip(record.cells)
            .filter(|(role, _)| is_compared(**role, record.roles))
        {
            let factors = matches!(role, Role::Factors | Role::Orders);
            let divides = || {
                record
                    .conductor()
                    .ok()
                    .zip(record.p().ok())
                    .is_some_and(|(n, p)| p > 0 && n % p == 0)
            };
            let (bound, number) = text
                .strip_prefix('≥')
                .or(text.strip_prefix(">="))
                .map_or((false, &text[..]), |number| (true, number));
            let bound = bound
                || record
                    .get(Role::Exact)
                    .is_some_and(|exact| ["false", "no", "0"].contains(&&exact.to_lowercase()[..]));
            match number {
                _ if role == Role::OddPrimes => self.odd_primes(place, record, text),
                "" | "-" if factors => self.claim(
                    place,
                    text,
                    record.quantity(role),
                    Ok(Value::Exact(1.into())),
                    false,
                ),
                "" if record.quantity(role).is_ok() => self.blanks.push(place.into()),
                "*" | "^*" | "-"
                    if matches!(role, Role::Lambda | Role::LambdaMinus) && divides() =>
                {
                    self.blanks.push(place.into())
                }
                "yes" if record.is_quadratic() => {
                    self.claim(place, text, hit(), Ok(Value::Exact(1.into())), false)
                }
                _ if role == Role::LambdaTwo => self.claim(
                    place,
                    text,
                    record.quantity(role),
                    numbers::value(number.trim_matches(['(', ')']), false),
                    false,
                ),
                // In a grid of characters, a slash separates the values at different primes.
                _ if record.get(Role::Character).is_some() => number.split('/').for_each(|one| {
                    self.claim(
                        place,
                        text,
                        record.quantity(role),
                        numbers::value(one, false),
                        bound,
                    )
                }),
                _ => self.claim(
                    place,
                    text,
                    record.quantity(role),
                    numbers::value(number, factors),
                    bound,
                ),
            }
        }
    }

    /// Reads a row whose cells start at the column where the header starts.
    fn row(&mut self, line: &Line, cells: &[String], layout: &Layout) {
        let width = match layout {
            Layout::Columns { roles, groups, .. } => roles.len() * groups,
            Layout::Grid { headers, .. } => headers.len() + 1,
        };
        let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        if filled > width {
            return self.refuse(
                line,
                format!("the row has {filled} cells and the header {width}; a number with commas needs quotes"),
            );
        }
        match layout {
            Layout::Grid { .. } if cells.len() < width => self.refuse(
                line,
                format!(
                    "the row has {} cells and the header {width}, so its values cannot be placed",
                    cells.len()
                ),
            ),
            Layout::Grid { down, across, headers } => {
                for (header, value) in headers.iter().zip(&cells[1..]) {
                    let cells = [cells[0].clone(), header.clone(), value.clone()];
                    self.record(
                        &line.place,
                        &Record { roles: &[*down, *across, Role::Lambda], cells: &cells },
                        None,
                    );
                }
            }
            Layout::Columns { roles, kind, .. } => {
                let mut cells = cells.to_vec();
                cells.resize(width, String::new());
                for group in cells
                    .chunks(roles.len())
                    .filter(|group| group.iter().any(|cell| !cell.is_empty()))
                {
                    self.record(&line.place, &Record { roles, cells: group }, *kind);
                }
            }
        }
    }

    /// Takes note of a header, and says whether it can be used.
    fn header(&mut self, line: &Line, names: &[String], layout: &Layout) -> bool {
        self.headers += 1;
        let Layout::Columns { roles, .. } = layout else {
            self.named = self.named.max(names.len());
            return true;
        };
        self.named = self.named.max(roles.iter().filter(|&&role| role != Role::Other).count());
        let keys = [Role::Conductor, Role::P, Role::Discriminant, Role::Character];
        if let Some(at) = (0..roles.len())
            .find(|&at| keys.contains(&roles[at]) && roles[..at].contains(&roles[at]))
        {
            self.refuse(
                line,
                format!(
                    "the header is ambiguous: {:?} and an earlier column name the same key",
                    names[at]
                ),
            );
            return false;
        }
        let has = |wanted: &[Role]| roles.iter().any(|role| wanted.contains(role));
        if has(&[Role::Conductor])
            && has(&[Role::P])
            && !has(&[Role::Lambda, Role::LambdaMinus, Role::Discriminant])
        {
            self.refuse(
                line,
                "the header is ambiguous: two columns could be the conductor; rename the one that \
                 is not"
                    .into(),
            );
            return false;
        }
        let unused = |&(&role, name): &(&Role, &String)| {
            !name.is_empty() && role >= Role::HMinus && !is_compared(role, roles)
        };
        let others: Vec<&str> =
            roles.iter().zip(names).filter(unused).map(|(_, name)| &name[..]).collect();
        if !others.is_empty() {
            self.note(format!("these columns are not compared: {}", others.join(", ")));
        }
        true
    }

    fn table(&mut self, lines: &[Line], kind: Option<Kind>) {
        let tidy =
            |line: &Line| line.cells.iter().map(|cell| numbers::tidy(cell)).collect::<Vec<_>>();
        let rows: Vec<(&Line, Vec<String>)> = lines
            .iter()
            .map(|line| (line, tidy(line)))
            .filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()))
            .collect();
        // A table in a spreadsheet need not start in the first column.
        let margin = rows
            .iter()
            .filter(|(_, cells)| cells.iter().filter(|cell| !cell.is_empty()).count() > 1)
            .filter_map(|(_, cells)| cells.iter().position(|cell| !cell.is_empty()))
            .min()
            .unwrap_or(0);
        let header_of = |cells: &[String], inside: bool| {
            let end = cells.iter().rposition(|cell| !cell.is_empty())? + 1;
            header::recognise(cells.get(margin..end)?, kind, inside)
        };
        let fallback = kind
            .filter(|_| rows.iter().all(|(_, cells)| header_of(cells, false).is_none()))
            .map(Kind::columns);
        let (mut layout, mut skipped) = (None::<Layout>, Vec::new());
        for (line, cells) in &rows {
            let own = cells.get(margin..).unwrap_or_default();
            if let Some(found) = header_of(cells, layout.is_some()) {
                layout = self.header(line, own, &found).then_some(found);
                continue;
            }
            if let Some(Layout::Columns { roles, .. }) = fallback.as_ref().filter(|_| {
                layout.is_none() && own.first().is_some_and(|first| numbers::key(first, "").is_ok())
            }) {
                self.note(format!("with no header, the columns are read as {roles:?}"));
                (layout, self.headers) = (fallback.clone(), self.headers + 1);
            }
            // A lone cell that does not start like a number is a remark, not a row.
            let mut filled = cells.iter().filter(|cell| !cell.is_empty());
            let remark = filled.next().is_some_and(|first| {
                is_comment(first)
                    || (filled.next().is_none()
                        && first.starts_with(|c: char| c.is_alphabetic() || c == '`'))
            });
            match &layout {
                Some(layout)
                    if !remark && cells[..margin.min(cells.len())].iter().all(String::is_empty) =>
                {
                    self.row(line, own, layout)
                }
                _ => skipped.push(&line.place[..]),
            }
        }
        if !skipped.is_empty() {
            let what =
                if layout.is_some() { "title or remark" } else { "in no table that is recognised" };
            self.notes.push(format!("{} not read ({what})", places("line", &skipped)));
        }
    }
}

/// A spreadsheet's errors, such as `#N/A`, `#REF!` and `####`, start like a comment but stand for a
/// value.
fn is_comment(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|rest| {
        rest.is_empty()
            || rest.contains(|c: char| c.is_lowercase() || c == ' ')
            || rest.starts_with("A0")
    })
}

/// `line 3`, or `12 lines (3, 4, 5, …)`.
fn places(noun: &str, all: &[impl AsRef<str>]) -> String {
    let first: Vec<&str> = all.iter().take(8).map(AsRef::as_ref).collect();
    if all.len() == 1 {
        format!("{noun} {}", first[0])
    } else {
        format!(
            "{} {noun}s ({}{})",
            all.len(),
            first.join(", "),
            if all.len() > 8 { ", …" } else { "" }
        )
    }
}

/// Reads the tables of one file.
pub(super) fn read(tables: Vec<Vec<Line>>, kind: Option<Kind>) -> Reading {
    let mut reading = Reading::default();
    tables.iter().for_each(|lines| reading.table(lines, kind));
    let count = reading.blanks.len();
    reading.blanks.dedup();
    if count > 0 {
        reading.notes.push(format!(
            "{count} cells are empty, or mark p dividing the conductor, on {}",
            places("line", &reading.blanks)
        ));
    }
    reading
}
