/* Driving an event-driven kernel by its time. Any failure ends the program. */
#ifndef QUENCH_TESTS_FLYING_H
#define QUENCH_TESTS_FLYING_H

#include "support/kernel.h"

/* Takes the keys of the model and system sections: "type: wca", "particles: 8, density: 0.1". */
struct kernel *flying_open(const char *model, const char *system);

/* Runs towards a time for at most `budget` events, and tells whether it arrived. */
bool flying_advance(struct kernel *kernel, double time, uint64_t budget);

/* Runs to a time and brings kernel->now up to date. */
void flying_run(struct kernel *kernel, double time);

/* Potentials of range 1.8 that end in a step: two wells around a hard core, Lennard-Jones cut
 * without a shift, and a bump that spheres can pass through. */
enum odd_potential { RIPPLES, CUT_LENNARD_JONES, BUMP, ODD_POTENTIALS };

/* Starts again from the same frame, under one of them. */
void flying_use(struct kernel *kernel, enum odd_potential which);

#endif
