//! Monomial orders: their names, and when they are valid.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use dashu_int::IBig;
use escalier_base::{Error, Result};

/// The largest weight or matrix entry, in absolute value.
const MOST_WEIGHT: i64 = (1 << 31) - 1;

/// A monomial order. The first variable is the largest.
///
/// Orders parse from and print as `grevlex`, `grlex`, `lex`, `elim:2`, `weight:3,1,2`,
/// `block:lex(2),grevlex(3)` and `matrix:1,1;0,-1`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// By degree; ties go to the monomial with less of the last variable.
    #[default]
    Grevlex,
    /// By degree, then lexicographic.
    Grlex,
    /// Lexicographic.
    Lex,
    /// Grevlex on so many first variables, then grevlex on the rest.
    Elimination(usize),
    /// By weighted degree, then grevlex.
    Weight(Vec<u32>),
    /// Consecutive blocks of variables, each with its order and size.
    Block(Vec<(Order, usize)>),
    /// By the weighted degrees that the rows give, one after the other.
    Matrix(Vec<Vec<i64>>),
}

/// The rows that do not depend on earlier ones, by fraction-free elimination of the columns.
fn independent(rows: &[Vec<i64>], count: usize) -> Vec<Vec<i64>> {
    let mut columns: Vec<Vec<IBig>> =
        (0..count).map(|j| rows.iter().map(|row| row[j].into()).collect()).collect();
    let (mut kept, mut previous) = (Vec::new(), IBig::ONE);
    for (i, row) in rows.iter().enumerate() {
        let Some(found) = columns.iter().position(|column| !column[i].is_zero()) else { continue };
        let pivot = columns.swap_remove(found);
        for column in columns.iter_mut().filter(|column| !column[i].is_zero() || pivot[i] != previous) {
            let factor = column[i].clone();
            column
                .iter_mut()
                .zip(&pivot)
                .skip(i)
                .for_each(|(x, y)| *x = (&*x * &pivot[i] - &factor * y) / &previous);
        }
        previous = pivot[i].clone();
        kept.push(row.clone());
    }
    kept
}

/// Rows without negative entries that define the same order, if their entries stay in range.
/// Adding a multiple of the sum of the earlier rows to a row changes no comparison.
pub fn nonnegative_rows(rows: &[Vec<i64>]) -> Option<Vec<Vec<u32>>> {
    let mut earlier = vec![0i128; rows.first().map_or(0, Vec::len)];
    let mut lift = |row: &Vec<i64>| {
        let mut multiple = 0;
        for (&x, &sum) in row.iter().zip(&earlier).filter(|entry| *entry.0 < 0) {
            multiple = (sum - 1 - i128::from(x)).checked_div(sum)?.max(multiple);
        }
        let lifted =
            row.iter().zip(&earlier).map(|(&x, &sum)| u32::try_from(i128::from(x) + multiple * sum).ok());
        let lifted: Vec<u32> = lifted.collect::<Option<_>>()?;
        if earlier.iter().zip(&lifted).any(|(&sum, &x)| sum == 0 && x > 0) {
            earlier.iter_mut().zip(&lifted).for_each(|(sum, &x)| *sum += i128::from(x));
        }
        Some(lifted)
    };
    rows.iter().map(&mut lift).collect()
}

/// If a matrix compares by positive weights and then is reverse lexicographic: the weights, and the
/// variables in the sequence in which they break ties.
pub fn weighted_reverse(rows: &[Vec<i64>]) -> Option<(Vec<u32>, Vec<usize>)> {
    let (first, rest) = rows.split_first()?;
    let mut sequence = Vec::new();
    for row in rest {
        let variable = row.iter().position(|&entry| entry == -1)?;
        (row.iter().filter(|&&entry| entry != 0).count() == 1 && !sequence.contains(&variable))
            .then_some(())?;
        sequence.push(variable);
    }
    // The matrix has full rank, so at most one variable is left, and the others decide it.
    sequence.extend((0..first.len()).find(|variable| !sequence.contains(variable)));
    let weights = first.iter().map(|&weight| u32::try_from(weight).ok().filter(|&weight| weight > 0));
    Some((weights.collect::<Option<_>>()?, sequence))
}

