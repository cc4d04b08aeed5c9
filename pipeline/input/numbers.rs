//! Numbers as people and spreadsheets write them.

use rug::{Integer, ops::Pow};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Exact(Integer),
    Rounded(Rounded),
}

/// A number of which only the first digits are known.
#[derive(Clone, Debug, PartialEq)]
pub struct Rounded {
    pub digits: String,
    /// The number of all its digits.
    pub length: usize,
}

impl Rounded {
    /// The integer that has its digits, and then zeros.
    pub fn value(&self) -> Integer {
        let padded = self.digits.chars().chain(std::iter::repeat('0'));
        let digits: String = padded.take(self.length).collect();
        digits.parse().unwrap_or_default()
    }
}

pub(super) fn all_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit())
}

/// A double as text. Past 15 digits it may not be exact, and is written so that it reads as
/// rounded.
pub(super) fn double(x: f64) -> String {
    match x.abs() {
        size if size.is_nan() => String::new(),
        size if size < 1e15 => x.to_string(),
        _ => format!("≈{x:E}"),
    }
}

/// The same for a shorter number, with the given number of bits.
pub(super) fn single(x: f32, bits: i32) -> String {
    if x.abs() >= 2f32.powi(bits) { format!("≈{x:E}") } else { double(x.into()) }
}

/// Digits, perhaps in groups of three or five, perhaps with zeros after a decimal mark.
pub(super) fn natural(text: &str) -> Result<Integer, String> {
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

/// A number such as `4.1E+11`. After `≈` it is rounded, however many digits it shows.
pub(super) fn scientific(text: &str) -> Option<Value> {
    let is_rounded = text.starts_with('≈');
    let text = text.trim_start_matches(['≈', '-']);
    let (mantissa, exponent) = text.split_once(['e', 'E'])?;
    let (whole, decimals) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let digits = Some(format!("{whole}{decimals}")).filter(|digits| all_digits(digits))?;
    let length = whole.len() + usize::from(exponent.parse::<u16>().ok()?);
    if is_rounded || digits.len() < length || length > 15 {
        return Some(Value::Rounded(Rounded { digits, length }));
    }
    // Every digit is shown, so nothing was lost.
    digits[..length]
        .parse()
        .ok()
        .filter(|_| digits[length..].bytes().all(|b| b == b'0'))
        .map(Value::Exact)
}

/// Whether a number of the given length that starts with `digits` is `exact`, rounded or cut off.
pub fn starts_like(digits: &str, length: usize, exact: &Integer) -> bool {
    let scale = Integer::from(10).pow(length.abs_diff(digits.len()) as u32);
    let shown = digits.parse::<Integer>().unwrap_or_default();
    if length < digits.len() {
        shown == scale * exact
    } else {
        (shown * &scale - exact).abs() < scale
    }
}

/// Whether `printed` is what remains of `exact` in a double: right to 15 digits, then zeros or the
/// double's own noise.
pub fn is_padded(printed: &Integer, exact: &Integer) -> bool {
    let text = printed.to_string();
    let digits = text.trim_end_matches('0');
    let nearest_double = rug::Float::with_val(53, exact).to_integer();
    text.len() > 15
        && ((digits.len() <= 17 && starts_like(&text[..digits.len().max(15)], text.len(), exact))
            || nearest_double.as_ref() == Some(printed))
}

/// A real number that is not negative, with the digits that are shown: it is about `digits`·10^`exponent`.
pub struct Decimal {
    pub digits: Integer,
    pub exponent: i32,
}

impl Decimal {
    /// Reads `2.0947`, `2,0947`, `2.094 712 5`, `2.0947…` or `2.0947E+3`.
    pub fn read(text: &str) -> Result<Self, String> {
        let refusal = || format!("{text:?} is not a decimal number");
        let plain = text.trim_start_matches('≈').trim_end_matches(['.', '…']).replace(' ', "");
        let (mantissa, power) = plain.split_once(['e', 'E']).unwrap_or((&plain, "0"));
        let (whole, decimals) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        if mantissa.contains(',') && decimals.len() == 3 && whole != "0" {
            return Err(format!("{text:?} is ambiguous: its comma may separate groups of digits"));
        }
        let digits = Some(format!("{whole}{decimals}")).filter(|digits| all_digits(digits));
        let power: i16 = power.parse().map_err(|_| refusal())?;
        let places = i16::try_from(decimals.len()).map_err(|_| refusal())?;
        Ok(Self {
            digits: digits.and_then(|digits| digits.parse().ok()).ok_or_else(refusal)?,
            exponent: i32::from(power) - i32::from(places),
        })
    }
}
