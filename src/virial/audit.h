/*
 * A run against all that is known exactly. No check uses its own expected value as a control
 * variate, and none is made that a symmetry of the histogram would make true.
 */
#pragma once

#include "virial/connected.h"

/* The chance that a good run fails any of its checks is at most this. */
#define FALSE_ALARM_RATE 1e-3

enum { MAX_FINDINGS = 256 };

enum verdict { VERDICT_OK, VERDICT_FINITE_SIZE, VERDICT_FAILED };

struct finding {
    struct cycle_type type;
    char name[32], where[32];
    double found, expected, error;
    double deviation; /* in standard errors */
    bool needs_infinite_plane;
    enum verdict verdict;
};

struct audit {
    int count, failures;
    double limit; /* on |deviation| */
    struct finding finding[MAX_FINDINGS];
};

/* Refuses a run in which some type has too few samples for an error. */
bool audit_run(struct evaluator *evaluator, struct audit *audit, struct error *error);
