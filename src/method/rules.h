/* The choices that make up a Monte Carlo dynamics, resolved from the method's parameters. */
#ifndef QUENCH_METHOD_RULES_H
#define QUENCH_METHOD_RULES_H

#include "model/model.h"

/* Each enum is in the order of its parameter's choices. */
enum quench_step_shape { QUENCH_STEP_BALL, QUENCH_STEP_UNIFORM_LENGTH };
enum quench_damping { QUENCH_STOKES, QUENCH_FREE_DRAINING, QUENCH_POWER_LAW, QUENCH_UNDAMPED };

struct quench_rules {
    bool recruits;       /* virtual moves; otherwise single particles and the Metropolis test */
    double temperature;  /* kT / epsilon */
    double step;         /* the largest translation */
    double angle;        /* the largest rotation, in radians */
    double translations; /* p_t, their share of the attempts */
    enum quench_step_shape step_shape;
    enum quench_damping damping;
    double damping_exponent;
    uint32_t max_cluster; /* no larger group moves */
    uint32_t least_rotor; /* the size at which a rotating group starts */
};

extern const char *const quench_step_shapes[];
extern const char *const quench_dampings[];

/* From settings that the method has resolved. */
struct quench_rules quench_rules_read(const struct quench_system *system);

/* The physical time of a sweep, in t0: a lone sphere then has msd = (2 / pi) t. */
double quench_rules_sweep_time(const struct quench_rules *rules);

#endif
