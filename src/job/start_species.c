#include "job/start_species.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "job/start_frame.h"
#include "model/mixture.h"
#include "particles/box.h"

#define SAME_SIZE 1e-6 /* frames in single precision round their diameters */
#define COPIED 1e-3    /* the rounding of a value that a user copies from a frame */

static const char names_key[] = "system.species_names";

/* Its unit of length is the mean diameter rather than the largest. */
static bool is_polydisperse(const struct quench_system *system, const struct quench_frame *frame)
{
    struct quench_sizes sizes = quench_frame_sizes(frame);
    return system->mixture.polydispersity > 0 ||
           (sizes.largest > 1 + COPIED && fabs(sizes.mean - 1) < COPIED);
}

/* Reading a file of one type makes two species of the larger and the smaller particles. */
static bool was_split_by_size(const struct quench_frame *frame)
{
    return quench_frame_species_count(frame) == 2 &&
           (frame->named_species < 2 || !strcmp(frame->species_name[0], frame->species_name[1]));
}

bool quench_start_changes_species(const struct quench_system *system,
                                  const struct quench_frame *frame)
{
    return system->mixture.is_listed ||
           (is_polydisperse(system, frame) && was_split_by_size(frame));
}

static int check_names(const char *names, size_t species, struct quench_error *error)
{
    size_t count = 0;
    for (const char *at = names; *at; count++) {
        size_t length = strcspn(at, " ");
        if (length >= QUENCH_SPECIES_NAME_SIZE || memchr(at, '#', length))
            return quench_refuse(error, names_key, "%s: a name has at most %d bytes, and no #",
                                 names_key, QUENCH_SPECIES_NAME_SIZE - 1);
        at += length + (at[length] == ' ');
    }
    if (count == species)
        return QUENCH_OK;
    return quench_refuse(error, names_key,
                         "%s has %zu names, but the start has %zu species; name each", names_key,
                         count, species);
}

/* What system.species_names calls a species of the frame, or else what the file does. */
static void name_in(const struct quench_system *system, const struct quench_frame *frame,
                    size_t species, char name[QUENCH_SPECIES_NAME_SIZE])
{
    char buffer[QUENCH_SPECIES_NAME_SIZE];
    const char *at = quench_text(&system->settings, names_key);
    for (size_t s = 0; s < species && *at; s++) {
        at += strcspn(at, " ");
        at += *at == ' ';
    }
    if (!*at)
        at = quench_frame_species_name(frame, species, buffer);
    snprintf(name, QUENCH_SPECIES_NAME_SIZE, "%.*s", (int)strcspn(at, " "), at);
}

static int refuse_stranger(const struct quench_system *system, const char *name,
                           struct quench_error *error)
{
    char listed[256];
    quench_species_list(&system->mixture, listed, sizeof listed);
    return quench_refuse(error, "system.start",
                         "the frame in %s has a species %s, but model.species lists %s; use the "
                         "file's names there, or rename the file's species, the largest first, "
                         "with %s",
                         quench_text(&system->settings, "system.start"), name, listed, names_key);
}

int quench_start_match_species(const struct quench_system *system, struct quench_frame *frame,
                               struct quench_error *error)
{
    const struct quench_mixture *mixture = &system->mixture;
    size_t species = quench_frame_species_count(frame);
    if (!mixture->is_listed) {
        memset(frame->species, 0, frame->count);
        frame->named_species = frame->named_species > 0;
        return QUENCH_OK;
    }
    if (quench_is_given(&system->settings, names_key))
        QUENCH_TRY(check_names(quench_text(&system->settings, names_key), species, error));
    ptrdiff_t listed_as[QUENCH_MAX_SPECIES];
    char name[QUENCH_SPECIES_NAME_SIZE];
    for (size_t s = 0; s < species; s++) {
        name_in(system, frame, s, name);
        bool is_only = mixture->species_count == 1 && frame->named_species == 0;
        listed_as[s] = is_only ? 0 : quench_species_find(mixture, name);
    }
    struct quench_sizes sizes = quench_frame_sizes(frame);
    for (size_t i = 0; i < frame->count; i++) {
        if (listed_as[frame->species[i]] < 0) {
            name_in(system, frame, frame->species[i], name);
            return refuse_stranger(system, name, error);
        }
        frame->species[i] = (uint8_t)listed_as[frame->species[i]];
        if (sizes.smallest == 1 && sizes.largest == 1)
            frame->diameter[i] = mixture->species[frame->species[i]].diameter;
    }
    frame->named_species = 0;
    for (size_t s = 0; s < mixture->species_count; s++)
        QUENCH_TRY(quench_frame_name_species(frame, s, mixture->species[s].name, error));
    return QUENCH_OK;
}

/* A species without particles keeps the diameter that it has. */
static void count_species(struct quench_mixture *mixture, const struct quench_frame *frame)
{
    double members[QUENCH_MAX_SPECIES] = {0}, variance = 0;
    for (size_t i = 0; i < frame->count; i++) {
        double *mean = &mixture->species[frame->species[i]].diameter;
        double count = ++members[frame->species[i]];
        *mean = count == 1 ? frame->diameter[i] : *mean + (frame->diameter[i] - *mean) / count;
    }
    for (size_t i = 0; i < frame->count; i++)
        variance += pow(frame->diameter[i] / mixture->species[frame->species[i]].diameter - 1, 2);
    double spread = sqrt(variance / (double)frame->count),
           largest = quench_frame_sizes(frame).largest;
    mixture->polydispersity = spread > SAME_SIZE ? spread : 0;
    mixture->widest = fabs(largest - 1) > SAME_SIZE ? largest : 1;
    for (size_t s = 0; s < mixture->species_count; s++) {
        mixture->species[s].fraction = members[s] / (double)frame->count;
        if (fabs(mixture->species[s].diameter - 1) <= SAME_SIZE)
            mixture->species[s].diameter = 1;
    }
}

