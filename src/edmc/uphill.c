#include "edmc/uphill.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"

enum { GRID = 4096 };

/* No pair climbs this high at any temperature that a job may have. */
static const double WALL = 1e18;

static double energy_at(const struct quench_uphill *uphill, double distance)
{
    return uphill->potential->energy(uphill->potential, distance);
}

static double find_wall(const struct quench_uphill *uphill, double core)
{
    double inside = core, outside = uphill->potential->range;
    for (size_t k = 0; k < uphill->potential->knot_count; k++)
        if (uphill->potential->knots[k].energy >= WALL)
            inside = fmax(inside, uphill->potential->knots[k].distance);
    if (energy_at(uphill, inside) < WALL)
        return inside;
    for (int k = 0; k < 60; k++) {
        double middle = 0.5 * (inside + outside);
        *(energy_at(uphill, middle) < WALL ? &outside : &inside) = middle;
    }
    return outside;
}

/* Moves a node that is above or below both its neighbours onto the extremum between them. */
static void settle(const struct quench_uphill *uphill, struct quench_uphill_node *node)
{
    double before = node->energy - node[-1].energy, after = node[1].energy - node->energy;
    if (!((before > 0 && after <= 0) || (before < 0 && after >= 0)))
        return;
    double low = node[-1].distance, high = node[1].distance, sign = before > 0 ? 1 : -1;
    for (int k = 0; k < 80; k++) {
        bool is_left = node->distance - low > high - node->distance;
        double trial = 0.6 * node->distance + 0.4 * (is_left ? low : high);
        double energy = energy_at(uphill, trial);
        if (sign * energy > sign * node->energy) {
            *(is_left ? &high : &low) = node->distance;
            *node = (struct quench_uphill_node){.distance = trial, .energy = energy};
        } else {
            *(is_left ? &low : &high) = trial;
        }
    }
}

static double rise(double from, double to)
{
    return to > from ? to - from : 0;
}

/* Lays out the nodes before the range: an even grid, and any knots between its points. */
static struct quench_uphill_node *lay_nodes(struct quench_uphill *uphill, double wall, size_t grid)
{
    const struct quench_potential *potential = uphill->potential;
    struct quench_uphill_node *node = uphill->nodes;
    for (size_t k = 0, knot = 0; k < grid; k++) {
        double from = wall + (double)k / uphill->per_spacing;
        double to = fmin(wall + (double)(k + 1) / uphill->per_spacing, potential->range);
        uphill->grid_node[k] = (uint32_t)(node - uphill->nodes);
        node++->distance = from;
        for (; knot + 1 < potential->knot_count && potential->knots[knot].distance < to; knot++)
            if (potential->knots[knot].distance > from)
                node++->distance = potential->knots[knot].distance;
    }
    uphill->grid_node[grid] = (uint32_t)(node - uphill->nodes);
    return node;
}

int quench_uphill_survey(struct quench_uphill *uphill, const struct quench_potential *potential,
                         double core, struct quench_error *error)
{
    size_t grid = potential->knot_count > GRID ? potential->knot_count : GRID;
    *uphill = (struct quench_uphill){
        .potential = potential,
        .nodes = quench_allocate(grid + potential->knot_count + 2, sizeof *uphill->nodes),
        .grid_node = quench_allocate(grid + 1, sizeof *uphill->grid_node),
    };
    if (!uphill->nodes || !uphill->grid_node)
        return quench_out_of_memory(error);
    double wall = find_wall(uphill, core), range = potential->range;
    uphill->per_spacing = (double)grid / fmax(range - wall, 1e-12);
    struct quench_uphill_node *first = uphill->nodes, *edge = lay_nodes(uphill, wall, grid), *node;
    for (node = first; node < edge; node++)
        node->energy = energy_at(uphill, node->distance);
    edge[0].distance = edge[1].distance = range;
    edge->energy = energy_at(uphill, nextafter(range, 0));
    for (node = first + 1; node < edge && !potential->knots; node++)
        settle(uphill, node);
    for (node = edge + 1; node > first; node--) {
        node[-1].inward = node->inward + rise(node->energy, node[-1].energy);
        node[-1].outward = node->outward - rise(node[-1].energy, node->energy);
    }
    uphill->outside = edge + 1;
    return QUENCH_OK;
}

