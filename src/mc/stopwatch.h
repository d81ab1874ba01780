/* The relation between sweeps and time in Monte Carlo. */
#ifndef QUENCH_MC_STOPWATCH_H
#define QUENCH_MC_STOPWATCH_H

#include "model/model.h"

extern const char *const quench_clocks[];

/* A sweep lasts pace * step^2, or `pace` alone on the clock that counts sweeps. */
struct quench_stopwatch {
    const char *unit;
    double pace;
    bool follows_step;
    const struct quench_value *step; /* which may be a schedule, in this clock's time */
};

/* From settings that the method has resolved. */
struct quench_stopwatch quench_stopwatch_open(const struct quench_system *system);

double quench_stopwatch_time(const struct quench_stopwatch *watch, double sweeps);
double quench_stopwatch_sweeps(const struct quench_stopwatch *watch, double time);

#endif
