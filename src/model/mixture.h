/* The composition of a system: its species, and the spread of their diameters. */
#ifndef QUENCH_MODEL_MIXTURE_H
#define QUENCH_MODEL_MIXTURE_H

#include "model/model.h"

/* No diameter lies further from its species' mean than so many standard deviations. */
#define QUENCH_MOST_DEVIATIONS 3.0

/* model.size_ratio and model.large_fraction, a short way to give two species. */
extern const struct quench_parameter quench_mixture_parameters[];

/* Fills system->mixture from those keys or model.species, and system.polydispersity. */
int quench_mixture_read(struct quench_system *system, struct quench_error *error);

/* The number of the species with this name, or -1. */
ptrdiff_t quench_species_find(const struct quench_mixture *mixture, const char *name);

/* "A, B, C", cut to fit. */
void quench_species_list(const struct quench_mixture *mixture, char *text, size_t size);

static inline size_t quench_species_count(const struct quench_system *system)
{
    return system->mixture.species_count ? system->mixture.species_count : 1;
}

/* How many of system->count particles are of a species. */
size_t quench_species_members(const struct quench_system *system, size_t species);

/* Every diameter is 1, and all pairs have one potential. */
bool quench_has_one_size(const struct quench_system *system);

/* Nor does the job list several species, so nothing tells the particles apart. */
bool quench_is_monodisperse(const struct quench_system *system);

/* The mean volume of a particle, or its area in two dimensions. */
double quench_mean_volume(const struct quench_system *system);

/* Gives the particles from `first` on their species, in ascending order, and their diameters, so
 * that the frame has the system's composition. Only polydispersity draws random numbers. */
void quench_mixture_assign(const struct quench_system *system, size_t first,
                           struct quench_random *random, struct quench_frame *frame);

#endif
