/* The choices that make up a Monte Carlo dynamics, resolved from the method's parameters. */
#ifndef QUENCH_MC_RULES_H
#define QUENCH_MC_RULES_H

#include "model/model.h"

/* Each enum is in the order of its parameter's choices. */
enum quench_step_shape { QUENCH_STEP_BALL, QUENCH_STEP_UNIFORM_LENGTH };
enum quench_damping { QUENCH_STOKES, QUENCH_FREE_DRAINING, QUENCH_POWER_LAW, QUENCH_UNDAMPED };
enum quench_pivot { QUENCH_PIVOT_NEIGHBOUR, QUENCH_PIVOT_OFFSET, QUENCH_PIVOT_CENTRE };
enum quench_size_limit { QUENCH_LIMIT_REJECTS, QUENCH_LIMIT_FORCES };
enum quench_link_order { QUENCH_ORDER_RANDOM, QUENCH_ORDER_ISOTROPIC };

struct quench_rules {
    bool recruits;       /* virtual moves; otherwise single particles and the Metropolis test */
    double temperature;  /* kT / epsilon */
    double step;         /* the largest translation */
    double angle;        /* the largest rotation, in radians */
    double translations; /* p_t, their share of the attempts */
    double other_moves;  /* the share of the attempts that go to the moves of mc/move.h */
    double jumps;        /* the part of that share that goes to jumps */
    double pressure;     /* beta P; 0 in a fixed box */
    int dimensions;
    enum quench_step_shape step_shape;
    enum quench_damping damping;
    enum quench_pivot pivot;
    enum quench_size_limit size_limit;
    enum quench_link_order link_order;
    double damping_exponent;
    uint32_t max_cluster; /* no larger group moves */
    uint32_t least_rotor; /* the size at which a rotating group starts */
};

extern const char *const quench_step_shapes[];
extern const char *const quench_dampings[];
extern const char *const quench_pivots[];
extern const char *const quench_size_limits[];
extern const char *const quench_link_orders[];

/* The mean square of a translation, in units of the largest. */
static inline double quench_mean_square_step(enum quench_step_shape shape, int dimensions)
{
    return shape == QUENCH_STEP_BALL ? dimensions / (dimensions + 2.0) : 1.0 / 3;
}

/* From settings that the method has resolved. */
struct quench_rules quench_rules_read(const struct quench_system *system);

#endif
