#include "trajectory/timetable.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"

bool quench_is_later(double time, double other)
{
    return time > other * (1 + 1e-14);
}

void quench_stage_of(const struct quench_setup *setup, double stage[QUENCH_STAGE_SIZE])
{
    const struct quench_settings *settings = &setup->system.settings;
    stage[QUENCH_STAGE_TIME] = quench_number(settings, "run.time");
    stage[QUENCH_STAGE_SWEEPS] = quench_number(settings, "run.sweeps");
    stage[QUENCH_STAGE_SAMPLES] = (double)(setup->samples - 1);
    stage[QUENCH_STAGE_FRAMES] = fmax(quench_number(settings, "run.frames"), 0);
    stage[QUENCH_STAGE_LOGARITHMIC] = quench_is_choice(settings, "run.spacing", "log");
    stage[QUENCH_STAGE_FIRST_SAMPLE] = quench_number(settings, "run.first_sample");
}

static void assign(struct quench_settings *settings, const char *key, double number)
{
    struct quench_value *value = quench_settings_find(settings, key);
    value->is_set = value->is_given = !isnan(number);
    value->number = number;
}

/* Makes a copy of a setup divide the stage's time into this many intervals. */
static void enter(struct quench_setup *copy, const double *stage, size_t intervals)
{
    struct quench_settings *settings = &copy->system.settings;
    assign(settings, "run.time", stage[QUENCH_STAGE_TIME]);
    assign(settings, "run.sweeps", stage[QUENCH_STAGE_SWEEPS]);
    assign(settings, "run.first_sample", stage[QUENCH_STAGE_FIRST_SAMPLE]);
    assign(settings, "run.samples", (double)intervals);
    quench_set_text(settings, "run.spacing", stage[QUENCH_STAGE_LOGARITHMIC] ? "log" : "linear");
    copy->samples = intervals + 1;
}

/* Appends the copy's first `count` instants that lie from `from` to `to`. */
static int extend(struct quench_instants *list, const struct quench_setup *copy, size_t count,
                  double from, bool from_included, double to, struct quench_error *error)
{
    if (!quench_reallocate(&list->at, list->count + count, sizeof *list->at))
        return quench_out_of_memory(error);
    for (size_t k = 0; k < count; k++) {
        struct quench_instant instant = quench_setup_sample(copy, k);
        bool is_new = from_included ? !quench_is_later(from, instant.time)
                                    : quench_is_later(instant.time, from);
        if (is_new && !quench_is_later(instant.time, to))
            list->at[list->count++] = instant;
    }
    return QUENCH_OK;
}

int quench_timetable_make(struct quench_timetable *timetable, const struct quench_setup *setup,
                          const struct quench_manifest *manifest, struct quench_error *error)
{
    double own[QUENCH_STAGE_SIZE];
    quench_stage_of(setup, own);
    struct quench_setup copy = *setup;
    struct quench_instants *samples = &timetable->samples, *frames = &timetable->frames;
    double end = quench_setup_sample(setup, setup->samples - 1).time;
    samples->count = frames->count = 0;
    for (size_t s = 0; s < (manifest ? manifest->stage_count : 1); s++) {
        const double *stage = manifest ? manifest->stages[s] : own;
        double from = samples->count ? samples->at[samples->count - 1].time : 0;
        size_t kept = (size_t)stage[QUENCH_STAGE_FRAMES];
        enter(&copy, stage, (size_t)stage[QUENCH_STAGE_SAMPLES]);
        QUENCH_TRY(extend(samples, &copy, copy.samples, from, s == 0, end, error));
        enter(&copy, stage, kept);
        QUENCH_TRY(extend(frames, &copy, kept, from, true, end, error));
    }
    return QUENCH_OK;
}

void quench_timetable_free(struct quench_timetable *timetable)
{
    free(timetable->samples.at);
    free(timetable->frames.at);
    *timetable = (struct quench_timetable){0};
}
