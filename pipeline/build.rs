//! Embeds every file of `templates/`, so that adding a template needs no list to be kept, and sets
//! how the program is linked.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    // Relocating the tables of the unoptimised crates would be half the time of a short query.
    if env::var("TARGET").is_ok_and(|target| target == "x86_64-unknown-linux-gnu") {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    println!("cargo::rerun-if-changed=templates");
    let mut names = fs::read_dir("templates")?
        .map(|entry| Ok(entry?.file_name()))
        .collect::<io::Result<Vec<_>>>()?;
    names.sort();
    let entry = |name: &str| {
        format!(
            "({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/templates/\", \
             {name:?}))),\n"
        )
    };
    let entries: String = names
        .iter()
        .filter_map(|name| name.to_str())
        .filter(|name| !name.starts_with('.'))
        .map(entry)
        .collect();
    fs::write(
        Path::new(&env::var("OUT_DIR").map_err(io::Error::other)?).join("templates.rs"),
        format!("&[{entries}]"),
    )
}
