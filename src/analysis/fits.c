#include "analysis/fits.h"

#include <math.h>

#include <gsl/gsl_fit.h>

static const double ISING_BETA = 0.326;

void quench_data_add(struct quench_data *data, double x, double y, double error)
{
    if (!isfinite(x) || !isfinite(y) || data->count == QUENCH_MOST_FITTED)
        return;
    size_t at = data->count++; /* kept in the order of x */
    for (; at > 0 && data->x[at - 1] > x; at--) {
        data->x[at] = data->x[at - 1];
        data->y[at] = data->y[at - 1];
        data->error[at] = data->error[at - 1];
    }
    data->x[at] = x;
    data->y[at] = y;
    data->error[at] = error;
}

double quench_data_crossing(const struct quench_data *data, double level)
{
    for (size_t k = data->count; k-- > 1;) {
        double before = data->y[k - 1] - level, after = data->y[k] - level;
        if ((before < 0) != (after < 0))
            return data->x[k - 1] + (data->x[k] - data->x[k - 1]) * before / (before - after);
    }
    return NAN;
}

struct quench_line quench_line_fit(const struct quench_data *data)
{
    struct quench_line line = {NAN, NAN, {NAN, NAN, NAN}};
    if (data->count < 2 || data->x[0] == data->x[data->count - 1])
        return line;
    double weights[QUENCH_MOST_FITTED], chi_squared, *c = line.covariance;
    bool has_errors = true;
    for (size_t k = 0; k < data->count; k++)
        has_errors &= data->error[k] > 0;
    for (size_t k = 0; k < data->count; k++)
        weights[k] = has_errors ? 1 / (data->error[k] * data->error[k]) : 1;
    gsl_fit_wlinear(data->x, 1, weights, 1, data->y, 1, data->count, &line.offset, &line.slope,
                    &c[0], &c[1], &c[2], &chi_squared);
    double scatter = data->count > 2 ? chi_squared / (double)(data->count - 2) : NAN;
    for (int k = 0; k < 3; k++)
        c[k] *= has_errors ? fmax(1, scatter) : scatter;
    return line;
}

static struct quench_estimate line_at(struct quench_line line, double x)
{
    struct quench_estimate y = {.drifts = NAN};
    const double *c = line.covariance;
    gsl_fit_linear_est(x, line.offset, line.slope, c[0], c[1], c[2], &y.mean, &y.error);
    return y;
}

void quench_lines_meet(struct quench_line a, struct quench_line b, struct quench_estimate *x,
                       struct quench_estimate *y)
{
    double apart = fabs(a.slope - b.slope);
    x->mean = (b.offset - a.offset) / (a.slope - b.slope);
    struct quench_estimate on_a = line_at(a, x->mean), on_b = line_at(b, x->mean);
    x->error = hypot(on_a.error, on_b.error) / apart;
    *y = (struct quench_estimate){on_a.mean,
                                  hypot(b.slope * on_a.error, a.slope * on_b.error) / apart, NAN};
}

/* (liquid - gas)^(1 / beta) is a straight line that reaches zero at T_c. */
struct quench_binodal quench_binodal_fit(const struct quench_data *gas,
                                         const struct quench_data *liquid)
{
    struct quench_data widths = {0}, middles = {0};
    for (size_t k = 0; k < gas->count; k++) {
        double width = liquid->y[k] - gas->y[k], power = pow(width, 1 / ISING_BETA);
        double error = hypot(liquid->error[k], gas->error[k]);
        quench_data_add(&widths, gas->x[k], power, power / width / ISING_BETA * error);
        quench_data_add(&middles, gas->x[k], (liquid->y[k] + gas->y[k]) / 2, error / 2);
    }
    struct quench_line width = quench_line_fit(&widths), middle = quench_line_fit(&middles);
    if (!(width.slope < 0))
        return (struct quench_binodal){{NAN, NAN, NAN}, {NAN, NAN, NAN}, NAN, NAN};
    struct quench_binodal binodal = {.amplitude = pow(-width.slope, ISING_BETA),
                                     .diameter_slope = -middle.slope};
    quench_lines_meet(width, (struct quench_line){0}, &binodal.temperature, &binodal.density);
    binodal.density = line_at(middle, binodal.temperature.mean);
    binodal.density.error = hypot(binodal.density.error, middle.slope * binodal.temperature.error);
    return binodal;
}

static bool is_inside(const struct quench_binodal *binodal, double density, double temperature)
{
    double depth = binodal->temperature.mean - temperature;
    double middle = binodal->density.mean + binodal->diameter_slope * depth;
    return fabs(density - middle) <= binodal->amplitude * pow(depth, ISING_BETA) / 2;
}

double quench_binodal_temperature(const struct quench_binodal *binodal, double density,
                                  double coldest)
{
    double hottest = binodal->temperature.mean;
    if (!is_inside(binodal, density, coldest))
        return NAN;
    for (int halving = 0; halving < 50; halving++) {
        double halfway = (coldest + hottest) / 2;
        *(is_inside(binodal, density, halfway) ? &coldest : &hottest) = halfway;
    }
    return coldest;
}
