/* Reading a public simulation. */
#include <math.h>

#include "core/c_locale.h"
#include "library/record_arrays.h"
#include "library/simulation.h"
#include "store/parameters.h"

/* A finished run has all its frames, in whatever way it kept them. */
static void shelve(const struct quench_simulation *simulation,
                   struct quench_shelf shelves[QUENCH_SHELVES])
{
    const struct quench_trajectory *run = &simulation->instance->run;
    size_t frames = run->is_finished ? run->outputs.frames.samples : run->frames;
    shelves[0] = (struct quench_shelf){&run->outputs.record, "sample", run->samples};
    shelves[1] = (struct quench_shelf){&run->outputs.frames, "frame", frames};
}

bool quench_simulation_is_finished(const struct quench_simulation *simulation)
{
    return simulation->instance->run.is_finished;
}

size_t quench_simulation_samples(const struct quench_simulation *simulation)
{
    return simulation->instance->run.samples;
}

void quench_simulation_present(const struct quench_simulation *simulation,
                               struct quench_present *present)
{
    const struct quench_instance *instance = simulation->instance;
    const struct quench_snapshot *snapshot = &instance->run.snapshot;
    bool moves_freely = instance->setup.method->traits & QUENCH_DISPLACEMENTS;
    *present = (struct quench_present){
        .time = snapshot->instant.time,
        .sweeps = snapshot->instant.sweeps,
        .temperature = snapshot->temperature,
        .energy = snapshot->energy / (double)instance->setup.system.count,
        .moves = snapshot->moves,
        .displacement = moves_freely ? (const double(*)[3])snapshot->displacement : NULL};
}

const char *quench_simulation_name(const struct quench_simulation *simulation, size_t index)
{
    struct quench_shelf shelves[QUENCH_SHELVES];
    shelve(simulation, shelves);
    return quench_shelves_name(shelves, index);
}

int quench_simulation_array(const struct quench_simulation *simulation, const char *name,
                            struct quench_array *array, struct quench_error *error)
{
    struct quench_shelf shelves[QUENCH_SHELVES];
    shelve(simulation, shelves);
    return quench_shelves_array(shelves, name, array, error);
}

const char *quench_simulation_units(const struct quench_simulation *simulation, const char *name)
{
    struct quench_array array;
    struct quench_error unknown;
    return quench_simulation_array(simulation, name, &array, &unknown) ? NULL : array.units;
}

const double *quench_simulation_values(const struct quench_simulation *simulation, const char *name,
                                       size_t sample, size_t *count)
{
    struct quench_shelf shelves[QUENCH_SHELVES];
    shelve(simulation, shelves);
    *count = 0;
    for (const struct quench_shelf *shelf = shelves; shelf < shelves + QUENCH_SHELVES; shelf++) {
        const struct quench_column *column = quench_record_find(shelf->record, name);
        size_t row = sample == QUENCH_LATEST ? shelf->taken - 1 : sample;
        if (column && (!column->output.is_series || row < shelf->taken)) {
            *count = column->width;
            return quench_record_at(shelf->record, name, row);
        }
    }
    return NULL;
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
        quench_settings_find(&simulation->instance->setup.system.settings, key);
    return value && value->is_set && !value->text[0] ? value->number : NAN;
}

char *quench_simulation_parameters(const struct quench_simulation *simulation)
{
    locale_t host;
    struct quench_error error;
    if (quench_c_locale_enter(&host, &error) != QUENCH_OK)
        return NULL;
    char *text = quench_parameters_format(&simulation->instance->setup.system.settings);
    quench_c_locale_leave(host);
    return text;
}

const struct quench_frame *quench_simulation_frame(const struct quench_simulation *simulation)
{
    return &simulation->instance->run.snapshot.frame;
}
