#include "core/machine.h"

#include <math.h>
#include <stdio.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "core/number.h"
#include "core/text.h"

static double read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double wall_clock(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

double core_clock(void)
{
    return read_clock(CLOCK_THREAD_CPUTIME_ID);
}

void sleep_seconds(double seconds)
{
    nanosleep(&(struct timespec){(time_t)seconds, (long)(1e9 * fmod(seconds, 1))}, NULL);
}

static double container_limit(void)
{
    char line[64];
    double bytes;
    struct error unlimited;
    FILE *file = fopen("/sys/fs/cgroup/memory.max", "r");
    if (!file)
        return INFINITY;
    const bool set =
        fgets(line, sizeof line, file) && parse_real(text_trim(line), &bytes, &unlimited);
    fclose(file);
    return set ? bytes : INFINITY;
}

double memory_limit(int processes)
{
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double share = fmin(physical, container_limit()) / processes;
    struct rlimit own;
    const bool limited = getrlimit(RLIMIT_AS, &own) == 0 && own.rlim_cur != RLIM_INFINITY;
    return limited ? fmin(share, (double)own.rlim_cur) : share;
}
