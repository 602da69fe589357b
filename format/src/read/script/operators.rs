//! Signs that mean something else in a script's language than in plain notation. A polynomial that has one is refused.

use escalier_base::Result;

use super::{Formula, Script};
use crate::read::lexer::{Kind, Lexer, Relation, Token};

/// What two operands mean that stand side by side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Juxtaposition {
    /// A product, so that `2e3` has a factor `e3`.
    Product,
    /// A call, if a bracket follows a polynomial.
    Call,
    /// A call, even if a bracket follows a number.
    CallOfAnything,
    /// A call if a bracket follows a polynomial. After a number it is a product that binds tighter than `/` and `^`.
    TightProduct,
}

/// How a token is misread: what the language takes it for, and what to do about it.
struct Misreading {
    meaning: &'static str,
    advice: &'static str,
}

impl<'a> Script<'a> {
    /// Whether the text shows that it is a program of its language, and no list that only borrows a notation.
    pub fn is_program(&self) -> bool {
        self.has_ring || !self.symbols.is_empty() || self.lists.iter().any(|list| list.asked)
    }

    /// What is wrong with `token`, between its neighbours.
    fn misreading(&self, [previous, token, next]: [Token; 3]) -> Option<Misreading> {
        let juxtaposition = self.dialect.juxtaposition;
        let is_call = match juxtaposition {
            Juxtaposition::Product => false,
            Juxtaposition::CallOfAnything => previous.ends_operand(),
            _ => previous.ends_operand() && previous.kind != Kind::Number,
        };
        let binds_tighter = juxtaposition == Juxtaposition::TightProduct
            && matches!(previous.kind, Kind::Divide | Kind::Caret)
            && next.starts_operand();
        let compares = self.has_ring || self.is_sympy;
        let (meaning, advice) = match token.kind {
            _ if self.dialect.other_operators.contains(&token.text) => {
                ("another operation", "write ^ for a power, and / for a quotient")
            }
            Kind::Open(')') if is_call => ("the call of a function", "write * for a product"),
            Kind::Open(']' | '}' | '⟩') => {
                ("the start of a list, a vector or an index", "use round brackets")
            }
            Kind::Number if binds_tighter => {
                ("the start of a product that is taken first", "write * or use brackets")
            }
            Kind::Number if juxtaposition == Juxtaposition::Product && token.text.contains(['e', 'E']) => {
                ("a product with a variable", "write *^ in a number")
            }
            Kind::Caret if self.is_sympy && token.text == "^" && previous.kind == Kind::Number => {
                ("an exclusive or", "write ** for a power")
            }
            Kind::Relation(Relation::Equal | Relation::NotEqual) if compares && token.text != "=" => {
                ("a comparison that is true or false", "write the difference of the two sides")
            }
            _ => return None,
        };
        Some(Misreading { meaning, advice })
    }

    /// Refuses a formula with a sign that the language reads in its own way.
    pub fn vet_operators(&self, formula: Formula<'a>) -> Result<()> {
        for side in formula.sides() {
            let mut lexer = Lexer::within(side, self.notation)?;
            while lexer.token.kind != Kind::End {
                let previous = lexer.previous;
                let token = lexer.advance()?;
                if let Some(Misreading { meaning, advice }) = self.misreading([previous, token, lexer.token])
                {
                    let cause = format!("{} takes this for {meaning}", self.dialect.name);
                    return Err(self.source.error(token.at, cause, advice));
                } else if matches!(token.kind, Kind::Plus | Kind::Minus) {
                    self.cx.check()?;
                }
            }
        }
        Ok(())
    }
}
