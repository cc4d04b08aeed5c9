//! The words and signs of a name, whether it is typed, set in LaTeX or written in Unicode.

use crate::{Error, Result, require};
use rug::{Integer, ops::Pow};

/// A polynomial of the largest degree has about a tenth as many.
pub(crate) const TOKEN_LIMIT: usize = 20_000;
/// The digits of one number, also as `1e40000`: about 2¹⁷ bits.
pub(crate) const DIGIT_LIMIT: usize = 40_000;
/// The number of characters that a message shows on each side of a fault.
const SHOWN: usize = 16;

/// The commands of LaTeX that only choose a font, and those that only give space or size.
const FONTS: &str = "mathbb mathbf Bbb bold mathds mathrm mathsf mathit boldsymbol bm mathbbm operatorname text textbf rm bf it";
const LAYOUT: &str =
    "left right big Big bigl bigr Bigl Bigr bigg Bigg quad qquad displaystyle textstyle";
/// The words that a number may follow with no space, as in `zeta7` and `sqrt5`.
const STEMS: [&str; 5] = ["zeta", "sqrt", "Sqrt", "root", "mu"];
/// The stems of the LMFDB's nicknames, which it reads in either case, and what each stands for.
const NICKNAMES: [(&str, &str); 3] = [("qzeta", "Qzeta"), ("qsqrt", "Qsqrt"), ("qroot", "Qsqrt")];
/// The combining character that draws a line over the one before.
const OVERLINE: char = '\u{305}';

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Number(Integer),
    Word(String),
    /// The name of a generator or a variable, between quotation marks or as a symbol.
    Text,
    Sign(char),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    /// The byte at which it starts in the whole name.
    pub at: usize,
}

/// The bytes of a text that a piece of it covers.
pub fn place(text: &str, piece: &str) -> std::ops::Range<usize> {
    let start = piece.as_ptr() as usize - text.as_ptr() as usize;
    start..start + piece.len()
}

/// An error that points at a byte of a name.
pub fn fault(name: &str, at: usize, what: impl std::fmt::Display) -> Error {
    let (before, after) = name.split_at(at);
    let count = before.chars().count();
    let before: String = before.chars().skip(count.saturating_sub(SHOWN)).collect();
    let after: String = after.chars().take(SHOWN).collect();
    let excerpt = format!("{before}▶{after}").replace(char::is_control, " ");
    Error::Invalid(format!("{what}, at character {}: {excerpt}", count + 1))
}

fn word_of(letter: char) -> Option<&'static str> {
    let known = [
        ("ℚ𝐐𝑄𝑸𝖰𝗤𝚀𝔔𝕼Ｑ", "Q"),
        ("ζ𝜁𝛇𝜻", "zeta"),
        ("μµ𝜇𝛍𝝁", "mu"),
        ("π𝜋𝛑", "pi"),
        ("√", "sqrt"),
        ("∛", "cbrt"),
        ("𝑖ⅈ", "i"),
        ("𝑥", "x"),
        ("ℯ𝑒ⅇ", "e"),
    ];
    known.iter().find(|(letters, _)| letters.contains(letter)).map(|(_, word)| *word)
}

/// Whether a quoted text can name generators. Two words in a row would be a description instead.
fn names_generators(text: &str) -> bool {
    text.split(',').all(|name| !name.trim().contains(char::is_whitespace))
}

struct Lexer<'a> {
    name: &'a str,
    rest: &'a str,
    /// The byte at which `rest` ends.
    end: usize,
    /// Where the token that is being read starts.
    at: usize,
    tokens: Vec<Token>,
}

impl<'a> Lexer<'a> {
    fn push(&mut self, kind: Kind) {
        self.tokens.push(Token { kind, at: self.at });
    }

