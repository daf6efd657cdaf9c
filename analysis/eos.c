#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "command.h"
#include "core/number.h"
#include "report.h"
#include "virial/pressure.h"

/* The last term counts as small below this part of the first. The one before, below its root. */
#define SMALL_PART 0.02

struct numbers {
    double *value;
    size_t count;
};

struct series {
    int order;
    struct estimate term[MAX_ORDER + 1], approximate[MAX_ORDER + 1]; /* 0 holds the sum */
};

/* Appends the numbers in text[0] to text[length - 1], which blanks or commas part. */
static bool read_numbers(const char *text, size_t length, struct numbers *numbers,
                         struct error *error)
{
    char *copy = strndup(text, length), *rest = copy;
    double *grown = realloc(numbers->value, (numbers->count + length + 1) * sizeof *grown);
    if (grown)
        numbers->value = grown;
    bool ok = (copy && grown) || OUT_OF_MEMORY(error);
    for (const char *word; ok && (word = strsep(&rest, ", \t\r"));)
        if (*word)
            ok = parse_real(word, &numbers->value[numbers->count++], error);
    free(copy);
    return ok;
}

static bool read_matrix(const char *text, struct numbers *alpha, size_t *species,
                        struct error *error)
{
    size_t rows = 0;
    for (size_t length; *text; text += length + (text[length] != '\0')) {
        const size_t before = alpha->count;
        length = strcspn(text, ";\n");
        if (!read_numbers(text, length, alpha, error))
            return false;
        if (alpha->count > before && rows++ == 0)
            *species = alpha->count;
        if (alpha->count != rows * *species)
            return REFUSE(error, "the matrix is not square: row %zu has %zu entries, and row 1 %zu",
                          rows, alpha->count - before, *species);
    }
    if (rows == 0 || rows != *species)
        return REFUSE(error, "the matrix is not square: it is %zu by %zu; part its rows by ';'",
                      rows, *species);
    for (size_t i = 0; i < rows; i++)
        for (size_t j = i + 1; j < rows; j++)
            if (fabs(alpha->value[i * rows + j] - alpha->value[j * rows + i]) > 1e-12)
                return REFUSE(error,
                              "the matrix is not symmetric: row %zu has %s in column %zu, but row "
                              "%zu has %s in column %zu",
                              i + 1, format_real(alpha->value[i * rows + j]).text, j + 1, j + 1,
                              format_real(alpha->value[j * rows + i]).text, i + 1);
    return true;
}

static bool read_densities(const char *text, size_t species, struct numbers *density,
                           struct error *error)
{
    if (!read_numbers(text, strlen(text), density, error))
        return false;
    if (density->count != species)
        return REFUSE(error, "%zu given, but the matrix has %zu species", density->count, species);
    for (size_t i = 0; i < species; i++)
        if (density->value[i] < 0 || density->value[i] > 1e30)
            return REFUSE(error, "%g is %s", density->value[i],
                          density->value[i] < 0 ? "negative" : "too large");
    return true;
}

/* The order asked for or, failing that, the highest that the run gives, and at least the third. */
static bool choose_order(const struct request *request, size_t species, int *order,
                         struct error *error)
{
    uint64_t asked = MAX_ORDER;
    if (request->flag[FLAG_ORDER] && !parse_count(request->flag[FLAG_ORDER], &asked, error))
        return WITHIN(error, "--order");
    if (asked < 1 || asked > MAX_ORDER)
        return REFUSE(error, "--order must be from 1 to %d, the highest supported", MAX_ORDER);
    for (*order = (int)asked; !pressure_check_run(&request->run->evaluator, species, *order, error);
         --*order)
        if (request->flag[FLAG_ORDER] || *order == 3)
            return WITHIN(error, "%s", request->run->path);
    return true;
}

