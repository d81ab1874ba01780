#include "particles/rounding.h"

#include "core/error.h"
#include "particles/box.h"
#include "particles/neighbours.h"

struct contacts {
    struct quench_frame *frame;
    double core, rounding;
    double deepest; /* overlap */
    double swell;   /* the factor on all lengths that would remove the overlaps */
};

static double contact_of(const struct contacts *contacts, uint32_t i, uint32_t j)
{
    return contacts->core * 0.5 * (contacts->frame->diameter[i] + contacts->frame->diameter[j]);
}

static bool gauge_overlap(void *context, uint32_t i, uint32_t j, double squared)
{
    struct contacts *contacts = context;
    double contact = contact_of(contacts, i, j), distance = sqrt(squared);
    contacts->deepest = fmax(contacts->deepest, contact - distance);
    contacts->swell = fmax(contacts->swell, contact / distance);
    return contacts->deepest <= contacts->rounding;
}

static bool part_pair(void *context, uint32_t i, uint32_t j, double squared)
{
    const struct contacts *contacts = context;
    struct quench_frame *frame = contacts->frame;
    double apart[3], distance = sqrt(squared);
    double shift = 0.5 * (contact_of(contacts, i, j) - distance) + 0.05 * contacts->rounding;
    quench_separation(frame->box, frame->position[i], frame->position[j], apart);
    for (int k = 0; k < 3; k++) {
        double along = shift * apart[k] / distance;
        frame->position[i][k] = quench_wrap(frame->position[i][k] - along, frame->box[k]);
        frame->position[j][k] = quench_wrap(frame->position[j][k] + along, frame->box[k]);
    }
    return true;
}

static int part_pairs(struct quench_frame *frame, double core, double rounding, bool *is_clear,
                      struct quench_error *error)
{
    enum { ROUNDS = 30 };
    for (int round = 0; round < ROUNDS && !*is_clear; round++) {
        struct contacts contacts = {frame, core, rounding, 0, 1};
        QUENCH_TRY(quench_pairs_visit(frame, core, part_pair, &contacts, error));
        QUENCH_TRY(quench_pairs_visit(frame, core, gauge_overlap, &contacts, error));
        *is_clear = contacts.deepest == 0;
    }
    return QUENCH_OK;
}

int quench_frame_undo_rounding(struct quench_frame *frame, double core, struct quench_error *error)
{
    if (frame->rounding == 0)
        return QUENCH_OK;
    struct contacts contacts = {frame, core, fmin(frame->rounding, 0.01 * frame->diameter[0]), 0,
                                1};
    QUENCH_TRY(quench_pairs_visit(frame, core, gauge_overlap, &contacts, error));
    if (contacts.deepest == 0 || contacts.deepest > contacts.rounding)
        return QUENCH_OK;
    struct quench_frame parted = {0};
    bool is_clear = false;
    int status = quench_frame_copy(&parted, frame, error);
    if (status == QUENCH_OK)
        status = part_pairs(&parted, core, contacts.rounding, &is_clear, error);
    double swell = is_clear ? 1 : contacts.swell * (1 + 0.1 * contacts.rounding);
    for (int k = 0; k < (frame->is_two_dimensional ? 2 : 3); k++) {
        frame->box[k] *= swell;
        for (size_t i = 0; i < frame->count; i++)
            frame->position[i][k] = swell * (is_clear ? &parted : frame)->position[i][k];
    }
    quench_frame_wrap(frame);
    quench_frame_free(&parted);
    return status;
}
