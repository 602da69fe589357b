//! Comparisons, as the reader finds them and the solver decides them.

/// A comparison with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `=`
    Equal,
    /// `!=`
    NotEqual,
    /// `>=`
    GreaterOrEqual,
    /// `>`
    Greater,
}

impl std::fmt::Display for Relation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::GreaterOrEqual => ">=",
            Self::Greater => ">",
        })
    }
}

impl Relation {
    /// Whether a number that compares with zero as `sign` says stands in this relation to zero.
    pub fn holds(self, sign: std::cmp::Ordering) -> bool {
        match self {
            Self::Less => sign.is_lt(),
            Self::LessOrEqual => sign.is_le(),
            Self::Equal => sign.is_eq(),
            Self::NotEqual => sign.is_ne(),
            Self::GreaterOrEqual => sign.is_ge(),
            Self::Greater => sign.is_gt(),
        }
    }
}
