/* Spheres are dropped into free places, pushed apart if the places run out, and then shaken by
 * hard-sphere Monte Carlo, which loosens the near contacts that pushing leaves. */
#include "start/scatter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "model/ensemble.h"
#include "model/mixture.h"
#include "particles/box.h"
#include "start/relax.h"

enum {
    DROPS = 200,       /* tries for a free place before the box counts as crowded */
    CROWDED_DROPS = 4, /* and from then on */
    DRAWS = 100000,    /* tries for a point that the region allows */
    PACKINGS = 200,    /* a few spheres in a small box can jam early; they are dropped anew */
    DILUTE_SWEEPS = 4,
    CROWDED_SWEEPS = 30,
};

#define NONE UINT32_MAX
#define SOFTEST_SPACING 0.8 /* of potential.contact */

/* Linked lists of the particles placed so far, in cells no narrower than the widest contact. */
struct packing {
    struct quench_frame *frame;
    const struct quench_scatter *how;
    struct quench_random *random;
    double spacing;
    int cells[3];
    size_t cell_count;
    uint32_t *head, *next;
};

static void lay_out_cells(struct packing *packing)
{
    const struct quench_frame *frame = packing->frame;
    double width = fmax(1e-3, packing->spacing * quench_frame_sizes(frame).largest * (1 + 1e-8));
    double cells[3];
    do {
        for (int k = 0; k < 3; k++)
            cells[k] = frame->box[k] >= 3 * width ? floor(frame->box[k] / width) : 1;
        width *= 1.2;
    } while (quench_volume(cells) > 8 * (double)frame->count + 27);
    for (int k = 0; k < 3; k++)
        packing->cells[k] = (int)cells[k];
    packing->cell_count = (size_t)quench_volume(cells);
}

/* The cell that holds a point, first, and those on either side, along one axis. */
static int cells_around(const struct packing *packing, const double position[3], int k, int at[3])
{
    int cells = packing->cells[k], cell = (int)(position[k] / packing->frame->box[k] * cells);
    at[0] = cell < cells ? cell : cells - 1;
    at[1] = at[0] > 0 ? at[0] - 1 : cells - 1;
    at[2] = at[0] + 1 < cells ? at[0] + 1 : 0;
    return cells == 1 ? 1 : 3;
}

static uint32_t *head_at(const struct packing *packing, int x, int y, int z)
{
    return &packing->head[((size_t)z * packing->cells[1] + y) * packing->cells[0] + x];
}

static uint32_t *head_of(const struct packing *packing, size_t i)
{
    int at[3][3];
    for (int k = 0; k < 3; k++)
        cells_around(packing, packing->frame->position[i], k, at[k]);
    return head_at(packing, at[0][0], at[1][0], at[2][0]);
}

static void enlist(struct packing *packing, size_t i)
{
    uint32_t *head = head_of(packing, i);
    packing->next[i] = *head;
    *head = (uint32_t)i;
}

static void delist(struct packing *packing, size_t i)
{
    uint32_t *link = head_of(packing, i);
    while (*link != i)
        link = &packing->next[*link];
    *link = packing->next[i];
}

static void enlist_first(struct packing *packing, size_t count)
{
    memset(packing->head, 0xff, packing->cell_count * sizeof *packing->head);
    for (size_t i = 0; i < count; i++)
        enlist(packing, i);
}

static bool fits_cell(const struct packing *packing, size_t i, const double position[3], uint32_t j)
{
    const struct quench_frame *frame = packing->frame;
    for (; j != NONE; j = packing->next[j]) {
        double apart[3];
        double contact = packing->spacing * 0.5 * (frame->diameter[i] + frame->diameter[j]);
        if (j != i &&
            quench_separation(frame->box, position, frame->position[j], apart) < contact * contact)
            return false;
    }
    return true;
}

static bool fits(const struct packing *packing, size_t i, const double position[3])
{
    int at[3][3], count[3];
    for (int k = 0; k < 3; k++)
        count[k] = cells_around(packing, position, k, at[k]);
    for (int z = 0; z < count[2]; z++)
        for (int y = 0; y < count[1]; y++)
            for (int x = 0; x < count[0]; x++)
                if (!fits_cell(packing, i, position,
                               *head_at(packing, at[0][x], at[1][y], at[2][z])))
                    return false;
    return true;
}

static bool is_allowed(const struct packing *packing, const double position[3])
{
    return !packing->how->allows || packing->how->allows(packing->how->context, position);
}

static int draw_point(const struct packing *packing, double position[3], struct quench_error *error)
{
    const double *box = packing->frame->box;
    for (int draw = 0; draw < DRAWS; draw++) {
        position[2] = 0;
        for (int k = 0; k < quench_frame_dimensions(packing->frame); k++)
            position[k] = quench_wrap(box[k] * quench_random_uniform(packing->random), box[k]);
        if (is_allowed(packing, position))
            return QUENCH_OK;
    }
    return quench_fail(error, "the start leaves no room for the fluid; use a larger box");
}

