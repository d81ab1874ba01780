#include "model/second_virial.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "model/mixture.h"

#define COLDEST 1e-4
#define HOTTEST 1e4

/* A point of the radial integral. Its weight is its share of d(r^D), in D dimensions. */
struct node {
    double distance, weight, energy;
};

/* The pairs of one kind; or of two species, if these decide the patches. */
struct term {
    const struct quench_potential *shape;
    size_t species[2];
    double epsilon;
    double weight; /* its share of the hard spheres' B2 */
    size_t first_node, end_node;
};

struct integral {
    struct node *nodes;
    struct term *terms;
    size_t node_count, node_capacity, term_count;
    double dimensions;
};

bool quench_has_b2(const struct quench_potential *potential)
{
    return quench_is_isotropic(potential) || potential->mean_boltzmann;
}

static bool add_node(struct integral *integral, const struct quench_potential *shape,
                     double distance, double weight)
{
    if (!quench_reserve(&integral->nodes, &integral->node_capacity, integral->node_count + 1,
                        sizeof *integral->nodes))
        return false;
    double energy = quench_is_isotropic(shape) ? shape->energy(shape, distance) : 0;
    integral->nodes[integral->node_count++] = (struct node){distance, weight, energy};
    return true;
}

/* Gauss-Legendre's rule of four points, on pieces of at most this width. */
static bool add_stretch(struct integral *integral, const struct quench_potential *shape,
                        double from, double to, double width)
{
    static const double offset[2] = {0.3399810435848563, 0.8611363115940526};
    static const double weight[2] = {0.6521451548625461, 0.3478548451374538};
    const double pieces = ceil((to - from) / width), half = (to - from) / pieces / 2;
    for (int piece = 0; piece < pieces; piece++)
        for (int k = 0; k < 4; k++) {
            double r = from + half * (2 * piece + 1 + (k % 2 ? 1 : -1) * offset[k / 2]);
            double shell = integral->dimensions == 2 ? 2 * r : 3 * r * r;
            if (!add_node(integral, shape, r, half * weight[k / 2] * shell))
                return false;
        }
    return true;
}

/* Narrow wells lie at the core or near r = 1, so the pieces widen with the distance from there. */
static bool add_smooth(struct integral *integral, const struct quench_potential *shape)
{
    double focus = shape->core > 0 ? shape->core : fmin(1, shape->range);
    double finest = fmin(2e-3, (shape->range - shape->core) / 200);
    for (double from = shape->core; from < shape->range;) {
        double to = fmin(from + finest + 0.06 * fabs(from - focus), shape->range);
        if (!add_stretch(integral, shape, from, to, 1))
            return false;
        from = to;
    }
    return true;
}

static bool add_nodes(struct integral *integral, const struct quench_potential *shape)
{
    double core = shape->core, range = shape->range;
    if (quench_is_square_well(shape) || shape->is_flat_well)
        return add_node(integral, shape, (core + range) / 2,
                        pow(range, integral->dimensions) - pow(core, integral->dimensions));
    if (!shape->knots)
        return add_smooth(integral, shape);
    for (size_t k = 0; k < shape->knot_count; k++) {
        double from = k ? fmax(core, shape->knots[k - 1].distance) : core;
        if (from < shape->knots[k].distance &&
            !add_stretch(integral, shape, from, shape->knots[k].distance, 5e-3))
            return false;
    }
    return true;
}

/* The mean of the contact distance to the power D, times the share of all pairs. */
static double pair_weight(const struct quench_system *system, size_t a, size_t b, double scale)
{
    const struct quench_mixture *mixture = &system->mixture;
    if (mixture->species_count == 0)
        return 1;
    const struct quench_species *first = &mixture->species[a], *second = &mixture->species[b];
    double mean = scale * (first->diameter + second->diameter) / 2;
    double variance =
        pow(scale * mixture->polydispersity * hypot(first->diameter, second->diameter) / 2, 2);
    return (a == b ? 1 : 2) * first->fraction * second->fraction *
           (system->dimensions == 2 ? mean * mean + variance : mean * (mean * mean + 3 * variance));
}

static bool add_pair(struct integral *integral, const struct quench_system *system, size_t a,
                     size_t b)
{
    const struct quench_potential *kind = quench_pair_potential(&system->potential, a, b);
    struct term own = {kind->shape ? kind->shape : kind,
                       {a, b},
                       kind->shape ? kind->epsilon : 1,
                       pair_weight(system, a, b, kind->shape ? kind->scale : 1),
                       0,
                       0};
    for (struct term *term = integral->terms; term < integral->terms + integral->term_count;
         term++) {
        if (term->shape != own.shape)
            continue;
        own.first_node = term->first_node;
        own.end_node = term->end_node;
        if (quench_is_oriented(kind))
            break;
        if (term->epsilon == own.epsilon) {
            term->weight += own.weight;
            return true;
        }
    }
    if (own.end_node == 0) {
        own.first_node = integral->node_count;
        if (!add_nodes(integral, own.shape))
            return false;
        own.end_node = integral->node_count;
    }
    integral->terms[integral->term_count++] = own;
    return true;
}

