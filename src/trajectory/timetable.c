#include "trajectory/timetable.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "job/rate.h"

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

double quench_stage_end(const struct quench_setup *setup, const double stage[QUENCH_STAGE_SIZE])
{
    struct quench_setup copy = *setup;
    enter(&copy, stage, (size_t)stage[QUENCH_STAGE_SAMPLES]);
    return quench_setup_sample(&copy, copy.samples - 1).time;
}

struct span {
    double from, to;
    bool has_from, has_to;
};

/* Appends those of the copy's first `count` instants that lie in the span. */
static int extend(struct quench_instants *list, const struct quench_setup *copy, size_t count,
                  struct span span, struct quench_error *error)
{
    QUENCH_TRY(quench_resize(list->at, list->count + count, error));
    for (size_t k = 0; k < count; k++) {
        struct quench_instant instant = quench_setup_sample(copy, k);
        double time = instant.time;
        if ((span.has_from ? !quench_is_later(span.from, time)
                           : quench_is_later(time, span.from)) &&
            (span.has_to ? !quench_is_later(time, span.to) : quench_is_later(span.to, time)))
            list->at[list->count++] = instant;
    }
    return QUENCH_OK;
}

/* A rate takes no samples, so only the last stage counts: its end is the budget. The frames belong
 * to one path, and have no time that the replicas share. */
static int lay_out_rate(struct quench_timetable *timetable, const struct quench_setup *setup,
                        const double *stage, struct quench_error *error)
{
    struct quench_setup copy = *setup;
    struct quench_instants *frames = &timetable->frames;
    enter(&copy, stage, 1);
    timetable->samples.count = 0;
    QUENCH_TRY(
        extend(&timetable->samples, &copy, 2, (struct span){0, INFINITY, true, true}, error));
    QUENCH_TRY(quench_resize(frames->at, (size_t)stage[QUENCH_STAGE_FRAMES], error));
    for (frames->count = 0; frames->count < (size_t)stage[QUENCH_STAGE_FRAMES]; frames->count++)
        frames->at[frames->count] = (struct quench_instant){NAN, NAN};
    return QUENCH_OK;
}

int quench_timetable_of_stages(struct quench_timetable *timetable, const struct quench_setup *setup,
                               const double *stages, size_t count, struct quench_error *error)
{
    timetable->is_budget = quench_has_rate(&setup->system.settings);
    if (timetable->is_budget)
        return lay_out_rate(timetable, setup, stages + (count - 1) * QUENCH_STAGE_SIZE, error);
    double cuts[QUENCH_MAX_STAGES]; /* the earliest end of any later stage */
    for (size_t s = count; s-- > 0;)
        cuts[s] =
            s + 1 == count
                ? INFINITY
                : fmin(cuts[s + 1], quench_stage_end(setup, stages + (s + 1) * QUENCH_STAGE_SIZE));
    struct quench_setup copy = *setup;
    struct quench_instants *samples = &timetable->samples, *frames = &timetable->frames;
    samples->count = frames->count = 0;
    for (size_t s = 0; s < count; s++) {
        const double *stage = stages + s * QUENCH_STAGE_SIZE;
        double from = samples->count ? samples->at[samples->count - 1].time : 0;
        size_t kept = (size_t)stage[QUENCH_STAGE_FRAMES];
        enter(&copy, stage, (size_t)stage[QUENCH_STAGE_SAMPLES]);
        QUENCH_TRY(extend(samples, &copy, copy.samples, (struct span){from, cuts[s], s == 0, true},
                          error));
        /* After a cut between two samples, the last frame may lie beyond the last sample. */
        bool is_taken = s > 0 && cuts[s - 1] < quench_stage_end(setup, stage - QUENCH_STAGE_SIZE) &&
                        frames->count && !quench_is_later(from, frames->at[frames->count - 1].time);
        from = is_taken ? frames->at[frames->count - 1].time : from;
        enter(&copy, stage, kept);
        QUENCH_TRY(
            extend(frames, &copy, kept, (struct span){from, cuts[s], !is_taken, false}, error));
    }
    return QUENCH_OK;
}

int quench_timetable_make(struct quench_timetable *timetable, const struct quench_setup *setup,
                          const struct quench_manifest *manifest, struct quench_error *error)
{
    if (manifest)
        return quench_timetable_of_stages(timetable, setup, (const double *)manifest->stages,
                                          manifest->stage_count, error);
    double own[QUENCH_STAGE_SIZE];
    quench_stage_of(setup, own);
    return quench_timetable_of_stages(timetable, setup, own, 1, error);
}

size_t quench_instants_shared(const struct quench_instants *first,
                              const struct quench_instants *second)
{
    size_t k = 0;
    while (k < first->count && k < second->count &&
           !quench_is_later(first->at[k].time, second->at[k].time) &&
           !quench_is_later(second->at[k].time, first->at[k].time))
        k++;
    return k;
}

bool quench_timetable_begins(const struct quench_timetable *part,
                             const struct quench_timetable *whole)
{
    return quench_instants_shared(&part->samples, &whole->samples) == part->samples.count &&
           quench_instants_shared(&part->frames, &whole->frames) == part->frames.count;
}

void quench_timetable_free(struct quench_timetable *timetable)
{
    free(timetable->samples.at);
    free(timetable->frames.at);
    *timetable = (struct quench_timetable){0};
}
