#include "analysis/clustodal_theory.h"

#include <math.h>

#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>

#include "core/error.h"

/* ln(tau_evap / tau_enc), which rises with beta. The times themselves would overflow. */
static double log_propensity(double log_beta, void *context)
{
    const struct quench_clustodal *c = context;
    double beta = exp(log_beta), log_n = log(c->size);
    double gap = expm1(-log(c->density) / c->dimensions);
    double crossing = 2 * log(gap) + 2 * c->spacing * log_n;
    double encounter = crossing + c->exponent * log_n - log(4) + (1 - c->size) * log(-expm1(-beta));
    double unbinding =
        beta * c->coordination - log(2 * c->dimensions) - (1 - 1 / c->dimensions) * log_n;
    return fmax(unbinding, crossing) + log1p(exp(-fabs(unbinding - crossing))) - encounter;
}

int quench_clustodal_temperature(const struct quench_clustodal *clustodal, double *temperature,
                                 struct quench_error *error)
{
    struct quench_clustodal context = *clustodal;
    gsl_function function = {log_propensity, &context};
    double low = -100, high = 30, first = log_propensity(low, &context);
    if (!(isfinite(first) && first < 0 && log_propensity(high, &context) > 0))
        return quench_refuse(error, "",
                             "there is no clustodal, because the times for clusters to meet and to "
                             "exchange monomers do not cross at a density of %g and a size of %g",
                             clustodal->density, clustodal->size);
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_bisection);
    if (!solver)
        return quench_out_of_memory(error);
    gsl_root_fsolver_set(solver, &function, low, high);
    while (gsl_root_test_interval(low, high, 1e-12, 0) == GSL_CONTINUE) {
        gsl_root_fsolver_iterate(solver);
        low = gsl_root_fsolver_x_lower(solver);
        high = gsl_root_fsolver_x_upper(solver);
    }
    *temperature = exp(-gsl_root_fsolver_root(solver));
    gsl_root_fsolver_free(solver);
    return QUENCH_OK;
}
