/* The relation between sweeps and time in Monte Carlo. */
#ifndef QUENCH_MC_SWEEP_CLOCK_H
#define QUENCH_MC_SWEEP_CLOCK_H

#include "model/model.h"

extern const char *const quench_clocks[];

/* `pace` converts sweeps to time: a sweep lasts pace * step^2, or `pace` alone on the clock that
 * counts sweeps. */
struct quench_sweep_clock {
    const char *unit;
    double pace;
    bool follows_step;
    const struct quench_value *step; /* which may be a schedule, in this clock's time */
};

/* From settings that the method has resolved. */
struct quench_sweep_clock quench_sweep_clock_open(const struct quench_system *system);

double quench_sweep_clock_time(const struct quench_sweep_clock *clock, double sweeps);
double quench_sweep_clock_sweeps(const struct quench_sweep_clock *clock, double time);

#endif
