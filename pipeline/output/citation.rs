//! The note under a query's table: what is proved, by which method, and with which version and command.

use super::Notation;
use super::markup::{Target, literal, render};

/// The marks of the rows whose status is not the usual one. Past these, a row shows its status in words.
const MARKS: &str = "abcdefghijklmnopqrstuvwxyz";
/// A line may break after this many characters of a command.
const LONGEST_PIECE: usize = 12;

/// The statuses of a table.
#[derive(Default)]
pub(super) struct Legend {
    /// That of the rows without a mark.
    usual: Option<String>,
    exceptions: Vec<String>,
    has_statuses_in_words: bool,
}

/// What a status says of the claim, to go between that and "in every row".
fn predicate(status: &str) -> String {
    match status.split_once(": ") {
        Some(("open", cause)) => format!("is open ({})", literal(cause)),
        _ if status.starts_with("assumes ") => literal(status).replace("h̃⁺ = h⁺", "$h̃^+=h^+$"),
        _ if status == "candidate" => "is one of two candidates".into(),
        _ if !status.contains(' ') => format!("is {}", literal(status)),
        _ => format!("has the status “{}”", literal(status).replace("h̃⁺ = h⁺", "$h̃^+=h^+$")),
    }
}

impl Legend {
    /// The mark of each of some rows. The most frequent status among the first rows needs none.
    pub fn marks(&mut self, statuses: &[String]) -> Vec<String> {
        if self.usual.is_none() {
            let mut sorted: Vec<&String> = statuses.iter().collect();
            sorted.sort_unstable();
            let longest = sorted.chunk_by(|a, b| a == b).max_by_key(|run| run.len());
            self.usual = longest.map(|run| run[0].clone());
        }
        statuses.iter().map(|status| self.mark(status)).collect()
    }

    fn mark(&mut self, status: &String) -> String {
        if self.usual.as_ref() == Some(status) {
            return String::new();
        }
        if !self.exceptions.contains(status) && self.exceptions.len() < MARKS.len() {
            self.exceptions.push(status.clone());
        }
        match self.exceptions.iter().position(|known| known == status) {
            Some(at) => format!("({})", &MARKS[at..=at]),
            None => {
                self.has_statuses_in_words = true;
                literal(status)
            }
        }
    }

    /// The sentences on the statuses. `counted` are those of rows that the table only sums up.
    pub fn sentences(&self, claim: &str, counted: &[String]) -> Vec<String> {
        let mut sentences = Vec::new();
        if let [only] = counted {
            sentences.push(format!("{claim} {} in every case.", predicate(only)));
        } else {
            sentences.extend(
                counted
                    .iter()
                    .map(|status| format!("{claim} {} in some cases.", predicate(status))),
            );
        }
        if let Some(usual) = &self.usual {
            let rows =
                if self.exceptions.is_empty() { "every row" } else { "every row without a mark" };
            sentences.push(format!("{claim} {} in {rows}.", predicate(usual)));
        }
        for (mark, status) in MARKS.chars().zip(&self.exceptions) {
            sentences.push(format!("At ({mark}) it {}.", predicate(status)));
        }
        if self.has_statuses_in_words {
            sentences.push("Other rows end with their status.".into());
        }
        sentences
    }
}

/// A command line that a shell reads as these arguments.
pub fn command_line(arguments: impl Iterator<Item = String>) -> String {
    let quoted = |word: String| {
        let is_plain = !word.is_empty()
            && word.chars().all(|c| c.is_ascii_alphanumeric() || "-+.,=/_:".contains(c));
        if is_plain { word } else { format!("'{}'", word.replace('\'', r"'\''")) }
    };
    arguments.map(quoted).fold("cyclotab".into(), |line, word| format!("{line} {word}"))
}

/// A command in the type of code. In LaTeX it can break anywhere, and its quotes are straight.
fn code(command: &str, target: Target) -> String {
    let command = command.replace(|c: char| c == '`' || c.is_control(), " ");
    if target != Target::Latex {
        return render(&format!("`{command}`"), target);
    }
    let word = |word: &str| {
        let characters: Vec<char> = word.chars().collect();
        let piece = |piece: &[char]| render(&literal(&String::from_iter(piece)), target);
        characters.chunks(LONGEST_PIECE).map(piece).collect::<Vec<String>>().join("\\allowbreak{}")
    };
    let words: Vec<String> = command.split(' ').map(word).collect();
    let mut text = words.join(" ").replace("--", "-{}-");
    // The usual forms of these come from other fonts than that of code.
    for (usual, place) in [("'", 13), ("\\textbackslash{}", 92), ("\\{", 123), ("\\}", 125)] {
        text = text.replace(usual, &format!("{{\\char{place}}}"));
    }
    format!("\\texttt{{{text}}}")
}

/// The whole note, after some sentences in markup.
pub(super) fn note(
    sentences: &[String],
    notation: &Notation,
    command: &str,
    target: Target,
) -> String {
    let version = env!("CARGO_PKG_VERSION");
    let origin = format!("Computed by cyclotab {version} from {}, with", notation.method);
    let text = render(&[sentences, &[origin]].concat().join(" "), target);
    let text = format!("{text} {}.", code(command, target));
    match target {
        Target::Markdown => format!("\n{text}\n"),
        Target::Html => format!("<p class=\"note\">{text}</p>\n"),
        Target::Latex => {
            format!("{{\\footnotesize\\raggedright\\noindent {text}\\par\\medskip}}\n")
        }
    }
}
