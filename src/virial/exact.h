/* What is known in closed form, at any real α. */
#pragma once

#include "virial/cluster.h"

/* G_11 = α(α - 1) on [0, 1], with period 1. */
double exact_g11(double alpha);

/* F_L = ∏ (1 - Lα/k) over k < L on [0, 1]; even, with period 2. */
double exact_cycle(int length, double alpha);

/* G̃ = ∏ F_L × Σ over spanning trees of ∏ L_a L_b G_11(α_ab). */
double two_particle_approximation(const struct cluster *cluster);

/* Whether G = G̃ at every α: one cycle, or two 1-cycles. */
bool exact_for_type(const struct cycle_type *type);

/* Whether G = G̃ for one species. Beyond the types above, that is known for 21 only. */
bool exact_for_one_species(const struct cycle_type *type);

/* Whether G = G̃ here: by the above, or because integer α cut the cluster in two and both vanish. */
bool exact_at(const struct cluster *cluster);

/* The three-anyon spectrum gives a_3 = 1/36 + sin²(πα)/(12π²) + c sin⁴(πα) (hep-th/9602171). */
#define SPECTRAL_SIN4 (-1.65e-5)
#define SPECTRAL_SIN4_ERROR 0.01e-5
double spectral_a3(double alpha);
