/* The state of the general Monte Carlo kernel: the box, positions, diameters, species and
 * orientations, and the neighbour lists. It knows nothing of energies or moves. */
#ifndef QUENCH_PARTICLES_STATE_H
#define QUENCH_PARTICLES_STATE_H

#include "particles/pose.h"
#include "particles/verlet_list.h"

/* In ranges: how far beyond the range the lists of a resizable state hold every pair. */
#define QUENCH_SCALING_MARGIN 0.1

struct quench_state_plan {
    double core;                  /* the least of any pair, in its mean diameter */
    double range;                 /* the longest of any pair, as a length */
    double step;                  /* a usual trial's length; longer ones search the cells */
    const double (*body_axes)[3]; /* of oriented particles, or NULL */
    size_t capacity;              /* the most particles that it will hold */
    bool is_resizable;
    enum quench_isa isa;
};

struct quench_state {
    struct quench_particles particles;
    struct quench_cell_list cells; /* the box, the count and the exact positions */
    struct quench_verlet_list list;
    struct quench_frame frame; /* the diameters, species and orientations */
    struct quench_state_plan plan;
};

/* Where one particle is, or would be. The pose follows from the rest. */
struct quench_placement {
    struct quench_pose pose;
    int64_t at[3];
    double orientation[4];
};

/* The state arrives zeroed, and is freed even after a failure. Later, running out of memory sets
 * cells.is_out_of_memory, and leaves the state wrong but within its bounds. */
int quench_state_create(struct quench_state *state, const struct quench_frame *first,
                        struct quench_state_plan plan, struct quench_error *error);
void quench_state_free(struct quench_state *state);

/* `displacement` may be NULL. */
int quench_state_show(const struct quench_state *state, struct quench_frame *frame,
                      double (**displacement)[3], struct quench_error *error);

int quench_state_transfer(struct quench_state *state, struct quench_archive *archive,
                          struct quench_error *error);

/* Derives the poses and lists anew from cells.count, the coordinates and the orientations. */
void quench_state_index(struct quench_state *state);

/* Stretches the box, and the positions with it. It must stay over twice the range. */
void quench_state_resize(struct quench_state *state, const double box[3]);

/* For identical particles: the last one takes the number of the one that is removed. */
void quench_state_insert(struct quench_state *state, const struct quench_placement *placement);
void quench_state_remove(struct quench_state *state, uint32_t particle);

/* Puts into list.found the others that could be in range of a particle where it is, or at a point
 * that its list does not serve. Returns their number. */
uint32_t quench_state_near_either(struct quench_state *state, uint32_t particle,
                                  const int64_t at[3]);

QUENCH_INLINE void quench_placement_locate(struct quench_placement *placement)
{
    const int64_t *at = placement->at;
    placement->pose.at = (quench_fixed_point){(uint32_t)at[0], (uint32_t)at[1], (uint32_t)at[2], 0};
}

QUENCH_INLINE void quench_placement_orient(const struct quench_state *state,
                                           struct quench_placement *placement)
{
    double axes[3][3];
    quench_turn_axes(placement->orientation, state->plan.body_axes, axes);
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        placement->pose.axes[k] =
            (quench_point){(float)axes[0][k], (float)axes[1][k], (float)axes[2][k], 0};
}

QUENCH_INLINE void quench_placement_of(const struct quench_state *state, uint32_t particle,
                                       struct quench_placement *placement)
{
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        placement->at[k] = state->cells.spheres[particle].at[k];
    if (!state->particles.poses) {
        placement->pose.at = state->particles.points[particle];
        return;
    }
    placement->pose = state->particles.poses[particle];
    memcpy(placement->orientation, state->frame.orientation[particle],
           sizeof placement->orientation);
}

/* Truncation is symmetric, so the reverse shift undoes this one exactly. */
QUENCH_INLINE void quench_placement_shift(const struct quench_state *state, quench_point shift,
                                          struct quench_placement *placement)
{
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        placement->at[k] += (int64_t)(shift[k] * state->cells.per_quantum[k]);
    quench_placement_locate(placement);
}

