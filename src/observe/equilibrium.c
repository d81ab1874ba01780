#include "observe/equilibrium.h"

#include <math.h>
#include <stdio.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "mc/method.h"
#include "observe/declare.h"

bool quench_has_spheres(const struct quench_subject *subject)
{
    const struct quench_potential *potential = &subject->system->potential;
    return (quench_is_isotropic(potential) || potential->patches) &&
           !(subject->traits & QUENCH_TWO_BOXES);
}

bool quench_measures(const struct quench_subject *subject, const char *word)
{
    const struct quench_settings *settings = &subject->system->settings;
    if (!quench_is_set(settings, "run.measure"))
        return (subject->traits & QUENCH_COLLISIONS) || subject->equilibrated.time > 0;
    const char *wanted = quench_text(settings, "run.measure");
    return quench_has_word(wanted, word, strlen(word)) || quench_has_word(wanted, "all", 3);
}

int quench_measure_check(const struct quench_subject *subject, struct quench_error *error)
{
    static const char known[] =
        "pressure_tensor pair_distribution structure_factor diffusion scattering_function all none";
    const char *at = quench_text(&subject->system->settings, "run.measure");
    for (; *(at += strspn(at, " ")); at += strcspn(at, " ")) {
        size_t length = strcspn(at, " ");
        if (quench_has_word("pressure_tensor", at, length) && subject->system->potential.patches)
            return quench_refuse(
                error, "run.measure",
                "the pressure of patchy particles is not measured; remove "
                "pressure_tensor, and set system.beta_pressure to find the density at a pressure");
        if (!quench_has_word(known, at, length))
            return quench_refuse(
                error, "run.measure",
                "run.measure does not know '%.*s'; choose from pressure_tensor, pair_distribution, "
                "structure_factor, diffusion, scattering_function, all and none",
                (int)length, at);
    }
    return QUENCH_OK;
}

double *quench_sample_weights(const struct quench_subject *subject,
                              const struct quench_record *record, size_t samples)
{
    double *weights = quench_allocate(samples, sizeof *weights);
    bool has_time = subject->end.time > 0;
    const double *clock = quench_record_at(record, has_time ? "time" : "sweeps", 0);
    double from = has_time ? subject->equilibrated.time : subject->equilibrated.sweeps;
    for (size_t k = 1; weights && k < samples; k++)
        weights[k] = clock[k - 1] < from * (1 - 1e-12) ? 0 : clock[k] - clock[k - 1];
    return weights;
}

void quench_declare_estimate(struct quench_record *record, const char *name, const char *units,
                             const char *long_name)
{
    struct quench_output spread = {.units = units};
    snprintf(spread.name, sizeof spread.name, "%s_error", name);
    snprintf(spread.long_name, sizeof spread.long_name,
             "standard error of %s, allowing for correlation in time", name);
    struct quench_output drift = {.units = "1", .map = QUENCH_MAP_SUM};
    snprintf(drift.name, sizeof drift.name, "%s_drifts", name);
    snprintf(drift.long_name, sizeof drift.long_name, "whether %s still drifts", name);
    quench_declare_summary(record, name, units, long_name);
    quench_record_declare(record, &spread, 1);
    quench_record_declare(record, &drift, 1);
}

void quench_put_estimate(struct quench_record *record, const char *name,
                         struct quench_estimate estimate)
{
    char companion[sizeof record->columns->output.name];
    quench_record_put(record, name, 0, estimate.mean);
    snprintf(companion, sizeof companion, "%s_error", name);
    quench_record_put(record, companion, 0, estimate.error);
    snprintf(companion, sizeof companion, "%s_drifts", name);
    quench_record_put(record, companion, 0, estimate.drifts);
}

