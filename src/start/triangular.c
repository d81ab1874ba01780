/* The close-packed crystal of discs, perfect and unstrained. */
#include "core/error.h"
#include "model/ensemble.h"
#include "particles/box.h"
#include "start/crystal.h"
#include "start/scatter.h"
#include "start/start.h"

/* Rows run along x. */
static const struct quench_cell cell = {
    .side = {1, 1.7320508075688772, 1}, .count = 2, .large = 2, .site = {{0}, {0.5, 0.5, 0}}};

static int prepare(struct quench_system *system, struct quench_error *error)
{
    if (!quench_has_discs(system))
        return quench_refuse(error, "system.start",
                             "start triangular is a crystal of discs; add `dimensions: 2` under "
                             "`system:`, or start spheres from fcc or hcp");
    if (!quench_is_isotropic(&system->potential))
        return quench_refuse(error, "system.start",
                             "start triangular gives no orientations, which model %s needs; use "
                             "`start: random` or a frame file",
                             quench_text(&system->settings, "model.type"));
    return QUENCH_OK;
}

static double spacing_of(const struct quench_system *system)
{
    return sqrt(2 * quench_volume(system->box) / ((double)system->count * cell.side[1]));
}

/* As for spheres, the count is exact if that distorts the box by no more than a factor. Otherwise
 * both count and shape come close. */
static void choose_repeats(const struct quench_system *system, double allowed, double repeats[2])
{
    double cells = (double)system->count / 2, ideal = system->box[0] / spacing_of(system);
    double best = INFINITY;
    for (size_t columns = (size_t)(ideal / 2) + 1; (double)columns <= 2 * ideal + 1; columns++) {
        double x = (double)columns, y = fmax(1, round(cells / x));
        double distortion = fabs(log(x * system->box[1] / (y * cell.side[1] * system->box[0])));
        double misfit = x * y == cells && distortion <= log(allowed)
                            ? -exp(-distortion)
                            : fabs(log(x * y / cells)) + distortion / (2 * allowed);
        if (misfit < best - 1e-9) {
            best = misfit;
            repeats[0] = x;
            repeats[1] = y;
        }
    }
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    struct quench_settings *settings = &system->settings;
    double spacing = spacing_of(system), repeats[2] = {1, 1};
    choose_repeats(system, quench_is_given(settings, "system.aspect_y") ? 1.25 : 2, repeats);
    for (int k = 0; k < 2; k++)
        system->box[k] = repeats[k] * spacing * cell.side[k];
    system->count = (size_t)(2 * repeats[0] * repeats[1]);
    quench_set_number(settings, "system.particles", (double)system->count);
    quench_set_number(settings, "system.aspect_y", system->box[1] / system->box[0]);
    return quench_crystal_check_cores(system, &cell, spacing, "the triangular crystal",
                                      quench_density_key(settings), error);
}

static int build(const struct quench_system *system, struct quench_random *random,
                 struct quench_frame *frame, struct quench_error *error)
{
    frame->is_two_dimensional = true;
    QUENCH_TRY(quench_crystal_fill(frame, &cell, spacing_of(system), system, error));
    return quench_crystal_substitute(frame, system, random, error);
}

QUENCH_START(triangular) = {
    .name = "triangular",
    .help = "A triangular crystal of discs that fills the box, in whole cells of 2 particles.",
    .prepare = prepare,
    .resolve = resolve,
    .build = build,
};
