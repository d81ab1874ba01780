/* Direct coexistence: the density profile across a slab, and the densities of its two phases. */
#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "observe/crystallinity.h"
#include "observe/declare.h"
#include "observe/equilibrium.h"
#include "particles/box.h"

enum { BINS = 100, PROBES = 40 };
enum { COEXISTING, MELTED, UNIFORM };

/* Hard spheres, whose phases are the most alike, differ by 10%. */
static const double LEAST_CONTRAST = 1.05;

/* Solid-like particles: their least share of all, of their number at the start, and of the slab's
 * particles; and the share of all from which a dense "fluid" is crystal too. */
static const double LEAST_ORDER = 0.05, LEAST_LEFT = 0.2, LEAST_OF_SLAB = 0.4, MOST_ORDER = 0.9;

struct profile {
    double frames, counts[BINS];
};

static bool applies(const struct quench_subject *subject)
{
    return quench_has_spheres(subject) &&
           quench_is_choice(&subject->system->settings, "system.start", "slab");
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    (void)subject;
    const char *units = "sigma^-3";
    const struct quench_dimension height = {
        "height", "1", "z divided by the box's length", BINS, 0.5 / BINS - 0.5, 1.0 / BINS, false};
    quench_declare_row(record, "density_profile", units, "number density, centred on the slab",
                       height);
    quench_declare_series(record, "density_crystal", units, "density within the slab");
    quench_declare_series(record, "density_fluid", units, "density far from the slab");
}

static void transfer(void *state, struct quench_archive *archive)
{
    struct profile *profile = state;
    quench_archive_field(archive, "frames", QUENCH_F64, &profile->frames, 1);
    quench_archive_field(archive, "counts", QUENCH_F64, profile->counts, BINS);
}

/* Heights are shares of the box's length. This one is in [-1/2, 1/2]. */
static double height_above(const struct quench_frame *frame, size_t i, double centre)
{
    return remainder(frame->position[i][2] / frame->box[2] - centre, 1);
}

/* The phase of the density's longest wave. */
static double densest_height(const struct quench_frame *frame)
{
    double real = 0, imaginary = 0;
    for (size_t i = 0; i < frame->count; i++) {
        real += cos(2 * M_PI * height_above(frame, i, 0));
        imaginary += sin(2 * M_PI * height_above(frame, i, 0));
    }
    return atan2(imaginary, real) / (2 * M_PI);
}

/* Under a raised-cosine window: one with sharp edges would count whole layers in or out. */
static double density_near(const struct quench_frame *frame, double centre, double width)
{
    double sum = 0;
    for (size_t i = 0; i < frame->count; i++) {
        double x = height_above(frame, i, centre) / width;
        sum += fabs(x) < 0.5 ? 1 + cos(2 * M_PI * x) : 0;
    }
    return sum / (width * quench_volume(frame->box));
}

/* The share of the length that is denser than halfway between the two phases. */
static double slab_share(const struct quench_frame *frame, double centre)
{
    double width = fmin(0.25, 4 / frame->box[2]), denser = 0;
    double halfway =
        (density_near(frame, centre, width) + density_near(frame, centre + 0.5, width)) / 2;
    for (int probe = 0; probe < PROBES; probe++)
        denser += density_near(frame, centre + (double)probe / PROBES, width) > halfway;
    return fmin(fmax(denser / PROBES, 0.05), 0.95);
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    (void)error;
    struct profile *profile = sample->state;
    const struct quench_frame *frame = &sample->snapshot->frame;
    double centre = densest_height(frame), share = slab_share(frame, centre);
    quench_sample_put(sample, "density_crystal", density_near(frame, centre, 0.7 * share));
    quench_sample_put(sample, "density_fluid",
                      density_near(frame, centre + 0.5, 0.7 * (1 - share)));
    if (sample->index == 0 || sample->snapshot->instant.time < sample->subject->equilibrated.time)
        return QUENCH_OK;
    profile->frames++;
    for (size_t i = 0; i < frame->count; i++)
        profile->counts[(size_t)((height_above(frame, i, centre) + 0.5) * BINS) % BINS]++;
    return QUENCH_OK;
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)samples, (void)error;
    const struct profile *profile = state;
    double *density = quench_record_at(record, "density_profile", 0);
    for (size_t bin = 0; profile->frames > 0 && bin < BINS; bin++)
        density[bin] =
            profile->counts[bin] * BINS / (profile->frames * quench_volume(subject->system->box));
    return QUENCH_OK;
}

