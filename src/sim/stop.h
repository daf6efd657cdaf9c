/* What ends a job from outside: signals, and the batch system's time limit. */
#pragma once

#include <stdbool.h>

/* From here on SIGTERM, SIGINT, SIGUSR1 and SIGHUP only ask for a stop. */
void stop_catch_signals(void);

bool stop_was_signalled(void);

/* The seconds that a Slurm job may still use, or infinity where Slurm does not tell. */
double stop_slurm_seconds(void);