bool quench_thinning_takes(struct quench_thinning *thinning, const struct quench_sample *sample,
                           double *rescale)
{
    if (sample->index == 0 || sample->index < thinning->next_sample)
        return false;
    double now = sample->snapshot->instant.time, from = sample->subject->equilibrated.time;
    if (thinning->frames == 0)
        thinning->time = fmax(from, quench_record_get(sample->record, "time", sample->index - 1));
    if (thinning->frames > 0 && thinning->interval == 0) {
        /* The frames of a state without intervals had equal weights, so they share their time. */
        thinning->interval = (now - from) / (double)(thinning->frames + 1);
        thinning->time = now - thinning->interval;
    }
    if (now <= thinning->time * (1 + 1e-12))
        return false;
    *rescale = thinning->interval / (now - thinning->time);
    thinning->interval = now - thinning->time;
    thinning->time = now;
    thinning->next_sample = sample->index + 1 + thinning->frames++ / 32;
    return true;
}

void quench_thinning_transfer(struct quench_thinning *thinning, struct quench_archive *archive)
{
    quench_archive_field(archive, "frames", QUENCH_U64, &thinning->frames, 1);
    quench_archive_field(archive, "next_sample", QUENCH_U64, &thinning->next_sample, 1);
    if (archive->loading && quench_archive_length(archive, "frame_interval") < 0)
        return;
    quench_archive_field(archive, "frame_time", QUENCH_F64, &thinning->time, 1);
    quench_archive_field(archive, "frame_interval", QUENCH_F64, &thinning->interval, 1);
}

/* NaN for a method without sweeps. */
static double sweep_time(const struct quench_subject *subject)
{
    return subject->end.time / subject->end.sweeps;
}

struct quench_ticks quench_ticks_start(const struct quench_subject *subject)
{
    double length = quench_number(&subject->system->settings, "run.shortest_lag");
    if (isnan(length))
        length = subject->traits & QUENCH_ATTEMPTS ? sweep_time(subject) : 1.0 / 64;
    return (struct quench_ticks){.origin = subject->equilibrated.time, .length = length};
}

static double tick_count(const struct quench_subject *subject)
{
    return (subject->end.time - subject->equilibrated.time) / quench_ticks_start(subject).length;
}

int quench_ticks_check(const struct quench_subject *subject, struct quench_error *error)
{
    if (quench_ticks_start(subject).length < 0.999 * sweep_time(subject))
        return quench_refuse(error, "run.shortest_lag",
                             "run.shortest_lag is less than a sweep, %g; lengthen it",
                             sweep_time(subject));
    if (tick_count(subject) > 0x1p50)
        return quench_refuse(error, "run.shortest_lag",
                             "the run is over 1e15 times run.shortest_lag; lengthen that");
    return QUENCH_OK;
}

size_t quench_ticks_octaves(const struct quench_subject *subject)
{
    return (size_t)ilogb(fmax(tick_count(subject) * (1 + 1e-9), 1)) + 1;
}

double quench_ticks_time(const struct quench_ticks *ticks)
{
    return ticks->origin + (double)ticks->next * ticks->length;
}

/* The largest power of two in `number`, divided by `by`, but at least `least`. */
static uint64_t power_within(uint64_t number, uint64_t by, uint64_t least)
{
    uint64_t power = ((uint64_t)1 << (63 - __builtin_clzll(number | 1))) / by;
    return power > least ? power : least;
}

bool quench_ticks_postpone(struct quench_ticks *ticks, double now)
{
    double late = (now - ticks->origin) / ticks->length;
    if (ticks->next > 0 ||
        late < 0.6) /* a method pauses up to half a tick from where it is asked */
        return false;
    ticks->origin += ceil(late - 1e-6) * ticks->length;
    return true;
}

uint64_t quench_ticks_take(struct quench_ticks *ticks)
{
    uint64_t tick = ticks->next, period = power_within(tick, 128, 1024);
    ticks->next += power_within(tick & (period - 1), 8, 1);
    return tick;
}

void quench_ticks_transfer(struct quench_ticks *ticks, struct quench_archive *archive)
{
    quench_archive_field(archive, "tick_origin", QUENCH_F64, &ticks->origin, 1);
    quench_archive_field(archive, "tick_length", QUENCH_F64, &ticks->length, 1);
    quench_archive_field(archive, "next_tick", QUENCH_U64, &ticks->next, 1);
}
