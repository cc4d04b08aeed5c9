//! Decoding the text files of users.

use anyhow::{Result, bail};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Text in UTF-8, in UTF-16 with or without a byte-order mark, or else in Windows-1252, with any
/// line ends.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let sample = &bytes[..bytes.len().min(1 << 16)];
    let zeros =
        |parity: usize| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (encoding, skip) = Encoding::for_bom(bytes).unwrap_or_else(|| match (zeros(0), zeros(1)) {
        (even, odd) if odd > even + sample.len() / 4 => (UTF_16LE, 0),
        (even, odd) if even > odd + sample.len() / 4 => (UTF_16BE, 0),
        _ if std::str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    let (text, malformed) = match std::str::from_utf8(&bytes[skip..]) {
        Ok(text) if encoding == UTF_8 => (text.into(), false),
        _ => encoding.decode_without_bom_handling(&bytes[skip..]),
    };
    let mut text =
        text.trim_end_matches(['\0', '\u{1a}']).trim_start_matches('\u{feff}').to_string();
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if let Some(at) = text.find('\0').or_else(|| text.find('\u{fffd}').filter(|_| malformed)) {
        bail!(
            "line {} is not text in {}; save the file as UTF-8",
            text[..at].matches('\n').count() + 1,
            encoding.name()
        );
    }
    Ok(text)
}

/// A text with spaces for its control characters, which a terminal would obey.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
