/* The radial distribution function g(r), and its parts in a mixture. */
#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "model/ensemble.h"
#include "observe/by_species.h"
#include "observe/declare.h"
#include "observe/equilibrium.h"
#include "particles/box.h"

/* A pair's kind is its number of small spheres. */
enum { KINDS = 3 };
static const char *const partials[KINDS][2] = {
    {"pair_distribution_ll", "g(r) of pairs of large spheres"},
    {"pair_distribution_ls", "g(r) of pairs of unlike spheres"},
    {"pair_distribution_ss", "g(r) of pairs of small spheres"}};

static const struct quench_parameter parameters[] = {
    {.key = "run.pair_range",
     .kind = QUENCH_REAL,
     .unit = "sigma",
     .preset = "4",
     .min = 0.5,
     .max = 100,
     .help = "g(r) is measured out to this distance, or to half the box if that is less"},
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
    double narrowest;    /* of their boxes, unless these are all alike */
    bool has_fixed_box;

    /* As `pairs` and `counts`, for each pair of species: [pair][0], then [pair][1 + bin]. */
    size_t species_pairs;
    double *by_species;

    double *counts; /* [bin][kind], and then `by_species` */
};

static bool applies(const struct quench_subject *subject)
{
    return quench_has_spheres(subject) && quench_measures(subject, "pair_distribution");
}

static struct quench_dimension distances(const struct quench_system *system)
{
    double width = quench_number(&system->settings, "run.pair_bin");
    double range = quench_number(&system->settings, "run.pair_range");
    if (!quench_holds_pressure(system))
        range = fmin(range, quench_box_width(system->box, quench_dimensions_of(system)) / 2);
    return (struct quench_dimension){
        "r", "sigma", "distance", (size_t)fmax(1, range / width + 1e-9), width / 2, width, false};
}

/* Spheres of two sizes that the job does not list as species have their parts by size. */
static bool has_parts_by_size(const struct quench_system *system)
{
    const struct quench_mixture *mixture = &system->mixture;
    bool differ = false;
    for (size_t s = 1; s < mixture->species_count && !mixture->is_listed; s++)
        differ |= mixture->species[s].diameter != mixture->species[0].diameter &&
                  mixture->species[s].fraction > 0;
    return differ;
}

static size_t species_pairs(const struct quench_system *system)
{
    size_t species = quench_species_count(system);
    bool tells_apart =
        species > 2 || system->mixture.is_listed || quench_has_pair_table(&system->potential);
    return species > 1 && tells_apart ? species * (species + 1) / 2 : 0;
}

static void declare_by_species(const struct quench_system *system, struct quench_record *record)
{
    const struct quench_output output = {
        "species_pair_distribution", "1", "g(r) of each pair of species",
        .dimensions = {quench_species_pairs(system), distances(system)}};
    quench_record_declare(record, &output, 1);
    char name[QUENCH_OUTPUT_NAME_SIZE];
    for (size_t pair = 0; quench_pair_output(system, "pair_distribution", pair, name); pair++)
        quench_declare_row(record, name, "1", "g(r) of one pair of species", distances(system));
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    const struct quench_dimension r = distances(subject->system);
    quench_declare_row(record, "pair_distribution", "1", "radial distribution function g(r)", r);
    if (species_pairs(subject->system) > 0)
        declare_by_species(subject->system, record);
    for (int kind = 0; has_parts_by_size(subject->system) && kind < KINDS; kind++)
        quench_declare_row(record, partials[kind][0], "1", partials[kind][1], r);
}

static int create(const struct quench_subject *subject, void *state, struct quench_error *error)
{
    struct quench_dimension r = distances(subject->system);
    size_t pairs = species_pairs(subject->system),
           numbers = KINDS * r.length + pairs * (r.length + 1);
    struct histogram *histogram = state;
    QUENCH_TRY(quench_new(histogram->counts, numbers, error));
    histogram->width = r.step;
    histogram->bins = r.length;
    histogram->narrowest = INFINITY;
    histogram->has_fixed_box = !quench_holds_pressure(subject->system);
    histogram->species_pairs = pairs;
    histogram->by_species = histogram->counts + KINDS * r.length;
    return QUENCH_OK;
}

static void destroy(void *state)
{
    free(((struct histogram *)state)->counts);
}

static void transfer(void *state, struct quench_archive *archive)
{
    struct histogram *histogram = state;
    quench_thinning_transfer(&histogram->thinning, archive);
    quench_archive_field(archive, "pairs", QUENCH_F64, histogram->pairs, KINDS);
    quench_archive_field(archive, "counts", QUENCH_F64, histogram->counts, KINDS * histogram->bins);
    if (!histogram->has_fixed_box)
        quench_archive_field(archive, "narrowest", QUENCH_F64, &histogram->narrowest, 1);
    if (histogram->species_pairs > 0)
        quench_archive_field(archive, "by_species", QUENCH_F64, histogram->by_species,
                             histogram->species_pairs * (histogram->bins + 1));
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
    if (bin >= histogram->bins)
        return true;
    histogram->counts[KINDS * bin + is_small(histogram, i) + is_small(histogram, j)]++;
    size_t pair = quench_species_pair(histogram->frame->species[i], histogram->frame->species[j]);
    if (pair < histogram->species_pairs)
        histogram->by_species[pair * (histogram->bins + 1) + 1 + bin]++;
    return true;
}

