/*
 * What a user asks for by name. In a_21 and b_21 the digits count the particles of each species;
 * in G_21 and H_21 they are cycle lengths, and each cycle is a species of its own. The arguments
 * are α_ii for each digit above 1, then α_ij for i < j.
 */
#pragma once

#include "virial/connected.h"

struct quantity {
    char name[MAX_ORDER + 3]; /* its first letter is the kind: a, b, G or H */
    int species;
    int digit[MAX_ORDER];
    int arguments;
    struct axis argument[MAX_AXES]; /* the species of each */
};

struct argument_name {
    char text[32];
};

bool quantity_parse(const char *name, struct quantity *quantity, struct error *error);

/* The quantity of this kind whose digits are the type's lengths, in their order. */
struct quantity quantity_make(char kind, const struct cycle_type *type);

/* "alpha_12" */
struct argument_name quantity_argument_name(const struct quantity *quantity, int argument);

/* Refuses a wrong number of arguments, and lists the right ones. */
bool quantity_check_arguments(const struct quantity *quantity, size_t count, struct error *error);

/* Sets the symmetries of `relabellings` to the swaps of species that keep the quantity. */
void quantity_symmetries(const struct quantity *quantity, struct binning *relabellings);

/* The cycle types that must be sampled for it, as bits. */
unsigned quantity_types(const struct quantity *quantity);

/* Refuses a quantity that needs a type which the run lacks, and says which run to make. */
bool quantity_check_run(const struct evaluator *evaluator, const struct quantity *quantity,
                        struct error *error);

bool quantity_evaluate(struct evaluator *evaluator, const struct quantity *quantity,
                       const double *alpha, struct estimate *result, struct error *error);
