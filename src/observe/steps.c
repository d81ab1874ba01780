/* The density of pairs is y(r) f(r), where the cavity function y is smooth even across a step. The
 * virial is the integral of r y df. Where u is gentle, that is the sum of -r u' / kT over pairs. At
 * a step, y is extrapolated from a window on the lower side, by a least-squares parabola. */
#include "observe/steps.h"

#include <math.h>

#include "core/error.h"
#include "core/memory.h"

/* A step is steeper than this, in kT per diameter, and its pairs lie within NARROW of its window.
 * A stretch that is too wide for that is searched again for parts that are STEEPER times steeper,
 * and at last for true jumps. */
static const double STEEP = 200, STEEPER = 30, STEEPEST = 1e12, NARROW = 0.02;
static const double NEGLIGIBLE_JUMP = 1e-6;

/* The potential as a row of pieces: the core's jump, those between the knots, and the jump at the
 * range. A potential without knots has one piece between the jumps, which is taken as gentle. */
struct piece {
    struct quench_knot from, to;
    double steepness; /* |u'| / kT */
};

struct search {
    struct quench_steps *found;
    const struct quench_knot *knots; /* the first stands for `contact` */
    struct quench_knot contact, ends[2];
    size_t last; /* piece, and number of knots */
    double widest, farthest;
};

static struct quench_knot knot_at(const struct search *search, size_t k)
{
    return k == 0 ? search->contact : search->knots[k];
}

static struct piece piece_at(const struct search *search, size_t k)
{
    const struct quench_potential *potential = search->found->potential;
    double temperature = search->found->temperature;
    if (k == 0)
        return (struct piece){
            {potential->core, INFINITY}, search->contact, potential->core > 0 ? INFINITY : 0};
    struct quench_knot from = knot_at(search, k - 1);
    if (k == search->last)
        return (struct piece){from,
                              {from.distance, 0},
                              fabs(from.energy) > NEGLIGIBLE_JUMP * temperature ? INFINITY : 0};
    struct quench_knot to = knot_at(search, k);
    double slope = (to.energy - from.energy) / (to.distance - from.distance);
    return (struct piece){from, to, potential->knots ? fabs(slope) / temperature : 0};
}

/* Half the way from the foot to the next steep piece, and short enough that u stays within kT of
 * its value at the foot: y changes over such distances, as the neighbours' own bonds do. */
static double window_from(const struct search *search, const struct quench_step *step, size_t piece,
                          bool is_outward, double steep)
{
    const struct quench_potential *potential = search->found->potential;
    double window = fmin(search->widest, is_outward ? search->farthest - step->foot : step->foot);
    while (is_outward ? piece++ < search->last : piece-- > 0) {
        struct piece next = piece_at(search, piece);
        double half = fabs((is_outward ? next.from : next.to).distance - step->foot) / 2;
        if (half >= window || next.steepness >= steep) {
            window = fmin(window, half);
            break;
        }
    }
    window = copysign(fmax(window, 1e-12), is_outward ? 1 : -1);
    for (int probe = 1; probe <= 4 && fabs(window) > 1e-12;) {
        double energy = potential->energy(potential, step->foot + window * probe / 4);
        bool is_near = fabs(energy - step->energy) <= search->found->temperature;
        window /= is_near ? 1 : 2;
        probe = is_near ? probe + 1 : 1;
    }
    return window;
}

/* Sums the pieces' exact integrals. Returns how far from the foot f changes, on average; or more,
 * if f changes by more than 1. */
static double integrate(const struct search *search, size_t first, size_t last,
                        struct quench_step *step)
{
    double temperature = search->found->temperature, spread = 0, variation = 0;
    for (size_t k = first; k <= last; k++) {
        struct piece piece = piece_at(search, k);
        bool falls = piece.to.energy < piece.from.energy;
        struct quench_knot low = falls ? piece.to : piece.from,
                           high = falls ? piece.from : piece.to;
        double height = (high.energy - low.energy) / temperature;
        double change = -expm1(-height) * exp((step->energy - low.energy) / temperature);
        double share = height < 1e-4 ? 0.5 : 1 / height - 1 / expm1(height);
        double offset = low.distance + share * (high.distance - low.distance) - step->foot;
        step->jump += falls ? change : -change;
        step->moment += (falls ? change : -change) * offset;
        spread += change * fabs(offset);
        variation += change;
    }
    return spread / fmin(variation, 1);
}

/* False if the pieces are too wide to be one step. */
static bool make_step(const struct search *search, size_t first, size_t last, double steep,
                      struct quench_step *step)
{
    struct quench_knot from = piece_at(search, first).from, to = piece_at(search, last).to;
    bool falls = to.energy < from.energy;
    struct quench_knot foot = falls ? to : from;
    *step = (struct quench_step){
        .inner = from.distance, .outer = to.distance, .foot = foot.distance, .energy = foot.energy};
    step->window = window_from(search, step, falls ? last : first, falls, steep);
    double spread = integrate(search, first, last, step);
    return spread <= NARROW * fabs(step->window);
}

