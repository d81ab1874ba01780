#include "store/formats/frames.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "particles/box.h"
#include "particles/neighbours.h"
#include "store/formats/gsd.h"

struct quench_frame_reader {
    struct quench_lines *lines; /* one of these two */
    struct quench_gsd_reader *gsd;
    size_t frames_read;
    double open_reach; /* 0 unless open sides are allowed */
    double rounding;   /* of the last frame */
    char path[];
};

bool quench_quaternion_normalise(double quaternion[4])
{
    double squared = 0;
    for (int k = 0; k < 4; k++)
        squared += quaternion[k] * quaternion[k];
    if (!(fabs(squared - 1) < 0.05))
        return false;
    /* One that was saved with all its digits keeps its bits. */
    for (int k = 0; k < 4 && fabs(squared - 1) > 1e-14; k++)
        quaternion[k] /= sqrt(squared);
    return true;
}

static int choose_format(struct quench_frame_reader *reader, struct quench_error *error)
{
    static const uint64_t gsd_magic = QUENCH_GSD_MAGIC;
    size_t size;
    const unsigned char *head = quench_lines_head(reader->lines, &size);
    if (size >= 4 && memcmp(head, "\x89HDF", 4) == 0)
        return quench_refuse(error, "",
                             "this is an HDF5 file, not a frame file; get a result's frames with "
                             "`quench export FILE -o FRAMES.xyz`");
    if (size < sizeof gsd_magic || memcmp(head, &gsd_magic, sizeof gsd_magic) != 0)
        return QUENCH_OK;
    quench_lines_close(reader->lines);
    reader->lines = NULL;
    return quench_gsd_open(reader->path, &reader->gsd, error);
}

int quench_frames_open(const char *path, struct quench_frame_reader **reader,
                       struct quench_error *error)
{
    *reader = NULL;
    struct quench_frame_reader *made = calloc(1, sizeof *made + strlen(path) + 1);
    if (!made)
        return quench_out_of_memory(error);
    memcpy(made->path, path, strlen(path) + 1);
    int status = quench_lines_open(path, &made->lines, error);
    if (status == QUENCH_OK && choose_format(made, error) != QUENCH_OK)
        status = quench_error_prefix(error, "%s: ", path);
    if (status == QUENCH_OK)
        *reader = made;
    else
        quench_frames_close(made);
    return status;
}

void quench_frames_allow_open_sides(struct quench_frame_reader *reader, double reach)
{
    reader->open_reach = reach;
}

void quench_frames_close(struct quench_frame_reader *reader)
{
    if (!reader)
        return;
    quench_lines_close(reader->lines);
    quench_gsd_close(reader->gsd);
    free(reader);
}

/* Where sizes differ, they and not the types tell large from small. Returns the largest. */
static double sort_by_size(struct quench_frame *frame)
{
    double largest = 0, smallest = INFINITY;
    for (size_t i = 0; i < frame->count; i++) {
        largest = fmax(largest, frame->diameter[i]);
        smallest = fmin(smallest, frame->diameter[i]);
    }
    for (size_t i = 0; i < frame->count && smallest < largest; i++)
        frame->species[i] = frame->diameter[i] < 0.5 * (smallest + largest);
    return largest;
}

static void pad_side(struct quench_frame *frame, int k, double gap)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < frame->count; i++) {
        low = fmin(low, frame->position[i][k]);
        high = fmax(high, frame->position[i][k]);
    }
    for (size_t i = 0; i < frame->count; i++)
        frame->position[i][k] -= low;
    frame->box[k] = high - low + 3 * gap;
}

int quench_frames_next(struct quench_frame_reader *reader, struct quench_frame *frame, bool *found,
                       struct quench_error *error)
{
    struct quench_frame_traits traits = {0};
    *found = false;
    if (reader->lines)
        QUENCH_TRY(quench_text_frame_read(reader->lines, frame, &traits, found, error));
    else if (quench_gsd_next(reader->gsd, frame, &traits, found, error) != QUENCH_OK)
        return quench_error_prefix(error, "%s, frame %zu: ", reader->path, reader->frames_read);
    if (!*found)
        return reader->frames_read ? QUENCH_OK
                                   : quench_refuse(error, "", "%s holds no frame", reader->path);
    double largest = sort_by_size(frame);
    for (int k = 0; k < 3; k++) {
        if (traits.is_open[k] && reader->open_reach == 0)
            return quench_refuse(error, "",
                                 "%s, frame %zu: the box is not periodic along %c, but a "
                                 "simulation's is; give a Lattice and pbc=\"T T T\"",
                                 reader->path, reader->frames_read, 'x' + k);
        if (traits.is_open[k])
            pad_side(frame, k, reader->open_reach * largest);
    }
    quench_frame_wrap(frame);
    reader->rounding = traits.rounding;
    reader->frames_read++;
    return QUENCH_OK;
}

