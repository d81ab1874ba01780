/* Perfect, unstrained crystals that fill the box. */
#include "core/error.h"
#include "core/text.h"
#include "particles/box.h"
#include "start/crystal.h"
#include "start/scatter.h"
#include "start/start.h"

static struct quench_cell named_cell(const struct quench_system *system)
{
    enum quench_structure structure = QUENCH_FCC;
    while (structure < QUENCH_MGNI2 &&
           !quench_same_word(quench_text(&system->settings, "system.start"),
                             quench_structure_names[structure]))
        structure++;
    return quench_cell_of(structure);
}

static int prepare(struct quench_system *system, struct quench_error *error)
{
    return quench_crystal_check_model(system, error);
}

static double density_of(const struct quench_system *system)
{
    return (double)system->count / quench_volume(system->box);
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    const struct quench_settings *settings = &system->settings;
    struct quench_cell cell = named_cell(system);
    bool has_shape = quench_is_given(settings, "system.aspect_y") ||
                     quench_is_given(settings, "system.aspect_z");
    size_t repeats[3];
    size_t count =
        quench_cell_repeats(&cell, system->count, system->box, has_shape ? 1.25 : 2, repeats);
    double shape[3];
    for (int k = 0; k < 3; k++)
        shape[k] = (double)repeats[k] * cell.side[k];
    quench_crystal_resize(system, count, shape);

    return quench_crystal_check_cores(system, &cell, quench_cell_spacing(&cell, density_of(system)),
                                      quench_text(settings, "system.start"),
                                      quench_density_key(settings), error);
}

static int build(const struct quench_system *system, struct quench_random *random,
                 struct quench_frame *frame, struct quench_error *error)
{
    struct quench_cell cell = named_cell(system);
    double spacing = quench_cell_spacing(&cell, density_of(system));
    QUENCH_TRY(quench_crystal_fill(frame, &cell, spacing, system, error));
    return cell.large == cell.count ? quench_crystal_substitute(frame, system, random, error)
                                    : QUENCH_OK;
}

QUENCH_START(fcc) = {
    .name = "fcc",
    .help = "A face-centred cubic crystal that fills the box, in whole cells of 4 particles.",
    .prepare = prepare,
    .resolve = resolve,
    .build = build,
};

QUENCH_START(hcp) = {
    .name = "hcp",
    .help = "A hexagonal close-packed crystal that fills the box, in whole cells of 4 particles.",
    .prepare = prepare,
    .resolve = resolve,
    .build = build,
};

QUENCH_START(bcc) = {
    .name = "bcc",
    .help = "A body-centred cubic crystal that fills the box, in whole cells of 2 particles.",
    .prepare = prepare,
    .resolve = resolve,
    .build = build,
};

QUENCH_START(mgzn2) = {
    .name = "mgzn2",
    .help = "The hexagonal Laves phase MgZn2 (C14), in whole cells of 24 particles.",
    .prepare = quench_laves_prepare,
    .resolve = resolve,
    .build = build,
};

QUENCH_START(mgcu2) = {
    .name = "mgcu2",
    .help = "The cubic Laves phase MgCu2 (C15), in whole cells of 24 particles.",
    .prepare = quench_laves_prepare,
    .resolve = resolve,
    .build = build,
};

QUENCH_START(mgni2) = {
    .name = "mgni2",
    .help = "The double hexagonal Laves phase MgNi2 (C36), in whole cells of 48 particles.",
    .prepare = quench_laves_prepare,
    .resolve = resolve,
    .build = build,
};
