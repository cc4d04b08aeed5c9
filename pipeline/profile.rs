//! Profiles: the ranges of a run, in TOML. `data/profiles/paper.toml` documents every key.

use anyhow::{Context, Result, bail, ensure};
use cyclotab_stages::{lambda, ray_class, schoof};
use serde::{Deserialize, Serialize};
use std::{io::Read, path::Path};

const BUILT_IN: [(&str, &str); 3] = [
    ("quick", include_str!("../data/profiles/quick.toml")),
    ("paper", include_str!("../data/profiles/paper.toml")),
    ("extended", include_str!("../data/profiles/extended.toml")),
];
const SIZE_LIMIT: u64 = 1 << 20;

macro_rules! sections {
    ($($name:ident { $($field:ident: $kind:ty),* })*) => {$(
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub struct $name { $(pub $field: $kind),* }
    )*};
}

sections! {
    Profile { name: String, class_numbers: ClassNumbers, lambda: Lambda, gold: Gold, schoof: Schoof, ray_class: RayClass, reports: Reports }
    ClassNumbers { max_conductor: u64, max_prime: u64, max_factored: u64 }
    Lambda { max_conductor: u64, max_p: u64, max_quadratic_p: u64, max_irregular: u64 }
    Gold { ranges: Vec<GoldRange>, exact_up_to: u64 }
    GoldRange { max_discriminant: u64, max_p: u64 }
    Schoof { max_l: u64, max_order: u64, prove: bool }
    RayClass { max_discriminant: u64, searches: Vec<Search>, prove: bool }
    Search { class_number: u64, max_p: u64 }
    Reports { summary_only: bool }
}

fn built_in(name: &str) -> Option<&'static str> {
    BUILT_IN.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
}

/// The keys of a profile, over those of the built-in profile that it extends.
fn keys(text: &str) -> Result<toml::Table> {
    let mut own: toml::Table = text.parse()?;
    let Some(base) = own.remove("extends") else { return Ok(own) };
    let mut all = keys(
        base.as_str()
            .and_then(built_in)
            .with_context(|| format!("extends = {base} is not quick, paper or extended"))?,
    )?;
    for (name, value) in own {
        match (all.get_mut(&name), value) {
            (Some(toml::Value::Table(section)), toml::Value::Table(overrides)) => section.extend(overrides),
            (_, value) => drop(all.insert(name, value)),
        }
    }
    Ok(all)
}

impl Profile {
    /// Reads a profile from its text. `name` is used unless the text gives one.
    pub fn parse(text: &str, name: &str) -> Result<Self> {
        let mut keys = keys(text)?;
        keys.entry("name").or_insert(name.into());
        let profile: Self = keys.try_into().map_err(|error: toml::de::Error| {
            let hint = if error.message().starts_with("missing") {
                "; add it, or start the file with extends = \"paper\""
            } else {
                ""
            };
            anyhow::anyhow!("{}{hint}", error.to_string().trim().replace('\n', " "))
        })?;
        profile.check()?;
        Ok(profile)
    }

    /// A built-in profile, or the one in a file.
    pub fn load(name: &str) -> Result<Self> {
        if let Some(text) = built_in(name) {
            return Self::parse(text, name);
        }
        let (path, mut bytes) = (Path::new(name), Vec::new());
        let read = std::fs::File::open(path).and_then(|file| file.take(SIZE_LIMIT + 1).read_to_end(&mut bytes));
        read.with_context(|| {
            format!("profile {name:?} is not quick, paper or extended, and cannot be read as a file")
        })?;
        ensure!(bytes.len() as u64 <= SIZE_LIMIT, "profile {name} is past the limit of 1 MiB");
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        crate::against::decode(&bytes)
            .and_then(|text| Self::parse(&text, &stem))
            .with_context(|| format!("profile {name}"))
    }

    /// The named profile; or else that of the last run on a store; or else `paper`.
    pub fn named_or_last(name: Option<&str>, store: &crate::engine::Store) -> Result<Self> {
        let last = store.last_profile();
        Self::load(name.or(last.to_str().filter(|_| last.exists())).unwrap_or("paper"))
    }

    /// The text of the profile, with every key.
    pub fn to_toml(&self) -> Result<String> {
        Ok(toml::to_string(self)?)
    }

    /// The largest |D| that Gold's scan, and so the class numbers and λ, must reach.
    pub fn gold_limit(&self) -> u64 {
        self.gold.ranges.iter().map(|range| range.max_discriminant).max().unwrap_or(0)
    }

