/* What several observers share: where they apply, and the usual shapes of their outputs. */
#ifndef QUENCH_OBSERVE_DECLARE_H
#define QUENCH_OBSERVE_DECLARE_H

#include "observe/observer.h"

/* One box, and a bond length. */
bool quench_has_bonds(const struct quench_subject *subject);

/* The same, for spheres or discs: no lattice and no patches. */
bool quench_has_bonded_spheres(const struct quench_subject *subject);

/* The same without discs, for the measures of structure that need three dimensions. */
bool quench_has_bonds_in_space(const struct quench_subject *subject);

/* Displacements in one box that are a physical motion, which jumps are not. */
bool quench_has_motion(const struct quench_subject *subject);

/* Per volume, or per area for discs. */
const char *quench_density_units(const struct quench_subject *subject);

/* One number per sample, or one per trajectory, with a map of its mean. `units` must outlive it. */
void quench_declare_series(struct quench_record *record, const char *name, const char *units,
                           const char *long_name);
void quench_declare_summary(struct quench_record *record, const char *name, const char *units,
                            const char *long_name);

/* One row of numbers per sample, or one per trajectory. */
void quench_declare_rows(struct quench_record *record, const char *name, const char *units,
                         const char *long_name, struct quench_dimension along);
void quench_declare_row(struct quench_record *record, const char *name, const char *units,
                        const char *long_name, struct quench_dimension along);

/* A declared output's numbers at a sample, set to zero for counting into. */
double *quench_zeroed_output(const struct quench_sample *sample, const char *name);

/* The dimensions `size` (1, 2, 3, ...) and `size_bin` (1, 2-3, 4-7, ...), up to `largest`. */
struct quench_dimension quench_sizes(size_t largest);
struct quench_dimension quench_size_bins(size_t largest);

static inline size_t quench_size_bin(size_t size)
{
    return 63 - (size_t)__builtin_clzll(size | 1);
}

#endif
