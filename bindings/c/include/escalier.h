/* The C interface of escalier. Generated from its Rust source; do not edit.
 *
 * Every handle is freed by its own function, which accepts NULL. A pointer argument must be NULL
 * or valid for what the function says; a NULL that is not allowed gives ESCALIER_STATUS_INPUT.
 * `options` and `error` may always be NULL. On failure `*out` is NULL, and `*error` is a message
 * to be freed with escalier_string_free. Handles may be shared between threads while none of them
 * sets or frees one. */

#ifndef ESCALIER_H
#define ESCALIER_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

/**
 * The outcome of a call. Later releases may add codes.
 */
typedef enum EscalierStatus {
  /**
   * Success.
   */
  ESCALIER_STATUS_OK = 0,
  /**
   * The input or an argument is wrong.
   */
  ESCALIER_STATUS_INPUT = 1,
  /**
   * A documented limit on sizes was passed.
   */
  ESCALIER_STATUS_LIMIT = 2,
  /**
   * The time limit was reached.
   */
  ESCALIER_STATUS_TIMEOUT = 3,
  /**
   * The memory limit was reached.
   */
  ESCALIER_STATUS_MEMORY = 4,
  /**
   * The call was cancelled.
   */
  ESCALIER_STATUS_CANCELLED = 5,
  /**
   * The call failed although its input is valid.
   */
  ESCALIER_STATUS_INTERNAL = 6,
} EscalierStatus;

/**
 * What was established about a result.
 */
typedef enum EscalierCertainty {
  /**
   * Nothing: the system is no result.
   */
  ESCALIER_CERTAINTY_NONE = 0,
  /**
   * Over GF(p): right unless random combinations missed a row.
   */
  ESCALIER_CERTAINTY_RANDOMIZED = 1,
  /**
   * Over Q: checked at fresh random primes.
   */
  ESCALIER_CERTAINTY_MODULAR = 2,
  /**
   * Over Q: a Groebner basis whose ideal contains the input.
   */
  ESCALIER_CERTAINTY_EXACT = 3,
  /**
   * Right, with no chance of error.
   */
  ESCALIER_CERTAINTY_PROOF = 4,
} EscalierCertainty;

/**
 * How far to verify a result.
 */
typedef enum EscalierVerify {
  /**
   * Over Q, at fresh random primes; the default over parameters.
   */
  ESCALIER_VERIFY_MODULAR = 0,
  /**
   * Over Q, exactly; the default, except over parameters.
   */
  ESCALIER_VERIFY_EXACT = 1,
  /**
   * Both inclusions over Q, and no random combinations over GF(p).
   */
  ESCALIER_VERIFY_PROOF = 2,
} EscalierVerify;

/**
 * How calls run.
 */
typedef struct EscalierOptions EscalierOptions;

/**
 * What escalier_compute gives: some systems and some texts.
 */
typedef struct EscalierResult EscalierResult;

/**
 * Polynomials of one ring.
 */
typedef struct EscalierSystem EscalierSystem;

/**
 * An integer of any size, laid out like the limbs of GMP.
 */
typedef struct EscalierInteger {
  /**
   * The number of words, negated for a negative integer.
   */
  ptrdiff_t size;
  /**
   * The words, lowest first.
   */
  const uint64_t *words;
} EscalierInteger;

/**
 * Polynomials as arrays. Terms may come in any sequence, and monomials may repeat.
 */
typedef struct EscalierArrays {
  /**
   * The number of variables, which are named x1, x2 and so on, largest first.
   */
  size_t variables;
  /**
   * 0 or a prime.
   */
  uint64_t characteristic;
  /**
   * The number of polynomials.
   */
  size_t count;
  /**
   * The number of terms of each.
   */
  const size_t *lengths;
  /**
   * One exponent for each variable, term after term.
   */
  const uint32_t *exponents;
  /**
   * A coefficient for each term, or NULL if `integers` has them.
   */
  const uint64_t *residues;
  /**
   * A coefficient for each term, if `residues` is NULL.
   */
  const struct EscalierInteger *integers;
} EscalierArrays;

/**
 * The terms of a polynomial in decreasing order. Only the library makes these.
 */
typedef struct EscalierTerms {
  /**
   * The number of terms.
   */
  size_t count;
  /**
   * The number of variables.
   */
  size_t variables;
  /**
   * One exponent for each variable, term after term.
   */
  const uint32_t *exponents;
  /**
   * The coefficients over GF(p); NULL over Q.
   */
  const uint64_t *residues;
  /**
   * The coefficients over Q times `denominator`; NULL over GF(p).
   */
  const struct EscalierInteger *numerators;
  /**
   * Their least common denominator.
   */
  struct EscalierInteger denominator;
} EscalierTerms;