    fn take(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).inspect(|after| self.rest = after).is_some()
    }

    fn run(&mut self, is_part: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) =
            self.rest.split_at(self.rest.find(|c| !is_part(c)).unwrap_or(self.rest.len()));
        taken
    }

    fn push_number(&mut self, digits: &str, zeros: usize) -> Result<()> {
        require!(
            digits.len().saturating_add(zeros) <= DIGIT_LIMIT,
            Limit,
            "a number is past the limit of {DIGIT_LIMIT} digits"
        );
        let number: Integer = digits.parse().unwrap_or_default();
        self.push(Kind::Number(number * Integer::from(10).pow(zeros as u32)));
        Ok(())
    }

    /// Digits, perhaps in groups of three, perhaps with a power of ten.
    fn number(&mut self) -> Result<()> {
        let mut digits = self.run(|c| c.is_ascii_digit()).to_string();
        let count_digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        while let Some(after) = [" ", "\\,", "\u{2009}", "\u{202f}", "\u{a0}", "_"]
            .iter()
            .find_map(|gap| self.rest.strip_prefix(gap))
            .filter(|after| count_digits(after) == 3)
        {
            digits += &after[..3];
            self.rest = &after[3..];
        }
        let mut zeros = 0;
        if self.rest.strip_prefix('e').is_some_and(|after| count_digits(after) > 0) {
            self.take("e");
            zeros = self.run(|c| c.is_ascii_digit()).parse().unwrap_or(usize::MAX);
        }
        self.push_number(&digits, zeros)
    }

    fn word(&mut self) {
        let start = self.rest;
        let word = self
            .run(|c| (c.is_alphabetic() && word_of(c).is_none()) || c.is_ascii_digit() || c == '_');
        let has_stem = |word: &str, stem: &str| {
            word.strip_prefix(stem).is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
        };
        let lower = word.to_ascii_lowercase();
        if let Some((stem, meaning)) = NICKNAMES.iter().find(|(stem, _)| has_stem(&lower, stem)) {
            self.rest = &start[stem.len()..];
            return self.push(Kind::Word(meaning.to_string()));
        }
        let word = STEMS.into_iter().find(|stem| has_stem(word, stem)).unwrap_or(word);
        self.rest = &start[word.len()..];
        let meaning = match word {
            "qi" | "QI" => "Qi",
            "root" if !self.rest.trim_start().starts_with('(') => "sqrt",
            other => other,
        };
        self.push(Kind::Word(meaning.into()));
    }

    fn not_understood(&self) -> Error {
        fault(self.name, self.at, "this is not understood")
    }

    /// What follows a backslash.
    fn command(&mut self) -> Result<()> {
        let command = self.run(|c| c.is_ascii_alphabetic());
        let is_among = |commands: &str| commands.split(' ').any(|known| known == command);
        if command.is_empty() {
            // LaTeX has these for spaces and around a formula. In GP a lone backslash divides.
            if !self.rest.starts_with(['{', '}']) {
                let after = self.rest.strip_prefix([' ', ',', ';', ':', '!', '(', ')', '[', ']']);
                self.rest = after.ok_or_else(|| self.not_understood())?;
            }
        } else if is_among(FONTS) {
            self.rest = self.rest.trim_start();
            let inside = self.rest.strip_prefix('{').and_then(|rest| rest.split_once('}'));
            if let Some((word, after)) = inside.filter(|(word, _)| {
                word.trim().trim_start_matches('\\').chars().all(char::is_alphabetic)
            }) {
                let word = word.trim().trim_start_matches('\\');
                let letter = word.parse::<char>().ok();
                self.push(Kind::Word(letter.and_then(word_of).unwrap_or(word).into()));
                self.rest = after;
            }
        } else if is_among("cdot times") {
            self.push(Kind::Sign('*'));
        } else if !is_among(LAYOUT) {
            self.push(Kind::Word(command.into()));
        }
        Ok(())
    }

    /// A line over ζ conjugates it, and one over the number after a root sign belongs to that sign.
    /// A longer line would say how far the root reaches, which only brackets may do here.
    fn overline(&mut self) -> Result<()> {
        let is_word = |token: &Token, word: &str| token.kind == Kind::Word(word.into());
        if self.tokens.last().is_some_and(|last| is_word(last, "zeta")) {
            let last = self.tokens.len() - 1;
            let bar = Token { kind: Kind::Word("bar".into()), at: self.tokens[last].at };
            self.tokens.insert(last, bar);
            return Ok(());
        }
        let mut earlier = self.tokens.iter().rev().peekable();
        earlier.next_if(|token| matches!(token.kind, Kind::Number(_)));
        earlier.next_if(|token| token.kind == Kind::Sign('-'));
        if earlier.next().is_some_and(|token| is_word(token, "sqrt")) {
            Ok(())
        } else {
            Err(self.not_understood())
        }
    }

    /// Raised or lowered characters, as their sign and a group in braces.
    fn script(&mut self, sign: char, characters: &str) -> Result<()> {
        let plain = |c: char| {
            characters
                .chars()
                .zip("0123456789+-".chars())
                .find(|&(known, _)| known == c)
                .map(|(_, plain)| plain)
        };
        let text: String = self.run(|c| plain(c).is_some()).chars().filter_map(plain).collect();
        let digits = text.trim_start_matches(['+', '-']);
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.not_understood());
        }
        for sign in [sign, '{'].into_iter().chain(text[..text.len() - digits.len()].chars()) {
            self.push(Kind::Sign(sign));
        }
        if !digits.is_empty() {
            self.push_number(digits, 0)?;
        }
        self.push(Kind::Sign('}'));
        Ok(())
    }

    /// What follows a quotation mark. GP writes a variable as `'x`, with no closing mark.
    fn quoted(&mut self, mark: char) -> Result<()> {
        let is_part = |c: char| c.is_alphanumeric() || "_\\{}$, ".contains(c);
        let closed = self
            .rest
            .split_once(['\'', '"', '’', '”'])
            .filter(|(inside, _)| mark != '\'' || inside.chars().all(is_part));
        if let Some((inside, after)) = closed {
            if !names_generators(inside) {
                return Err(fault(self.name, self.at, "only a generator's name may be quoted"));
            }
            self.rest = after;
            self.push(Kind::Text);
        } else if mark != '\'' || !self.rest.starts_with(char::is_alphabetic) {
            return Err(fault(self.name, self.at, "this quotation mark is not closed"));
        }
        Ok(())
    }

    fn next(&mut self, first: char) -> Result<()> {
        const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻";
        const LOWERED: &str = "₀₁₂₃₄₅₆₇₈₉";
        if first.is_ascii_digit() {
            return self.number();
        } else if RAISED.contains(first) {
            return self.script('^', RAISED);
        } else if LOWERED.contains(first) {
            return self.script('_', LOWERED);
        } else if first.is_alphabetic() && word_of(first).is_none() {
            self.word();
            return Ok(());
        }
        self.rest = &self.rest[first.len_utf8()..];
        match first {
            // This is how Magma prints a variable that has no name.
            '$' if self.take(".1") => self.push(Kind::Word("x".into())),
            '$' | '~' | '`' | '\u{200b}' | '\u{feff}' | '\u{2061}' | '\u{2062}' => {}
            OVERLINE => self.overline()?,
            '\\' => self.command()?,
            '\'' | '"' | '‘' | '“' => self.quoted(first)?,
            '*' if self.take("*") => self.push(Kind::Sign('^')),
            '/' if self.take("/") => self.push(Kind::Sign('/')),
            ':' if self.take("=") => self.push(Kind::Sign('=')),
            '−' | '–' | '‐' => self.push(Kind::Sign('-')),
            '·' | '×' | '⋅' | '∗' => self.push(Kind::Sign('*')),
            _ if first.is_whitespace() => {}
            _ => {
                self.push(word_of(first).map_or(Kind::Sign(first), |word| Kind::Word(word.into())))
            }
        }
        Ok(())
    }
}

