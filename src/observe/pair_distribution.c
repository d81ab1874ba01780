/* The radial distribution function g(r), and its three parts in a binary mixture. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "observe/equilibrium.h"
#include "particles/box.h"

/* A pair's kind is its number of small spheres. */
enum { KINDS = 3 };
static const char *const partials[KINDS][2] = {{"pair_distribution_ll", "large"},
                                               {"pair_distribution_ls", "unlike"},
                                               {"pair_distribution_ss", "small"}};

static const struct quench_parameter parameters[] = {
    {.key = "run.pair_range",
     .kind = QUENCH_REAL,
     .unit = "sigma",
     .preset = "4",
     .min = 0.5,
     .max = 100,
     .help = "g(r) is measured out to this, or to half the box"},
    {.key = "run.pair_bin",
     .kind = QUENCH_REAL,
     .unit = "sigma",
     .preset = "0.02",
     .min = 1e-4,
     .max = 0.5,
     .help = "the width of the bins of g(r)"},
    {0},
};

struct histogram {
    struct quench_thinning thinning;
    const struct quench_frame *frame; /* while one is being counted */
    double least_diameter;            /* in that frame */
    double width;
    size_t bins;
    double pairs[KINDS]; /* of each kind, in all the frames so far, by their weights */
    double counts[];     /* [bin][kind] */
};

static bool applies(const struct quench_subject *subject)
{
    return quench_has_spheres(subject) && quench_measures(subject, "pair_distribution");
}

static struct quench_dimension distances(const struct quench_system *system)
{
    double width = quench_number(&system->settings, "run.pair_bin");
    double range = fmin(quench_number(&system->settings, "run.pair_range"),
                        quench_shortest_side(system->box) / 2);
    return (struct quench_dimension){
        "r", "sigma", "distance", (size_t)fmax(1, range / width + 1e-9), width / 2, width, false};
}

static int declare(const struct quench_subject *subject, struct quench_record *record,
                   struct quench_error *error)
{
    const struct quench_potential *potential = &subject->system->potential;
    struct quench_output output = {.name = "pair_distribution",
                                   .units = "1",
                                   .long_name = "radial distribution function g(r)",
                                   .dimensions = {distances(subject->system)}};
    QUENCH_TRY(quench_record_declare(record, &output, error));
    bool is_binary = potential->size_ratio != 1 && potential->large_fraction != 1;
    for (int kind = 0; is_binary && kind < KINDS; kind++) {
        snprintf(output.name, sizeof output.name, "%s", partials[kind][0]);
        snprintf(output.long_name, sizeof output.long_name, "g(r) of pairs of %s spheres",
                 partials[kind][1]);
        QUENCH_TRY(quench_record_declare(record, &output, error));
    }
    return QUENCH_OK;
}

static int create(const struct quench_subject *subject, void **state, struct quench_error *error)
{
    struct quench_dimension r = distances(subject->system);
    struct histogram *histogram = *state =
        quench_allocate(1, sizeof *histogram + KINDS * r.length * sizeof(double));
    if (!histogram)
        return quench_out_of_memory(error);
    histogram->width = r.step;
    histogram->bins = r.length;
    return QUENCH_OK;
}

static int transfer(void *state, struct quench_archive *archive, struct quench_error *error)
{
    struct histogram *histogram = state;
    quench_thinning_transfer(&histogram->thinning, archive);
    quench_archive_field(archive, "pairs", QUENCH_F64, histogram->pairs, KINDS);
    quench_archive_field(archive, "counts", QUENCH_F64, histogram->counts, KINDS * histogram->bins);
    return quench_archive_check(archive, error);
}

/* A start may have several species of each size. */
static bool is_small(const struct histogram *histogram, size_t i)
{
    const struct quench_frame *frame = histogram->frame;
    double least = histogram->least_diameter;
    return least < 1 ? frame->diameter[i] < 0.5 * (least + 1) : frame->species[i] != 0;
}

static bool count_pair(void *context, uint32_t i, uint32_t j, double squared)
{
    struct histogram *histogram = context;
    size_t bin = (size_t)(sqrt(squared) / histogram->width);
    if (bin < histogram->bins)
        histogram->counts[KINDS * bin + is_small(histogram, i) + is_small(histogram, j)]++;
    return true;
}

static int measure(const struct quench_subject *subject, void *state,
                   const struct quench_sample *sample, struct quench_record *record,
                   struct quench_error *error)
{
    struct histogram *histogram = state;
    double rescale;
    if (!quench_thinning_takes(&histogram->thinning, subject, sample, record, &rescale))
        return QUENCH_OK;
    for (size_t k = 0; k < KINDS * histogram->bins; k++)
        histogram->counts[k] *= rescale;
    for (int kind = 0; kind < KINDS; kind++)
        histogram->pairs[kind] *= rescale;
    const struct quench_frame *frame = histogram->frame = &sample->snapshot->frame;
    double small = 0, least_diameter = 1;
    for (size_t i = 0; i < frame->count; i++)
        least_diameter = fmin(least_diameter, frame->diameter[i]);
    histogram->least_diameter = least_diameter;
    for (size_t i = 0; i < frame->count; i++)
        small += is_small(histogram, i);
    double large = (double)frame->count - small;
    histogram->pairs[0] += large * (large - 1) / 2;
    histogram->pairs[1] += large * small;
    histogram->pairs[2] += small * (small - 1) / 2;
    double reach = (double)histogram->bins * histogram->width / least_diameter;
    return quench_pairs_visit(frame, reach, count_pair, histogram, error);
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)samples, (void)error;
    const struct histogram *histogram = state;
    const double *pairs = histogram->pairs;
    double *whole = quench_record_at(record, "pair_distribution", 0);
    for (size_t bin = 0; histogram->thinning.frames > 0 && bin < histogram->bins; bin++) {
        double shell = 4 * M_PI / 3 * pow(histogram->width, 3) * (double)(3 * bin * (bin + 1) + 1);
        double share = shell / quench_volume(subject->system->box);
        const double *counts = histogram->counts + KINDS * bin;
        whole[bin] =
            (counts[0] + counts[1] + counts[2]) / (share * (pairs[0] + pairs[1] + pairs[2]));
        for (int kind = 0; kind < KINDS; kind++) {
            double *part = quench_record_at(record, partials[kind][0], 0);
            if (part && pairs[kind] > 0)
                part[bin] = counts[kind] / (share * pairs[kind]);
        }
    }
    return QUENCH_OK;
}

QUENCH_OBSERVER(pair_distribution) = {
    .name = "pair_distribution",
    .help = "The radial distribution function g(r) after run.equilibrate, by species too.",
    .parameters = parameters,
    .applies = applies,
    .declare = declare,
    .create = create,
    .transfer = transfer,
    .destroy = free,
    .measure = measure,
    .summarise = summarise,
};
