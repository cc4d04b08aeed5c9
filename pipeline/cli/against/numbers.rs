//! Whole numbers as people and spreadsheets write them.

use rug::{Integer, ops::Pow};

/// The most bits that a power may have.
const BIT_LIMIT: u64 = 1 << 22;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Exact(Integer),
    /// Scientific notation: the digits shown, and the length of the whole number.
    Rounded {
        digits: String,
        length: usize,
    },
}

fn all_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit())
}

/// A cell with ordinary spaces, digits and minus signs, and without the wrapping that keeps it text
/// in a spreadsheet.
pub(super) fn tidy(cell: &str) -> String {
    let (mut text, mut raised) = (String::new(), false);
    for c in cell.chars().filter(|c| !"\u{200b}\u{200e}\u{200f}\u{feff}\u{ad}\u{2060}".contains(*c))
    {
        let superscript = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == c);
        text.extend(
            (superscript.is_some() && !raised)
                .then_some('^')
                .or((raised && c.is_ascii_digit()).then_some('·')),
        );
        raised = superscript.is_some();
        text.push(match (c, superscript) {
            (_, Some(digit)) => char::from(b'0' + digit as u8),
            ('−' | '–' | '—' | '‐' | '‑' | '⁻' | '₋', _) => '-',
            ('⁺', _) => '+',
            ('∗' | '⋆', _) => '*',
            ('！'..='～', _) => char::from((u32::from(c) - 0xfee0) as u8),
            _ if c.is_whitespace() => ' ',
            _ => c,
        });
    }
    let text = text.trim();
    let text = text
        .strip_prefix("=\"")
        .or(text.strip_prefix('"'))
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(text);
    text.strip_prefix('\'')
        .map_or(text, |rest| rest.strip_suffix('\'').unwrap_or(rest))
        .trim()
        .into()
}

/// Digits, perhaps in groups of three or five, perhaps with zeros after a decimal mark.
fn natural(text: &str) -> Result<Integer, String> {
    let text = text.trim();
    // Three zeros after the mark could be a group.
    let zeros = |(_, decimals): &(&str, &str)| {
        all_digits(decimals) && decimals.len() != 3 && decimals.bytes().all(|b| b == b'0')
    };
    let whole = text
        .rsplit_once(['.', ','])
        .filter(zeros)
        .filter(|(whole, decimals)| decimals.len() < 3 || all_digits(whole))
        .map_or(text, |(whole, _)| whole);
    let mark = whole.chars().find(|c| !c.is_ascii_digit()).unwrap_or(' ');
    let groups: Vec<&str> = whole.split(mark).collect();
    if !" ,.'’_".contains(mark) || !groups.iter().all(|group| all_digits(group)) {
        return Err(format!("{text:?} is not a whole number"));
    }
    let regular = |size: usize| {
        groups[0].len() <= size && groups[1..].iter().all(|group| group.len() == size)
    };
    match groups.len() {
        2 if mark == '.' => Err(format!(
            "{text:?} is a decimal or has a dot between groups; write it without the dot"
        )),
        n if n == 1 || regular(3) || (mark == ' ' && regular(5)) => {
            groups.concat().parse().map_err(|_| format!("{text:?} is not a whole number"))
        }
        _ => Err(format!(
            "{text:?} is ambiguous: its groups of digits are uneven; write a product with · or *"
        )),
    }
}

fn power(text: &str) -> Result<Integer, String> {
    // Our own factorizations mark probable primes and composites.
    let (base, exponent) = text.split_once('^').unwrap_or((text, "1"));
    let base = natural(base.trim().trim_matches(['[', ']', '?']))?;
    let exponent = exponent
        .trim()
        .trim_matches(['{', '}', '(', ')'])
        .parse::<u32>()
        .map_err(|_| format!("{text:?} has no whole exponent"))?;
    if exponent > 1 && u64::from(exponent) * u64::from(base.significant_bits()) > BIT_LIMIT {
        return Err(format!("{text:?} is past the limit of 2^22 bits"));
    }
    Ok(base.pow(exponent))
}

fn scientific(text: &str) -> Option<Value> {
    let (mantissa, exponent) = text.split_once(['e', 'E'])?;
    let (whole, decimals) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let digits = Some(format!("{whole}{decimals}")).filter(|digits| all_digits(digits))?;
    let length = whole.len() + usize::from(exponent.parse::<u16>().ok()?);
    if digits.len() < length || length > 15 {
        return Some(Value::Rounded { digits, length });
    }
    // Every digit is shown, so nothing was lost.
    digits[..length]
        .parse()
        .ok()
        .filter(|_| digits[length..].bytes().all(|b| b == b'0'))
        .map(Value::Exact)
}

/// A tidy cell as a value: a number or a product of powers. In a column of factors, spaces alone
/// multiply too.
pub(super) fn value(text: &str, factors: bool) -> Result<Value, String> {
    const TIMES: [char; 7] = ['*', '·', '×', '⋅', '∙', '•', 'x'];
    let (negative, size) = text
        .strip_prefix('-')
        .map_or((false, text.strip_prefix('+').unwrap_or(text)), |size| (true, size));
    if let Some(rounded) = scientific(size) {
        return Ok(rounded);
    }
    let size = size.replace("**", "^");
    let terms: Vec<&str> = if factors && !size.contains(TIMES) {
        size.split_whitespace().collect()
    } else {
        size.split(TIMES).collect()
    };
    let product = terms.into_iter().try_fold(Integer::from(1), |product, term| {
        match product * power(term)? {
            large if u64::from(large.significant_bits()) > BIT_LIMIT => {
                Err("the number is past the limit of 2^22 bits".to_string())
            }
            product => Ok(product),
        }
    })?;
    Ok(Value::Exact(if negative { -product } else { product }))
}

/// A conductor, a prime or a discriminant.
pub(super) fn key(text: &str, name: &str) -> Result<i64, String> {
    match value(text, false) {
        _ if text.is_empty() => Err(format!("the {name} is missing")),
        Ok(Value::Exact(n)) => n
            .to_i64()
            .filter(|n| n.unsigned_abs() < 1 << 62)
            .ok_or(format!("the {name} {text} is past every limit")),
        Ok(Value::Rounded { .. }) => {
            Err(format!("the {name} {text} has been rounded by a spreadsheet"))
        }
        Err(cause) => Err(format!("the {name} {cause}")),
    }
}

/// Whether a number of the given length that starts with `digits` is `exact`, rounded or cut off.
pub(super) fn starts_like(digits: &str, length: usize, exact: &Integer) -> bool {
    let (scale, shown) = (
        Integer::from(10).pow(length.abs_diff(digits.len()) as u32),
        digits.parse::<Integer>().unwrap_or_default(),
    );
    if length < digits.len() {
        shown == scale * exact
    } else {
        (shown * &scale - exact).abs() < scale
    }
}

/// Whether `printed` is what remains of `exact` in a double: right to 15 digits, then zeros or the
/// double's own noise.
pub(super) fn is_padded(printed: &Integer, exact: &Integer) -> bool {
    let text = printed.to_string();
    let digits = text.trim_end_matches('0');
    let nearest_double = rug::Float::with_val(53, exact).to_integer();
    text.len() > 15
        && ((digits.len() <= 17 && starts_like(&text[..digits.len().max(15)], text.len(), exact))
            || nearest_double.as_ref() == Some(printed))
}
