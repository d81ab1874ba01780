#include "model/spline.h"

#include "core/error.h"
#include "core/memory.h"

static const double TOLERANCE = 1e-6; /* of the energy, or of the well's depth */
static const double ROUNDING = 2e-7;  /* the usual relative error of a squared distance */
static const double DOUBT = 2e-6;     /* more than its worst */
static const double STEEPEST = 1e-3;  /* the most of an energy that such rounding may be worth */
static const double HIGHEST = 1e15;   /* energy that a cubic may give */
static const double REACHED = 100;    /* energy below which a misfit costs time */
static const double WIDEST_BOX = 1e4; /* beyond it the clearance (pose.h) could exceed DOUBT */
enum { COARSEST = 17, FINEST = 10, MOST_BINS = 1 << 14, SAMPLES = 12 };

/* In a bin, from 0 to 1: Chebyshev's nodes, his extrema, where the error peaks, and some more. */
static const double places[SAMPLES] = {0.03806, 0.30866, 0.69134, 0.96194, 0,    0.14645,
                                       0.5,     0.85355, 1,       0.08,    0.40, 0.92};

static uint32_t bits_of(float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static double start_of(const struct quench_spline *spline, size_t bin)
{
    uint32_t bits = (uint32_t)(spline->first_bin + bin) << spline->shift;
    float start;
    memcpy(&start, &bits, sizeof start);
    return start;
}

/* Through four points, by Newton's divided differences. */
static quench_point cubic_through(const double *squared, const double *energy, double start)
{
    double c[4];
    memcpy(c, energy, sizeof c);
    for (int order = 1; order < 4; order++)
        for (int k = 3; k >= order; k--)
            c[k] = (c[k] - c[k - 1]) / (squared[k] - squared[k - order]);
    for (int node = 2; node >= 0; node--)
        for (int k = node; k < 3; k++)
            c[k] -= (squared[node] - start) * c[k + 1];
    return (quench_point){(float)c[0], (float)c[1], (float)c[2], (float)c[3]};
}

static bool is_close(quench_point c, double start, double squared, double energy, double depth)
{
    double x = squared - start, slope = c[1] + x * (2.0 * c[2] + x * 3.0 * c[3]);
    double rounding = ROUNDING * fabs(slope) * squared;
    bool is_smooth = rounding < STEEPEST * fmax(1, fabs(energy));
    return fabs(energy) < HIGHEST && is_smooth &&
           fabs(c[0] + x * (c[1] + x * (c[2] + x * c[3])) - energy) <=
               TOLERANCE * fmax(fabs(energy), depth) + rounding;
}

/* The fit of one bin after another. */
struct fit {
    struct quench_spline *spline;
    const struct quench_knot *knot; /* the first that this bin or a later one may hold */
    double depth;
    size_t reached, misfits; /* bins */
};

/* A table's steps and kinks can lie between the samples, but not between its knots. */
static bool meets_knots(struct fit *fit, quench_point cubic, double start, double end)
{
    const struct quench_potential *potential = fit->spline->potential;
    bool meets = true;
    for (const struct quench_knot *knot = fit->knot;
         knot && knot < potential->knots + potential->knot_count; knot++) {
        double squared = knot->distance * knot->distance;
        if (squared > end * (1 + DOUBT) || squared >= fit->spline->range[0])
            break;
        if (squared < start * (1 - DOUBT) || squared <= fit->spline->core[1])
            fit->knot = knot + 1;
        else
            meets &= is_close(cubic, start, squared, knot->energy, fit->depth);
    }
    return meets;
}

/* Pairs interact where their energy is not zero, so a cubic must be zero throughout or nowhere. */
static quench_point fit_bin(struct fit *fit, size_t bin)
{
    const struct quench_spline *spline = fit->spline;
    const double start = start_of(spline, bin), from = fmax(start, spline->least);
    const double to = fmin(start_of(spline, bin + 1), spline->most);
    double squared[SAMPLES], energy[SAMPLES];
    for (int k = 0; k < SAMPLES; k++)
        squared[k] = from + places[k] * (to - from);
    spline->potential->energies(spline->potential, squared, energy, SAMPLES);
    const quench_point cubic = cubic_through(squared, energy, start);
    bool fits = meets_knots(fit, cubic, start, to);
    for (int k = 0; k < SAMPLES; k++) {
        fits &= is_close(cubic, start, squared[k], energy[k], fit->depth) &&
                (energy[k] == 0) == (energy[0] == 0);
    }
    fit->reached += energy[0] < REACHED;
    fit->misfits += energy[0] < REACHED && !fits;
    return fits ? cubic : (quench_point){NAN};
}

static double depth_of(const struct quench_spline *spline)
{
    enum { POINTS = 256 };
    double squared[POINTS], energy[POINTS], depth = 0;
    for (int k = 0; k < POINTS; k++)
        squared[k] = spline->least + (spline->most - spline->least) * (k + 0.5) / POINTS;
    spline->potential->energies(spline->potential, squared, energy, POINTS);
    for (int k = 0; k < POINTS; k++)
        depth = fmax(depth, -energy[k]);
    /* An attraction that diverges at contact must not loosen the fit further out. */
    return fmin(depth, 1);
}

bool quench_spline_suits(const struct quench_system *system)
{
    const struct quench_potential *potential = &system->potential;
    return quench_is_isotropic(potential) && !potential->batch_energies[system->isa] &&
           !quench_has_pair_table(potential) &&
           fmax(system->box[0], fmax(system->box[1], system->box[2])) < WIDEST_BOX &&
           (quench_is_square_well(potential) || potential->range > 1.0001 * potential->core);
}

/* Halves the bins until few misfit. */
int quench_spline_fit(struct quench_spline *spline, const struct quench_potential *potential,
                      struct quench_error *error)
{
    const double core = potential->core * potential->core;
    const double range = potential->range * potential->range;
    *spline = (struct quench_spline){
        .potential = potential,
        .core = {(float)(core * (1 - DOUBT)), (float)(core * (1 + DOUBT))},
        .range = {(float)(range * (1 - DOUBT)), (float)(range * (1 + DOUBT))},
        .flat = (float)(0 - potential->depth),
    };
    if (quench_is_square_well(potential))
        return QUENCH_OK;
    spline->least = spline->core[1] = fmaxf(spline->core[1], (float)fmin(range / 16, 0.25));
    spline->most = spline->range[0];
    const double depth = depth_of(spline);
    for (spline->shift = COARSEST;; spline->shift--) {
        spline->first_bin = bits_of(spline->least) >> spline->shift;
        size_t bins = (bits_of(spline->most) >> spline->shift) - spline->first_bin + 1;
        QUENCH_TRY(quench_resize(spline->cubics, bins, error));
        struct fit fit = {spline, potential->knots, depth, 0, 0};
        for (size_t bin = 0; bin < bins; bin++)
            spline->cubics[bin] = fit_bin(&fit, bin);
        if (512 * fit.misfits <= fit.reached || 2 * bins > MOST_BINS || spline->shift == FINEST)
            return QUENCH_OK;
    }
}

void quench_spline_settle(const struct quench_spline *spline, const struct quench_neighbours *batch,
                          float *energies)
{
    for (uint32_t n = 0; n < batch->count; n++) {
        if (!isnan(energies[n]))
            continue;
        float exact[QUENCH_PADDING];
        struct quench_neighbours one = *batch;
        one.partner += n;
        one.count = 1;
        quench_isotropic_energies_portable(spline->potential, &one, exact);
        energies[n] = exact[0];
    }
}
