/* anyvir-sim: samples windings into a run file. */
#include <gsl/gsl_errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/machine.h"
#include "core/number.h"
#include "core/text.h"
#include "sim/command_line.h"
#include "sim/simulation.h"
#include "sim/stop.h"
#include "store/store.h"
#include "virial/bias.h"

enum { EXIT_RUN_AGAIN = 75 /* EX_TEMPFAIL */ };

static void print_dry_run(const struct simulation *simulation)
{
    const struct memory_need need = job_memory(&simulation->job);
    printf("# Memory: %s for each rank, and %s more for rank 0\n%s",
           format_bytes(need.each_rank).text, format_bytes(need.writer).text, simulation->run.job);
}

static bool is_finished(const struct simulation *simulation)
{
    return simulation->ending == ENDING_GOAL ||
           (simulation->ending == ENDING_TIME && job_time_is_goal(&simulation->job) &&
            schedule_has_minimum(&simulation->schedule));
}

static void print_ending(const struct simulation *simulation)
{
    const struct settings *common = &simulation->job.common;
    const double worst = simulation->schedule.worst_error;
    char line[PATH_MAX + 1024] = "";
    if (is_finished(simulation))
        text_append(line, sizeof line, "done");
    else
        text_append(line, sizeof line, "stopped early by %s; the same command resumes",
                    simulation->ending == ENDING_SIGNAL ? "a signal" : "the time limit");
    if (simulation->output.exists)
        text_append(line, sizeof line, ": %s holds %s", common->output,
                    run_summary(&simulation->run).text);
    if (worst > 0 && simulation->ending == ENDING_GOAL)
        text_append(line, sizeof line, "; largest error %.3g%s", worst,
                    worst < common->error ? "" : ", as --samples allows no more");
    text_make_one_line(line);
    fprintf(stderr, "anyvir-sim: %s\n", line);

    const struct warning warning = bias_warning(&simulation->run, simulation->job.types);
    if (*warning.text)
        fprintf(stderr, "anyvir-sim: warning: %s\n", warning.text);
}

static int run_job(struct simulation *simulation, int argc, char **argv, double start)
{
    const bool speaks = simulation->team.rank == 0;
    struct error error = {0};
    if (!simulation_set_up(simulation, argc, argv, start, &error) ||
        (!simulation->job.common.dry_run && !simulation_run(simulation, &error))) {
        const bool has_checkpoint =
            error.code == ERROR_FAILURE && access(simulation->output.path, F_OK) == 0;
        if (speaks)
            fprintf(stderr, "anyvir-sim: %s%s\n", error.message,
                    has_checkpoint ? "; the last good checkpoint is kept" : "");
        return (int)error.code;
    }
    if (simulation->job.common.dry_run) {
        if (speaks)
            print_dry_run(simulation);
        return EXIT_SUCCESS;
    }
    if (speaks)
        print_ending(simulation);
    return is_finished(simulation) ? EXIT_SUCCESS : EXIT_RUN_AGAIN;
}

int main(int argc, char **argv)
{
    static struct simulation simulation;
    const double start = wall_clock();
    if (command_line_answer(argc, argv))
        return EXIT_SUCCESS;
    stop_catch_signals();
    store_prepare_program();
    gsl_set_error_handler_off();

    team_start(&simulation.team);
    const int code = run_job(&simulation, argc, argv, start);
    simulation_tear_down(&simulation);
    fflush(stdout);
    team_finish();
    return code;
}