static int check_listed(struct quench_system *system, double count, struct quench_error *error)
{
    for (size_t s = 0; s < system->mixture.species_count; s++) {
        const struct quench_species *species = &system->mixture.species[s];
        double members = species->fraction * count;
        char key[QUENCH_KEY_SIZE + QUENCH_SPECIES_NAME_SIZE];
        snprintf(key, sizeof key, "model.species.%s.fraction", species->name);
        QUENCH_TRY(quench_start_adopt(&system->settings, key, species->fraction,
                                      COPIED + 1 / fmax(members, 1), error));
        snprintf(key, sizeof key, "model.species.%s.diameter", species->name);
        QUENCH_TRY(quench_start_adopt(
            &system->settings, key, species->diameter,
            COPIED + 3 * system->mixture.polydispersity / sqrt(fmax(members, 1)), error));
    }
    return QUENCH_OK;
}

/* Without model.species or polydispersity, lengths are in large diameters. */
static int adopt_two_sizes(struct quench_system *system, const struct quench_frame *frame,
                           struct quench_error *error)
{
    struct quench_settings *settings = &system->settings;
    struct quench_sizes sizes = quench_frame_sizes(frame);
    double large = 0, count = (double)frame->count;
    for (size_t i = 0; i < frame->count; i++)
        large += frame->diameter[i] > 1 - SAME_SIZE;
    if (fabs(sizes.largest - 1) > SAME_SIZE)
        return quench_refuse(
            error, "system.start",
            "the largest diameter in %s is %g, but lengths must be in units of that diameter; set "
            "system.start_unit to %.9g, or list the file's types under model.species",
            quench_text(settings, "system.start"), sizes.largest,
            sizes.largest * quench_number(settings, "system.start_unit"));
    QUENCH_TRY(quench_start_adopt(settings, "model.size_ratio", large == count ? 1 : sizes.smallest,
                                  COPIED, error));
    return quench_start_adopt(settings, "model.large_fraction", large / count, COPIED + 1 / large,
                              error);
}

int quench_start_adopt_species(struct quench_system *system, const struct quench_frame *frame,
                               struct quench_error *error)
{
    struct quench_mixture *mixture = &system->mixture;
    bool has_mean_unit = is_polydisperse(system, frame), has_spread = mixture->polydispersity > 0;
    if (!mixture->is_listed) {
        mixture->species_count = quench_frame_species_count(frame);
        for (size_t s = 0; s < mixture->species_count; s++) {
            mixture->species[s].diameter = 1;
            name_in(system, frame, s, mixture->species[s].name);
        }
    }
    count_species(mixture, frame);
    if (has_spread)
        QUENCH_TRY(quench_start_adopt(&system->settings, "system.polydispersity",
                                      mixture->polydispersity,
                                      0.01 + 3 / sqrt(2.0 * (double)frame->count), error));
    if (mixture->is_listed)
        return check_listed(system, (double)frame->count, error);
    return has_mean_unit ? QUENCH_OK : adopt_two_sizes(system, frame, error);
}

int quench_start_check_members(const struct quench_system *system, struct quench_error *error)
{
    for (size_t s = 0; system->mixture.is_listed && s < system->mixture.species_count; s++) {
        const struct quench_species *species = &system->mixture.species[s];
        if (species->fraction > 1e-12 && quench_species_members(system, s) == 0)
            return quench_refuse(error, "system.particles",
                                 "species %s has a fraction of %g, which rounds to none of the %zu "
                                 "particles; use more particles",
                                 species->name, species->fraction, system->count);
    }
    return QUENCH_OK;
}

int quench_start_name_species(struct quench_system *system, const struct quench_frame *frame,
                              char **names, struct quench_error *error)
{
    const struct quench_mixture *mixture = &system->mixture;
    if (quench_is_given(&system->settings, names_key) && !mixture->is_listed) {
        size_t built_in = quench_number(&system->settings, "model.large_fraction") < 1 ? 2 : 1;
        return check_names(quench_text(&system->settings, names_key),
                           frame ? quench_frame_species_count(frame) : built_in, error);
    }
    if (quench_is_given(&system->settings, names_key) && !frame)
        return quench_refuse(error, names_key, "model.species names the species; remove %s",
                             names_key);
    size_t count = mixture->is_listed ? mixture->species_count : frame ? frame->named_species : 0;
    size_t size = count * QUENCH_SPECIES_NAME_SIZE;
    if (count == 0)
        return QUENCH_OK;
    QUENCH_TRY(quench_new(*names, size, error));
    for (size_t s = 0; s < count; s++)
        quench_append(*names, size, "%s%s", s ? " " : "",
                      mixture->is_listed ? mixture->species[s].name : frame->species_name[s]);
    quench_set_text(&system->settings, names_key, *names);
    return QUENCH_OK;
}
