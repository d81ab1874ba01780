#include "start/crystal.h"

#include <math.h>
#include <string.h>

#include "core/error.h"
#include "model/mixture.h"
#include "particles/box.h"
#include "start/scatter.h"

const char *const quench_structure_names[] = {"fcc", "hcp", "bcc", "mgzn2", "mgcu2", "mgni2", NULL};

static void add_site(struct quench_cell *cell, double x, double y, double z)
{
    static const double unit[3] = {1, 1, 1};
    double site[3] = {x, y, z}, apart[3];
    for (int k = 0; k < 3; k++)
        site[k] = quench_wrap(round(site[k] * 96) / 96, 1); /* all sites are whole 96ths */
    for (size_t s = 0; s < cell->count; s++)
        if (quench_separation(unit, cell->site[s], site, apart) < 1e-12)
            return;
    memcpy(cell->site[cell->count++], site, sizeof site);
}

static void add_face_centred(struct quench_cell *cell, double x, double y, double z)
{
    add_site(cell, x, y, z);
    add_site(cell, x, y + 0.5, z + 0.5);
    add_site(cell, x + 0.5, y, z + 0.5);
    add_site(cell, x + 0.5, y + 0.5, z);
}

/* A Wyckoff position of P6_3/mmc in hexagonal coordinates. The screw axis and the inversion make
 * all of its sites, and the rectangular cell of sides a, sqrt(3) a and c holds each twice. */
static void add_hexagonal(struct quench_cell *cell, double x, double y, double z)
{
    for (int turn = 0; turn < 6; turn++) {
        for (int sign = -1; sign <= 1; sign += 2) {
            add_site(cell, sign * (x - y / 2), sign * y / 2, sign * z);
            add_site(cell, sign * (x - y / 2) + 0.5, sign * y / 2 + 0.5, sign * z);
        }
        double turned_y = x;
        x -= y;
        y = turned_y;
        z += 0.5;
    }
}

static struct quench_cell cubic(double a)
{
    return (struct quench_cell){.side = {a, a, a}};
}

static struct quench_cell hexagonal(double a, double c_over_a)
{
    return (struct quench_cell){.side = {a, sqrt(3) * a, c_over_a * a}};
}

static struct quench_cell laves_cell(enum quench_structure structure)
{
    const double ideal = sqrt(8.0 / 3), third = 1.0 / 3;
    struct quench_cell cell;
    if (structure == QUENCH_MGCU2) { /* Fd-3m, origin choice 2 */
        cell = cubic(4 / sqrt(3));
        add_face_centred(&cell, 0.125, 0.125, 0.125); /* 8a */
        add_face_centred(&cell, 0.875, 0.375, 0.375);
        add_face_centred(&cell, 0.5, 0.5, 0.5); /* 16d */
        add_face_centred(&cell, 0.25, 0.75, 0);
        add_face_centred(&cell, 0.75, 0, 0.25);
        add_face_centred(&cell, 0, 0.25, 0.75);
    } else if (structure == QUENCH_MGZN2) {
        cell = hexagonal(ideal, ideal);
        add_hexagonal(&cell, third, 2 * third, 9.0 / 16); /* 4f */
        add_hexagonal(&cell, 0, 0, 0);                    /* 2a */
        add_hexagonal(&cell, 1.0 / 6, third, 0.25);       /* 6h */
    } else {
        cell = hexagonal(ideal, 2 * ideal);
        add_hexagonal(&cell, 0, 0, 3.0 / 32);              /* 4e */
        add_hexagonal(&cell, third, 2 * third, 21.0 / 32); /* 4f */
        add_hexagonal(&cell, third, 2 * third, 0.125);     /* 4f */
        add_hexagonal(&cell, 0.5, 0, 0);                   /* 6g */
        add_hexagonal(&cell, 1.0 / 6, third, 0.25);        /* 6h */
    }
    cell.large = cell.count / 3;
    return cell;
}

struct quench_cell quench_cell_of(enum quench_structure structure)
{
    struct quench_cell cell;
    if (structure == QUENCH_FCC) {
        cell = cubic(sqrt(2));
        add_face_centred(&cell, 0, 0, 0);
    } else if (structure == QUENCH_HCP) {
        cell = hexagonal(1, sqrt(8.0 / 3));
        add_hexagonal(&cell, 1.0 / 3, 2.0 / 3, 0.25);
    } else if (structure == QUENCH_BCC) {
        cell = cubic(2 / sqrt(3));
        add_site(&cell, 0, 0, 0);
        add_site(&cell, 0.5, 0.5, 0.5);
    } else if (structure == QUENCH_DIAMOND) {
        cell = cubic(4 / sqrt(3));
        add_face_centred(&cell, 0, 0, 0);
        add_face_centred(&cell, 0.25, 0.25, 0.25);
    } else {
        return laves_cell(structure);
    }
    cell.large = cell.count;
    return cell;
}

