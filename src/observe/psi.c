#include "observe/psi.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "mc/method.h"
#include "model/ensemble.h"
#include "observe/declare.h"
#include "particles/shells.h"
#include "particles/tilt.h"

void quench_psi_find(const struct quench_frame *frame, const struct quench_graph *shells,
                     size_t fold, double (*psi)[2])
{
    for (size_t i = 0; i < frame->count; i++) {
        size_t degree = quench_graph_degree(shells, i), count = degree < fold ? degree : fold;
        psi[i][0] = psi[i][1] = 0;
        for (size_t n = 0; n < count; n++) {
            double line[3];
            quench_frame_separation(frame, i, shells->neighbour[shells->first[i] + n], line);
            double angle = (double)fold * atan2(line[1], line[0]);
            psi[i][0] += cos(angle) / (double)count;
            psi[i][1] += sin(angle) / (double)count;
        }
    }
}

/* Frames from outside may be flat or not, one by one. */
static bool applies(const struct quench_subject *subject)
{
    return subject->traits == 0 ||
           (quench_has_discs(subject->system) && !(subject->traits & QUENCH_TWO_BOXES));
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    (void)subject;
    quench_declare_series(record, "psi6", "1",
                          "mean |psi6| of the discs with two or more neighbours");
    quench_declare_series(record, "global_psi6", "1", "modulus of the mean psi6 of those discs");
}

/* A single neighbour would give |psi6| = 1, and make a gas look ordered. */
static void put_means(const struct quench_graph *shells, double (*psi)[2],
                      const struct quench_sample *sample)
{
    double count = 0, moduli = 0, real = 0, imaginary = 0;
    for (size_t i = 0; i < shells->count; i++) {
        if (quench_graph_degree(shells, i) < 2)
            continue;
        count++;
        moduli += hypot(psi[i][0], psi[i][1]);
        real += psi[i][0];
        imaginary += psi[i][1];
    }
    quench_sample_put(sample, "psi6", moduli / fmax(count, 1));
    quench_sample_put(sample, "global_psi6", hypot(real, imaginary) / fmax(count, 1));
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    const struct quench_frame *frame = &sample->snapshot->frame;
    if (!frame->is_two_dimensional)
        return QUENCH_OK;
    struct quench_graph shells = {0};
    double(*psi)[2];
    QUENCH_TRY(quench_new(psi, frame->count, error));
    int status = quench_shells_find(&shells, frame, error);
    if (status == QUENCH_OK) {
        quench_psi_find(frame, &shells, 6, psi);
        put_means(&shells, psi, sample);
    }
    quench_graph_free(&shells);
    free(psi);
    return status;
}

QUENCH_OBSERVER(psi6) = {
    .name = "psi6",
    .help = "The sixfold bond order of discs: locally, and across the whole box.",
    .is_structural = true,
    .applies = applies,
    .declare = declare,
    .measure = measure,
};
