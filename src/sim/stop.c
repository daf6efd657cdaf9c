#include "sim/stop.h"

#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "core/number.h"
#include "core/text.h"

enum { SQUEUE_PATIENCE_MS = 5000 };

/* The batch script needs some time after the program, to requeue itself. */
#define SLURM_MARGIN 30.0
#define SLURM_MARGIN_PART 0.1

extern char **environ;

/* Atomic, because one of MPI's threads may take the signal. */
static atomic_bool signalled;

static void note_signal(int number)
{
    (void)number;
    signalled = true;
}

void stop_catch_signals(void)
{
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART}, hangup;
    sigemptyset(&action.sa_mask);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGUSR1, &action, NULL);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* as under nohup */
        sigaction(SIGHUP, &action, NULL);
    /* A closed log or a file size limit then shows as a failed write. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

bool stop_was_signalled(void)
{
    return signalled;
}

/* Puts the command's first output in `answer`, or nothing if it is slow or cannot run. */
static void ask(char *const *command, char *answer, size_t size)
{
    int ends[2];
    if (pipe(ends) != 0)
        return;
    pid_t child;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    const bool started = posix_spawnp(&child, command[0], &actions, NULL, command, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    if (started) {
        if (poll(&(struct pollfd){.fd = ends[0], .events = POLLIN}, 1, SQUEUE_PATIENCE_MS) > 0) {
            const ssize_t length = read(ends[0], answer, size - 1);
            answer[length > 0 ? length : 0] = '\0';
        }
        kill(child, SIGKILL);
        waitpid(child, NULL, 0);
    }
    close(ends[0]);
}

/* Slurm sets SLURM_JOB_END_TIME from version 23.02 on. Before that, squeue knows. */
static double seconds_to_limit(void)
{
    const char *end_text = getenv("SLURM_JOB_END_TIME");
    const char *array = getenv("SLURM_ARRAY_JOB_ID"), *task = getenv("SLURM_ARRAY_TASK_ID");
    char job[64] = "", answer[64] = "";
    struct error untold;
    uint64_t end;
    double seconds;
    if (end_text && parse_count(end_text, &end, &untold) && end > 0)
        return fmax(0, (double)end - (double)time(NULL) - 1);
    /* One task of an array has the array's own number, and asking by that would list them all. */
    if (array && task)
        text_append(job, sizeof job, "%s_%s", array, task);
    else if (getenv("SLURM_JOB_ID"))
        text_append(job, sizeof job, "%s", getenv("SLURM_JOB_ID"));
    if (*job)
        ask((char *[]){"squeue", "--noheader", "--format=%L", "--jobs", job, NULL}, answer,
            sizeof answer);
    return parse_duration(text_trim(answer), &seconds, &untold) ? seconds : INFINITY;
}

double stop_slurm_seconds(void)
{
    const double seconds = seconds_to_limit();
    return seconds - fmin(SLURM_MARGIN, SLURM_MARGIN_PART * seconds);
}