/* Turns a particle on the spot, by the angle whose half has this cosine and sine. The signs go with
 * the factors, because GCC fuses alternating sums and differences of products even under
 * -ffp-contract=off. */
QUENCH_INLINE void quench_placement_turn(const struct quench_state *state, quench_point axis,
                                         double cosine, double sine,
                                         struct quench_placement *placement)
{
    typedef double quaternion __attribute__((vector_size(32)));
    double *q = placement->orientation;
    const quaternion same = {q[0], q[1], q[2], q[3]}, by_i = {-q[1], q[0], -q[3], q[2]};
    const quaternion by_j = {-q[2], q[3], q[0], -q[1]}, by_k = {-q[3], -q[2], q[1], q[0]};
    const quaternion p = (same * cosine + by_i * (sine * axis[0])) +
                         (by_j * (sine * axis[1]) + by_k * (sine * axis[2]));
    /* One Newton step for 1 / norm, which is within 1e-6 of 1. */
    double scale = 1.5 - 0.5 * ((p[0] * p[0] + p[1] * p[1]) + (p[2] * p[2] + p[3] * p[3]));
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++)
        q[k] = p[k] * scale;
    quench_placement_orient(state, placement);
}

/* The nearest image of the vector from one particle to another. */
QUENCH_INLINE quench_point quench_state_line(const struct quench_state *state, uint32_t from,
                                             uint32_t to)
{
    const struct quench_cell_list *cells = &state->cells;
    const quench_fixed_point apart = state->particles.points[to] - state->particles.points[from];
    quench_point line;
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++)
        line[k] = (float)(int32_t)apart[k];
    for (int k = 0; QUENCH_UNLIKELY(cells->is_folded) && k < 3; k++)
        line[k] =
            (float)fixed_difference(cells, cells->spheres[from].at[k], cells->spheres[to].at[k], k);
    return line * state->particles.quantum_float;
}

/* What a move of this particle will read first. */
QUENCH_INLINE void quench_state_prefetch(const struct quench_state *state, uint32_t particle)
{
    const uint32_t *row = quench_row_of(&state->list.rows, particle);
    __builtin_prefetch(&state->cells.spheres[particle]);
    __builtin_prefetch(state->list.anchor[particle]);
    __builtin_prefetch(&state->list.length[particle]);
    __builtin_prefetch(row);
    __builtin_prefetch(row + 16);
    __builtin_prefetch(row + 32);
}

/* Sets a particle's coordinates and pose, and leaves the lists to the caller. */
QUENCH_INLINE void quench_state_write(struct quench_state *state, uint32_t particle,
                                      const struct quench_placement *placement)
{
    for (int k = 0; k < 3; k++)
        state->cells.spheres[particle].at[k] = placement->at[k];
    state->particles.points[particle] = placement->pose.at;
    if (!state->particles.poses)
        return;
    state->particles.poses[particle] = placement->pose;
    memcpy(state->frame.orientation[particle], placement->orientation,
           sizeof placement->orientation);
}

/* Returns whether the particle got a new list. */
QUENCH_INLINE bool quench_state_place(struct quench_state *state, uint32_t particle,
                                      const struct quench_placement *placement)
{
    struct quench_verlet_list *list = &state->list;
    quench_state_write(state, particle, placement);
    bool has_strayed =
        quench_squared_from_anchor(list, particle, placement->at) > list->skin * list->skin;
    if (QUENCH_UNLIKELY(has_strayed))
        list->functions->anchor(list, &state->cells, particle, false);
    return has_strayed;
}

/* The others that could be in range of a particle at a point, until the next such call. A particle
 * that is yet to be inserted has the number cells.count. */
QUENCH_INLINE const uint32_t *quench_state_near(struct quench_state *state, uint32_t particle,
                                                const int64_t at[3], uint32_t *count)
{
    struct quench_verlet_list *list = &state->list;
    if (QUENCH_UNLIKELY(particle == state->cells.count ||
                        quench_squared_from_anchor(list, particle, at) > list->cover)) {
        *count = list->functions->search(list, &state->cells, at, list->search, particle);
        return list->found;
    }
    *count = list->length[particle];
    return quench_row_of(&list->rows, particle);
}

#endif
