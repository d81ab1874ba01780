/* Finding the metastable state, from the readings of a plain run.
 *
 * The run is cut into windows that double in length. The median size of one window is the next
 * one's `basin`: sizes up to it count as the metastable state. The search ends with the first
 * window in which nothing drifts and the size has left the basin and come back often enough. */
#ifndef QUENCH_TRAJECTORY_METASTABLE_H
#define QUENCH_TRAJECTORY_METASTABLE_H

#include "core/archive.h"

/* What one check of a trajectory finds. */
struct quench_reading {
    size_t size;
    double energy, volume;
};

enum { QUENCH_TREND_BLOCKS = 64 };

/* Any number of readings, as the sums of a few blocks. Zero it. */
struct quench_trend {
    uint64_t count, doublings; /* a block holds 2^doublings readings */
    double sums[3][QUENCH_TREND_BLOCKS];
};

void quench_trend_add(struct quench_trend *trend, struct quench_reading reading);

/* 1 if the size, the energy or the volume drifts, 0 if none does, NaN if that cannot be told. */
double quench_trend_drifts(const struct quench_trend *trend);

/* How many independent values the blocks of sizes are worth; NaN if they are all alike. */
double quench_trend_independent(const struct quench_trend *trend);

void quench_trend_transfer(struct quench_trend *trend, struct quench_archive *archive);

enum { QUENCH_FIRST_WINDOW = 128 };

struct quench_metastable {
    size_t target;    /* all sizes are below it */
    double aim;       /* the share of the excursions that should reach the first interface */
    uint64_t window;  /* checks in this window */
    uint64_t windows; /* before this one */
    uint64_t basin;
    uint64_t peak;            /* of the excursion in progress; 0 in the basin */
    uint64_t *visits, *peaks; /* in this window, by size: checks, and finished excursions */
    struct quench_trend trend;

    uint64_t first; /* the first interface, once the state is found */
};

int quench_metastable_open(struct quench_metastable *search, size_t target, double aim,
                           struct quench_error *error);

/* Forgets all readings. */
void quench_metastable_restart(struct quench_metastable *search);

/* True once the state is found. */
bool quench_metastable_add(struct quench_metastable *search, struct quench_reading reading);

void quench_metastable_transfer(struct quench_metastable *search, struct quench_archive *archive);

void quench_metastable_close(struct quench_metastable *search);

#endif