static int prepare(struct integral *integral, const struct quench_system *system,
                   struct quench_error *error)
{
    size_t species = quench_species_count(system);
    integral->dimensions = system->dimensions == 2 ? 2 : 3;
    QUENCH_TRY(quench_new(integral->terms, species * (species + 1) / 2, error));
    for (size_t a = 0; a < species; a++)
        for (size_t b = a; b < species; b++)
            if (pair_weight(system, a, b, 1) > 0 && !add_pair(integral, system, a, b))
                return quench_out_of_memory(error);
    return QUENCH_OK;
}

/* B2* is the integral of 1 - exp(-u / kT) over r^D. */
static double evaluate(const struct integral *integral, double temperature)
{
    double sum = 0, weights = 0;
    for (const struct term *term = integral->terms; term < integral->terms + integral->term_count;
         term++) {
        const struct quench_potential *shape = term->shape;
        double beta = term->epsilon / temperature, own = pow(shape->core, integral->dimensions);
        for (size_t n = term->first_node; n < term->end_node && beta != 0; n++) {
            const struct node *node = &integral->nodes[n];
            own -= node->weight *
                   (quench_is_isotropic(shape)
                        ? expm1(-beta * node->energy)
                        : shape->mean_boltzmann(shape, term->species[0], term->species[1],
                                                node->distance, beta) -
                              1);
        }
        sum += term->weight * own;
        weights += term->weight;
    }
    return sum / weights;
}

int quench_reduced_b2(const struct quench_system *system, double temperature, double *b2,
                      struct quench_error *error)
{
    struct integral integral = {0};
    int status = prepare(&integral, system, error);
    *b2 = status == QUENCH_OK ? evaluate(&integral, temperature) : NAN;
    free(integral.nodes);
    free(integral.terms);
    return status;
}

double quench_round_to_digits(double number, int digits)
{
    if (!isnormal(number))
        return number;
    char text[48];
    int power = (int)floor(log10(fabs(number))) + 1 - digits;
    snprintf(text, sizeof text, "%.0fe%d", number / pow(10, power), power);
    return strtod(text, NULL);
}

/* An overflow, which may leave NaN, means a B2 far below any that is asked for. */
static double bisect(const struct integral *integral, double b2, double cold, double hot)
{
    bool is_above = evaluate(integral, cold) > b2;
    while (hot - cold > 1e-14 * hot) {
        double middle = (cold + hot) / 2;
        *((evaluate(integral, middle) > b2) == is_above ? &cold : &hot) = middle;
    }
    return quench_round_to_digits(hot, 12);
}

static int solve(const struct integral *integral, double b2, double *temperature,
                 struct quench_error *error)
{
    enum { STEPS = 128 };
    double cold = COLDEST, before = evaluate(integral, cold), lowest = before, highest = before;
    for (int step = 1; step <= STEPS; step++) {
        double hot = COLDEST * pow(HOTTEST / COLDEST, (double)step / STEPS);
        double now = evaluate(integral, hot);
        if ((now > b2) != (before > b2)) {
            *temperature = bisect(integral, b2, cold, hot);
            return QUENCH_OK;
        }
        lowest = fmin(lowest, now);
        highest = fmax(highest, now);
        cold = hot;
        before = now;
    }
    const char *key = "system.reduced_b2";
    if (lowest == highest)
        return quench_refuse(error, key,
                             "%s is %g at every temperature for this model; remove the key", key,
                             lowest);
    return quench_refuse(error, key,
                         "%s %g cannot be reached: at temperatures from %g to %g it stays %s %.5g; "
                         "%s it",
                         key, b2, COLDEST, HOTTEST, b2 < highest ? "above" : "below",
                         b2 < highest ? lowest : highest, b2 < highest ? "raise" : "lower");
}

int quench_temperature_at_b2(const struct quench_system *system, double b2, double *temperature,
                             struct quench_error *error)
{
    if (!quench_has_b2(&system->potential))
        return quench_refuse(error, "system.reduced_b2",
                             "model %s does not support system.reduced_b2; give the temperature",
                             quench_text(&system->settings, "model.type"));
    struct integral integral = {0};
    int status = prepare(&integral, system, error);
    if (status == QUENCH_OK)
        status = solve(&integral, b2, temperature, error);
    free(integral.nodes);
    free(integral.terms);
    return status;
}