fn validate_matrix(rows: &[Vec<i64>], count: usize) -> Result<(), String> {
    if let Some(row) = rows.iter().find(|row| row.len() != count) {
        return Err(format!("a row has {} entries, but there are {count} variables", row.len()));
    }
    if rows.iter().flatten().any(|x| !(-MOST_WEIGHT..=MOST_WEIGHT).contains(x)) {
        return Err(format!("an entry is larger than {MOST_WEIGHT}"));
    }
    if independent(rows, count).len() < count {
        return Err(format!("its rank is below {count}, so it leaves ties; add independent rows"));
    }
    if let Some(column) = (0..count).find(|&j| rows.iter().map(|row| row[j]).find(|&x| x != 0) < Some(0)) {
        return Err(format!(
            "the first nonzero entry of column {} is negative, so 1 is not the least monomial",
            column + 1
        ));
    }
    nonnegative_rows(rows).map(drop).ok_or_else(|| "its negative entries are too large".to_owned())
}

impl Order {
    fn problem(&self, count: usize) -> Result<(), String> {
        match self {
            Self::Elimination(first) if *first > count => Err(format!("there are only {count} variables")),
            Self::Weight(weights) if weights.len() != count => {
                Err(format!("it has {} weights, but there are {count} variables", weights.len()))
            }
            Self::Block(blocks) => {
                match blocks.iter().fold(0, |sum: usize, block| sum.saturating_add(block.1)) {
                    sum if sum == count => blocks.iter().try_for_each(|(order, size)| order.problem(*size)),
                    sum => Err(format!("its blocks hold {sum} variables, but there are {count}")),
                }
            }
            Self::Matrix(rows) => validate_matrix(rows, count),
            _ => Ok(()),
        }
    }

    /// Fails unless this is a monomial order on `count` variables.
    pub fn validate(&self, count: usize) -> Result<()> {
        self.problem(count)
            .map_err(|why| Error::input(format!("`{self}` is not a monomial order here: {why}")))
    }

    /// A square matrix that defines this order, which must be valid for `count` variables.
    #[doc(hidden)]
    pub fn matrix(&self, count: usize) -> Vec<Vec<i64>> {
        let unit =
            |j: usize, value: i64| (0..count).map(|i| if i == j { value } else { 0 }).collect::<Vec<_>>();
        let after = |first: Vec<i64>, order: Order| [vec![first], order.matrix(count)].concat();
        let rows = match self {
            Self::Lex => return (0..count).map(|j| unit(j, 1)).collect(),
            Self::Grevlex => {
                return (0..count)
                    .map(|j| if j == 0 { vec![1; count] } else { unit(count - j, -1) })
                    .collect();
            }
            Self::Elimination(size) => {
                return Self::Block(vec![(Self::Grevlex, *size), (Self::Grevlex, count - size)])
                    .matrix(count);
            }
            Self::Grlex => after(vec![1; count], Self::Lex),
            Self::Weight(weights) => {
                after(weights.iter().map(|&weight| weight.into()).collect(), Self::Grevlex)
            }
            Self::Matrix(rows) => rows.clone(),
            Self::Block(blocks) => blocks.iter().fold(Vec::new(), |mut rows, (order, size)| {
                let before = rows.len();
                rows.extend(
                    order
                        .matrix(*size)
                        .into_iter()
                        .map(|row| [vec![0; before], row, vec![0; count - before - size]].concat()),
                );
                rows
            }),
        };
        independent(&rows, count)
    }

    /// Compares two monomials with one exponent for each variable.
    #[doc(hidden)]
    pub fn compare(&self, a: &[i32], b: &[i32]) -> Ordering {
        let differences = || a.iter().zip(b).map(|(&a, &b)| i128::from(a) - i128::from(b));
        let by = |weights: &mut dyn Iterator<Item = i64>| {
            differences()
                .zip(weights)
                .map(|(difference, weight)| difference * i128::from(weight))
                .sum::<i128>()
                .cmp(&0)
        };
        let by_degree = || differences().sum::<i128>().cmp(&0);
        match self {
            Self::Lex => a.cmp(b),
            Self::Grlex => by_degree().then_with(|| a.cmp(b)),
            Self::Grevlex => by_degree().then_with(|| b.iter().rev().cmp(a.iter().rev())),
            Self::Elimination(size) => Self::Grevlex
                .compare(&a[..*size], &b[..*size])
                .then_with(|| Self::Grevlex.compare(&a[*size..], &b[*size..])),
            Self::Weight(weights) => {
                by(&mut weights.iter().map(|&weight| weight.into())).then_with(|| Self::Grevlex.compare(a, b))
            }
            Self::Matrix(rows) => rows
                .iter()
                .fold(Ordering::Equal, |order, row| order.then_with(|| by(&mut row.iter().copied()))),
            Self::Block(blocks) => {
                let (mut result, mut start) = (Ordering::Equal, 0);
                for (order, size) in blocks {
                    result =
                        result.then_with(|| order.compare(&a[start..start + size], &b[start..start + size]));
                    start += size;
                }
                result
            }
        }
    }

