//! What a result rests on.

use std::fmt;

/// The unproved statements that a result needs.
///
/// The type is ordered from the strongest result to the weakest: first by the least trusted hypothesis, in
/// the order of the constants below, and then by the next. A result that is made of parts rests on
/// [`and`](Self::and) of theirs, which is at least as weak as each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hypotheses(u8);

impl Hypotheses {
    /// The result is proved.
    pub const NONE: Self = Self(0);
    /// The generalised Riemann hypothesis.
    pub const GRH: Self = Self(1);
    /// A factor of h⁻ that is not proved prime is squarefree.
    pub const SQUAREFREE_COFACTOR: Self = Self(2);
    /// An upper bound is attained. It has passed tests that fail with a chance of about 2⁻⁴⁰.
    pub const PROBABLE: Self = Self(4);
    /// h̃⁺ = h⁺: the real subfield has no simple factor past the bound of the search.
    pub const H_PLUS: Self = Self(8);

    /// Each hypothesis, in the order in which a status lists them, with its words.
    const WORDS: [(Self, &str); 4] = [
        (Self::GRH, "assumes GRH"),
        (Self::H_PLUS, "assumes h̃⁺ = h⁺"),
        (Self::SQUAREFREE_COFACTOR, "assumes that a cofactor is squarefree"),
        (Self::PROBABLE, "probable"),
    ];

    /// The hypotheses of both.
    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether all of the others are among these.
    pub fn includes(self, others: Self) -> bool {
        self.and(others) == self
    }

    /// These if they are needed, and otherwise none.
    #[doc(hidden)]
    pub fn only_if(self, is_needed: bool) -> Self {
        if is_needed { self } else { Self::NONE }
    }

    /// The single hypotheses among these.
    #[doc(hidden)]
    pub fn each(self) -> impl Iterator<Item = Self> {
        Self::WORDS.into_iter().map(|(one, _)| one).filter(move |&one| self.includes(one))
    }
}

/// As the column `status` has it.
impl fmt::Display for Hypotheses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::NONE {
            return f.write_str("proved");
        }
        let needed = Self::WORDS.iter().filter(|(one, _)| self.includes(*one));
        f.write_str(&needed.map(|(_, words)| *words).collect::<Vec<&str>>().join("; "))
    }
}

#[cfg(test)]
#[test]
fn a_whole_is_as_weak_as_each_of_its_parts() {
    for (a, b) in (0..16).flat_map(|a| (0..16).map(move |b| (Hypotheses(a), Hypotheses(b)))) {
        assert!(a.and(b) >= a.max(b) && a.and(b).includes(a) && a.and(b).includes(b));
        assert_eq!(a.each().fold(Hypotheses::NONE, Hypotheses::and), a);
    }
    assert!(Hypotheses::NONE < Hypotheses::GRH && Hypotheses::GRH < Hypotheses::H_PLUS);
}
