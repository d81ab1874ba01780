/* Where a forward-flux calculation stands, and all that it has counted. */
#ifndef QUENCH_TRAJECTORY_FLUX_STATE_H
#define QUENCH_TRAJECTORY_FLUX_STATE_H

#include "core/random.h"
#include "trajectory/ancestry.h"
#include "trajectory/metastable.h"

enum {
    QUENCH_MOST_INTERFACES = 200,
    QUENCH_MOST_KEPT = 256, /* configurations at one interface */
    QUENCH_MOST_SCOUTS = 48,
    QUENCH_FEWEST_WINDOWS = 8, /* of the search's last length, that crossings are counted for */
    QUENCH_MOST_STARTS = 8,    /* that may nucleate before any has settled */
};

struct quench_flux_rules {
    size_t target, successes, width;
    double aim;         /* the probability by which interfaces are placed */
    double floor;       /* per volume and check */
    uint64_t discarded; /* checks at the beginning of a start */
};

enum quench_flux_phase {
    QUENCH_FLUX_SETTLING,
    QUENCH_FLUX_COUNTING, /* crossings of the first interface */
    QUENCH_FLUX_SCOUTING,
    QUENCH_FLUX_TRYING,
    QUENCH_FLUX_MEASURED, /* this and the following are final */
    QUENCH_FLUX_IMMEDIATE,
    QUENCH_FLUX_BELOW_FLOOR,
};

/* The places of the configurations that are held. */
enum {
    QUENCH_FLUX_ORIGIN, /* of this leg; NULL for the caller's first frame */
    QUENCH_FLUX_HOME,   /* in the metastable state */
    QUENCH_FLUX_POOL,   /* at the last interface that was completed; at the end, the path's end */
    QUENCH_FLUX_NEXT_POOL = QUENCH_FLUX_POOL + QUENCH_MOST_KEPT,
    QUENCH_FLUX_SLOTS = QUENCH_FLUX_NEXT_POOL + QUENCH_MOST_KEPT,
};

/* Read these members; change none. */
struct quench_forward_flux {
    struct quench_flux_rules rules;
    struct quench_random random;
    uint64_t phase;
    uint64_t leg, leg_checks; /* a new number asks for a new leg, with new random numbers */
    struct quench_crossing *held[QUENCH_FLUX_SLOTS];
    uint64_t pooled;

    /* The plain run. Exposures are sums of the volume over checks. */
    struct quench_metastable search;
    uint64_t arrivals; /* at the target */
    double waited;     /* all its exposure */
    uint64_t checks_wanted, checks_counted, checks_away;
    double exposure, exposure_away;  /* up to the last visit to the basin, and since */
    uint64_t is_armed;               /* it has been in the basin since the last crossing */
    double home_energy, home_volume; /* at the last of those visits */
    struct quench_trend trend; /* of those two, and of being in the basin in place of the size */
    uint64_t extensions;

    /* Interface k was crossed in successes[k] of trials[k] from interface k - 1. At the first, the
     * successes are the plain run's crossings. The first `completed` are done with. */
    uint64_t completed;
    uint64_t interface[QUENCH_MOST_INTERFACES];
    uint64_t trials[QUENCH_MOST_INTERFACES], successes[QUENCH_MOST_INTERFACES];
    uint64_t scouts, scouted[QUENCH_MOST_SCOUTS]; /* the sizes that they reached */
    uint64_t best;                                /* the size that this trial has reached */

    /* For each size up to the target: the trials that reached or passed it, and the sum of the
     * sizes that they then had. */
    uint64_t *reached, *landed;
};

static inline bool quench_flux_is_over(const struct quench_forward_flux *flux)
{
    return flux->phase >= QUENCH_FLUX_MEASURED;
}

#endif