static bool add_step(struct quench_steps *found, struct quench_step step)
{
    if (!quench_reserve(&found->steps, &found->capacity, found->count + 1, sizeof step))
        return false;
    if (found->count > 0) {
        struct quench_step *before = &found->steps[found->count - 1];
        double half = fmax((step.inner - before->outer) / 2, 1e-13);
        before->window = fmin(before->window, half);
        step.window = fmax(step.window, -half);
    }
    found->steps[found->count++] = step;
    return true;
}

/* Steep pieces that all but touch belong together. False if memory runs out. */
static bool search_pieces(const struct search *search, size_t from, size_t to, double steep)
{
    for (size_t first = from; first <= to; first++) {
        if (!(piece_at(search, first).steepness >= steep))
            continue;
        size_t last = first;
        for (size_t k = first + 1; k <= to; k++) {
            struct piece next = piece_at(search, k);
            if (next.from.distance - piece_at(search, last).to.distance > NARROW / steep)
                break;
            last = next.steepness >= steep ? k : last;
        }
        struct quench_step step;
        double steeper = steep < STEEPEST ? steep * STEEPER : INFINITY;
        bool has_room = make_step(search, first, last, steep, &step) || isinf(steep)
                            ? add_step(search->found, step)
                            : search_pieces(search, first, last, steeper);
        if (!has_room)
            return false;
        first = last;
    }
    return true;
}

/* The last knot at or before a distance, but never the very last. */
static const struct quench_knot *knot_below(const struct quench_potential *potential,
                                            double distance)
{
    const struct quench_knot *low = potential->knots, *high = low + potential->knot_count - 1;
    while (high - low > 1) {
        const struct quench_knot *middle = low + (high - low) / 2;
        *(middle->distance <= distance ? &low : &high) = middle;
    }
    return low;
}

int quench_steps_find(struct quench_steps *steps, double widest, double farthest,
                      struct quench_error *error)
{
    const struct quench_potential *potential = steps->potential;
    double core = potential->core, range = potential->range;
    struct search search = {.found = steps,
                            .contact = {core, potential->energy(potential, core)},
                            .last = 1,
                            .widest = widest,
                            .farthest = farthest};
    if (potential->knots) {
        search.knots = knot_below(potential, core);
        search.last = (size_t)(potential->knots + potential->knot_count - search.knots);
    } else if (range > core) {
        search.ends[1].distance = range;
        search.ends[1].energy = potential->energy(potential, range * (1 - 1e-14));
        search.knots = search.ends;
        search.last = 2;
    }
    return search_pieces(&search, 0, search.last, STEEP) ? QUENCH_OK : quench_out_of_memory(error);
}

static double slope_at(const struct quench_potential *potential, double distance)
{
    double room = fmin(distance - potential->core, potential->range - distance);
    if (quench_is_square_well(potential) || room < 1e-12)
        return 0;
    if (potential->knots) {
        const struct quench_knot *knot = knot_below(potential, distance);
        return (knot[1].energy - knot->energy) / (knot[1].distance - knot->distance);
    }
    double half = fmin(1e-6, room / 2);
    return (potential->energy(potential, distance + half) -
            potential->energy(potential, distance - half)) /
           (2 * half);
}

/* The integral of r y df, to first order in the step's width. Summed over pairs at x in [0, 1),
 * `value` and `slope` give those of the parabola at the foot. */
static double step_virial(const struct quench_step *step, double x)
{
    double value = 9 - 36 * x + 30 * x * x, slope = (-36 + 192 * x - 180 * x * x) / step->window;
    return ((step->foot * step->jump + step->moment) * value + step->foot * step->moment * slope) /
           fabs(step->window);
}

double quench_steps_pair_virial(const struct quench_steps *steps, double distance)
{
    const struct quench_potential *potential = steps->potential;
    size_t low = 0, high = steps->count; /* the first step that ends beyond the distance */
    while (low < high) {
        size_t middle = (low + high) / 2;
        const struct quench_step *step = &steps->steps[middle];
        if (fmax(step->outer, step->foot + step->window) <= distance)
            low = middle + 1;
        else
            high = middle;
    }
    double virial = -distance * slope_at(potential, distance) / steps->temperature;
    if (low == steps->count)
        return virial;
    const struct quench_step *step = &steps->steps[low];
    if (distance >= step->inner && distance <= step->outer)
        return 0;
    double x = (distance - step->foot) / step->window;
    if (x < 0 || x >= 1)
        return virial;
    double rise = potential->energy(potential, distance) - step->energy;
    return virial + step_virial(step, x) * exp(rise / steps->temperature);
}
