/* The clustodal of Whitelam et al. (2009), eqs. 12 and 13: the temperature below which clusters
 * of the lattice gas meet by diffusing as wholes sooner than they exchange monomers. */
#ifndef QUENCH_ANALYSIS_CLUSTODAL_THEORY_H
#define QUENCH_ANALYSIS_CLUSTODAL_THEORY_H

#include <quench/error.h>

struct quench_clustodal {
    double density;      /* phi_0, the share of the sites that are filled: within (0, 1) */
    double size;         /* n, at least 2 */
    double exponent;     /* alpha: clusters diffuse as n^-alpha */
    double dimensions;   /* d */
    double coordination; /* z, the bonds of a particle on a cluster's surface: above 0 */
    double spacing;      /* gamma: clusters of n lie n^gamma times as far apart as monomers */
};

/* The one temperature, kT / epsilon, at which tau_evap = tau_enc. */
int quench_clustodal_temperature(const struct quench_clustodal *clustodal, double *temperature,
                                 struct quench_error *error);

#endif