struct contacts {
    struct quench_frame *frame;
    double rounding;
    double deepest; /* overlap */
    double swell;   /* the factor on all lengths that would remove the overlaps */
};

static double contact_of(const struct quench_frame *frame, uint32_t i, uint32_t j)
{
    return 0.5 * (frame->diameter[i] + frame->diameter[j]);
}

static bool gauge_overlap(void *context, uint32_t i, uint32_t j, double squared)
{
    struct contacts *contacts = context;
    double contact = contact_of(contacts->frame, i, j), distance = sqrt(squared);
    contacts->deepest = fmax(contacts->deepest, contact - distance);
    contacts->swell = fmax(contacts->swell, contact / distance);
    return contacts->deepest <= contacts->rounding;
}

static bool part_pair(void *context, uint32_t i, uint32_t j, double squared)
{
    const struct contacts *contacts = context;
    struct quench_frame *frame = contacts->frame;
    double apart[3], distance = sqrt(squared);
    double shift = 0.5 * (contact_of(frame, i, j) - distance) + 0.05 * contacts->rounding;
    quench_separation(frame->box, frame->position[i], frame->position[j], apart);
    for (int k = 0; k < 3; k++) {
        double along = shift * apart[k] / distance;
        frame->position[i][k] = quench_wrap(frame->position[i][k] - along, frame->box[k]);
        frame->position[j][k] = quench_wrap(frame->position[j][k] + along, frame->box[k]);
    }
    return true;
}

static int part_pairs(struct quench_frame *frame, double rounding, bool *is_clear,
                      struct quench_error *error)
{
    enum { ROUNDS = 30 };
    for (int round = 0; round < ROUNDS && !*is_clear; round++) {
        struct contacts contacts = {frame, rounding, 0, 1};
        QUENCH_TRY(quench_pairs_visit(frame, 1, part_pair, &contacts, error));
        QUENCH_TRY(quench_pairs_visit(frame, 1, gauge_overlap, &contacts, error));
        *is_clear = contacts.deepest == 0;
    }
    return QUENCH_OK;
}

/* A frame with a deeper overlap than rounding explains, or than a hundredth of a diameter, stays
 * as it is: its spheres are soft, or the model will refuse it. Spheres that are packed too
 * tightly to be parted pair by pair get a box that is larger by as little. */
static int undo_rounding(struct quench_frame *frame, double rounding, struct quench_error *error)
{
    struct contacts contacts = {frame, fmin(rounding, 0.01 * frame->diameter[0]), 0, 1};
    QUENCH_TRY(quench_pairs_visit(frame, 1, gauge_overlap, &contacts, error));
    if (contacts.deepest == 0 || contacts.deepest > contacts.rounding)
        return QUENCH_OK;
    struct quench_frame parted = {0};
    bool is_clear = false;
    int status = quench_frame_copy(&parted, frame, error);
    if (status == QUENCH_OK)
        status = part_pairs(&parted, contacts.rounding, &is_clear, error);
    double swell = is_clear ? 1 : contacts.swell * (1 + 0.1 * contacts.rounding);
    for (int k = 0; k < 3; k++) {
        frame->box[k] *= swell;
        for (size_t i = 0; i < frame->count; i++)
            frame->position[i][k] = swell * (is_clear ? &parted : frame)->position[i][k];
    }
    quench_frame_wrap(frame);
    quench_frame_free(&parted);
    return status;
}

int quench_frames_read_last(const char *path, struct quench_frame *frame,
                            struct quench_error *error)
{
    struct quench_frame_reader *reader;
    QUENCH_TRY(quench_frames_open(path, &reader, error));
    int status = QUENCH_OK;
    for (bool found = true; found && status == QUENCH_OK;)
        status = quench_frames_next(reader, frame, &found, error);
    if (status == QUENCH_OK && reader->rounding > 0)
        status = undo_rounding(frame, reader->rounding, error);
    quench_frames_close(reader);
    return status;
}
