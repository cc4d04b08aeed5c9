//! Profiles: the ranges of a run, in TOML. Each subject reads and checks its own section.

use super::Store;
use crate::base::text::decode;
use crate::base::within_limit;
use anyhow::{Context, Result, anyhow, ensure};
use serde::de::DeserializeOwned;
use std::{io::Read, path::Path};

const BUILT_IN: [(&str, &str); 6] = [
    ("quick", include_str!("../../data/profiles/quick.toml")),
    ("paper", include_str!("../../data/profiles/paper.toml")),
    ("extended", include_str!("../../data/profiles/extended.toml")),
    ("exact", include_str!("../../data/profiles/exact.toml")),
    ("atlas", include_str!("../../data/profiles/atlas.toml")),
    ("rationality", include_str!("../../data/profiles/rationality.toml")),
];
const SIZE_LIMIT: u64 = 1 << 20;

/// A profile with all its keys, those that it inherits too.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    pub name: String,
    pub sections: toml::Table,
    /// How the user named it, for messages.
    origin: String,
}

fn built_in(name: &str) -> Option<&'static str> {
    BUILT_IN.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
}

/// The keys of a profile, over those of the built-in profile that it extends.
fn keys(text: &str) -> Result<toml::Table> {
    let mut stated: toml::Table = text.parse()?;
    let Some(base) = stated.remove("extends") else { return Ok(stated) };
    let inherited = base.as_str().and_then(built_in);
    let mut all = keys(inherited.with_context(|| {
        format!("extends = {base} is not quick, paper, extended, exact or atlas, nor rationality")
    })?)?;
    for (name, value) in stated {
        match (all.get_mut(&name), value) {
            (Some(toml::Value::Table(section)), toml::Value::Table(overrides)) => {
                section.extend(overrides)
            }
            (_, value) => drop(all.insert(name, value)),
        }
    }
    Ok(all)
}

impl Profile {
    /// Reads a profile from its text. `name` is used unless the text gives one.
    pub fn parse(text: &str, name: &str) -> Result<Self> {
        let mut sections = keys(text)?;
        let own_name = sections.remove("name").unwrap_or(name.into());
        let own_name = own_name.as_str().context("the name must be text")?.into();
        Ok(Self { name: own_name, sections, origin: name.into() })
    }

    /// A built-in profile, or the one in a file.
    pub fn load(name: &str) -> Result<Self> {
        if let Some(text) = built_in(name) {
            return Self::parse(text, name);
        }
        let path = Path::new(name);
        let mut bytes = Vec::new();
        let read = std::fs::File::open(path)
            .and_then(|file| file.take(SIZE_LIMIT + 1).read_to_end(&mut bytes));
        read.with_context(|| {
            format!(
                "profile {name:?} is not quick, paper, extended, exact or atlas, nor rationality, and cannot be read as a file"
            )
        })?;
        within_limit!(
            bytes.len() as u64 <= SIZE_LIMIT,
            "profile {name} is past the limit of 1 MiB"
        );
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let profile = decode(&bytes).and_then(|text| Self::parse(&text, &stem));
        Ok(Self { origin: name.into(), ..profile.with_context(|| format!("profile {name}"))? })
    }

    /// The named profile; or else that of the last run on a store; or else `paper`.
    pub fn named_or_last(name: Option<&str>, store: &Store) -> Result<Self> {
        let last = store.last_profile();
        Self::load(name.or(last.to_str().filter(|_| last.exists())).unwrap_or("paper"))
    }

    /// What a message calls it.
    pub fn describe(&self) -> String {
        format!("profile {}", self.origin)
    }

    /// The text of its sections.
    pub fn ranges(&self) -> String {
        self.sections.to_string()
    }

    /// Its whole text.
    pub fn to_toml(&self) -> String {
        format!("name = {}\n\n{}", toml::Value::from(self.name.as_str()), self.ranges())
    }

    /// One section, as a subject's own type. A section that is not there is read as an empty one.
    pub fn section<S: DeserializeOwned>(&self, name: &str) -> Result<S> {
        let section = self.sections.get(name).cloned().unwrap_or(toml::Table::new().into());
        section.try_into().map_err(|error: toml::de::Error| {
            let is_missing = error.message().starts_with("missing");
            let hint = if is_missing {
                "; add it, or start the file with extends = \"paper\""
            } else {
                ""
            };
            anyhow!("in [{name}]: {}{hint}", error.to_string().trim().replace('\n', " "))
        })
    }

    /// Refuses a section that is not among the known ones.
    pub fn check_sections(&self, known: &[&str]) -> Result<()> {
        match self.sections.keys().find(|name| !known.contains(&name.as_str())) {
            Some(name) => {
                Err(anyhow!("unknown field `{name}`, expected one of {}", known.join(", ")))
            }
            None => Ok(()),
        }
    }
}

/// Refuses a key of a profile whose value is outside its limits.
pub fn check_key(key: &str, value: u64, least: u64, most: u64) -> Result<()> {
    ensure!(value >= least, "{key} = {value} leaves an empty range; the least is {least}");
    within_limit!(value <= most, "{key} = {value} is past the limit {most}");
    Ok(())
}