/**
 * The terms of a polynomial in decreasing order, over any field. Only the library makes these.
 */
typedef struct EscalierTextTerms {
  /**
   * The number of terms.
   */
  size_t count;
  /**
   * The number of variables.
   */
  size_t variables;
  /**
   * One exponent for each variable, term after term.
   */
  const uint32_t *exponents;
  /**
   * The coefficients, such as "-2/3", "a+1" or "(a^2+1)/(a-b)".
   */
  const char *const *coefficients;
} EscalierTextTerms;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Frees a message or a text.
 */
void escalier_string_free(char *text);

/**
 * Runs a command of the command line on `system`. `operand` and `argument` may be NULL where they are
 * not needed. The variables of `operand` must be among those of `system`. Numbers in a text have blanks
 * between them. A text "no" may be followed by a reason.
 *
 * | command | operand | argument | systems of the result | texts of the result |
 * | --- | --- | --- | --- | --- |
 * | gb, radical, singular-locus | | | the basis | |
 * | saturate, quotient, intersect | the other ideal | | the basis | |
 * | eliminate, envelope | | the variables to drop | the basis | |
 * | implicitize | any denominators | the names of the coordinates | the basis | |
 * | member, member --radical | the polynomial | | | yes or no |
 * | member --cofactors | the polynomial | | the cofactors, for a member | |
 * | member --certificate, member --radical --certificate | the polynomial | | | yes and the JSON, or no |
 * | equal, check | the other ideal, or the basis | | | yes or no |
 * | check --certificate | | the JSON | | yes or no |
 * | info | | | | the dimension; the degree; each power and coefficient of the Hilbert numerator |
 * | hilbert-polynomial | | | | its coefficients from degree 0 up |
 * | reduce | the polynomials | | their normal forms | |
 * | divide | the dividend | | the quotients; the remainder | |
 * | resultant, discriminant, eliminant | | the variable | the polynomial | |
 * | gcd | | | the polynomial | |
 * | factor | | | for each polynomial, its unit and factors | for each, their multiplicities |
 * | decompose, decompose --primary | | | each component, and if primary then its radical | for each, the dimension and the degree |
 * | multiplicity | the coordinates | | | the multiplicity, if the point is isolated |
 * | mulmatrix | the polynomial | | the monomials; the minimal and characteristic polynomials | the rows |
 * | fan | | | the leading monomials of each cone | a weight of each |
 * | count | | any conditions, with semicolons between them | | the complex, the real and the selected solutions |
 * | solve, solve --real | | the digits, or 17 | | for each solution its multiplicity, then re, im and radius of each coordinate, or the coordinates in a finite field |
 * | gb --module, gb --module --position-first, syzygies, mingens | | the length of the vectors that the system lists one after the other, or 1 | the entries of the vectors | their length |
 * | reduce --module, member --module | the entries of vectors | the same | as for gb --module, or none | their length, or yes or no |
 * | resolution | | the same | the same for each map | the same for each map |
 * | betti | | | | each homological index, degree and Betti number |
 * | sample | | as for count | | as for solve, to 17 digits |
 * | minimize, maximize | the polynomial | as for count | | the status; if attained, the value and its radius; then as for sample |
 * | solve --field-points | | any limit | | the same; last, complete or incomplete |
 *
 * As on the command line, `--weights 3,2` may follow info, betti, syzygies, mingens, resolution and
 * `gb --max-degree D`, and `--length L` may follow betti and resolution. `--max-degree D` may follow betti,
 * eliminate, implicitize and gb, which then has the text complete or incomplete.
 */
enum EscalierStatus escalier_compute(const char *command,
                                     const struct EscalierSystem *system,
                                     const struct EscalierSystem *operand,
                                     const char *argument,
                                     const struct EscalierOptions *options,
                                     struct EscalierResult **out,
                                     char **error);

/**
 * The default options: the usual verification of the field, all cores and no limit.
 */
struct EscalierOptions *escalier_options_new(void);

/**
 * Frees options.
 */
void escalier_options_free(struct EscalierOptions *options);

/**
 * Sets the number of threads. With one, no thread is ever started.
 */
enum EscalierStatus escalier_options_set_threads(struct EscalierOptions *options, size_t threads);

/**
 * Sets the level of verification to an `EscalierVerify`.
 */
enum EscalierStatus escalier_options_set_verify(struct EscalierOptions *options, uint32_t level);

/**
 * Sets the seed of all random choices.
 */
enum EscalierStatus escalier_options_set_seed(struct EscalierOptions *options, uint64_t seed);

/**
 * Sets the time limit of each call.
 */
enum EscalierStatus escalier_options_set_timeout(struct EscalierOptions *options, double seconds);

/**
 * Sets the limit on the resident memory of the process.
 */
enum EscalierStatus escalier_options_set_max_memory(struct EscalierOptions *options,
                                                    uint64_t bytes);