double quench_cell_spacing(const struct quench_cell *cell, double density)
{
    return cbrt((double)cell->count / (density * quench_volume(cell->side)));
}

/* In an ideal Laves phase, small spheres are sqrt(2/3) spacings apart; unlike pairs touch last. */
double quench_cell_contact(const struct quench_cell *cell, double size_ratio)
{
    return cell->large == cell->count ? 1 : fmax(1, size_ratio * sqrt(1.5));
}

/* Lower is better. Any exact count within the allowed distortion beats any inexact one. */
static double misfit(const double repeats[3], const double ideal[3], double cells, double allowed)
{
    double longest = 0, shortest = INFINITY;
    for (int k = 0; k < 3; k++) {
        longest = fmax(longest, repeats[k] / ideal[k]);
        shortest = fmin(shortest, repeats[k] / ideal[k]);
    }
    double distortion = longest / shortest;
    if (quench_volume(repeats) == cells && distortion <= allowed * (1 + 1e-9))
        return -1 / distortion;
    return fabs(log(quench_volume(repeats) / cells)) + log(distortion) / (2 * allowed);
}

size_t quench_cell_repeats(const struct quench_cell *cell, size_t count, const double shape[3],
                           double distortion, size_t repeats[3])
{
    double cells = (double)count / (double)cell->count, ideal[3], best = INFINITY;
    double scale = cbrt(cells * quench_volume(cell->side) / quench_volume(shape));
    for (int k = 0; k < 3; k++)
        ideal[k] = scale * shape[k] / cell->side[k];
    for (size_t x = (size_t)(ideal[0] / 2) + 1; (double)x <= 2 * ideal[0] + 1; x++)
        for (size_t y = (size_t)(ideal[1] / 2) + 1; (double)y <= 2 * ideal[1] + 1; y++) {
            double trial[3] = {(double)x, (double)y, fmax(1, round(cells / (double)(x * y)))};
            double score = misfit(trial, ideal, cells, distortion);
            if (score < best - 1e-9) {
                best = score;
                for (int k = 0; k < 3; k++)
                    repeats[k] = (size_t)trial[k];
            }
        }
    return repeats[0] * repeats[1] * repeats[2] * cell->count;
}

int quench_crystal_grow(struct quench_frame *frame, const struct quench_cell *cell,
                        const size_t repeats[3], const double corner[3], const double extent[3],
                        const struct quench_system *system, struct quench_error *error)
{
    size_t cells = repeats[0] * repeats[1] * repeats[2], first = frame->count;
    QUENCH_TRY(quench_frame_resize(frame, first + cells * cell->count, error));
    quench_assign_sizes(frame, first, cells * cell->large, system->potential.size_ratio);
    size_t next[2] = {first, first + cells * cell->large};
    for (size_t c = 0; c < cells; c++) {
        QUENCH_TRY(quench_stop_poll(&system->stop, c, error));
        size_t at[3] = {c % repeats[0], c / repeats[0] % repeats[1], c / repeats[0] / repeats[1]};
        for (size_t s = 0; s < cell->count; s++) {
            double *position = frame->position[next[s >= cell->large]++];
            for (int k = 0; k < 3; k++) {
                double share = ((double)at[k] + cell->site[s][k]) / (double)repeats[k];
                position[k] = quench_wrap(corner[k] + share * extent[k], frame->box[k]);
            }
        }
    }
    return QUENCH_OK;
}

int quench_crystal_fill(struct quench_frame *frame, const struct quench_cell *cell, double spacing,
                        const struct quench_system *system, struct quench_error *error)
{
    static const double origin[3] = {0};
    size_t repeats[3] = {1, 1, 1};
    for (int k = 0; k < (system->dimensions == 2 ? 2 : 3); k++)
        repeats[k] = (size_t)llround(system->box[k] / (spacing * cell->side[k]));
    memcpy(frame->box, system->box, sizeof frame->box);
    return quench_crystal_grow(frame, cell, repeats, origin, system->box, system, error);
}

int quench_crystal_check_cores(const struct quench_system *system, const struct quench_cell *cell,
                               double spacing, const char *name, const char *key,
                               struct quench_error *error)
{
    const struct quench_potential *potential = &system->potential;
    double least = quench_widest_core(potential) * quench_widest(system) *
                   quench_cell_contact(cell, potential->size_ratio) * (1 + QUENCH_SCATTER_MARGIN);
    if (spacing >= least)
        return QUENCH_OK;
    double given = quench_number(&system->settings, key);
    return quench_refuse(error, key,
                         "hard cores overlap in %s at a %s of %g; lower it to below %.5g", name,
                         key, given, given * pow(spacing / least, system->dimensions == 2 ? 2 : 3));
}

