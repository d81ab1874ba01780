#include "trajectory/flux_estimates.h"

#include <math.h>

double quench_flux_first(const struct quench_forward_flux *flux)
{
    return flux->completed > 0 ? (double)flux->successes[0] / flux->exposure : NAN;
}

/* The trials stop at a success, which makes the plain ratio too high at every interface. Leaving
 * that last one out gives the unbiased estimate (Haldane, Biometrika 33, 222). */
static double share_of(uint64_t some, uint64_t trials)
{
    return (double)(some - 1) / (double)(trials - 1);
}

double quench_flux_probability(const struct quench_forward_flux *flux, size_t interface)
{
    if (interface >= flux->completed)
        return NAN;
    return interface > 0 ? share_of(flux->successes[interface], flux->trials[interface]) : 1;
}

double quench_flux_reach(const struct quench_forward_flux *flux, size_t size)
{
    double chance = 1;
    for (size_t k = 0; k < flux->completed; k++) {
        if (size < flux->interface[k])
            return k > 0 ? chance * share_of(flux->reached[size], flux->trials[k]) : NAN;
        chance *= quench_flux_probability(flux, k);
        if (size == flux->interface[k])
            return chance;
    }
    return NAN;
}

double quench_flux_rate(const struct quench_forward_flux *flux)
{
    return quench_flux_first(flux) * quench_flux_reach(flux, flux->rules.target);
}

/* The 95% upper limit of a Poisson mean, by Wilson and Hilferty's cube; 3 for no event. */
static double most_events(uint64_t seen)
{
    double n = (double)seen + 1;
    return seen ? n * pow(1 - 1 / (9 * n) + 1.645 / (3 * sqrt(n)), 3) : 3;
}

/* Whatever reaches the target has crossed every interface on the way. The counting error is
 * doubled, because trials that share ancestors are not independent. */
double quench_flux_bound(const struct quench_forward_flux *flux)
{
    size_t next = flux->completed;
    double plain = flux->waited > 0 ? most_events(flux->arrivals) / flux->waited : NAN;
    if (next == 0)
        return flux->exposure > 0 ? fmin(plain, most_events(flux->successes[0]) / flux->exposure)
                                  : plain;
    double rate = quench_flux_first(flux), variance = 1 / (double)flux->successes[0];
    for (size_t k = 1; k < next; k++) {
        double probability = quench_flux_probability(flux, k);
        rate *= probability;
        variance += (1 - probability) / (double)flux->successes[k];
    }
    if (flux->phase != QUENCH_FLUX_MEASURED && flux->trials[next] > 0)
        rate *= fmin(most_events(flux->successes[next]) / (double)flux->trials[next], 1);
    return fmin(plain, rate * exp(1.645 * 2 * sqrt(variance)));
}

/* A trial that is first seen at or past a size has on average overshot it, by more if the checks
 * are rarer. Its chance belongs to the size that it then has. */
static double landing_size(const struct quench_forward_flux *flux, size_t size)
{
    return flux->reached[size] ? (double)flux->landed[size] / (double)flux->reached[size]
                               : (double)size;
}

double quench_flux_critical_size(const struct quench_forward_flux *flux)
{
    double whole = quench_flux_reach(flux, flux->rules.target), below = whole;
    if (!(whole < 0.5))
        return NAN;
    for (size_t size = flux->interface[0] + 1;; size++) {
        double chance = whole / quench_flux_reach(flux, size);
        if (chance >= 0.5) {
            double from = landing_size(flux, size - 1), to = landing_size(flux, size);
            return from + (to - from) * (0.5 - below) / (chance - below);
        }
        below = chance;
    }
}
