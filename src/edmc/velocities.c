/* The velocities of an event-driven trajectory, for a new one that branches off from it. */
#include "edmc/epochs.h"

/* Hard spheres move deterministically, so branches must differ in their velocities. Mixing in this
 * share of a fresh draw keeps Maxwell's distribution and 99.9% of the old velocities, and chaos
 * parts the branches within a few collisions per particle. */
static const double FRESH_SHARE = 0.05;

void quench_edmc_get_velocities(const void *state, double (*velocity)[3])
{
    const struct quench_edmc *run = state;
    for (size_t i = 0; i < run->edmc.count; i++)
        memcpy(velocity[i], run->edmc.flights[i].velocity, sizeof *velocity);
}

int quench_edmc_set_velocities(void *state, const double (*velocity)[3], struct quench_error *error)
{
    struct quench_edmc *run = state;
    struct quench_flight *flights = run->edmc.flights;
    double kept = sqrt(1 - FRESH_SHARE * FRESH_SHARE), wanted = 0, found = 0;
    for (size_t i = 0; i < run->edmc.count; i++) {
        double *own = flights[i].velocity;
        wanted += dot(own, own);
        for (int k = 0; k < 3; k++)
            own[k] = kept * velocity[i][k] + FRESH_SHARE * own[k];
        found += dot(own, own);
    }
    double scale = found > 0 ? sqrt(wanted / found) : 0;
    for (size_t i = 0; i < run->edmc.count; i++)
        for (int k = 0; k < 3; k++)
            flights[i].velocity[k] *= scale;
    return run->kernel->prepare(&run->edmc, error);
}
