/* How many patches are bonded, the clusters that have none free, and the patches themselves for
 * whoever draws them. */
#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "model/interaction.h"
#include "model/patches.h"
#include "observe/clusters.h"
#include "observe/declare.h"
#include "particles/box.h"

static const struct quench_parameter parameters[] = {
    {.key = "run.closed_size",
     .kind = QUENCH_INTEGER,
     .unit = "1",
     .preset = "0",
     .min = 0,
     .max = 1e9,
     .help = "closed_yield counts only closed clusters of this many particles; 0 counts all sizes"},
    {0},
};

/* Of each species, the patches that attract some patch. Only these can be free. */
struct sticky_patches {
    unsigned of[QUENCH_MAX_SPECIES];
};

static bool applies(const struct quench_subject *subject)
{
    return subject->system->potential.patches != NULL;
}

static void declare_shapes(const struct quench_patches *patches, struct quench_record *record)
{
    struct quench_dimension patch =
        quench_counting("patch", "index of the patch, ordered by species", 0);
    const struct quench_dimension xyz = quench_counting("xyz", "Cartesian component", 3);
    for (size_t s = 0; s < patches->species_count; s++)
        patch.length += patches->species[s].count;
    const struct quench_output outputs[] = {
        {"patch_direction", "1", "direction of a patch in the particle's own frame",
         .dimensions = {patch, xyz}},
        {"patch_half_angle", "rad", "half-angle of a patch", .dimensions = {patch}},
        {"patch_species", "1", "species that carries a patch", .dimensions = {patch}},
        {"patch_colour", "1",
         "index of a patch's colour among the sorted colour names, including plain",
         .dimensions = {patch}},
    };
    if (patch.length > 0)
        quench_record_declare(record, outputs, sizeof outputs / sizeof *outputs);
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    const struct quench_system *system = subject->system;
    if (quench_number(&system->settings, "run.closed_size") == 1)
        (void)quench_refuse(&record->error, "run.closed_size",
                            "run.closed_size is 1, but a closed cluster has at least 2 particles; "
                            "give its size, or 0 for any");
    quench_declare_series(record, "bonded_patch_fraction", "1",
                          "fraction of the sticky patches that are bonded");
    quench_declare_series(record, "closed_yield", "1",
                          "fraction of the particles in closed clusters of run.closed_size");
    quench_declare_series(record, "closed_count", "1",
                          "number of closed clusters of run.closed_size");
    quench_declare_row(record, "closed_size_counts", "1",
                       "number of closed clusters of each size at the last sample",
                       quench_sizes(system->count));
    declare_shapes(system->potential.patches, record);
}

/* Those of one set of patches that attract any of another. */
static unsigned attracted(const struct quench_potential *potential, size_t species, unsigned own,
                          size_t other_species, unsigned other)
{
    const double scale = quench_pair_potential(potential, species, other_species)->depth;
    unsigned found = 0;
    for (; own; own &= own - 1)
        for (unsigned left = other; left; left &= left - 1)
            if (scale * quench_patches_depth(potential->patches, species, own & -own, other_species,
                                             left & -left) >
                0)
                found |= own & -own;
    return found;
}

static int create(const struct quench_subject *subject, void *state, struct quench_error *error)
{
    (void)error;
    const struct quench_potential *potential = &subject->system->potential;
    const struct quench_patches *patches = potential->patches;
    struct sticky_patches *sticky = state;
    for (size_t a = 0; a < patches->species_count; a++)
        for (size_t b = 0; b < patches->species_count; b++)
            sticky->of[a] |= attracted(potential, a, (1U << patches->species[a].count) - 1, b,
                                       (1U << patches->species[b].count) - 1);
    return QUENCH_OK;
}

