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
     .help = "particles in a closed cluster that counts for closed_yield; 0 for any number"},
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

static int declare_shapes(const struct quench_patches *patches, struct quench_record *record,
                          struct quench_error *error)
{
    struct quench_dimension patch = {"patch", "1", "patch, species by species", 0, 0, 1, false};
    const struct quench_dimension xyz = {"xyz", "1", "Cartesian component", 3, 0, 1, false};
    for (size_t s = 0; s < patches->species_count; s++)
        patch.length += patches->species[s].count;
    const struct quench_output outputs[] = {
        {"patch_direction", "1", "direction of a patch in the particle's own frame",
         .dimensions = {patch, xyz}},
        {"patch_half_angle", "rad", "half-angle of a patch", .dimensions = {patch}},
        {"patch_species", "1", "species that carries a patch", .dimensions = {patch}},
        {"patch_colour", "1", "place of a patch's colour among the sorted names, plain included",
         .dimensions = {patch}},
    };
    for (size_t k = 0; k < sizeof outputs / sizeof *outputs && patch.length > 0; k++)
        QUENCH_TRY(quench_record_declare(record, &outputs[k], error));
    return QUENCH_OK;
}

static int declare(const struct quench_subject *subject, struct quench_record *record,
                   struct quench_error *error)
{
    const struct quench_system *system = subject->system;
    if (quench_number(&system->settings, "run.closed_size") == 1)
        return quench_refuse(error, "run.closed_size",
                             "run.closed_size is 1, but a closed cluster has at least 2 particles; "
                             "give its size, or 0 for any");
    QUENCH_TRY(quench_declare_series(record, "bonded_patch_fraction", "1",
                                     "share of the sticky patches that are bonded", error));
    QUENCH_TRY(quench_declare_series(record, "closed_yield", "1",
                                     "share of the particles in closed clusters of run.closed_size",
                                     error));
    QUENCH_TRY(quench_declare_series(record, "closed_count", "1",
                                     "number of closed clusters of run.closed_size", error));
    const struct quench_output counts = {
        "closed_size_counts", "1", "number of closed clusters of each size at the last sample",
        .dimensions = {quench_sizes(system->count)}};
    QUENCH_TRY(quench_record_declare(record, &counts, error));
    return declare_shapes(system->potential.patches, record, error);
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

static int create(const struct quench_subject *subject, void **state, struct quench_error *error)
{
    const struct quench_potential *potential = &subject->system->potential;
    const struct quench_patches *patches = potential->patches;
    struct sticky_patches *sticky = *state = quench_allocate(1, sizeof *sticky);
    if (!sticky)
        return quench_out_of_memory(error);
    for (size_t a = 0; a < patches->species_count; a++)
        for (size_t b = 0; b < patches->species_count; b++)
            sticky->of[a] |= attracted(potential, a, (1U << patches->species[a].count) - 1, b,
                                       (1U << patches->species[b].count) - 1);
    return QUENCH_OK;
}

struct tally {
    const struct quench_frame *frame;
    const struct quench_graph *bonds;
    struct quench_clusters clusters;
    unsigned *free_patches; /* of each particle */
    uint32_t *queue;
    double (*unwrapped)[3];
    bool *is_reached;
};

/* Returns the share of the sticky patches that are bonded. */
static double find_free_patches(const struct tally *tally, const struct quench_potential *potential,
                                const struct sticky_patches *sticky)
{
    const struct quench_frame *frame = tally->frame;
    const struct quench_graph *bonds = tally->bonds;
    double all = 0, unbonded = 0;
    for (size_t i = 0; i < frame->count; i++) {
        tally->free_patches[i] = sticky->of[frame->species[i]];
        all += __builtin_popcount(tally->free_patches[i]);
        for (size_t e = bonds->first[i]; e < bonds->first[i + 1] && bonds->neighbour[e] < i; e++) {
            const size_t ends[2] = {bonds->neighbour[e], i};
            const struct quench_pair pair = quench_pair_in(frame, potential->body_axes, ends[0], i);
            const unsigned facing[2] = {quench_patches_facing(potential->patches, &pair, 0),
                                        quench_patches_facing(potential->patches, &pair, 1)};
            for (int p = 0; p < 2; p++)
                tally->free_patches[ends[p]] &=
                    ~attracted(potential, pair.species[p], facing[p], pair.species[!p], facing[!p]);
        }
    }
    for (size_t i = 0; i < frame->count; i++)
        unbonded += __builtin_popcount(tally->free_patches[i]);
    return all > 0 ? (all - unbonded) / all : NAN;
}

/* Whether the cluster of a particle has no free patch, and does not owe that to the box's periods,
 * as a chain that is joined to its own image would. */
static bool is_closed(const struct tally *tally, uint32_t first)
{
    const struct quench_frame *frame = tally->frame;
    const struct quench_graph *bonds = tally->bonds;
    size_t waiting = 1;
    bool closes = true;
    tally->queue[0] = first;
    tally->is_reached[first] = true;
    for (size_t at = 0; at < waiting; at++) {
        const uint32_t i = tally->queue[at];
        closes &= tally->free_patches[i] == 0;
        for (size_t e = bonds->first[i]; e < bonds->first[i + 1]; e++) {
            const uint32_t j = bonds->neighbour[e];
            double line[3];
            quench_separation(frame->box, frame->position[i], frame->position[j], line);
            for (int k = 0; k < 3; k++)
                if (tally->is_reached[j])
                    closes &= fabs(tally->unwrapped[i][k] + line[k] - tally->unwrapped[j][k]) <
                              frame->box[k] / 2;
                else
                    tally->unwrapped[j][k] = tally->unwrapped[i][k] + line[k];
            if (!tally->is_reached[j])
                tally->is_reached[tally->queue[waiting++] = j] = true;
        }
    }
    return closes;
}

static void record_closed(const struct tally *tally, size_t wanted, size_t sample,
                          struct quench_record *record)
{
    double *counts = quench_zeroed_output(record, "closed_size_counts", sample);
    double closed = 0, members = 0;
    for (uint32_t i = 0; i < tally->frame->count; i++) {
        size_t size = tally->clusters.size[tally->clusters.label[i]];
        if (size == 1 || tally->is_reached[i] || !is_closed(tally, i))
            continue;
        counts[size - 1]++;
        if (wanted == 0 || size == wanted) {
            closed++;
            members += (double)size;
        }
    }
    quench_record_put(record, "closed_count", sample, closed);
    quench_record_put(record, "closed_yield", sample, members / (double)tally->frame->count);
}

static int measure(const struct quench_subject *subject, void *state,
                   const struct quench_sample *sample, struct quench_record *record,
                   struct quench_error *error)
{
    const struct quench_system *system = subject->system;
    const size_t count = sample->snapshot->frame.count;
    struct tally tally = {.frame = &sample->snapshot->frame,
                          .bonds = sample->bonds,
                          .free_patches = quench_allocate(count, sizeof *tally.free_patches),
                          .queue = quench_allocate(count, sizeof *tally.queue),
                          .unwrapped = quench_allocate(count, sizeof *tally.unwrapped),
                          .is_reached = quench_allocate(count, sizeof *tally.is_reached)};
    int status = tally.free_patches && tally.queue && tally.unwrapped && tally.is_reached
                     ? quench_clusters_find(&tally.clusters, sample->bonds, NULL, error)
                     : quench_out_of_memory(error);
    if (status == QUENCH_OK) {
        quench_record_put(record, "bonded_patch_fraction", sample->index,
                          find_free_patches(&tally, &system->potential, state));
        record_closed(&tally, (size_t)quench_number(&system->settings, "run.closed_size"),
                      sample->index, record);
    }
    quench_clusters_free(&tally.clusters);
    free(tally.free_patches);
    free(tally.queue);
    free(tally.unwrapped);
    free(tally.is_reached);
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
    .help = "The share of patches that are bonded, and the yield of closed clusters, such as rings "
            "and shells, in which no patch is free.",
    .parameters = parameters,
    .applies = applies,
    .declare = declare,
    .create = create,
    .destroy = free,
    .measure = measure,
    .summarise = summarise,
};