/**
 * Stops the calls that use these options, until it is called with `cancelled` false. It may be
 * called from another thread or a signal handler while they run.
 */
void escalier_options_cancel(const struct EscalierOptions *options, bool cancelled);

/**
 * A system of a result, or NULL past the last. It belongs to the result and is not freed on its own.
 */
const struct EscalierSystem *escalier_result_system(const struct EscalierResult *result,
                                                    size_t index);

/**
 * A text of a result, or NULL past the last. It belongs to the result and is not freed on its own.
 */
const char *escalier_result_text(const struct EscalierResult *result, size_t index);

/**
 * What was established about a result.
 */
enum EscalierCertainty escalier_result_certainty(const struct EscalierResult *result);

/**
 * Frees a result, with its systems and texts.
 */
void escalier_result_free(struct EscalierResult *result);

/**
 * Makes a system from arrays. `order` is a name such as "lex" or "elim:2", or NULL for grevlex.
 */
enum EscalierStatus escalier_system_from_arrays(const struct EscalierArrays *arrays,
                                                const char *order,
                                                struct EscalierSystem **out,
                                                char **error);

/**
 * The same over the field that `field` names, such as a prime of up to 4,096 bits in decimal or
 * "GF(2^255-19)". The characteristic in `arrays` is not read.
 */
enum EscalierStatus escalier_system_from_arrays_over(const struct EscalierArrays *arrays,
                                                     const char *field,
                                                     const char *order,
                                                     struct EscalierSystem **out,
                                                     char **error);

/**
 * Reads a system from text as the command line does. Its second line may name any field, such as
 * "Q(a,b)" or "GF(2^8)". `order` is as for escalier_system_from_arrays.
 */
enum EscalierStatus escalier_system_parse(const char *text,
                                          const char *order,
                                          const struct EscalierOptions *options,
                                          struct EscalierSystem **out,
                                          char **error);

/**
 * Frees a system.
 */
void escalier_system_free(struct EscalierSystem *system);

/**
 * The number of polynomials; 0 for NULL.
 */
size_t escalier_system_length(const struct EscalierSystem *system);

/**
 * The field of the coefficients as a header has it, such as "0", "7" or "Q(a,b)". The text is freed
 * with escalier_string_free.
 */
enum EscalierStatus escalier_system_field(const struct EscalierSystem *system,
                                          char **out,
                                          char **error);

/**
 * What was established about a result.
 */
enum EscalierCertainty escalier_system_certainty(const struct EscalierSystem *system);

/**
 * Writes a system in a format such as "json" or "singular", or NULL for plain text. The text is
 * freed with escalier_string_free.
 */
enum EscalierStatus escalier_system_text(const struct EscalierSystem *system,
                                         const char *format,
                                         const struct EscalierOptions *options,
                                         char **out,
                                         char **error);

/**
 * Computes the reduced Groebner basis: monic polynomials by increasing leading monomial.
 */
enum EscalierStatus escalier_groebner(const struct EscalierSystem *generators,
                                      const struct EscalierOptions *options,
                                      struct EscalierSystem **out,
                                      char **error);

/**
 * Computes the normal forms of `polynomials` modulo the ideal of `generators`. Members give zero.
 * Both systems must have the same field.
 */
enum EscalierStatus escalier_normal_forms(const struct EscalierSystem *generators,
                                          const struct EscalierSystem *polynomials,
                                          const struct EscalierOptions *options,
                                          struct EscalierSystem **out,
                                          char **error);

/**
 * Computes the reduced basis of `basis` together with `polynomials`. If `basis` is a result of this
 * library, only the new pairs are treated. It stays valid.
 */
enum EscalierStatus escalier_extend(const struct EscalierSystem *basis,
                                    const struct EscalierSystem *polynomials,
                                    const struct EscalierOptions *options,
                                    struct EscalierSystem **out,
                                    char **error);

/**
 * The terms of polynomial `index`, counted from 0, over Q or a prime below 2^64. They stay valid until
 * escalier_terms_free.
 */
enum EscalierStatus escalier_system_terms(const struct EscalierSystem *system,
                                          size_t index,
                                          struct EscalierTerms **out,
                                          char **error);

/**
 * Frees terms.
 */
void escalier_terms_free(struct EscalierTerms *terms);

/**
 * The terms of polynomial `index`, counted from 0, over any field. They stay valid until
 * escalier_text_terms_free.
 */
enum EscalierStatus escalier_system_text_terms(const struct EscalierSystem *system,
                                               size_t index,
                                               struct EscalierTextTerms **out,
                                               char **error);

/**
 * Frees terms with coefficients as text.
 */
void escalier_text_terms_free(struct EscalierTextTerms *terms);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* ESCALIER_H */