/// The LMFDB reads `q(i)` as Q(i). But q is a variable if it ever stands without a bracket after it.
fn capitalise_rationals(tokens: &mut [Token]) {
    let small = Kind::Word("q".into());
    let is_variable = |pair: &[Token]| pair[0].kind == small && pair[1].kind != Kind::Sign('(');
    if tokens.windows(2).any(is_variable) {
        return;
    }
    for token in tokens.iter_mut().filter(|token| token.kind == small) {
        token.kind = Kind::Word("Q".into());
    }
}

/// The tokens of some bytes of a name, and then `End`.
pub fn tokens(name: &str, bytes: std::ops::Range<usize>) -> Result<Vec<Token>> {
    let mut lexer = Lexer { name, end: bytes.end, rest: &name[bytes], at: 0, tokens: Vec::new() };
    while let Some(first) = lexer.rest.chars().next() {
        require!(
            lexer.tokens.len() < TOKEN_LIMIT,
            Limit,
            "the name is past the limit of {TOKEN_LIMIT} words and signs"
        );
        lexer.at = lexer.end - lexer.rest.len();
        lexer.next(first)?;
    }
    lexer.at = lexer.end;
    lexer.push(Kind::End);
    capitalise_rationals(&mut lexer.tokens);
    Ok(lexer.tokens)
}
