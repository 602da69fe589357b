/* A basis from arrays, a normal form from text, other fields, and some errors. Exits 0 if all is as expected. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "escalier.h"

static void expect(int condition, const char *what) {
    if (!condition) {
        fprintf(stderr, "unexpected: %s\n", what);
        exit(1);
    }
}

/* 2 x1^2 - 3 x2 and x1 x2 - 1, over Q and modulo 101. */
static void basis_from_arrays(const EscalierOptions *options, uint64_t characteristic) {
    const uint64_t one = 1, two = 2, three = 3;
    const size_t lengths[] = {2, 2};
    const uint32_t exponents[] = {2, 0, 0, 1, 1, 1, 0, 0};
    const uint64_t residues[] = {2, 98, 1, 100};
    const EscalierInteger integers[] = {{1, &two}, {-1, &three}, {1, &one}, {-1, &one}};
    const EscalierArrays arrays = {2, characteristic, 2, lengths, exponents, characteristic ? residues : NULL, integers};
    EscalierSystem *system, *basis;
    EscalierTerms *terms;
    char *text;

    expect(escalier_system_from_arrays(&arrays, "lex", &system, NULL) == ESCALIER_STATUS_OK, "arrays");
    expect(escalier_groebner(system, options, &basis, NULL) == ESCALIER_STATUS_OK, "basis");
    expect(escalier_system_length(basis) == 2, "two polynomials");
    expect(escalier_system_text(basis, NULL, options, &text, NULL) == ESCALIER_STATUS_OK, "text");
    fputs(text, stdout);

    /* The first polynomial is x2^3 - 2/3. */
    expect(escalier_system_terms(basis, 0, &terms, NULL) == ESCALIER_STATUS_OK, "terms");
    expect(terms->count == 2 && terms->variables == 2 && terms->exponents[1] == 3, "exponents");
    if (characteristic) {
        expect(terms->residues[1] == 33, "residue");
    } else {
        expect(terms->numerators[1].size == -1 && terms->numerators[1].words[0] == 2, "numerator");
        expect(terms->denominator.words[0] == 3, "denominator");
        expect(escalier_system_certainty(basis) >= ESCALIER_CERTAINTY_EXACT, "certainty");
    }

    escalier_terms_free(terms);
    escalier_string_free(text);
    escalier_system_free(basis);
    escalier_system_free(system);
}

/* The first polynomial of the basis of `input` has two terms, of which the second is `constant`. */
static void basis_over(const EscalierOptions *options, const char *input, const char *field, const char *constant) {
    EscalierSystem *system, *basis, *forms;
    EscalierTextTerms *terms;
    EscalierTerms *numbers;
    char *text, *error;

    expect(escalier_system_parse(input, "lex", options, &system, NULL) == ESCALIER_STATUS_OK, input);
    expect(escalier_groebner(system, options, &basis, NULL) == ESCALIER_STATUS_OK, "its basis");
    expect(escalier_system_field(basis, &text, NULL) == ESCALIER_STATUS_OK && strcmp(text, field) == 0, field);
    escalier_string_free(text);
    expect(escalier_system_text(basis, NULL, options, &text, NULL) == ESCALIER_STATUS_OK, "its text");
    expect(strstr(text, field) && strstr(text, constant), "the field and the coefficient in it");
    escalier_string_free(text);

    expect(escalier_system_text_terms(basis, 0, &terms, NULL) == ESCALIER_STATUS_OK, "terms as text");
    expect(terms->count == 2 && terms->variables == 2 && terms->exponents[1] == 1, "their exponents");
    expect(strcmp(terms->coefficients[0], "1") == 0 && strcmp(terms->coefficients[1], constant) == 0, constant);
    escalier_text_terms_free(terms);
    expect(escalier_system_terms(basis, 0, &numbers, &error) == ESCALIER_STATUS_INPUT, "terms as numbers");
    expect(strstr(error, "escalier_system_text_terms") != NULL, "what to call instead");
    escalier_string_free(error);

    expect(escalier_normal_forms(basis, system, options, &forms, NULL) == ESCALIER_STATUS_OK, "normal forms");
    expect(escalier_system_text_terms(forms, 1, &terms, NULL) == ESCALIER_STATUS_OK && terms->count == 0, "zero");
    escalier_text_terms_free(terms);

    escalier_system_free(forms);
    escalier_system_free(basis);
    escalier_system_free(system);
}

