//! Writing files so that a kill or a full disk leaves the old file or the new, never a part.

use anyhow::{Context, Result, ensure};
use std::io::{ErrorKind, Write};
use std::path::Path;

/// The start of the name of a file that is being written.
pub const TEMPORARY: &str = ".partial-";

/// Replaces a file in one step, unless it already holds these bytes.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    if std::fs::read(path).is_ok_and(|old| old == bytes) {
        return Ok(());
    }
    let write = || -> std::io::Result<()> {
        let folder = path.parent().unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        let create =
            |path: &Path| std::fs::OpenOptions::new().write(true).create_new(true).open(path);
        let mut temporary =
            tempfile::Builder::new().prefix(TEMPORARY).rand_bytes(12).make_in(folder, create)?;
        temporary.as_file_mut().write_all(bytes)?;
        temporary.as_file().sync_all()?;
        temporary.persist(path).map(drop).map_err(|error| error.error)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Removes a file. Another run may have done so already.
pub fn remove(path: &Path) -> Result<()> {
    match std::fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        result => result.with_context(|| format!("cannot remove {}", path.display())),
    }
}

/// Moves a file, also to another file system. Another run may have done so already.
pub fn relocate(from: &Path, to: &Path) -> Result<()> {
    let moved = std::fs::create_dir_all(to.parent().unwrap_or(Path::new(".")))
        .and_then(|()| std::fs::rename(from, to));
    match moved {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        Err(error) if error.kind() == ErrorKind::CrossesDevices => {
            write_atomically(to, &std::fs::read(from)?)?;
            remove(from)
        }
        result => {
            result.with_context(|| format!("cannot move {} to {}", from.display(), to.display()))
        }
    }
}

/// The sorted names of the entries of a folder; none if it does not exist.
pub fn entries(folder: &Path) -> Result<Vec<String>> {
    if !folder.is_dir() {
        return Ok(Vec::new());
    }
    let context = || format!("cannot list {}", folder.display());
    let mut names = Vec::new();
    for entry in std::fs::read_dir(folder).with_context(context)? {
        names.push(entry.with_context(context)?.file_name().to_string_lossy().into_owned());
    }
    names.sort();
    Ok(names)
}

/// Writes some named texts into a folder, unless that would replace a file that differs.
pub fn write_new(folder: &Path, files: &[(&str, &str)]) -> Result<()> {
    for (name, text) in files {
        let path = folder.join(name);
        ensure!(
            std::fs::read(&path).map_or(true, |old| old == text.as_bytes()),
            "{} exists and differs; nothing was written",
            path.display()
        );
    }
    files.iter().try_for_each(|(name, text)| write_atomically(&folder.join(name), text.as_bytes()))
}