static int drop_all(struct packing *packing, bool *is_crowded, struct quench_error *error)
{
    struct quench_frame *frame = packing->frame;
    *is_crowded = false;
    enlist_first(packing, packing->how->fixed);
    for (size_t i = packing->how->fixed; i < frame->count; i++) {
        QUENCH_TRY(quench_stop_poll(&packing->how->stop, i - packing->how->fixed, error));
        bool is_free = false;
        for (int left = *is_crowded ? CROWDED_DROPS : DROPS; left > 0 && !is_free; left--) {
            QUENCH_TRY(draw_point(packing, frame->position[i], error));
            is_free = fits(packing, i, frame->position[i]);
        }
        *is_crowded |= !is_free;
        enlist(packing, i);
    }
    return QUENCH_OK;
}

/* The step follows the acceptance, towards 30%. */
static int shake(struct packing *packing, int sweeps, double step, struct quench_error *error)
{
    struct quench_frame *frame = packing->frame;
    size_t fixed = packing->how->fixed;
    for (int sweep = 0; sweep < sweeps; sweep++) {
        size_t accepted = 0;
        for (size_t i = fixed; i < frame->count; i++) {
            QUENCH_TRY(quench_stop_poll(&packing->how->stop, i - fixed, error));
            double trial[3] = {0};
            for (int k = 0; k < quench_frame_dimensions(frame); k++) {
                double shift = step * (2 * quench_random_uniform(packing->random) - 1);
                trial[k] = quench_wrap(frame->position[i][k] + shift, frame->box[k]);
            }
            if (!is_allowed(packing, trial) || !fits(packing, i, trial))
                continue;
            delist(packing, i);
            memcpy(frame->position[i], trial, sizeof trial);
            enlist(packing, i);
            accepted++;
        }
        step *= (double)accepted > 0.3 * (double)(frame->count - fixed) ? 1.2 : 0.7;
    }
    return QUENCH_OK;
}

static int pack(struct packing *packing, struct quench_error *error)
{
    struct quench_frame *frame = packing->frame;
    size_t loose = frame->count - packing->how->fixed;
    for (size_t attempt = 0; attempt < PACKINGS && attempt * loose < 20000; attempt++) {
        bool is_crowded, is_clear;
        QUENCH_TRY(drop_all(packing, &is_crowded, error));
        if (!is_crowded)
            return shake(packing, DILUTE_SWEEPS, packing->spacing, error);
        QUENCH_TRY(quench_relax(frame, packing->how->fixed, packing->spacing, &packing->how->stop,
                                &is_clear, error));
        if (is_clear) {
            enlist_first(packing, frame->count);
            return shake(packing, CROWDED_SWEEPS, 0.1 * packing->spacing, error);
        }
    }
    return quench_fail(
        error,
        "%zu particles jam before they fit at random in a box of %g x %g x %g; lower "
        "the density, or start from a crystal",
        loose, frame->box[0], frame->box[1], frame->box[2]);
}

int quench_scatter(struct quench_frame *frame, const struct quench_scatter *how,
                   struct quench_random *random, struct quench_error *error)
{
    if (how->fixed >= frame->count)
        return QUENCH_OK;
    struct packing packing = {.frame = frame,
                              .how = how,
                              .random = random,
                              .spacing = how->spacing * (1 + QUENCH_SCATTER_MARGIN)};
    lay_out_cells(&packing);
    QUENCH_TRY(quench_new(packing.head, packing.cell_count + frame->count, error));
    packing.next = packing.head + packing.cell_count;
    int status = pack(&packing, error);
    free(packing.head);
    return status;
}

size_t quench_large_count(const struct quench_potential *potential, size_t count)
{
    return (size_t)llround(potential->large_fraction * (double)count);
}

void quench_assign_sizes(struct quench_frame *frame, size_t first, size_t large, double size_ratio)
{
    for (size_t i = first; i < frame->count; i++) {
        frame->species[i] = i - first >= large;
        frame->diameter[i] = frame->species[i] ? size_ratio : 1;
    }
}

const char *quench_density_key(const struct quench_settings *settings)
{
    return quench_is_given(settings, "system.density") ? "system.density"
                                                       : "system.packing_fraction";
}

int quench_scatter_spacing(const struct quench_system *system, double *spacing,
                           struct quench_error *error)
{
    const struct quench_potential *potential = &system->potential;
    const char *key = quench_density_key(&system->settings);
    double count = (double)system->count;
    const int dimensions = quench_dimensions_of(system);
    const double most = dimensions == 2 ? QUENCH_SCATTER_MAX_AREA : QUENCH_SCATTER_MAX_PACKING;
    double packing = quench_mean_volume(system) * count / quench_volume(system->box);
    double least = fmax(quench_widest_core(potential), SOFTEST_SPACING * potential->contact);
    double highest = most / pow(least, dimensions);
    if (packing > highest * (1 + 1e-9))
        return quench_refuse(error, key,
                             "a packing fraction of %.4g (density %.4g) is too high for a random "
                             "start, which reaches %.4g (density %.4g); lower it, or start from a "
                             "crystal such as %s",
                             packing, count / quench_volume(system->box), highest,
                             count / quench_volume(system->box) * highest / packing,
                             dimensions == 2 ? "triangular" : "fcc");
    *spacing =
        fmax(least, fmin(potential->contact,
                         quench_side_of((dimensions == 2 ? 0.78 : 0.6) / packing, dimensions)));
    if (quench_box_width(system->box, dimensions) < *spacing * quench_widest(system))
        return quench_refuse(error, key,
                             "a box side of %g is narrower than a particle; use more particles or "
                             "a lower density",
                             quench_box_width(system->box, dimensions));
    return QUENCH_OK;
}
