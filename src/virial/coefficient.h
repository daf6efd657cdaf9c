/* Cluster and virial coefficients with count[s] particles of species s. */
#pragma once

#include "virial/connected.h"

/* λ² b = Σ G / ∏ L², each term divided by the factorials of its repeated cycles. */
bool cluster_coefficient(struct evaluator *evaluator, int species, const int *count,
                         const struct statistics_matrix *statistics, struct estimate *b,
                         struct error *error);

bool virial_coefficient(struct evaluator *evaluator, int species, const int *count,
                        const struct statistics_matrix *statistics, struct estimate *a,
                        struct error *error);