void quench_uphill_free(struct quench_uphill *uphill)
{
    free(uphill->nodes);
    free(uphill->grid_node);
}

/* A distance with the nodes on either side; both are the same beyond the ends. */
struct place {
    double distance;
    const struct quench_uphill_node *below, *above;
};

static inline struct place place_of(const struct quench_uphill *uphill, double distance)
{
    const struct quench_uphill_node *nodes = uphill->nodes;
    if (!(distance < uphill->outside->distance))
        return (struct place){distance, uphill->outside, uphill->outside};
    if (distance <= nodes->distance)
        return (struct place){distance, nodes, nodes};
    const struct quench_uphill_node *node =
        nodes + uphill->grid_node[(int)((distance - nodes->distance) * uphill->per_spacing)];
    while (node->distance > distance)
        node--;
    while (node[1].distance <= distance)
        node++;
    return (struct place){distance, node, node + 1};
}

static double inward_at(const struct quench_uphill *uphill, struct place place)
{
    const struct quench_uphill_node *from = place.above;
    if (place.below->inward == from->inward)
        return from->inward;
    return from->inward + rise(from->energy, energy_at(uphill, place.distance));
}

static double outward_at(const struct quench_uphill *uphill, struct place place)
{
    const struct quench_uphill_node *from = place.below;
    if (place.above->outward == from->outward)
        return from->outward;
    return from->outward + rise(from->energy, energy_at(uphill, place.distance));
}

/* Where the energy is `height` above that of `foot`, on the stretch up to `top`: the secant
 * method, kept within the stretch. */
static double climb(const struct quench_uphill *uphill, const struct quench_uphill_node *foot,
                    const struct quench_uphill_node *top, double height)
{
    double low = foot->distance, high = top->distance, wanted = foot->energy + height;
    double old = low, old_excess = -height, at = high, excess = top->energy - wanted;
    for (int k = 0; k < 60 && fabs(at - old) > 1e-13 && excess != 0; k++) {
        double next = at - excess * (at - old) / (excess - old_excess);
        if (!((next - low) * (next - high) <= 0))
            next = 0.5 * (low + high);
        old = at;
        old_excess = excess;
        at = next;
        excess = energy_at(uphill, at) - wanted;
        *(excess < 0 ? &low : &high) = at;
    }
    return at;
}

static double stop_inward(const struct quench_uphill *uphill, double total)
{
    const struct quench_uphill_node *top = uphill->nodes, *foot = uphill->outside;
    if (total >= top->inward)
        return top->distance;
    while (foot - top > 1) {
        const struct quench_uphill_node *middle = top + (foot - top) / 2;
        *(middle->inward > total ? &top : &foot) = middle;
    }
    return climb(uphill, foot, top, total - foot->inward);
}

static double stop_outward(const struct quench_uphill *uphill, double total)
{
    const struct quench_uphill_node *foot = uphill->nodes, *top = uphill->outside;
    if (total >= top->outward)
        return 0;
    while (top - foot > 1) {
        const struct quench_uphill_node *middle = foot + (top - foot) / 2;
        *(middle->outward > total ? &top : &foot) = middle;
    }
    return climb(uphill, foot, top, total - foot->outward);
}

double quench_uphill_stop(const struct quench_uphill *uphill, const struct quench_path *path,
                          double energy)
{
    const double slack = 1e-6; /* covers the rounding of `last` */
    struct place first = place_of(uphill, path->first), turn = place_of(uphill, path->turn);
    bool is_approaching = path->turn < path->first;
    double deepest = path->is_cut_inward ? path->last - slack : path->turn;

    /* Most pairs are settled by the nodes alone. */
    if (deepest > uphill->nodes->distance) {
        double most = place_of(uphill, deepest).below->inward - first.above->inward;
        if (!path->is_cut_inward)
            most += place_of(uphill, path->last + slack).above->outward - turn.below->outward;
        if (most < energy)
            return 0;
    }
    if (is_approaching) {
        double total = inward_at(uphill, first) + energy;
        energy = total - inward_at(uphill, turn);
        if (energy <= 0 || path->turn < uphill->nodes->distance)
            return -stop_inward(uphill, total);
    }
    return stop_outward(uphill, outward_at(uphill, turn) + energy);
}