static void normal_form_and_errors(const EscalierOptions *options) {
    EscalierSystem *system, *power, *result;
    char *text, *error;

    expect(escalier_system_parse("x^2 = 2, y = x + 1", NULL, options, &system, NULL) == ESCALIER_STATUS_OK, "system");
    expect(escalier_system_parse("y^3", NULL, options, &power, NULL) == ESCALIER_STATUS_OK, "power");
    expect(escalier_normal_forms(system, power, options, &result, NULL) == ESCALIER_STATUS_OK, "normal form");
    escalier_system_text(result, "plain", options, &text, NULL);
    expect(text && strcmp(text, "x,y\n0\n5*y+2\n") == 0, "its value");
    escalier_string_free(text);
    escalier_system_free(result);

    expect(escalier_system_parse("x^", NULL, options, &result, &error) == ESCALIER_STATUS_INPUT, "bad text");
    expect(result == NULL && strstr(error, "line 1"), "its message");
    escalier_string_free(error);
    expect(escalier_groebner(NULL, options, &result, NULL) == ESCALIER_STATUS_INPUT, "NULL");
    escalier_options_cancel(options, true);
    expect(escalier_groebner(system, options, &result, NULL) == ESCALIER_STATUS_CANCELLED, "cancellation");

    escalier_system_free(power);
    escalier_system_free(system);
}

static void solving_and_eliminating(const EscalierOptions *options) {
    EscalierSystem *system, *line, *basis, *larger;
    EscalierResult *result;
    char *text;
    int multiplicity;
    double x;

    escalier_system_parse("x^2 + y^2 = 2, x*y = 1", NULL, options, &system, NULL);
    expect(escalier_compute("solve --real", system, NULL, NULL, options, &result, NULL) == ESCALIER_STATUS_OK, "solve");
    expect(sscanf(escalier_result_text(result, 0), "%d %lf", &multiplicity, &x) == 2, "a solution");
    expect(multiplicity == 2 && x == -1 && escalier_result_text(result, 2) == NULL, "two double solutions");
    escalier_result_free(result);

    expect(escalier_compute("sample", system, NULL, "x > 0", options, &result, NULL) == ESCALIER_STATUS_OK, "sample");
    expect(escalier_result_text(result, 0) && !escalier_result_text(result, 1), "one positive point");
    escalier_result_free(result);

    expect(escalier_compute("eliminate", system, NULL, "x", options, &result, NULL) == ESCALIER_STATUS_OK, "eliminate");
    escalier_system_text(escalier_result_system(result, 0), NULL, options, &text, NULL);
    expect(text && strcmp(text, "y\n0\ny^4-2*y^2+1\n") == 0, "what is left");
    escalier_string_free(text);
    escalier_result_free(result);

    expect(escalier_compute("syzygies", system, NULL, NULL, options, &result, NULL) == ESCALIER_STATUS_OK, "syzygies");
    expect(strcmp(escalier_result_text(result, 0), "2") == 0, "vectors of two entries");
    escalier_result_free(result);

    expect(escalier_compute("gb --max-degree 1", system, NULL, NULL, options, &result, NULL) == ESCALIER_STATUS_OK, "a bound");
    expect(strcmp(escalier_result_text(result, 0), "incomplete") == 0, "more above the bound");
    escalier_result_free(result);
    expect(escalier_compute("gb --length 1", system, NULL, NULL, options, &result, NULL) == ESCALIER_STATUS_INPUT, "a stray flag");

    expect(escalier_compute("info", system, NULL, NULL, options, &result, NULL) == ESCALIER_STATUS_OK, "info");
    expect(strcmp(escalier_result_text(result, 0), "0") == 0, "the dimension");
    escalier_result_free(result);
    expect(escalier_compute("saturate", system, NULL, NULL, options, &result, NULL) == ESCALIER_STATUS_INPUT, "no operand");

    escalier_system_parse("x - 2", NULL, options, &line, NULL);
    escalier_groebner(system, options, &basis, NULL);
    expect(escalier_extend(basis, line, options, &larger, NULL) == ESCALIER_STATUS_OK, "extend");
    expect(escalier_system_length(larger) == 1 && escalier_system_length(basis) == 3, "both bases");
    escalier_system_free(larger);
    escalier_system_free(basis);
    escalier_system_free(line);
    escalier_system_free(system);
}

int main(void) {
    EscalierOptions *options = escalier_options_new();
    escalier_options_set_threads(options, 1);
    escalier_options_set_timeout(options, 60);
    expect(escalier_options_set_verify(options, ESCALIER_VERIFY_EXACT) == ESCALIER_STATUS_OK, "level");
    expect(escalier_options_set_verify(options, 99) == ESCALIER_STATUS_INPUT, "unknown level");

    basis_from_arrays(options, 0);
    basis_from_arrays(options, 101);
    basis_over(options, "x,y\nQ(a,b)\na*x + y - 1, x - b*y", "Q(a,b)", "(-1)/(a*b+1)");
    basis_over(options, "x,y\nQ[i]/(i^2+1)\nx - i, x*y - 2", "Q[i]/(i^2+1)", "2*i");
    basis_over(options, "x,y\nGF(4)\nx + a, x*y + 1", "GF(2)[a]/(a^2+a+1)", "a+1");
    basis_over(options, "x,y\nGF(2^89-1)\nx + 2, y + x", "618970019642690137449562111", "618970019642690137449562109");
    solving_and_eliminating(options);
    normal_form_and_errors(options);
    escalier_options_free(options);
    return 0;
}
