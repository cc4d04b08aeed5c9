//! Hashes the source of each folder, so that a stored shard goes stale when the code behind it changes.

use std::{env, fs, io, path::Path};

/// Tests, slow references and the workloads of the benchmarks compute nothing that is stored.
const NOT_HASHED: [&str; 3] = ["tests.rs", "reference.rs", "workload.rs"];

fn hash_folder(folder: &Path, hasher: &mut blake3::Hasher) -> io::Result<()> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        if path.is_dir() {
            hash_folder(&path, hasher)?;
        } else if path.extension().is_some_and(|e| e == "rs") && !NOT_HASHED.iter().any(|name| path.ends_with(name)) {
            hasher.update(fs::read_to_string(&path)?.replace("\r\n", "\n").as_bytes());
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    let mut constants = String::new();
    for entry in fs::read_dir("src")? {
        let entry = entry?;
        if entry.path().is_dir() {
            let mut hasher = blake3::Hasher::new();
            hash_folder(&entry.path(), &mut hasher)?;
            let name = entry.file_name().to_string_lossy().to_uppercase();
            constants += &format!("pub const {name}: &str = \"{}\";\n", hasher.finalize());
        }
    }
    fs::write(Path::new(&env::var("OUT_DIR").map_err(io::Error::other)?).join("source_hash.rs"), constants)
}
