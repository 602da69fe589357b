//! The functions that a script may call. The languages borrow from each other, and a pasted line
//! often does not tell which it is in, so they share one table.

/// What a function does, as far as the system is concerned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Makes an ideal of its arguments.
    Ideal,
    /// Makes a list of its arguments.
    List,
    /// Has the entries of its one argument, which is a list or an ideal.
    Entries,
    /// Computes a basis, which generates the same ideal.
    Basis,
    /// Solves a system.
    Solve,
    /// Splits an ideal into components.
    Decompose,
    /// Factors a polynomial.
    Factor,
    /// Computes the radical of an ideal.
    Radical,
    /// Eliminates variables.
    Eliminate,
    /// Prints or measures something, and changes nothing.
    Query,
    /// Has the two sides of an equation as its arguments.
    Equation,
    /// SymPy's polynomial with its generators and domain.
    Poly,
    /// Has the value of its one argument.
    Identity,
}

const ROLES: [(Role, &str); 13] = [
    (Role::Ideal, "ideal Ideal PolynomialIdeal"),
    (Role::List, "list List Join And"),
    (
        Role::Entries,
        "tuple set Set toList matrix Matrix vector gens generators Generators entries flatten Flatten op transpose trim mingens",
    ),
    (
        Role::Basis,
        "std stdfglm stdhilb slimgb modStd groebner gb groebnerBasis groebner_basis groebner_basis_f4 \
         standard_basis Groebner GroebnerBasis Basis gbasis",
    ),
    (Role::Solve, "solve Solve NSolve SolveValues NSolveValues Reduce fsolve nonlinsolve solve_poly_system"),
    (
        Role::Decompose,
        "minAss minAssGTZ minAssChar primdecGTZ primdecSY minimalPrimes minprimes associatedPrimes \
         primaryDecomposition decompose minimal_associated_primes associated_primes primary_decomposition \
         complete_primary_decomposition minimal_primes PrimaryDecomposition RadicalDecomposition PrimeDecomposition",
    ),
    (Role::Factor, "factor factors factor_list factorize Factor FactorList Factorization Factorisation"),
    (Role::Radical, "radical Radical"),
    (Role::Eliminate, "Eliminate"),
    (
        Role::Query,
        "cputime Cputime walltime netList write print Print println printf pprint lprint show display latex tex toString string size len length Length \
         nops numgens ngens ncols dim codim dimension Dimension vdim kbase mult degree Degree hilb lead leadTerm \
         betti hilbertSeries hilbertPolynomial hilbert_series hilbert_polynomial HilbertSeries HilbertDimension \
         vector_space_dimension normal_basis variety Variety VarietySequence IsZeroDimensional reduce NF \
         NormalForm normal_form PolynomialReduce",
    ),
    (Role::Equation, "Eq Equality Equal"),
    (Role::Poly, "Poly PurePoly poly"),
    (Role::Identity, "expand Expand sympify parse_expr Thread time elapsedTime @time %time"),
];

/// The first words of statements that load packages, set options or end the session.
const IDLE: &str = "LIB option import from using with needsPackage loadPackage Needs SetVerbose SetNthreads \
                    init_printing exit quit";

/// The first words of statements that forget definitions, which is harmless before there are any.
const FORGETFUL: &str = "restart reset clearAll Clear ClearAll";

fn among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

pub(super) fn role(function: &str) -> Option<Role> {
    ROLES.iter().find(|(_, names)| among(names, function)).map(|&(role, _)| role)
}

pub(super) fn is_idle(word: &str) -> bool {
    among(IDLE, word)
}

pub(super) fn is_forgetful(word: &str) -> bool {
    among(FORGETFUL, word)
}

/// Whether an option of a computation only says how to get the result.
pub(super) fn is_method(option: &str) -> bool {
    among(
        "Al Faugere method Method algorithm Algorithm Strategy complete_reduction prot proof dict WorkingPrecision",
        option,
    )
}

/// Whether an option says what the ring is.
pub(super) fn describes_ring(option: &str) -> bool {
    among("characteristic modulus domain order variables", option)
}
