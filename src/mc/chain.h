/* The Markov chain behind both `vmmc` and `spmc`: the callbacks of struct quench_method. */
#ifndef QUENCH_MC_CHAIN_H
#define QUENCH_MC_CHAIN_H

#include "mc/method.h"
#include "mc/move.h"
#include "mc/sweep_clock.h"

/* The defaults and checks that both methods share, after their own. */
int quench_chain_resolve(struct quench_system *system, struct quench_error *error);

const char *quench_chain_time_unit(const struct quench_system *system);
struct quench_instant quench_chain_locate(const struct quench_system *system,
                                          struct quench_instant wanted);
double quench_chain_cost(const struct quench_system *system, struct quench_instant end);
int quench_chain_create(const struct quench_system *system, const struct quench_frame *first,
                        struct quench_key key, void **state, struct quench_error *error);
int quench_chain_advance(void *state, struct quench_instant goal, uint64_t budget, bool *arrived,
                         struct quench_error *error);
int quench_chain_snapshot(void *state, struct quench_snapshot *snapshot,
                          struct quench_error *error);
int quench_chain_transfer(void *state, struct quench_archive *archive, struct quench_error *error);
int quench_chain_retune(void *state, struct quench_error *error);
void quench_chain_destroy(void *state);

#define QUENCH_CHAIN_CALLBACKS                                                                     \
    .time_unit = quench_chain_time_unit, .locate = quench_chain_locate, .cost = quench_chain_cost, \
    .create = quench_chain_create, .advance = quench_chain_advance,                                \
    .snapshot = quench_chain_snapshot, .transfer = quench_chain_transfer,                          \
    .retune = quench_chain_retune, .destroy = quench_chain_destroy

/* The rows that both parameter tables begin with. */
/* clang-format off */
#define QUENCH_CHAIN_PARAMETERS                                                                    \
    {.key = "method.step", .kind = QUENCH_REAL, .unit = "sigma",                                   \
     .derived = "set by the model; 2 lambda for the square well", .min = 1e-6, .max = 100,         \
     .flags = QUENCH_SCHEDULED, .help = "the largest distance of a trial translation"},            \
    {.key = "method.step_shape", .kind = QUENCH_CHOICE, .unit = "1",                               \
     .derived = "set by the model; ball for the square well", .choices = quench_step_shapes,       \
     .help = "how a translation is drawn: uniformly within a ball or disc (ball), or with a "      \
             "uniformly distributed length (uniform-length)"},                                     \
    {.key = "method.angle", .kind = QUENCH_REAL, .unit = "rad",                                    \
     .derived = "set by the model; 1 for the square well", .min = 0, .max = M_PI,                  \
     .flags = QUENCH_ABOVE_MIN, .help = "the largest angle of a trial rotation"},                  \
    {.key = "method.translations", .kind = QUENCH_REAL, .unit = "1",                               \
     .derived = "1 for spheres under spmc. Otherwise, unless the model sets it, there are "        \
                "0.1 (angle / step)^2 translations per rotation; discs have 4/9 in place of 0.1",  \
     .min = 0, .max = 1, .help = "the fraction of attempts that are translations"},                \
    {.key = "method.clock", .kind = QUENCH_CHOICE, .unit = "1",                                    \
     .derived = "set by the model; brownian for the square well", .choices = quench_clocks,        \
     .help = "the unit of time: the Brownian time t0 (brownian), a unit tau in which one "         \
             "sweep lasts step^2 (step-squared), or one sweep (sweeps)"}
/* clang-format on */

#endif
