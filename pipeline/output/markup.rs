//! One source for the text of all three formats.
//!
//! Report text is Unicode. Between dollar signs it is mathematics, with `^`, `_` and braces as in
//! TeX; between backticks it is code. A backslash makes the next character plain, and [`literal`]
//! applies that to text from a user.

use std::fmt::Write;
use std::{iter::Peekable, str::Chars};

/// An output format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Markdown,
    Latex,
    Html,
}

/// Markup that shows `text` as it is.
pub fn literal(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('$', "\\$")
        .replace('`', "\\`")
        .replace(char::is_control, " ")
}

const PLAIN: &str = "0123456789+−-()";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁽⁾";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₊₋₋₍₎";

fn translate(c: char, from: &str, to: &str) -> Option<char> {
    to.chars().nth(from.chars().position(|other| other == c)?)
}

/// A character as TeX mathematics, if it is a symbol.
fn symbol(c: char) -> Option<String> {
    const NAMES: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta λlambda μmu νnu πpi ρrho σsigma τtau φvarphi χchi ψpsi \
        ωomega ΔDelta ΦPhi ℓell ≤le ≥ge ≠ne ≡equiv ≈approx ·cdot ×times ⊕oplus ±pm ⊥perp ∞infty →to \
        …ldots ∖backslash ℚmathbf{Q} ℤmathbf{Z} Ĥhat{H} √surd";
    let named = NAMES
        .split_whitespace()
        .find_map(|entry| entry.strip_prefix(c).filter(|_| !c.is_ascii()))
        .map(|name| format!("\\{name} "));
    let script = |scripts: &str, mark: char| {
        translate(c, scripts, PLAIN)
            .map(|plain| format!("{{}}{mark}{{{}}}", if plain == '−' { '-' } else { plain }))
    };
    named
        .or_else(|| (c == '−').then(|| "-".into()))
        .or_else(|| script(SUPERSCRIPTS, '^'))
        .or_else(|| script(SUBSCRIPTS, '_'))
}

fn escape(c: char, target: Target, out: &mut String) {
    let _ = match (target, c) {
        (Target::Html | Target::Markdown, '&') => write!(out, "&amp;"),
        (Target::Html | Target::Markdown, '<') => write!(out, "&lt;"),
        (Target::Html, '>' | '"' | '\'') => write!(out, "&#{};", u32::from(c)),
        (Target::Markdown, '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$') => {
            write!(out, "\\{c}")
        }
        (Target::Html | Target::Markdown, _) => write!(out, "{c}"),
        (Target::Latex, '&' | '%' | '$' | '#' | '_' | '{' | '}') => write!(out, "\\{c}"),
        (Target::Latex, '\\') => write!(out, "\\textbackslash{{}}"),
        (Target::Latex, '^') => write!(out, "\\textasciicircum{{}}"),
        (Target::Latex, '~') => write!(out, "\\textasciitilde{{}}"),
        (Target::Latex, '<' | '>' | '|') => write!(out, "${c}$"),
        // Braces keep these from being read as the options of a line break.
        (Target::Latex, '[' | ']' | '*') => write!(out, "{{{c}}}"),
        (Target::Latex, '–') => write!(out, "--"),
        (Target::Latex, _) => match symbol(c) {
            Some(math) => write!(out, "${}$", math.trim_end()),
            None if c.is_ascii()
                || "àáâäãåçèéêëìíîïñòóôöõøùúûüýÿßÀÁÂÄÅÇÈÉÊÖØÜčšžőłŠČŽ‘’“”—".contains(c) =>
            {
                write!(out, "{c}")
            }
            // Any other character would stop pdfLaTeX.
            None => write!(out, "{{[}}U+{:04X}{{]}}", u32::from(c)),
        },
    };
}

/// The next character, or the group in braces that starts there.
fn argument(chars: &mut Peekable<Chars>) -> String {
    if chars.next_if_eq(&'{').is_none() {
        return chars.next().into_iter().collect();
    }
    let mut depth = 1;
    chars
        .take_while(|&c| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            depth > 0
        })
        .collect()
}

