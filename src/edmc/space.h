/* The spheres of an event-driven run within one epoch, and the kernel that moves them. */
#ifndef QUENCH_EDMC_SPACE_H
#define QUENCH_EDMC_SPACE_H

#include "edmc/calendar.h"
#include "edmc/flight.h"
#include "edmc/homes.h"

/* A flight in single precision, for the screen. */
struct quench_shadow {
    float position[3], radius; /* where its line is at time 0 */
    float velocity[3], until;  /* the time of its event */
};

struct quench_space {
    /* These decide the future, and are saved. */
    struct quench_flight *flights;
    double now;
    struct quench_stress stress;
    uint64_t collisions;

    /* These follow from the job and the epoch. */
    uint32_t count;
    struct quench_law law;
    float margin;   /* exceeds the error of any shadow's position */
    float softness; /* about the time from entering the range to colliding */

    /* These are made from the above by `prepare`, and only save time. */
    struct quench_shadow *shadows;
    struct quench_homes homes;
    struct quench_calendar calendar;
    uint64_t stalled; /* events since the clock last moved */
};

struct quench_flight_kernel {
    /* Builds lists and predictions for an epoch that ends at calendar.end. */
    int (*prepare)(struct quench_space *space, struct quench_error *error);

    /* Handles the events before `goal` and sets the clock to it, unless the budget runs out. */
    int (*run)(struct quench_space *space, double goal, uint64_t *budget,
               struct quench_error *error);
};

QUENCH_ISA_DECLARE(const struct quench_flight_kernel, quench_flight_kernel);

#endif