static void add_species_pairs(struct histogram *histogram, size_t species, double weight)
{
    double members[QUENCH_MAX_SPECIES] = {0};
    for (size_t i = 0; i < histogram->frame->count; i++)
        members[histogram->frame->species[i]]++;
    for (size_t b = 0; b < species; b++)
        for (size_t a = 0; a <= b; a++)
            histogram->by_species[quench_species_pair(a, b) * (histogram->bins + 1)] +=
                weight * members[a] * (a == b ? (members[b] - 1) / 2 : members[b]);
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    struct histogram *histogram = sample->state;
    double rescale;
    if (!quench_thinning_takes(&histogram->thinning, sample, &rescale))
        return QUENCH_OK;
    for (size_t k = 0;
         k < KINDS * histogram->bins + histogram->species_pairs * (histogram->bins + 1); k++)
        histogram->counts[k] *= rescale;
    for (int kind = 0; kind < KINDS; kind++)
        histogram->pairs[kind] *= rescale;
    const struct quench_frame *frame = histogram->frame = &sample->snapshot->frame;
    double small = 0;
    histogram->least_diameter = fmin(1, quench_frame_sizes(frame).smallest);
    for (size_t i = 0; i < frame->count; i++)
        small += is_small(histogram, i);
    double large = (double)frame->count - small;
    double weight = quench_volume(sample->subject->system->box) / quench_volume(frame->box);
    histogram->pairs[0] += weight * large * (large - 1) / 2;
    histogram->pairs[1] += weight * large * small;
    histogram->pairs[2] += weight * small * (small - 1) / 2;
    if (histogram->species_pairs > 0)
        add_species_pairs(histogram, quench_species_count(sample->subject->system), weight);
    if (!histogram->has_fixed_box)
        histogram->narrowest = fmin(histogram->narrowest,
                                    quench_box_width(frame->box, quench_frame_dimensions(frame)));
    double reach = (double)histogram->bins * histogram->width / histogram->least_diameter;
    return quench_pairs_visit(frame, reach, count_pair, histogram, error);
}

/* The share of the box that lies in a bin's shell or ring; NaN if a box was too narrow for it. */
static double share_of(const struct histogram *histogram, const struct quench_system *system,
                       size_t bin)
{
    double shell =
        quench_has_discs(system)
            ? M_PI * pow(histogram->width, 2) * (double)(2 * bin + 1)
            : 4 * M_PI / 3 * pow(histogram->width, 3) * (double)(3 * bin * (bin + 1) + 1);
    return (double)(bin + 1) * histogram->width > histogram->narrowest / 2
               ? NAN
               : shell / quench_volume(system->box);
}

static void summarise_by_species(const struct histogram *histogram,
                                 const struct quench_system *system, struct quench_record *record)
{
    for (size_t pair = 0; pair < histogram->species_pairs; pair++) {
        const double *own = histogram->by_species + pair * (histogram->bins + 1);
        double *part =
            quench_record_at(record, "species_pair_distribution", 0) + pair * histogram->bins;
        for (size_t bin = 0; bin < histogram->bins && own[0] > 0; bin++)
            part[bin] = own[1 + bin] / (share_of(histogram, system, bin) * own[0]);
        char name[QUENCH_OUTPUT_NAME_SIZE];
        if (quench_pair_output(system, "pair_distribution", pair, name))
            memcpy(quench_record_at(record, name, 0), part, histogram->bins * sizeof *part);
    }
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)samples, (void)error;
    const struct histogram *histogram = state;
    const double *pairs = histogram->pairs;
    double *whole = quench_record_at(record, "pair_distribution", 0);
    for (size_t bin = 0; histogram->thinning.frames > 0 && bin < histogram->bins; bin++) {
        double share = share_of(histogram, subject->system, bin);
        const double *counts = histogram->counts + KINDS * bin;
        whole[bin] =
            (counts[0] + counts[1] + counts[2]) / (share * (pairs[0] + pairs[1] + pairs[2]));
        for (int kind = 0; kind < KINDS; kind++) {
            double *part = quench_record_at(record, partials[kind][0], 0);
            if (part && pairs[kind] > 0)
                part[bin] = counts[kind] / (share * pairs[kind]);
        }
    }
    summarise_by_species(histogram, subject->system, record);
    return QUENCH_OK;
}

QUENCH_OBSERVER(pair_distribution) = {
    .name = "pair_distribution",
    .help = "The radial distribution function g(r), averaged after run.equilibrate. Mixtures also "
            "get one for each pair of species.",
    .parameters = parameters,
    .applies = applies,
    .declare = declare,
    .state_size = sizeof(struct histogram),
    .create = create,
    .transfer = transfer,
    .destroy = destroy,
    .measure = measure,
    .summarise = summarise,
};