    /// The bound up to which the characters of every conductor are needed.
    pub fn all_conductors(&self) -> u64 {
        self.class_numbers.max_conductor.max(self.lambda.max_conductor)
    }

    /// The bound up to which those of prime conductors are needed.
    pub fn prime_conductors(&self) -> u64 {
        self.class_numbers.max_prime.max(self.class_numbers.max_factored)
    }

    /// The largest p of Gold's scan for |D| = `size`, or 0.
    pub fn gold_reach(&self, size: u64) -> u64 {
        self.gold
            .ranges
            .iter()
            .filter(|range| size <= range.max_discriminant)
            .map(|range| range.max_p)
            .max()
            .unwrap_or(0)
    }

    /// The largest p of the search for a class number, or 0.
    pub fn search_reach(&self, h: u64) -> u64 {
        self.ray_class
            .searches
            .iter()
            .filter(|search| search.class_number == h)
            .map(|search| search.max_p)
            .max()
            .unwrap_or(0)
    }

    fn check(&self) -> Result<()> {
        let mut bounds = vec![
            ("class_numbers.max_conductor", self.class_numbers.max_conductor, 3, 100_000),
            ("class_numbers.max_prime", self.class_numbers.max_prime, 0, 200_000),
            ("class_numbers.max_factored", self.class_numbers.max_factored, 0, 1_000),
            ("lambda.max_conductor", self.lambda.max_conductor, 3, 10_000),
            ("lambda.max_p", self.lambda.max_p, 3, 100_000),
            ("lambda.max_quadratic_p", self.lambda.max_quadratic_p, 2, 10_000),
            ("lambda.max_irregular", self.lambda.max_irregular, 0, 10_000_000),
            ("gold.exact_up_to", self.gold.exact_up_to, 0, lambda::PRIME_LIMIT - 1),
            ("schoof.max_l", self.schoof.max_l, 3, schoof::CONDUCTOR_LIMIT),
            ("ray_class.max_discriminant", self.ray_class.max_discriminant, 3, 1_000_000),
        ];
        for range in &self.gold.ranges {
            bounds.push(("gold.ranges.max_discriminant", range.max_discriminant, 3, 1_000_000));
            bounds.push((
                "gold.ranges.max_p",
                range.max_p,
                3,
                10_000_000_000_000 / range.max_discriminant.div_ceil(1000).max(1),
            ));
        }
        for search in &self.ray_class.searches {
            bounds.push(("ray_class.searches.class_number", search.class_number, 1, ray_class::CLASS_NUMBER_LIMIT));
            bounds.push(("ray_class.searches.max_p", search.max_p, 5, 1_000_000));
        }
        for (key, value, least, most) in bounds {
            if value < least {
                bail!("{key} = {value} leaves an empty range; the least is {least}");
            }
            ensure!(value <= most, "{key} = {value} is past the limit {most}");
        }
        schoof::check_bounds(self.schoof.max_l, self.schoof.max_order).context("schoof.max_order")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn profiles_survive_writing_and_reading() {
        for (name, _) in BUILT_IN {
            let profile = Profile::load(name).unwrap();
            assert_eq!(Profile::parse(&profile.to_toml().unwrap(), "other").unwrap(), profile);
        }
    }

    #[test]
    fn every_misspelt_key_is_named() {
        let (text, mut random) = (Profile::load("paper").unwrap().to_toml().unwrap(), fastrand::Rng::with_seed(3));
        for (at, _) in text.match_indices(" = ") {
            let typo = format!("{}{}", random.lowercase(), random.lowercase());
            let error = Profile::parse(&format!("{}{typo}{}", &text[..at], &text[at..]), "x").unwrap_err();
            assert!(error.to_string().contains(&format!("{typo}`")), "{error}");
        }
    }

    #[test]
    fn damaged_profiles_are_refused_or_can_be_planned() {
        let (text, mut random) = (Profile::load("quick").unwrap().to_toml().unwrap(), fastrand::Rng::with_seed(4));
        for _ in 0..1000 {
            let mut bytes = text.clone().into_bytes();
            bytes[random.usize(..text.len())] = random.choice(*b"019-. \n[]\"=x").unwrap();
            if let Ok(profile) = Profile::parse(std::str::from_utf8(&bytes).unwrap(), "x") {
                assert!(!crate::subjects::plan(&profile).unwrap().shards.is_empty());
            }
        }
    }
}
