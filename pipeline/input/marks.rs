//! The characters by which a reader passes on what it saw in a cell, and the tidying of its text.

/// A footnote, or the mark of one.
pub const NOTE: char = '\u{e000}';
/// Starts a cell that only repeats the one on its left, which spans both.
pub const SPAN: char = '\u{e001}';
/// A wide space or a line break, which never joins groups of digits.
pub const GAP: char = '\u{e002}';
/// In place of `^`, a superscript that could be a power or the mark of a footnote.
pub const RAISED: char = '\u{e003}';

/// A piece that the reader does not understand.
pub fn unknown(piece: &str) -> String {
    format!("⟦{}⟧", piece.chars().take(40).collect::<String>())
}

/// The first piece of a cell that its reader did not understand.
pub fn first_unknown(cell: &str) -> Option<&str> {
    cell.split_once('⟦')?.1.split('⟧').next()
}

/// Text set as a superscript.
pub fn raised(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("{RAISED}{{{text}}}") }
}

/// A cell as it is quoted to the user.
pub fn shown(cell: &str) -> String {
    let text = cell.replace([NOTE, SPAN], "").replace(GAP, " ").replace(RAISED, "^");
    match text.char_indices().nth(2000) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// The plain form of a character of Unicode's superscripts.
fn lowered(c: char) -> Option<char> {
    let at = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ᵃᵇᶜᵈ".chars().position(|known| known == c)?;
    "0123456789-+abcd".chars().nth(at)
}

fn plain_character(c: char) -> Option<char> {
    Some(match c {
        '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}' | '\u{ad}' | '\u{2060}' => return None,
        '−' | '–' | '—' | '‐' | '‑' | '₋' => '-',
        '∗' | '⋆' => '*',
        '⩾' | '≧' => '≥',
        '⩽' | '≦' => '≤',
        '₀'..='₉' => return None,
        '！'..='～' => char::from((u32::from(c) - 0xfee0) as u8),
        '\n' => GAP,
        _ if c.is_whitespace() => ' ',
        _ => c,
    })
}

/// A cell with ordinary spaces, digits and minus signs, and without the wrapping that a spreadsheet
/// puts around text and links.
pub fn tidy(cell: String) -> String {
    if cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-') {
        return cell;
    }
    let mut text = String::new();
    let mut characters = cell.chars().peekable();
    while let Some(c) = characters.next() {
        if let Some(first) = lowered(c) {
            let more = std::iter::from_fn(|| {
                characters.next_if(|&c| lowered(c).is_some()).and_then(lowered)
            });
            text += &raised(&[first].into_iter().chain(more).collect::<String>());
        } else if ('₀'..='₉').contains(&c) {
            text += &format!("_{{{}}}", u32::from(c) - u32::from('₀'));
        } else {
            text.extend(plain_character(c));
        }
    }
    let mut text = text.trim_matches([' ', GAP]);
    if let Some(link) = text.strip_prefix("=HYPERLINK(\"").and_then(|rest| rest.strip_suffix(')')) {
        text = link
            .split_once('"')
            .map_or(text, |(_, label)| label.trim_start_matches([',', ';', ' ']));
    }
    let quoted = text.strip_prefix("=\"").or(text.strip_prefix('"'));
    let text = quoted.and_then(|rest| rest.strip_suffix('"')).unwrap_or(text);
    text.strip_prefix('\'')
        .map_or(text, |rest| rest.strip_suffix('\'').unwrap_or(rest))
        .trim()
        .into()
}
