/* The disordered start, for every kind of model. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "model/mixture.h"
#include "start/scatter.h"
#include "start/start.h"

static size_t site_count(const struct quench_system *system)
{
    return (size_t)system->box[0] * (size_t)system->box[1];
}

/* Floyd's algorithm: a uniform choice of distinct sites, however full the lattice. */
static int choose_sites(const struct quench_system *system, struct quench_random *random,
                        uint8_t *taken, struct quench_frame *frame, struct quench_error *error)
{
    size_t sites = site_count(system), side = (size_t)system->box[0];
    for (size_t i = 0; i < frame->count; i++) {
        QUENCH_TRY(quench_stop_poll(&system->stop, i, error));
        size_t last = sites - frame->count + i;
        size_t site = quench_random_below(random, last + 1);
        if (taken[site / 8] >> site % 8 & 1)
            site = last;
        taken[site / 8] |= 1 << site % 8;
        size_t row = site / side;
        frame->position[i][0] = (double)(site % side);
        frame->position[i][1] = (double)row;
    }
    return QUENCH_OK;
}

static int occupy_sites(const struct quench_system *system, struct quench_random *random,
                        struct quench_frame *frame, struct quench_error *error)
{
    uint8_t *taken = calloc(site_count(system) / 8 + 1, 1);
    if (!taken)
        return quench_out_of_memory(error);
    int status = choose_sites(system, random, taken, frame, error);
    free(taken);
    return status;
}

/* Four normal deviates point uniformly on the sphere of unit quaternions. Discs turn about z alone,
 * and need only two. */
static void orient(struct quench_random *random, bool is_disc, double quaternion[4])
{
    double squared = 0;
    for (int k = 0; k < 4; k++) {
        quaternion[k] = is_disc && (k == 1 || k == 2) ? 0 : quench_random_normal(random);
        squared += quaternion[k] * quaternion[k];
    }
    for (int k = 0; k < 4; k++)
        quaternion[k] /= sqrt(squared);
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    double spacing;
    if (!quench_is_on_lattice(&system->potential))
        return quench_scatter_spacing(system, &spacing, error);
    if (system->count > site_count(system))
        return quench_refuse(error, "system.density",
                             "%zu particles do not fit on %zu sites; lower the density",
                             system->count, site_count(system));
    return QUENCH_OK;
}

static int build(const struct quench_system *system, struct quench_random *random,
                 struct quench_frame *frame, struct quench_error *error)
{
    const struct quench_potential *potential = &system->potential;
    QUENCH_TRY(quench_frame_resize(frame, system->count, error));
    memcpy(frame->box, system->box, sizeof frame->box);
    if (quench_is_on_lattice(potential))
        return occupy_sites(system, random, frame, error);

    struct quench_scatter how = {.stop = system->stop};
    QUENCH_TRY(quench_scatter_spacing(system, &how.spacing, error));
    quench_mixture_assign(system, 0, random, frame);
    QUENCH_TRY(quench_scatter(frame, &how, random, error));
    if (quench_is_oriented(potential)) {
        QUENCH_TRY(quench_frame_orient(frame, error));
        for (size_t i = 0; i < frame->count; i++) {
            QUENCH_TRY(quench_stop_poll(&system->stop, i, error));
            orient(random, frame->is_two_dimensional, frame->orientation[i]);
        }
    }
    return QUENCH_OK;
}

QUENCH_START(random) = {
    .name = "random",
    .help =
        "A disordered fluid without overlaps, up to a packing fraction of 0.62, or 0.8 for discs.",
    .resolve = resolve,
    .build = build,
};
