/* The public interface, on top of the trajectory driver. */
#include <quench/quench.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/c_locale.h"
#include "core/error.h"
#include "job/job.h"
#include "store/formats/frames.h"
#include "trajectory/trajectory.h"

struct quench_simulation {
    struct quench_job *job;
    struct quench_frame given;
    struct quench_setup setup;
    struct quench_trajectory run;
    struct quench_error failure;
};

static int resolve(struct quench_simulation *simulation, struct quench_error *error)
{
    struct quench_settings settings;
    QUENCH_TRY(quench_job_settings(simulation->job, 0, &settings, error));
    const char *path = quench_setup_frame_path(&settings);
    if (path)
        QUENCH_TRY(quench_frames_read_last(path, &simulation->given, error));
    return quench_setup_resolve(&simulation->setup, &settings, &simulation->given, error);
}

static int begin(struct quench_simulation *simulation, const char *text,
                 const char *const *overrides, size_t replica, struct quench_error *error)
{
    size_t count = 0;
    while (overrides && overrides[count])
        count++;
    QUENCH_TRY(
        quench_job_parse("job", text, strlen(text), overrides, count, &simulation->job, error));
    for (size_t a = 0; a < quench_job_axis_count(simulation->job); a++) {
        const struct quench_axis *axis = quench_job_axis(simulation->job, a);
        if (axis->length > 1)
            return quench_refuse(error, axis->key,
                                 "a simulation is one point, but %s has %zu values; choose one "
                                 "with an override",
                                 axis->key[0] ? axis->key : "points", axis->length);
    }
    if (resolve(simulation, error) != QUENCH_OK ||
        quench_trajectory_open(&simulation->run, &simulation->setup, NULL, replica, error))
        return quench_job_blame(simulation->job, 0, error);
    return quench_simulation_advance(simulation, error);
}

int quench_simulation_open(const char *job, const char *const *overrides, size_t replica,
                           struct quench_simulation **simulation, struct quench_error *error)
{
    *simulation = calloc(1, sizeof **simulation);
    if (!*simulation)
        return quench_out_of_memory(error);
    locale_t host;
    int status = quench_c_locale_enter(&host, error);
    if (status == QUENCH_OK) {
        status = begin(*simulation, job, overrides, replica, error);
        quench_c_locale_leave(host);
    }
    if (status != QUENCH_OK) {
        quench_simulation_close(*simulation);
        *simulation = NULL;
    }
    return status;
}

int quench_simulation_advance(struct quench_simulation *simulation, struct quench_error *error)
{
    locale_t host;
    QUENCH_TRY(quench_c_locale_enter(&host, error));
    struct quench_trajectory *run = &simulation->run;
    size_t taken = run->samples;
    int status = simulation->failure.status;
    if (status != QUENCH_OK)
        *error = simulation->failure;
    while (status == QUENCH_OK && !run->is_finished && run->samples == taken)
        status = quench_trajectory_step(run, error);
    if (status != QUENCH_OK)
        simulation->failure = *error;
    quench_c_locale_leave(host);
    return status;
}

int quench_simulation_finish(struct quench_simulation *simulation, struct quench_error *error)
{
    while (!simulation->run.is_finished)
        QUENCH_TRY(quench_simulation_advance(simulation, error));
    return QUENCH_OK;
}

bool quench_simulation_is_finished(const struct quench_simulation *simulation)
{
    return simulation->run.is_finished;
}

size_t quench_simulation_samples(const struct quench_simulation *simulation)
{
    return simulation->run.samples;
}

const char *quench_simulation_name(const struct quench_simulation *simulation, size_t index)
{
    const struct quench_record *record = &simulation->run.outputs.record;
    return index < record->count ? record->columns[index].output.name : NULL;
}

const char *quench_simulation_units(const struct quench_simulation *simulation, const char *name)
{
    const struct quench_column *column = quench_record_find(&simulation->run.outputs.record, name);
    return column ? column->output.units : NULL;
}

const double *quench_simulation_values(const struct quench_simulation *simulation, const char *name,
                                       size_t sample, size_t *count)
{
    const struct quench_trajectory *run = &simulation->run;
    const struct quench_column *column = quench_record_find(&run->outputs.record, name);
    *count = 0;
    if (sample == QUENCH_LATEST)
        sample = run->samples - 1;
    if (!column || (column->output.is_series && sample >= run->samples))
        return NULL;
    *count = column->width;
    return quench_record_at(&run->outputs.record, name, column->output.is_series ? sample : 0);
}

double quench_simulation_value(const struct quench_simulation *simulation, const char *name,
                               size_t sample)
{
    size_t count;
    const double *values = quench_simulation_values(simulation, name, sample, &count);
    return count == 1 ? values[0] : NAN;
}

double quench_simulation_parameter(const struct quench_simulation *simulation, const char *key)
{
    const struct quench_value *value =
        quench_settings_find(&simulation->setup.system.settings, key);
    return value && value->is_set && !value->text[0] ? value->number : NAN;
}

const struct quench_frame *quench_simulation_frame(const struct quench_simulation *simulation)
{
    return &simulation->run.snapshot.frame;
}

void quench_simulation_close(struct quench_simulation *simulation)
{
    if (!simulation)
        return;
    quench_trajectory_close(&simulation->run);
    quench_setup_free(&simulation->setup);
    quench_frame_free(&simulation->given);
    quench_job_free(simulation->job);
    free(simulation);
}
