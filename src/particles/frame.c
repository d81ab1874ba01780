#include <quench/frame.h>

#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "particles/box.h"
#include "particles/tilt.h"

static void reset_orientations(struct quench_frame *frame, size_t from)
{
    static const double identity[4] = {1, 0, 0, 0};
    for (size_t i = from; i < frame->count; i++)
        memcpy(frame->orientation[i], identity, sizeof identity);
}

int quench_frame_resize(struct quench_frame *frame, size_t count, struct quench_error *error)
{
    size_t kept = count < frame->count ? count : frame->count;
    frame->count = kept;
    if (!quench_reallocate(&frame->position, count, sizeof *frame->position) ||
        !quench_reallocate(&frame->diameter, count, sizeof *frame->diameter) ||
        !quench_reallocate(&frame->species, count, sizeof *frame->species) ||
        (frame->orientation &&
         !quench_reallocate(&frame->orientation, count, sizeof *frame->orientation)))
        return quench_out_of_memory(error);
    frame->count = count;
    for (size_t i = kept; i < count; i++) {
        memset(frame->position[i], 0, sizeof *frame->position);
        frame->diameter[i] = 1;
        frame->species[i] = 0;
    }
    if (frame->orientation)
        reset_orientations(frame, kept);
    return QUENCH_OK;
}

int quench_frame_orient(struct quench_frame *frame, struct quench_error *error)
{
    if (frame->orientation)
        return QUENCH_OK;
    QUENCH_TRY(quench_resize(frame->orientation, frame->count, error));
    reset_orientations(frame, 0);
    return QUENCH_OK;
}

const char *quench_frame_species_name(const struct quench_frame *frame, size_t species,
                                      char buffer[QUENCH_SPECIES_NAME_SIZE])
{
    enum { LETTERS = 26 };
    if (species < frame->named_species)
        return frame->species_name[species];
    char *end = buffer;
    if (species >= LETTERS)
        *end++ = (char)('A' + species / LETTERS - 1);
    *end++ = (char)('A' + species % LETTERS);
    *end = '\0';
    return buffer;
}

int quench_frame_name_species(struct quench_frame *frame, size_t species, const char *name,
                              struct quench_error *error)
{
    if (species >= QUENCH_MAX_SPECIES || !*name)
        return quench_refuse(error, "",
                             "a frame holds at most %d species, and their names must not be empty",
                             QUENCH_MAX_SPECIES);
    if (species >= frame->named_species &&
        !quench_reallocate(&frame->species_name, species + 1, sizeof *frame->species_name))
        return quench_out_of_memory(error);
    for (; frame->named_species <= species; frame->named_species++)
        quench_frame_species_name(frame, frame->named_species,
                                  frame->species_name[frame->named_species]);
    size_t length = strnlen(name, QUENCH_SPECIES_NAME_SIZE - 1);
    while (length > 1 && ((unsigned char)name[length] & 0xC0) == 0x80)
        length--; /* not within a character */
    char *kept = frame->species_name[species];
    for (size_t k = 0; k < length; k++)
        kept[k] = (char)((unsigned char)name[k] <= ' ' || name[k] == '#' ? '_' : name[k]);
    kept[length] = '\0';
    return QUENCH_OK;
}

size_t quench_frame_species_count(const struct quench_frame *frame)
{
    size_t count = frame->named_species ? frame->named_species : 1;
    for (size_t i = 0; i < frame->count; i++)
        count = frame->species[i] < count ? count : frame->species[i] + 1U;
    return count;
}

int quench_frame_copy(struct quench_frame *to, const struct quench_frame *from,
                      struct quench_error *error)
{
    free(to->orientation);
    to->orientation = NULL;
    QUENCH_TRY(quench_frame_resize(to, from->count, error));
    memcpy(to->box, from->box, sizeof to->box);
    memcpy(to->tilt, from->tilt, sizeof to->tilt);
    to->is_two_dimensional = from->is_two_dimensional;
    to->rounding = from->rounding;
    to->named_species = 0;
    for (size_t s = from->named_species; s-- > 0;)
        QUENCH_TRY(quench_frame_name_species(to, s, from->species_name[s], error));
    if (from->count == 0)
        return QUENCH_OK;
    memcpy(to->position, from->position, from->count * sizeof *from->position);
    memcpy(to->diameter, from->diameter, from->count * sizeof *from->diameter);
    memcpy(to->species, from->species, from->count * sizeof *from->species);
    if (!from->orientation)
        return QUENCH_OK;
    QUENCH_TRY(quench_frame_orient(to, error));
    memcpy(to->orientation, from->orientation, from->count * sizeof *from->orientation);
    return QUENCH_OK;
}

void quench_frame_wrap(struct quench_frame *frame)
{
    bool is_tilted = quench_frame_is_tilted(frame);
    for (size_t i = 0; i < frame->count; i++) {
        double *at = frame->position[i];
        for (int k = 2; k >= 0; k--) {
            double wrapped = quench_wrap(at[k], frame->box[k]);
            if (is_tilted)
                quench_tilt_shift(frame, k, round((wrapped - at[k]) / frame->box[k]), at);
            at[k] = wrapped;
        }
    }
}

void quench_frame_free(struct quench_frame *frame)
{
    free(frame->position);
    free(frame->diameter);
    free(frame->species);
    free(frame->orientation);
    free(frame->species_name);
    *frame = (struct quench_frame){0};
}

struct quench_sizes quench_frame_sizes(const struct quench_frame *frame)
{
    struct quench_sizes sizes = {INFINITY, 0, 0};
    for (size_t i = 0; i < frame->count; i++) {
        sizes.smallest = fmin(sizes.smallest, frame->diameter[i]);
        sizes.largest = fmax(sizes.largest, frame->diameter[i]);
        sizes.mean += frame->diameter[i] / (double)frame->count;
    }
    return sizes;
}
