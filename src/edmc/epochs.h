/* An event-driven trajectory, as a row of epochs. At the end of each, every flight ends, positions
 * are wrapped and the clock goes back to 0, so that late times are as precise as early ones. The
 * epochs depend on the job alone. */
#ifndef QUENCH_EDMC_EPOCHS_H
#define QUENCH_EDMC_EPOCHS_H

#include "edmc/edmc_state.h"
#include "mc/method.h"

struct quench_edmc {
    const struct quench_system *system;
    const struct quench_event_loop *kernel;
    const struct quench_value *temperature;
    struct quench_frame first;
    struct quench_edmc_state edmc;
    struct quench_random random;
    double longest_epoch;
    double epoch_start;
    double (*offset)[3];         /* a position plus this is the displacement */
    struct quench_stress before; /* of the earlier epochs */
    struct quench_stress shown;
};

/* The method's callbacks. */
int quench_edmc_create(const struct quench_system *system, const struct quench_frame *first,
                       struct quench_key key, void **state, struct quench_error *error);
void quench_edmc_get_velocities(const void *state, double (*velocity)[3]);
int quench_edmc_set_velocities(void *state, const double (*velocity)[3],
                               struct quench_error *error);
int quench_edmc_advance(void *state, struct quench_instant goal, uint64_t budget, bool *arrived,
                        struct quench_error *error);
int quench_edmc_snapshot(void *state, struct quench_snapshot *snapshot, struct quench_error *error);
int quench_edmc_retune(void *state, struct quench_error *error);
int quench_edmc_transfer(void *state, struct quench_archive *archive, struct quench_error *error);
void quench_edmc_destroy(void *state);

#endif