static bool sum_series(anyvir_run *run, const struct gas *gas, struct series *series,
                       struct error *error)
{
    struct evaluator approximation = evaluator_make(NULL);
    estimate_set_exact(&series->term[0], 0);
    estimate_set_exact(&series->approximate[0], 0);
    for (int n = 1; n <= series->order; n++) {
        if (!pressure_term(&run->evaluator, gas, n, &series->term[n], error) ||
            !pressure_term(&approximation, gas, n, &series->approximate[n], error))
            return false;
        estimate_add(&series->term[0], 1, &series->term[n]);
        estimate_add(&series->approximate[0], 1, &series->approximate[n]);
    }
    return true;
}

/* The last term can vanish by accident, as a_4 does for fermions, so the one before counts too. */
static bool converges(const struct series *series)
{
    const double first = series->term[1].value;
    const int last = series->order;
    return (last < 2 || fabs(series->term[last].value) <= SMALL_PART * first) &&
           (last < 3 || fabs(series->term[last - 1].value) <= sqrt(SMALL_PART) * first);
}

static void print_text(const anyvir_run *run, const struct series *series)
{
    report_run(run);
    printf("# beta P lambda^2\n%-6s %16s %9s %16s\n", "order", "term", "error", "two-particle");
    for (int row = 1; row <= series->order + 1; row++) {
        const int n = row % (series->order + 1);
        const char order[] = {(char)('0' + n), '\0'};
        printf("%-6s %16.10g %9.3g %16.10g\n", n ? order : "total", series->term[n].value,
               estimate_error(&series->term[n]), series->approximate[n].value);
    }
}

static void print_term_json(struct json *json, const struct series *series, int n)
{
    json_real(json, "value", series->term[n].value);
    json_real(json, "error", estimate_error(&series->term[n]));
    json_real(json, "two_particle", series->approximate[n].value);
}

static void print_json(const anyvir_run *run, const struct series *series)
{
    struct json json = json_start(run);
    print_term_json(&json, series, 0);
    json_truth(&json, "last_term_is_small", converges(series));
    json_open(&json, "terms", '[');
    for (int n = 1; n <= series->order; n++) {
        json_open(&json, NULL, '{');
        json_count(&json, "order", (uint64_t)n);
        print_term_json(&json, series, n);
        json_close(&json, '}');
    }
    json_close(&json, ']');
    json_finish();
}

static bool run_eos(const struct request *request, struct error *error)
{
    struct numbers alpha = {0}, density = {0};
    struct series series;
    size_t species = 0;
    const bool ok = (read_matrix(request->flag[FLAG_ALPHA], &alpha, &species, error) ||
                     WITHIN(error, "--alpha")) &&
                    (read_densities(request->flag[FLAG_DENSITY], species, &density, error) ||
                     WITHIN(error, "--density")) &&
                    choose_order(request, species, &series.order, error) &&
                    sum_series(request->run, &(struct gas){species, alpha.value, density.value},
                               &series, error);
    free(alpha.value);
    free(density.value);
    if (!ok)
        return false;
    (request->flag[FLAG_JSON] ? print_json : print_text)(request->run, &series);
    if (!converges(&series))
        fputs("anyvir-post: warning: the last terms are not small, so at this density the orders "
              "left out may matter\n",
              stderr);
    report_bias(request->run);
    return true;
}

const struct command eos_command = {
    .name = "eos",
    .summary = "the pressure of a mixture, order by order",
    .usage = "RUN.h5 --alpha MATRIX --density LIST [--order N] [--json]",
    .help = "Gives beta P lambda^2 for a symmetric statistics matrix, its rows parted by ';',\n"
            "and the densities rho lambda^2 of its species. It goes to order N, or as far as\n"
            "the run allows, and sets the two-particle approximation beside each term.\n\n"
            "Example: anyvir-post eos run.h5 --alpha \"1/3 -1/3; -1/3 1/3\" --density 0.1,0.2\n",
    .flags = 1U << FLAG_JSON | 1U << FLAG_ALPHA | 1U << FLAG_DENSITY | 1U << FLAG_ORDER,
    .required_flags = 1U << FLAG_ALPHA | 1U << FLAG_DENSITY,
    .min_words = 1,
    .max_words = 1,
    .run = run_eos,
};
