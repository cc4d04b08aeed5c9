//! From the rows of a block to claims: each says that some quantity has some value.

use super::header::{Key, Notation, Role};
use super::identity::{self, Fact, Identity};
use super::layout::{Block, Row};
use super::reading::{Compared, Naming, Reading};
use super::subfield;
use crate::input::grammar::{self, Relation, Statement};
use crate::input::groups;
use crate::input::marks::{GAP, SPAN};
use crate::input::numbers::Decimal;
use crate::subjects::common::quantity::{Case, Name, Quantity, Shape};
use cyclotab_stages::arith::parallel;
use cyclotab_stages::arith::primes::totient;
use cyclotab_stages::{Error, Result, require};
use rug::Integer;
use std::cell::OnceCell;

/// How downloads and tables say that a value is not known.
const NOT_COMPUTED: [&str; 6] = ["[-1]", "{-1}", "nothing", "NULL", "Null", "not computed"];
/// The number of rows in one task of a thread.
const ROWS_A_TASK: usize = 64;

/// What a cell says.
pub(super) enum Said {
    Number(Statement),
    List(Vec<Integer>),
    Decimal(Decimal),
    /// A formula, which is read once its field is known.
    Formula(String),
}

pub(super) struct Parsed {
    pub quantity: &'static Quantity,
    pub case: Case,
    pub said: Said,
}

/// Why a cell is not compared with a computed value.
#[derive(Clone)]
pub(super) enum Fault {
    /// [`Error::Limit`] if it is not covered, and otherwise why it cannot be read.
    Refused(Error),
    /// It says something false of the field that its row names.
    Contradicts { cell: String, ours: String },
}

/// One cell of a table.
pub(super) struct Claim {
    pub line: usize,
    pub text: String,
    pub parsed: std::result::Result<Parsed, Fault>,
}

impl Claim {
    pub fn unreadable(line: usize, text: String, cause: String) -> Self {
        Self { line, text, parsed: Err(Fault::Refused(Error::Invalid(cause))) }
    }
}

/// The claims of some rows.
#[derive(Default)]
pub(super) struct Claims {
    pub all: Vec<Claim>,
    /// The line of each cell that states no value.
    pub blanks: Vec<usize>,
}

/// One row, with its reading.
struct Record<'a> {
    block: &'a Block,
    reading: &'a Reading,
    row: &'a Row,
    name: OnceCell<Result<Name>>,
}