fn math(source: &str, target: Target) -> String {
    let mut chars = source.chars().peekable();
    let mut out = String::new();
    while let Some(c) = chars.next() {
        let accent = chars.next_if_eq(&'\u{303}').is_some();
        let _ = match (target, c) {
            (Target::Latex, _) if accent => write!(out, "\\tilde{{{c}}}"),
            (_, _) if accent => write!(out, "{c}\u{303}"),
            (Target::Latex, '√') => {
                write!(out, "\\sqrt{{{}}}", math(&argument(&mut chars), target))
            }
            (Target::Latex, '#' | '%') => write!(out, "\\{c}"),
            (Target::Latex, '*') => write!(out, "{{*}}"),
            (Target::Latex, ',') => write!(out, ",\\allowbreak "),
            (Target::Latex, _) => write!(out, "{}", symbol(c).unwrap_or(c.into())),
            (_, '^' | '_') => {
                let inner = argument(&mut chars);
                let (scripts, tag) =
                    if c == '^' { (SUPERSCRIPTS, "sup") } else { (SUBSCRIPTS, "sub") };
                match inner
                    .chars()
                    .map(|c| translate(c, PLAIN, scripts))
                    .collect::<Option<String>>()
                {
                    Some(small) => write!(out, "{small}"),
                    None if inner == "*" => write!(out, "{}", math("*", target)),
                    None => write!(out, "<{tag}>{}</{tag}>", math(&inner, target)),
                }
            }
            (_, '{' | '}') => Ok(()),
            (_, '∖') => write!(out, "{}", if target == Target::Markdown { "\\\\" } else { "\\" }),
            _ => {
                escape(if c == '-' { '−' } else { c }, target, &mut out);
                Ok(())
            }
        };
    }
    out
}

/// Renders markup. In LaTeX, a run of more than 15 digits is set in groups of five, between which
/// lines can break.
pub fn render(source: &str, target: Target) -> String {
    let mut chars = source.chars().peekable();
    let mut out = String::new();
    while let Some(c) = chars.next() {
        match c {
            '\\' => chars.next().into_iter().for_each(|c| escape(c, target, &mut out)),
            '$' | '`' => {
                let inner: String = chars.by_ref().take_while(|&end| end != c).collect();
                out += &match (c, target) {
                    ('$', Target::Latex) => format!("${}$", math(&inner, target).trim_end()),
                    ('$', _) => math(&inner, target),
                    (_, Target::Latex) => {
                        format!(
                            "\\texttt{{{}}}",
                            render(&literal(&inner), target).replace("--", "-{}-")
                        )
                    }
                    (_, Target::Html) => {
                        format!("<code>{}</code>", render(&literal(&inner), target))
                    }
                    (_, Target::Markdown) => format!("`{inner}`"),
                };
            }
            '0'..='9' if target == Target::Latex => {
                let digits: String = [c]
                    .into_iter()
                    .chain(std::iter::from_fn(|| chars.next_if(char::is_ascii_digit)))
                    .collect();
                out += &if digits.len() > 15 {
                    grouped(&digits).replace(' ', "\\,\\allowbreak{}")
                } else {
                    digits
                };
            }
            _ => escape(c, target, &mut out),
        }
    }
    out
}

/// Digits in groups of five from the right, as Newman (1970) prints them.
pub fn grouped(digits: &str) -> String {
    digits.as_bytes().rchunks(5).rev().map(String::from_utf8_lossy).collect::<Vec<_>>().join(" ")
}

/// A number with commas between thousands.
pub fn thousands(n: impl ToString) -> String {
    n.to_string()
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .collect::<Vec<_>>()
        .join(",")
}

/// About how wide the markup is set, in digits.
pub fn width(source: &str) -> f64 {
    let is_math = source.contains('$');
    let width = |c: char| match c {
        '$' | '^' | '{' | '}' | '_' if is_math => 0.0,
        '\u{303}' | '`' => 0.0,
        '0'..='9' | '*' => 1.0,
        '+' | '−' | '-' | '=' | '≤' | '≥' | '<' | '>' if is_math => 2.2,
        ' ' | ',' | '.' | ':' | ';' | 'i' | 'l' => 0.7,
        '(' | ')' | '[' | ']' | 'f' | 'j' | 'r' | 's' | 't' => 0.85,
        'a'..='z' if c != 'm' && c != 'w' => 1.1,
        _ => 1.7,
    };
    source.chars().map(width).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_source_in_three_formats() {
        let source = "$λ_p^−(ℚ(√{−5}))$ & $h̃^+$";
        assert_eq!(
            render(source, Target::Latex),
            r"$\lambda _p^-(\mathbf{Q} (\sqrt{-5}))$ \& $\tilde{h}^+$"
        );
        assert_eq!(render(source, Target::Markdown), "λ<sub>p</sub>⁻(ℚ(√−5)) &amp; h̃⁺");
    }

    #[test]
    fn a_users_text_stays_text() {
        let text = literal("\\input{x} $a_b$ 100% <b>|`c`\n[d](e) 日");
        assert_eq!(
            render(&text, Target::Latex),
            r"\textbackslash{}input\{x\} \$a\_b\$ 100\% $<$b$>$$|$`c` {[}d{]}(e) {[}U+65E5{]}"
        );
        assert_eq!(render(&text, Target::Html), "\\input{x} $a_b$ 100% &lt;b&#62;|`c` [d](e) 日");
        assert_eq!(
            render(&text, Target::Markdown),
            r"\\input{x} \$a\_b\$ 100% &lt;b>\|\`c\` \[d\](e) 日"
        );
    }
}
