//! The map of `pipeline/`: imports run downward, and the middle layer knows no subject by name.

mod common;

use std::path::Path;

/// The source of each file of `pipeline/` but for its tests, by its path.
fn sources() -> Vec<(String, String)> {
    let files = common::files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("pipeline"));
    let texts = files
        .into_iter()
        .filter(|(path, _)| !path.starts_with("python"))
        .map(|(path, bytes)| (path.display().to_string(), String::from_utf8(bytes).unwrap()));
    let code = texts.filter(|(path, _)| path.contains('/') && !path.contains("tests"));
    code.map(|(path, text)| (path, text.split("#[cfg(test)]\nmod tests {").next().unwrap().into()))
        .collect()
}

/// The names that follow a prefix in some source.
fn after<'a>(text: &'a str, prefix: &str) -> Vec<&'a str> {
    let name =
        |rest: &'a str| rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
    text.split(prefix).skip(1).map(name).collect()
}

#[test]
fn imports_run_downward() {
    let layers =
        [&["base"][..], &["engine", "compare", "input", "output"], &["subjects"], &["cli"]];
    let layer = |folder: &str| layers.iter().position(|layer| layer.contains(&folder));
    for (path, text) in sources() {
        let own = path.split('/').next().unwrap();
        for used in after(&text, "crate::").into_iter().filter(|&used| used != own) {
            assert!(layer(used).is_some() && layer(used) < layer(own), "{path} imports {used}");
        }
    }
}

#[test]
fn a_subject_imports_only_those_that_it_builds_on() {
    let order = [
        "common",
        "fields",
        "irregular_primes",
        "h_minus",
        "lambda",
        "gold",
        "class_groups",
        "h_plus",
        "ray_class",
        "greenberg",
        "census",
        "overview",
    ];
    for (path, text) in sources() {
        let Some(own) = path.strip_prefix("subjects/").and_then(|rest| rest.split_once('/')) else {
            continue;
        };
        let rank = |name: &str| order.iter().position(|&known| known == name);
        let siblings = if own.1 == "mod.rs" { after(&text, "use super::") } else { Vec::new() };
        for used in [after(&text, "crate::subjects::"), siblings]
            .concat()
            .into_iter()
            .filter(|&used| used != own.0)
        {
            let allowed =
                if ["papers", "against"].contains(&own.0) { rank("common") } else { rank(own.0) };
            let reads_the_list = own.0 == "against" && used == "SUBJECTS";
            assert!(
                reads_the_list || (rank(used).is_some() && rank(used) <= allowed),
                "{path} imports {used}"
            );
        }
    }
}

#[test]
fn the_middle_layer_names_no_subject() {
    for (path, text) in sources()
        .into_iter()
        .filter(|(path, _)| !path.starts_with("subjects") && !path.starts_with("cli"))
    {
        for name in [
            "h_plus",
            "hplus",
            "h_minus",
            "hminus",
            "gold",
            "schoof",
            "musty",
            "stern",
            "ray_class",
            "irregular",
        ] {
            let text = text.to_lowercase().replace("clustername", "");
            assert!(!text.contains(name), "{path} names {name}");
        }
    }
}