impl Record<'_> {
    fn cell(&self, column: usize) -> &str {
        self.row.cells.get(column).map_or("", String::as_str)
    }

    fn get(&self, key: Key) -> Option<&str> {
        self.with_role(&Role::Key(key))
    }

    fn with_role(&self, role: &Role) -> Option<&str> {
        self.reading.column(role).map(|column| self.cell(column)).filter(|cell| !cell.is_empty())
    }

    fn number(&self, key: Key, name: &str) -> Result<Option<i64>> {
        self.get(key).map(|cell| grammar::key(cell, name).map_err(Error::Invalid)).transpose()
    }

    fn natural(number: Integer, name: &str) -> Result<u64> {
        require!(number >= 0, Invalid, "the {name} {number} is negative");
        require!(number < 1u64 << 62, Limit, "the {name} {number} is past every limit");
        Ok(number.to_u64_wrapping())
    }

    fn conductor(&self) -> Result<u64> {
        let n = Self::natural(self.key_number("conductor")?, "conductor")?;
        require!(n > 0, Invalid, "conductor 0 names no field");
        Ok(n)
    }

    /// The number in the key, or the member of the sequence at that position.
    fn key_number(&self, name: &str) -> Result<Integer> {
        let number =
            grammar::wide_key(self.cell(self.reading.key), name).map_err(Error::Invalid)?;
        let number = number + self.reading.shift;
        match &self.reading.members {
            Some(members) => members.at(&number),
            None => Ok(number),
        }
    }

    fn name(&self) -> &Result<Name> {
        self.name.get_or_init(|| self.read_name())
    }

    fn read_name(&self) -> Result<Name> {
        let text = grammar::without_notes(self.cell(self.reading.key));
        match self.reading.naming {
            Naming::Character => Ok(Name::Character(text.into())),
            Naming::Field if text.is_empty() => {
                identity::name(self.with_role(&Role::Stated(Fact::Label)).unwrap_or(text))
            }
            Naming::Field => identity::name(text),
            Naming::Subfield => {
                let degree = self.number(Key::Degree, "degree")?.map(i64::unsigned_abs);
                let mut stated = self.reading.stated();
                let discriminant = stated.find(|(_, fact)| matches!(fact, Fact::Discriminant(_)));
                let cell = discriminant.map(|(column, _)| self.cell(column));
                let discriminant = cell.filter(|cell| !cell.is_empty()).map(identity::integer);
                subfield::name(self.conductor()?, degree, discriminant.transpose()?)
            }
            Naming::Conductor => {
                let n = self.conductor()?;
                let degree = self.number(Key::Degree, "degree").ok().flatten().filter(|_| n > 2);
                match degree.filter(|&degree| {
                    ![totient(n), totient(n) / 2].contains(&degree.unsigned_abs())
                }) {
                    Some(degree) => Err(Error::Limit(format!(
                        "the degree {degree} is that of a subfield of Q(ζ_{n}), which the row \
                         does not name"
                    ))),
                    None => Ok(Name::Cyclotomic(n)),
                }
            }
            Naming::Quadratic(style) => {
                if let Some(degree) =
                    self.number(Key::Degree, "degree")?.filter(|&degree| degree != 2)
                {
                    return Err(Error::Limit(format!(
                        "a discriminant does not name a field of degree {degree}"
                    )));
                }
                let word = if style.is_radicand() { "radicand" } else { "discriminant" };
                style.name_or_order(&self.key_number(word)?)
            }
        }
    }

    /// Adds a claim for each cell that does not fit the field of the row.
    fn check_identity(&self, claims: &mut Claims) {
        let name = self.name().as_ref().ok().filter(|_| self.reading.stated().next().is_some());
        let Some((name, field)) = name.zip(name.and_then(Identity::of)) else { return };
        for (column, fact) in self.reading.stated() {
            let text = self.cell(column);
            let fault = match field.has(fact, text) {
                _ if text.is_empty() => continue,
                Ok(true) => continue,
                Ok(false) => Fault::Contradicts {
                    cell: format!("{} of {name}", fact.word()),
                    ours: field.shown(fact),
                },
                Err(error) => Fault::Refused(error),
            };
            claims.all.push(Claim { line: self.row.number, text: text.into(), parsed: Err(fault) });
        }
    }

    /// The quantity and the keys of a column. `p` is the prime, if the cell itself has one.
    fn case(&self, compared: &Compared, p: Option<i64>) -> Result<(&'static Quantity, Case)> {
        let name = self.name().clone()?;
        let quantities = &compared.values.quantities;
        let quantity =
            quantities.iter().copied().find(|quantity| quantity.of.contains(&name.kind()));
        let is_large = matches!(name, Name::LargeQuadratic(_));
        let quantity = quantity.filter(|quantity| quantity.takes_large || !is_large);
        let is_order = matches!(name, Name::Order(_));
        let quantity = quantity.filter(|quantity| quantity.takes_orders || !is_order);
        let quantity = quantity.ok_or_else(|| {
            Error::Limit(format!("{} is not computed for {name}", quantities[0].meaning))
        })?;
        let p = match p.or(compared.values.p.map(|p| p as i64)) {
            _ if !quantity.has_prime => 0,
            Some(p) => p,
            None => self
                .number(Key::Prime, "prime")?
                .ok_or_else(|| Error::Invalid("the prime is missing".into()))?,
        };
        let case = Case {
            name,
            p: Self::natural(p.into(), "prime")?,
            twist: self.number(Key::Twist, "twist")?.unwrap_or(0),
            ideal: self.get(Key::Ideal).unwrap_or_default().into(),
            max_order: self.number(Key::MaxOrder, "order")?.map(i64::unsigned_abs),
        };
        Ok((quantity, case))
    }

    /// A cell, with those on its right that stand under the same header.
    fn text(&self, column: usize) -> String {
        let under_same = |&next: &usize| self.block.headers[next].starts_with(SPAN);
        let more = (column + 1..self.block.headers.len())
            .take_while(under_same)
            .map(|next| self.cell(next));
        more.filter(|cell| !cell.is_empty() && !cell.starts_with(SPAN))
            .fold(self.cell(column).into(), |text, cell| text + " " + cell)
    }

    fn said(
        &self,
        text: &str,
        shape: Shape,
        notation: Notation,
    ) -> std::result::Result<Said, String> {
        let flag = |yes: bool| Ok(Said::Number(Statement::new(Relation::Equal, u8::from(yes))));
        match (shape, &text.to_lowercase()[..]) {
            (Shape::Flag, "yes" | "true" | "✓") => flag(true),
            (Shape::Flag, "no" | "false") => flag(false),
            (Shape::Decimal, _) => {
                Decimal::read(&grammar::without_notes(text).replace(GAP, "")).map(Said::Decimal)
            }
            (Shape::Unit, _) => Ok(Said::Formula(grammar::without_notes(text).replace(GAP, " "))),
            (Shape::Group, _) => groups::orders(text).map(Said::List),
            (Shape::Members, _) => grammar::list(text).map(Said::List),
            (_, "-") if notation == Notation::Factors => flag(true),
            _ => {
                let mut statement = grammar::statement(text, notation == Notation::Factors)?;
                if self
                    .get(Key::Exact)
                    .is_some_and(|exact| ["false", "no", "0"].contains(&&exact.to_lowercase()[..]))
                {
                    statement.relation = Relation::AtLeast;
                }
                Ok(Said::Number(statement))
            }
        }
    }

    fn claim(
        &self,
        compared: &Compared,
        line: usize,
        text: &str,
        value: &str,
        p: Option<i64>,
    ) -> Claim {
        let parsed = self.case(compared, p).and_then(|(quantity, case)| {
            let said = self
                .said(value, quantity.shape, compared.values.notation)
                .map_err(Error::Invalid)?;
            Ok(Parsed { quantity, case, said })
        });
        Claim { line, text: text.into(), parsed: parsed.map_err(Fault::Refused) }
    }

    fn prime_list(&self, compared: &Compared, line: usize, list: &str, claims: &mut Claims) {
        for entry in
            list.replace(" (", "(").split([' ', ',', ';', GAP]).filter(|entry| !entry.is_empty())
        {
            let (p, rest) =
                entry.split_at(entry.find(|c: char| !c.is_ascii_digit()).unwrap_or(entry.len()));
            let value = match rest.strip_prefix('(').and_then(|inside| inside.strip_suffix(')')) {
                Some(lambda) => lambda,
                None if rest.is_empty() => "2",
                None if grammar::without_notes(rest).is_empty() => "≥2",
                None => rest,
            };
            claims.all.push(match grammar::key(p, "prime") {
                Ok(p) => self.claim(compared, line, entry, value, Some(p)),
                Err(cause) => Claim::unreadable(line, entry.into(), cause),
            });
        }
    }

    fn add(&self, compared: &Compared, claims: &mut Claims) {
        let line = compared
            .column
            .and_then(|column| self.block.lines.get(column).copied())
            .unwrap_or(self.row.number);
        let text = compared.column.map_or("yes".into(), |column| self.text(column));
        let divides = |(quantity, case): (&Quantity, Case)| {
            quantity.has_prime && case.p > 0 && case.size().is_multiple_of(case.p)
        };
        let is_mark = text == "-" || grammar::without_notes(&text).is_empty();
        match &text[..] {
            list if compared.values.notation == Notation::PrimeList => {
                self.prime_list(compared, line, list, claims)
            }
            word if NOT_COMPUTED.contains(&word) => claims.blanks.push(line),
            "" if self.case(compared, None).is_ok() => claims.blanks.push(line),
            _ if is_mark && self.case(compared, None).is_ok_and(divides) => {
                claims.blanks.push(line)
            }
            // Dummit et al. put λ₂ in parentheses.
            _ if compared.values.p.is_some() => claims.all.push(self.claim(
                compared,
                line,
                &text,
                text.trim_matches(['(', ')']),
                None,
            )),
            // In a grid of characters, a slash separates the values at different primes.
            _ if self.reading.naming == Naming::Character => {
                claims.all.extend(
                    text.split('/').map(|one| self.claim(compared, line, &text, one.trim(), None)),
                );
            }
            _ => claims.all.push(self.claim(compared, line, &text, &text, None)),
        }
    }
}

