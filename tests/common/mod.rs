//! Running the built program.
#![allow(dead_code)] // Each test file uses its own part.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

pub struct Output {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

/// The program, to be run in a folder. Arguments are separated by spaces.
pub fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cyclotab"));
    command.args(arguments.split_whitespace()).current_dir(folder).stdin(Stdio::null());
    command
}

pub fn finish(command: &mut Command) -> Output {
    let output = command.output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
    Output { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

/// Runs a command that must end with the given status.
pub fn expect(command: &mut Command, code: i32) -> Output {
    let output = finish(command);
    assert_eq!(output.code, Some(code), "{command:?}\n{}\n{}", output.out, output.err);
    output
}

pub fn run(folder: &Path, arguments: &str) -> Output {
    expect(&mut command(folder, arguments), 0)
}

/// Runs a command that must be refused with a message that holds `cause`.
pub fn refuse(folder: &Path, arguments: &str, cause: &str) {
    let output = expect(&mut command(folder, arguments), 2);
    assert!(
        output.err.contains(cause)
            && !output.err.contains("internal fault")
            && output.out.is_empty(),
        "{arguments}: {}",
        output.err
    );
}

/// The lines of a query in CSV.
pub fn csv(arguments: &str) -> Vec<String> {
    run(Path::new("."), &format!("{arguments} --format csv"))
        .out
        .lines()
        .map(String::from)
        .collect()
}

pub fn folder() -> tempfile::TempDir {
    tempfile::tempdir().unwrap()
}

pub type Files = BTreeMap<PathBuf, Vec<u8>>;

/// All files under a folder, but for those that killed runs left half written.
pub fn files(root: &Path) -> Files {
    let (mut all, mut pending) = (Files::new(), vec![root.to_path_buf()]);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if !path.file_name().unwrap().to_string_lossy().starts_with(".partial-") {
            all.insert(path.strip_prefix(root).unwrap().into(), std::fs::read(&path).unwrap());
        }
    }
    all
}

pub fn write_all(root: &Path, files: &Files) {
    for (name, bytes) in files {
        std::fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
        std::fs::write(root.join(name), bytes).unwrap();
    }
}

/// What an undisturbed run of the quick profile writes.
pub static QUICK: LazyLock<Files> = LazyLock::new(|| {
    let folder = folder();
    run(folder.path(), "run --profile quick");
    files(folder.path())
});

/// A folder that holds a finished run of the quick profile.
pub fn quick() -> tempfile::TempDir {
    let folder = folder();
    write_all(folder.path(), &QUICK);
    folder
}

/// Asserts that a folder holds the store and the reports of an undisturbed run, byte for byte.
pub fn assert_quick(root: &Path) {
    let mut found = files(root);
    found.retain(|name, _| !name.starts_with("slurm"));
    let differing: Vec<_> = found
        .keys()
        .chain(QUICK.keys())
        .filter(|&name| found.get(name) != QUICK.get(name))
        .collect();
    assert!(differing.is_empty(), "{differing:?}");
}

/// The path of the first shard of a table.
pub fn shard(root: &Path, table: &str) -> PathBuf {
    let folder = root.join("data/derived").join(table);
    folder.join(files(&folder).into_keys().next().unwrap())
}

/// The names of the shards that a run computed.
pub fn computed(output: &Output) -> Vec<&str> {
    output.err.lines().filter_map(|line| line.strip_prefix("computed ")).collect()
}

/// Whether a table or a shard is drawn from a whole profile, and so holds no mathematics of its
/// own.
pub fn is_summary(name: &str) -> bool {
    ["comparison", "checks", "statistics"].iter().any(|table| name.starts_with(table))
}