QUENCH_OBSERVER(slab) = {
    .name = "slab_profile",
    .help = "For jobs with start: slab. The density profile, and the densities of the crystal and "
            "the fluid.",
    .applies = applies,
    .declare = declare,
    .state_size = sizeof(struct profile),
    .transfer = transfer,
    .measure = measure,
    .summarise = summarise,
};

static void declare_verdict(const struct quench_subject *subject, struct quench_record *record)
{
    (void)subject;
    static const struct quench_output state = {"slab_state", "1", "what became of the slab",
                                               .map = QUENCH_MAP_MODE,
                                               .flag_meanings = "coexisting melted uniform"};
    quench_record_declare(record, &state, 1);
    quench_declare_estimate(record, "coexisting_crystal", "sigma^-3",
                            "density of the coexisting crystal");
    quench_declare_estimate(record, "coexisting_fluid", "sigma^-3",
                            "density of the coexisting fluid");
}

/* `least` and `last` are ordered fractions; the other two are the phases' mean densities. */
static double judge(const struct quench_system *system, const struct quench_record *record,
                    double least, double last, double crystal, double fluid)
{
    if (least < fmax(LEAST_ORDER, LEAST_LEFT * quench_order_at(system, record, 0)))
        return MELTED;
    if (isnan(crystal + fluid + last))
        return NAN;
    if (crystal <= LEAST_CONTRAST * fluid || (last > MOST_ORDER && 2 * fluid > crystal))
        return UNIFORM;
    /* By the lever rule. A slab of liquid may still hold a remnant of the crystal. */
    double density = (double)system->count / quench_volume(system->box);
    double in_slab = fmin(1, crystal * (density - fluid) / (density * (crystal - fluid)));
    return last < LEAST_OF_SLAB * in_slab ? MELTED : COEXISTING;
}

static int give_verdict(const struct quench_subject *subject, const void *state, size_t samples,
                        struct quench_record *record, struct quench_error *error)
{
    (void)state;
    if (samples == 0)
        return QUENCH_OK;
    double *weights = quench_sample_weights(subject, record, samples);
    if (!weights)
        return quench_out_of_memory(error);
    struct quench_estimate crystal =
        quench_correlated_mean(quench_record_at(record, "density_crystal", 0), weights, samples);
    struct quench_estimate fluid =
        quench_correlated_mean(quench_record_at(record, "density_fluid", 0), weights, samples);
    double last = quench_order_at(subject->system, record, samples - 1), least = last;
    for (size_t k = 0; k < samples; k++)
        if (weights[k] > 0)
            least = fmin(least, quench_order_at(subject->system, record, k));
    free(weights);
    double verdict = judge(subject->system, record, least, last, crystal.mean, fluid.mean);
    quench_record_put(record, "slab_state", 0, verdict);
    if (verdict == COEXISTING) {
        quench_put_estimate(record, "coexisting_crystal", crystal);
        quench_put_estimate(record, "coexisting_fluid", fluid);
    }
    return QUENCH_OK;
}

QUENCH_OBSERVER(slab_verdict) = {
    .name = "slab_verdict",
    .help = "Whether a slab's crystal and fluid coexist, and at which densities.",
    .stage = 1,
    .applies = applies,
    .declare = declare_verdict,
    .summarise = give_verdict,
};