double quench_bond_spacing(const struct quench_potential *potential)
{
    enum { STEPS = 2000 };
    if (quench_is_square_well(potential) && potential->depth > 0)
        return 0.5 * (potential->core + potential->range);
    double from =
        fmax(potential->core, 0.5 * potential->contact) * (1 + 10 * QUENCH_SCATTER_MARGIN);
    double best = 1.05 * potential->contact, lowest = 0;
    for (int step = 0; step < STEPS && potential->energy && from < potential->range; step++) {
        double distance = from + (potential->range - from) * step / STEPS;
        double energy = potential->energy(potential, distance);
        if (energy < lowest) {
            lowest = energy;
            best = distance;
        }
    }
    return best;
}

int quench_crystal_check_model(const struct quench_system *system, struct quench_error *error)
{
    if (system->dimensions == 2)
        return quench_refuse(error, "system.start",
                             "start %s is three-dimensional; with system.dimensions 2, use `start: "
                             "random`, `start: triangular` or a frame file",
                             quench_text(&system->settings, "system.start"));
    if (quench_is_isotropic(&system->potential))
        return QUENCH_OK;
    return quench_refuse(error, "system.start",
                         "start %s is a crystal of spheres, which model %s does not have; use "
                         "`start: random` or a frame file",
                         quench_text(&system->settings, "system.start"),
                         quench_text(&system->settings, "model.type"));
}

int quench_laves_prepare(struct quench_system *system, struct quench_error *error)
{
    struct quench_potential *potential = &system->potential;
    const char *key = "model.large_fraction";
    QUENCH_TRY(quench_crystal_check_model(system, error));
    if (system->mixture.is_listed || system->mixture.polydispersity > 0 ||
        quench_has_pair_table(potential))
        return quench_refuse(
            error, "system.start",
            "start %s does not support model.species, model.pairs or system.polydispersity; give "
            "model.size_ratio alone, or start from a frame file",
            quench_text(&system->settings, "system.start"));
    if (potential->size_ratio >= 1 || !quench_settings_find(&system->settings, key))
        return quench_refuse(error, "system.start",
                             "a Laves phase needs spheres of two sizes; use model hard-sphere or "
                             "wca with a size_ratio near 0.78");
    if (quench_is_given(&system->settings, key) && fabs(potential->large_fraction - 1.0 / 3) > 0.01)
        return quench_refuse(error, key,
                             "%s is %g, but one sphere in three is large in a Laves phase; remove "
                             "the key",
                             key, potential->large_fraction);
    potential->large_fraction = 1.0 / 3;
    system->mixture.species[0].fraction = 1.0 / 3;
    system->mixture.species[1].fraction = 2.0 / 3;
    quench_set_number(&system->settings, key, potential->large_fraction);
    return QUENCH_OK;
}

void quench_crystal_resize(struct quench_system *system, size_t count, const double shape[3])
{
    struct quench_settings *settings = &system->settings;
    double volume = quench_volume(system->box) * (double)count / (double)system->count;
    double scale = cbrt(volume / quench_volume(shape));
    for (int k = 0; k < 3; k++)
        system->box[k] = scale * shape[k];
    system->count = count;
    quench_set_number(settings, "system.particles", (double)count);
    quench_set_number(settings, "system.aspect_y", system->box[1] / system->box[0]);
    quench_set_number(settings, "system.aspect_z", system->box[2] / system->box[0]);
}

int quench_crystal_substitute(struct quench_frame *frame, const struct quench_system *system,
                              struct quench_random *random, struct quench_error *error)
{
    quench_mixture_assign(system, 0, random, frame);
    /* The last species takes the sites that are left, unless its particles differ. */
    size_t unlike = frame->count;
    while (unlike > 0 && frame->species[unlike - 1] == frame->species[frame->count - 1] &&
           system->mixture.polydispersity == 0)
        unlike--;
    for (size_t i = 0; i < unlike; i++) {
        QUENCH_TRY(quench_stop_poll(&system->stop, i, error));
        size_t j = i + quench_random_below(random, frame->count - i);
        double held[3];
        memcpy(held, frame->position[i], sizeof held);
        memmove(frame->position[i], frame->position[j], sizeof held);
        memcpy(frame->position[j], held, sizeof held);
    }
    return QUENCH_OK;
}
