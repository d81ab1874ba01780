#include "job/geometry.h"

#include "core/error.h"
#include "job/start_frame.h"
#include "model/mixture.h"
#include "particles/box.h"
#include "particles/neighbours.h"

#define CLOSE_PACKING 0.7404804896930611          /* pi / sqrt(18) */
#define CLOSE_PACKING_OF_DISCS 0.9068996821171089 /* pi / sqrt(12) */
#define LONGEST_SIDE 1e7

static int check_density(const struct quench_system *system, const char *key,
                         struct quench_error *error)
{
    bool is_flat = system->dimensions == 2;
    double cores = quench_number(&system->settings, "system.packing_fraction") *
                   pow(system->potential.core, is_flat ? 2 : 3);
    /* At best, each further size fills the gaps that are left as densely again. */
    double gaps = 1 - (is_flat ? CLOSE_PACKING_OF_DISCS : CLOSE_PACKING);
    double sizes = quench_has_one_size(system) ? 1 : (double)quench_species_count(system);
    double limit = 1 - pow(gaps, sizes + (system->mixture.polydispersity > 0));
    if (cores <= limit)
        return QUENCH_OK;
    return quench_refuse(error, key,
                         "%s %g is impossible: hard cores would fill %.4g of the box, and the "
                         "densest packing fills %.4f; lower it",
                         key, quench_number(&system->settings, key), cores, limit);
}

int quench_geometry_derive(struct quench_system *system, struct quench_error *error)
{
    struct quench_settings *settings = &system->settings;
    if (!quench_is_set(settings, "system.particles"))
        return quench_refuse(error, "", "system.particles is missing; add it under `system:`");
    system->count = (size_t)quench_number(settings, "system.particles");
    const char *key = "system.packing_fraction";
    if (quench_is_given(settings, "system.density") || !quench_is_set(settings, key)) {
        if (!quench_is_set(settings, "system.density"))
            return quench_refuse(error, "",
                                 "system.packing_fraction is missing; add it, or density, under "
                                 "`system:`");
        quench_set_number(settings, key,
                          quench_number(settings, "system.density") * quench_mean_volume(system));
        key = "system.density";
    } else {
        quench_set_number(settings, "system.density",
                          quench_number(settings, key) / quench_mean_volume(system));
    }
    QUENCH_TRY(check_density(system, key, error));
    double volume = (double)system->count / quench_number(settings, "system.density");
    double y = quench_number(settings, "system.aspect_y");
    double z = quench_number(settings, "system.aspect_z");
    bool is_flat = system->dimensions == 2;
    system->box[0] = is_flat ? sqrt(volume / y) : cbrt(volume / (y * z));
    system->box[1] = system->box[0] * y;
    system->box[2] = is_flat ? 1 : system->box[0] * z;
    double longest = system->box[0] * fmax(1, fmax(y, z));
    if (!(longest <= LONGEST_SIDE))
        return quench_refuse(
            error, key, "%s %g makes the box %.3g diameters long, and the limit is %g; raise it",
            key, quench_number(settings, key), longest, LONGEST_SIDE);
    return QUENCH_OK;
}

static struct quench_key digest_of(const struct quench_frame *frame)
{
    struct quench_key key = {{0}};
    key = quench_key_mix(key, frame->box, sizeof frame->box);
    key = quench_key_mix(key, frame->position, frame->count * sizeof *frame->position);
    key = quench_key_mix(key, frame->diameter, frame->count * sizeof *frame->diameter);
    key = quench_key_mix(key, frame->species, frame->count * sizeof *frame->species);
    if (frame->orientation)
        key = quench_key_mix(key, frame->orientation, frame->count * sizeof *frame->orientation);
    return key;
}

int quench_geometry_adopt(struct quench_system *system, const struct quench_frame *frame,
                          struct quench_error *error)
{
    const double rounding = 1e-3; /* of a value that a user copies from the frame */
    struct quench_settings *settings = &system->settings;
    double count = (double)frame->count, volume = quench_volume(frame->box), filled = 0;
    bool is_flat = system->dimensions == 2;
    for (const double *d = frame->diameter; d < frame->diameter + frame->count; d++)
        filled += is_flat ? M_PI / 4 * (*d * *d) : M_PI / 6 * (*d * *d * *d);
    system->count = frame->count;
    for (int k = 0; k < 3; k++)
        system->box[k] = frame->box[k];
    quench_settings_find(settings, "system.start")->digest = digest_of(frame);
    QUENCH_TRY(quench_start_adopt(settings, "system.particles", count, 0, error));
    QUENCH_TRY(quench_start_adopt(settings, "system.density", count / volume, rounding, error));
    QUENCH_TRY(
        quench_start_adopt(settings, "system.packing_fraction", filled / volume, rounding, error));
    QUENCH_TRY(quench_start_adopt(settings, "system.aspect_y", frame->box[1] / frame->box[0],
                                  rounding, error));
    return is_flat ? QUENCH_OK
                   : quench_start_adopt(settings, "system.aspect_z", frame->box[2] / frame->box[0],
                                        rounding, error);
}

int quench_geometry_fit(struct quench_system *system, const struct quench_frame *frame,
                        struct quench_error *error)
{
    const char *path = quench_text(&system->settings, "system.start");
    system->count = frame->count;
    if (quench_is_on_lattice(&system->potential)) {
        for (int k = 0; k < 3; k++)
            if (system->box[k] != frame->box[k])
                return quench_refuse(error, "system.start",
                                     "the box in %s is %g x %g x %g, but the lattice's is %g x %g "
                                     "x %g; make the model's side agree",
                                     path, frame->box[0], frame->box[1], frame->box[2],
                                     system->box[0], system->box[1], system->box[2]);
    } else {
        QUENCH_TRY(quench_geometry_check(system, error));
    }
    int status = QUENCH_OK;
    if (system->potential.check_frame)
        status = system->potential.check_frame(frame, error);
    if (status == QUENCH_OK && system->potential.core > 0)
        status = quench_frame_check_overlaps(frame, system->potential.core, error);
    if (status == QUENCH_OK)
        status = quench_start_check_energy(system, frame, error);
    if (status != QUENCH_OK)
        quench_error_set(error, status, "system.start", "%s: %s", path, error->message);
    return status;
}

int quench_geometry_check(const struct quench_system *system, struct quench_error *error)
{
    double reach = fmax(system->potential.range, system->potential.bond) * quench_widest(system);
    double side = system->dimensions == 2 ? fmin(system->box[0], system->box[1])
                                          : quench_shortest_side(system->box);
    if (quench_is_on_lattice(&system->potential) || side >= 2 * reach)
        return QUENCH_OK;
    bool is_given = quench_is_given(&system->settings, "system.particles");
    return quench_refuse(error, is_given ? "system.particles" : "system.start",
                         "the box is too small for the range: its shortest side is %.4g, and a "
                         "range of %.4g needs %.4g; use more particles, a lower density or a "
                         "shorter range",
                         side, reach, 2 * reach);
}
