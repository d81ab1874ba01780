/* The spheres of an event-driven run within one epoch, and the kernel that moves them. */
#ifndef QUENCH_EDMC_STATE_H
#define QUENCH_EDMC_STATE_H

#include "edmc/calendar.h"
#include "edmc/edmc_neighbour_list.h"
#include "edmc/flight.h"

/* A flight in single precision, for the screen. */
struct quench_float_flight {
    float position[3], radius; /* where its line is at time 0 */
    float velocity[3], until;  /* the time of its event */
};

struct quench_edmc_state {
    /* These decide the future, and are saved. */
    struct quench_flight *flights;
    double now;
    struct quench_stress stress;
    uint64_t collisions;

    /* These follow from the job and the epoch. */
    uint32_t count;
    struct quench_pair_parameters pairs;
    struct quench_pair_parameters
        *kinds; /* under QUENCH_BY_SPECIES, when `pairs` only bounds them */
    const uint8_t *species;
    float margin;   /* exceeds the error of any position in single precision */
    float softness; /* about the time from entering the range to colliding */

    /* These are made from the above by `prepare`, and only save time. */
    struct quench_float_flight *float_flights;
    struct quench_edmc_list list;
    struct quench_calendar calendar;
    uint64_t stalled; /* events since the clock last moved */
};

struct quench_event_loop {
    /* Builds lists and predictions for an epoch that ends at calendar.end. */
    int (*prepare)(struct quench_edmc_state *edmc, struct quench_error *error);

    /* Handles the events before `goal` and sets the clock to it, unless the budget runs out. */
    int (*run)(struct quench_edmc_state *edmc, double goal, uint64_t *budget,
               struct quench_error *error);
};

QUENCH_ISA_DECLARE(const struct quench_event_loop, quench_event_loop);

#endif
