#include "analysis/frame_analysis.h"

#include <math.h>
#include <string.h>

#include "core/error.h"
#include "job/registry.h"

/* The analysis takes time as the square of this, and only a slip asks for more. */
enum { MOST_NEIGHBOURS = 1000 };

int quench_frame_analysis_begin(struct quench_frame_analysis *analysis, struct quench_error *error)
{
    for (const struct quench_observer *const *observer = quench_observers; *observer; observer++)
        if ((*observer)->is_structural && (*observer)->parameters)
            QUENCH_TRY(quench_settings_declare(&analysis->system.settings, (*observer)->parameters,
                                               error));
    return QUENCH_OK;
}

static bool count_down(void *context, uint32_t i, uint32_t j, double squared)
{
    (void)i, (void)j, (void)squared;
    size_t *left = context;
    return --*left > 0;
}

/* Across a side that all particles share a coordinate along, as in a flat frame, nothing meets. */
static int check_reach(const struct quench_frame *frame, double bond, struct quench_error *error)
{
    double widest = 0;
    bool is_spread[3] = {false};
    for (size_t i = 0; i < frame->count; i++) {
        widest = fmax(widest, frame->diameter[i]);
        for (int k = 0; k < 3; k++)
            is_spread[k] |= frame->position[i][k] != frame->position[0][k];
    }
    for (int k = 0; k < 3; k++)
        if (is_spread[k] && frame->box[k] < 2 * bond * widest)
            return quench_refuse(error, "",
                                 "the box is too small for --bond %g: its side along %c is %g, and "
                                 "must be twice the longest bond, %g. The bond is in diameters",
                                 bond, 'x' + k, frame->box[k], bond * widest);
    size_t left = frame->count * MOST_NEIGHBOURS / 2;
    if (frame->count > MOST_NEIGHBOURS)
        QUENCH_TRY(quench_pairs_visit(frame, bond, count_down, &left, error));
    if (left == 0)
        return quench_refuse(error, "",
                             "--bond %g gives over %d neighbours per particle, which is the limit; "
                             "check it and the frame's unit of length",
                             bond, MOST_NEIGHBOURS);
    return QUENCH_OK;
}

int quench_frame_analysis_bond(struct quench_frame_analysis *analysis, double bond,
                               struct quench_error *error)
{
    QUENCH_TRY(check_reach(&analysis->snapshot.frame, bond, error));
    return quench_graph_build(&analysis->bonds, &analysis->snapshot.frame, bond, error);
}

static int observe(struct quench_frame_analysis *analysis, const struct quench_subject *subject,
                   const struct quench_observer *observer, struct quench_error *error)
{
    struct quench_sample sample = {subject,         NULL, &analysis->record, 0, &analysis->snapshot,
                                   &analysis->bonds};
    int status = quench_observer_open(observer, subject, &sample.state, error);
    if (status == QUENCH_OK)
        status = observer->measure(&sample, error);
    quench_observer_close(observer, sample.state);
    return status;
}

/* Frames may differ in count, so each gets a record of its own. */
int quench_frame_analysis_measure(struct quench_frame_analysis *analysis, double bond,
                                  struct quench_error *error)
{
    struct quench_system *system = &analysis->system;
    const struct quench_subject subject = {.system = system, .time_unit = "1"};
    system->potential = (struct quench_potential){.range = bond, .bond = bond};
    system->count = analysis->snapshot.frame.count;
    memcpy(system->box, analysis->snapshot.frame.box, sizeof system->box);
    quench_record_free(&analysis->record);
    for (const struct quench_observer *const *each = quench_observers; *each; each++)
        if ((*each)->is_structural && (*each)->applies(&subject) && !analysis->record.error.status)
            (*each)->declare(&subject, &analysis->record);
    QUENCH_TRY(quench_record_allocate(&analysis->record, 1, error));
    for (const struct quench_observer *const *each = quench_observers; *each; each++)
        if ((*each)->is_structural && (*each)->measure && (*each)->applies(&subject))
            QUENCH_TRY(observe(analysis, &subject, *each, error));
    return QUENCH_OK;
}

void quench_frame_analysis_free(struct quench_frame_analysis *analysis)
{
    quench_record_free(&analysis->record);
    quench_graph_free(&analysis->bonds);
    quench_snapshot_free(&analysis->snapshot);
}