fn of_few_rows(block: &Block, reading: &Reading, rows: &[Row]) -> Claims {
    let mut claims = Claims::default();
    for row in rows {
        let has_more = row.cells.iter().skip(reading.roles.len()).any(|cell| !cell.is_empty());
        let too_long = has_more.then(|| {
            format!(
                "the row has more than {} cells; name the columns with --map",
                reading.roles.len()
            )
        });
        match row.fault.as_deref().map(String::from).or(too_long) {
            Some(fault) => {
                claims.all.push(Claim::unreadable(row.number, row.cells.join(" | "), fault))
            }
            None => {
                let record = Record { block, reading, row, name: OnceCell::new() };
                record.check_identity(&mut claims);
                for compared in &reading.compared {
                    record.add(compared, &mut claims);
                }
            }
        }
    }
    claims
}

/// The claims of some rows of a block.
pub(super) fn of_rows(block: &Block, reading: &Reading, rows: &[Row]) -> Claims {
    if let Some(members) = &reading.members {
        members.prepare();
    }
    let tasks: Vec<&[Row]> = rows.chunks(ROWS_A_TASK).collect();
    let pieces = parallel::map(&tasks, |few| of_few_rows(block, reading, few));
    let mut claims = Claims::default();
    for piece in pieces {
        claims.all.extend(piece.all);
        claims.blanks.extend(piece.blanks);
    }
    claims
}