/* Returns the share of the sticky patches that are bonded. */
static double find_free_patches(const struct quench_sample *sample, unsigned *free_patches)
{
    const struct quench_potential *potential = &sample->subject->system->potential;
    const struct sticky_patches *sticky = sample->state;
    const struct quench_frame *frame = &sample->snapshot->frame;
    const struct quench_graph *bonds = sample->bonds;
    double all = 0, unbonded = 0;
    for (size_t i = 0; i < frame->count; i++) {
        free_patches[i] = sticky->of[frame->species[i]];
        all += __builtin_popcount(free_patches[i]);
        for (size_t e = bonds->first[i]; e < bonds->first[i + 1] && bonds->neighbour[e] < i; e++) {
            const size_t ends[2] = {bonds->neighbour[e], i};
            const struct quench_pair pair = quench_pair_in(frame, potential->body_axes, ends[0], i);
            const unsigned facing[2] = {quench_patches_facing(potential->patches, &pair, 0),
                                        quench_patches_facing(potential->patches, &pair, 1)};
            for (int p = 0; p < 2; p++)
                free_patches[ends[p]] &=
                    ~attracted(potential, pair.species[p], facing[p], pair.species[!p], facing[!p]);
        }
    }
    for (size_t i = 0; i < frame->count; i++)
        unbonded += __builtin_popcount(free_patches[i]);
    return all > 0 ? (all - unbonded) / all : NAN;
}

/* A cluster is open if it has a free patch, or owes the lack of one to the box's periods, as a
 * chain that is joined to its own image does. */
static int record_closed(const struct quench_sample *sample, const struct quench_clusters *clusters,
                         const unsigned *free_patches, bool *is_open, struct quench_error *error)
{
    const struct quench_frame *frame = &sample->snapshot->frame;
    struct quench_cluster_shape shape;
    QUENCH_TRY(quench_clusters_shape(&shape, is_open, clusters, frame, sample->bonds, error));
    for (size_t i = 0; i < frame->count; i++)
        is_open[clusters->label[i]] |= free_patches[i] != 0;
    double wanted = quench_number(&sample->subject->system->settings, "run.closed_size");
    double *counts = quench_zeroed_output(sample, "closed_size_counts"), closed = 0, members = 0;
    for (size_t c = 0; c < clusters->count; c++) {
        uint32_t size = clusters->size[c];
        if (size == 1 || is_open[c])
            continue;
        counts[size - 1]++;
        if (wanted == 0 || size == wanted) {
            closed++;
            members += size;
        }
    }
    quench_sample_put(sample, "closed_count", closed);
    quench_sample_put(sample, "closed_yield", members / (double)frame->count);
    return QUENCH_OK;
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    unsigned *free_patches = quench_allocate(sample->bonds->count, sizeof *free_patches);
    bool *is_open = quench_allocate(sample->bonds->count, sizeof *is_open);
    struct quench_clusters clusters = {0};
    int status = free_patches && is_open
                     ? quench_clusters_find(&clusters, sample->bonds, NULL, error)
                     : quench_out_of_memory(error);
    if (status == QUENCH_OK) {
        quench_sample_put(sample, "bonded_patch_fraction", find_free_patches(sample, free_patches));
        status = record_closed(sample, &clusters, free_patches, is_open, error);
    }
    quench_clusters_free(&clusters);
    free(free_patches);
    free(is_open);
    return status;
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)state, (void)samples, (void)error;
    const struct quench_patches *patches = subject->system->potential.patches;
    for (size_t s = 0, at = 0; s < patches->species_count; s++)
        for (size_t p = 0; p < patches->species[s].count; p++, at++) {
            const struct quench_patch *patch = &patches->species[s].patch[p];
            for (size_t k = 0; k < 3; k++)
                quench_record_at(record, "patch_direction", 0)[3 * at + k] = patch->direction[k];
            quench_record_at(record, "patch_half_angle", 0)[at] = acos(patch->cos_theta);
            quench_record_at(record, "patch_species", 0)[at] = (double)s;
            quench_record_at(record, "patch_colour", 0)[at] = (double)patch->colour;
        }
    return QUENCH_OK;
}

QUENCH_OBSERVER(patches) = {
    .name = "patches",
    .help = "The fraction of patches that are bonded, and the yield of closed clusters, such as "
            "rings and shells, in which no patch is free.",
    .parameters = parameters,
    .applies = applies,
    .declare = declare,
    .state_size = sizeof(struct sticky_patches),
    .create = create,
    .measure = measure,
    .summarise = summarise,
};
