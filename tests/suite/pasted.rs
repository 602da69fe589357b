//! Text as people paste it from other programs and from papers.

use std::sync::{Arc, Mutex};

use escalier::{ErrorKind, Ideal, Input, Options, Progress};

use crate::generate::*;

/// A system and the warnings that came with it.
pub struct Reading {
    pub ideal: Ideal,
    warnings: Vec<String>,
}

pub fn read_with(text: &str, input: &Input) -> escalier::Result<Reading> {
    let warnings = Arc::new(Mutex::new(Vec::new()));
    let heard = warnings.clone();
    let options = Options::new().threads(1).progress(move |news| {
        if let Progress::Warning(text) = news {
            heard.lock().unwrap().push(text.clone());
        }
    });
    let ideal = Ideal::read(text.as_bytes(), input, &options)?;
    let warnings = warnings.lock().unwrap().clone();
    Ok(Reading { ideal, warnings })
}

fn read(text: &str) -> Reading {
    read_with(text, &Input::new()).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

/// The variables, the characteristic, the order and the polynomials, on one line.
pub fn summary(ideal: &Ideal) -> String {
    let ring = ideal.ring();
    format!(
        "{} | {} | {} | {}",
        ring.variables().join(" "),
        ring.characteristic(),
        ring.order(),
        text(&ideal.generators())
    )
}

/// Each text gives the system without a warning, with any kind of line end.
#[track_caller]
pub fn all_give(expected: &str, texts: &[&str]) {
    for text in texts {
        for line_end in ["\n", "\r\n", "\r"] {
            let Reading { ideal, warnings } = read(&text.replace('\n', line_end));
            assert_eq!(summary(&ideal), expected, "{text}");
            assert!(warnings.is_empty(), "{text}: {warnings:?}");
        }
    }
}

#[track_caller]
pub fn warns(text: &str, expected: &str, warning: &str) {
    let Reading { ideal, warnings } = read(text);
    assert_eq!(summary(&ideal), expected, "{text}");
    assert!(warnings.iter().any(|given| given.contains(warning)), "{text}: {warnings:?}");
}

#[track_caller]
pub fn refused(text: &str, line: usize, cause: &str) {
    let error = match read_with(text, &Input::new()) {
        Ok(reading) => panic!("{text}\nwas read as {}", summary(&reading.ideal)),
        Err(error) => error,
    };
    assert_eq!(error.kind(), ErrorKind::Input, "{text}\n{error}");
    assert_eq!(error.position().map(|(line, _)| line), Some(line), "{text}\n{error}");
    assert!(error.to_string().contains(cause), "{text}\n{error}");
}

pub const CURVES: &str = "x y | 0 | grevlex | x^3-2*y, -x*y+5";

#[test]
fn labels_that_can_be_nothing_else_are_dropped() {
    all_give(
        CURVES,
        &[
            "1) x^3 - 2y\n2) -x*y + 5",
            "1: x^3\n   - 2y\n2: -x*y + 5",
            "* x^3 - 2y\n* -x*y + 5",
            "• x^3 = 2y\n• 5 = x*y",
            "first: x^3 = 2y  # a cubic\nsecond: 5 = x*y",
            "f(x, y) = x^3 - 2y\ng(x, y) = -x*y + 5",
            "f_1 = x^3 - 2y = 0,\nf_2 = 5 - x*y = 0.",
            "x^3 = 2y and 5 = x*y",
            "x^3 = 2y ∧ 5 = x*y",
            "_[1]=x^3-2*y\n_[2]=-x*y+5",
        ],
    );
}

#[test]
fn numbers_that_count_lines_are_no_factors() {
    for text in [
        "1. x^3 - 2y\n2. -x*y + 5",
        "1.x^3 - 2y\n2.y*(-x) + 5",
        "(7) x^3 - 2y\n(8) 5 - x*y",
        "[1] x^3 - 2y,\n[2] 5 - x*y",
        "(a) x^3 - 2y\n(b) 5 - x*y",
        "(i) x^3 - 2y\n(ii) 5 - x*y",
        "1 x^3 - 2y\n2 5 - x*y",
        "x^3 = 2y  (2.1)\n5 = x*y  (2.2)",
        "x^3 = 2y,  (4a)\n5 = x*y  (4b)",
        "x^3 = 2y  [3]\n5 = x*y  [4]",
        "x,y\n0\n1. x^3 - 2y\n2. 5 - x*y",
    ] {
        warns(text, CURVES, "the number of its line");
    }
    all_give("a x y | 0 | grevlex | a*x, 2*y, 3*x", &["(a) x\n2 y\n(3)x"]);
    all_give("x y | 0 | grevlex | -x+1, -y+2", &["1 - x\n2 - y"]);
    warns("3. x + 1\n7. y", "x y | 0 | grevlex | 3*x+1, 7*y", "a number in the polynomial");
    refused("x - 1\n(5) y - 1", 2, "a factor or the number");
    refused("x - y (3)\ny - 1", 1, "a factor or the number");
    refused("- x + 1\n- y + 1", 1, "a minus or a bullet");
    refused("1. x\n2. y + * 3", 2, "2. y + * 3\n         ^");
}

#[test]
fn singular_prints_ideals_with_labels_and_in_short_form() {
    warns("j[1]=x^3-2*y\nj[2]=-x*y+5", CURVES, "Singular's label");
    warns("o7 = | x3-2y -xy+5 |", CURVES, "short form");
    warns("_[1]=x3-2y\n_[2]=-xy+5", CURVES, "short form");
    all_give("x1 x2 | 0 | grevlex | x1+x2, x2, 0", &["_[1]=x1+x2\n_[2]=x2\n_[3]=0"]);
    all_give("y | 0 | grevlex | y, 0", &["_[1]=y\n_[2]=0"]);
    all_give("x2 x3 | 0 | grevlex | x2-x3", &["x2,x3\n0\n_[1]=x2-x3"]);
    all_give("t x[1] x[2] | 0 | grevlex | -t+x[1], -t^2+x[2]", &["x[1]=t\nx[2]=t^2"]);
    warns("k[1]=k[2]\nk[2]=3", "k[1] k[2] | 0 | grevlex | k[1]-k[2], k[2]-3", "read as an equation");
}

#[test]
fn sensible_readings_are_kept_with_a_warning() {
    warns("g = x*y\nh = x", "g h x y | 0 | grevlex | -x*y+g, h-x", "if that is a label");
    warns("a3 - b2, a2", "a2 a3 b2 | 0 | grevlex | a3-b2, a2", "Singular's a^3");
    warns("x = y\n-y + 1", "x y | 0 | grevlex | x-y, -y+1", "a polynomial of its own");
    all_give("x y | 0 | grevlex | -x+y-1, x", &["y = [x + 1]\nx = 0"]);
    all_give("x1 x2 | 0 | grevlex | x1-x2", &["x1 - x2"]);
    all_give("t x y | 0 | grevlex | -t+x, -t^2+y", &["x = t, y = t^2"]);
}

#[test]
fn names_may_start_with_an_underscore_and_have_several_indices() {
    all_give("Km[2] _t x(1)(2) | 0 | grevlex | _t*x(1)(2)+Km[2]", &["_t*x(1)(2) + Km[2]"]);
    refused("x - Erf[1]", 1, "function");
}

#[test]
fn latex_follows_the_rules_of_tex() {
    all_give(
        CURVES,
        &[
            "\\begin{align*}\nx^3 &= 2y \\label{cubic} \\\\[2pt]\n5 &= xy. % last\n\\end{align*}",
            "\\[ \\left\\{ \\begin{array}{rcl} x^{3} - \\frac{4y}{2} &=& 0 \\\\ -xy + 5 &=& 0 \\end{array} \\right. \\]",
            "$x^3 - 2y \\quad 5 - xy$",
            "\\begin{pmatrix} x^3 - 2y & 5 - xy \\end{pmatrix}",
            "\\begin{array}{rcrcl} x^3 & - & 2y & = & 0 \\\\ 5 & - & xy & = & 0 \\end{array}",
            "$f = x^3 - 2y = 0, \\qquad g = 5 - xy = 0$",
            "$x^3 - \\tfrac21 y$ and $5 - x \\cdot y$.",
            "$$I = \\langle x^3 - 2\\,y,\\; 5 - yx \\rangle$$",
            "\\left[ x^{3} - 2 y, \\  - x y + 5\\right]",
            "\\left\\{ x^3 - 2y, \\quad 5 - x\\left(y - 1\\right) - x \\right\\}",
            "\\begin{multline} x^3 \\\\ - 2y \\end{multline}\n\\begin{equation} 5\n- xy \\end{equation}",
            "\\begin{aligned} f_1(x,y) &= x^3 \\\\ &\\quad + (-2)y \\\\ f_2(x,y) &= 5 - xy \\end{aligned}",
            "\\begin{aligned} f &:= x^3 - 2y \\\\ g &:= 5 - xy \\end{aligned}",
            "x,y\n0\nx^3 - \\frac{2}{1}y\n5 - xy",
        ],
    );
    all_give("a_1_2 lambda x_1 y | 0 | grevlex | lambda*x_1^2*y+a_1_2", &["$\\lambda x^2_1y + a_{1,2}$"]);
    all_give("x1 α | 0 | grevlex | x1*α", &["x1,α\n0\n\\alpha x_{1}"]);
    refused("$x^23$", 1, "this digit is a factor");
    refused("$x - 1$\n$\\sqrt{2} - y$", 2, "`\\sqrt` is not understood");
    refused("$x_1 + \\dots + x_n$", 1, "not understood");
    refused("$x - \\pi$", 1, "not rational");
    refused("$x - 1$ where $x$", 1, "may change the system");
    refused("$2\\frac{1}{2} - x$", 1, "mixed number");
    refused("\\begin{pmatrix} x & -y \\end{pmatrix}", 1, "go on with the one before");
    refused("\\begin{array}{ll} x & y \\end{array}", 1, "go on with the one before");
    warns("$x^3 = 2y \\qquad (1)$\n$5 = xy \\qquad (2)$", CURVES, "the number of its line");
    refused("\\begin{aligned}\nx &= y \\\\\n&- 3\n\\end{aligned}", 3, "go on with the one before");
}

#[test]
fn the_output_of_msolve_keeps_its_elimination_block() {
    for (block, expected) in
        [("variable", "u v w | 7 | elim:1 | u+w^3+v^2"), ("2 variables", "u v w | 7 | elim:2 | v^2+u+w^3")]
    {
        let text = format!(
            "#Reduced Groebner basis data\n#---\n#field characteristic: 7\n#variable order:       u, v, w\n\
             #monomial order:       eliminating first {block}, blocks: graded reverse lexicographical\n\
             #length of basis:      1 element\n#---\n[1*u^1+1*v^2+1*w^3]:\n"
        );
        all_give(expected, &[&text]);
    }
}