    /// The order among monomials in some increasing variables, counted from `first`, unless it is a matrix.
    pub fn restricted(&self, first: usize, variables: &[u32]) -> Option<Self> {
        let below = |end: usize| variables.partition_point(|&variable| (variable as usize) < end);
        Some(match self {
            Self::Elimination(size) => Self::Elimination(below(first + size)),
            Self::Weight(weights) => {
                Self::Weight(variables.iter().map(|&v| weights[v as usize - first]).collect())
            }
            Self::Block(blocks) => {
                let (mut start, mut kept) = (first, Vec::new());
                for (order, size) in blocks {
                    let own = &variables[below(start)..below(start + size)];
                    if !own.is_empty() {
                        kept.push((order.restricted(start, own)?, own.len()));
                    }
                    start += size;
                }
                Self::Block(kept)
            }
            Self::Matrix(_) => return None,
            _ => self.clone(),
        })
    }

    /// Whether the order compares total degrees first.
    #[doc(hidden)]
    pub fn is_graded(&self) -> bool {
        match self {
            Self::Grevlex | Self::Grlex => true,
            Self::Weight(weights) => weights.iter().all(|weight| *weight == weights[0]),
            Self::Matrix(rows) => rows.first().is_none_or(|row| row.iter().all(|&x| x > 0 && x == row[0])),
            _ => false,
        }
    }
}

fn list<T: FromStr>(text: &str, what: &str) -> Result<Vec<T>, String> {
    text.split(',')
        .map(|item| item.trim().parse().map_err(|_| format!("`{}` is not {what}", item.trim())))
        .collect()
}

fn parse(text: &str) -> Result<Order, String> {
    let block = |item: &str| {
        let parts = item.trim().strip_suffix(')').and_then(|item| item.split_once('('));
        let (name, size) =
            parts.filter(|parts| !parts.0.contains(':')).ok_or("write a block like `lex(2)`")?;
        Ok::<_, String>((parse(name)?, list(size, "a number of variables")?[0]))
    };
    Ok(match text.split_once(':').map_or((text.trim(), None), |(name, rest)| (name.trim(), Some(rest))) {
        ("grevlex" | "degrevlex" | "drl", None) => Order::Grevlex,
        ("grlex" | "deglex", None) => Order::Grlex,
        ("lex", None) => Order::Lex,
        ("elim", Some(count)) if !count.contains(',') => {
            Order::Elimination(list(count, "a number of variables")?[0])
        }
        ("weight", Some(weights)) => Order::Weight(list(weights, "a weight from 0 to 4294967295")?),
        ("block", Some(blocks)) => Order::Block(blocks.split(',').map(block).collect::<Result<_, _>>()?),
        ("matrix", Some(rows)) => {
            Order::Matrix(rows.split(';').map(|row| list(row, "an integer")).collect::<Result<_, _>>()?)
        }
        _ => return Err(
            "use grevlex, grlex, lex, elim:K, weight:W1,W2,..., block:lex(2),grevlex(3) or matrix:1,1;0,-1"
                .into(),
        ),
    })
}

impl FromStr for Order {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse(text).map_err(|why| Error::input(format!("cannot read the order `{text}`: {why}")))
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn join<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
            items.iter().map(show).collect::<Vec<_>>().join(separator)
        }
        match self {
            Self::Grevlex => f.write_str("grevlex"),
            Self::Grlex => f.write_str("grlex"),
            Self::Lex => f.write_str("lex"),
            Self::Elimination(count) => write!(f, "elim:{count}"),
            Self::Weight(weights) => write!(f, "weight:{}", join(weights, ",", u32::to_string)),
            Self::Block(blocks) => {
                write!(f, "block:{}", join(blocks, ",", |(order, size)| format!("{order}({size})")))
            }
            Self::Matrix(rows) => {
                write!(f, "matrix:{}", join(rows, ";", |row| join(row, ",", i64::to_string)))
            }
        }
    }
}
