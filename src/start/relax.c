/* Minimises a harmonic repulsion by FIRE (Bitzek et al., Phys. Rev. Lett. 97, 170201). The spheres
 * are swollen beyond the spacing, so that it is reached in a finite number of steps, and so that
 * they spread evenly and leave about as many near contacts as a fluid has. */
#include "start/relax.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "particles/box.h"
#include "particles/neighbours.h"

#define SKIN 0.3         /* of the pair list, as a share of the spacing */
#define LONGEST_STEP 0.4 /* of time, for unit masses and springs */
#define FIRST_STEERING 0.1
#define JAMMING 0.64 /* packing fraction */
#define DISC_JAMMING 0.84
#define LAST_SWELLING 1e-4

struct relaxation {
    struct quench_frame *frame;
    size_t fixed;
    const struct quench_stop *stop;
    double spacing, swelling, smallest_diameter;
    struct quench_graph near;
    double (*force)[3], (*velocity)[3], (*drift)[3]; /* drift: since `near` was built */
    bool is_stale;
    double time_step, steering;
    int steps_downhill;
};

/* Gives the energy, and counts the pairs that are closer than the spacing itself. */
static int push(struct relaxation *state, double *total, size_t *overlaps,
                struct quench_error *error)
{
    const struct quench_frame *frame = state->frame;
    const struct quench_graph *near = &state->near;
    double energy = 0;
    *overlaps = 0;
    memset(state->force, 0, frame->count * sizeof *state->force);
    for (size_t i = state->fixed; i < frame->count; i++) {
        QUENCH_TRY(quench_stop_poll(state->stop, i - state->fixed, error));
        for (size_t e = near->first[i]; e < near->first[i + 1] && near->neighbour[e] < i; e++) {
            size_t j = near->neighbour[e];
            double apart[3];
            double squared =
                quench_separation(frame->box, frame->position[j], frame->position[i], apart);
            double contact = state->spacing * 0.5 * (frame->diameter[i] + frame->diameter[j]);
            double swollen = contact * (1 + state->swelling);
            if (squared >= swollen * swollen)
                continue;
            *overlaps += squared < contact * contact;
            double distance = sqrt(squared), depth = swollen - distance;
            double strength = depth / (distance + 1e-300);
            energy += depth * depth;
            for (int k = 0; k < 3; k++) {
                state->force[i][k] += strength * apart[k];
                state->force[j][k] -= strength * apart[k];
            }
        }
    }
    *total = energy;
    return QUENCH_OK;
}

/* Speeds up while the motion runs downhill and stops it when it does not. The new velocity is
 * weight[0] times the old one plus weight[1] times the force. */
static void steer(struct relaxation *state, double weight[2])
{
    double power = 0, speed = 0, force = 0;
    for (size_t i = state->fixed; i < state->frame->count; i++)
        for (int k = 0; k < 3; k++) {
            power += state->force[i][k] * state->velocity[i][k];
            speed += state->velocity[i][k] * state->velocity[i][k];
            force += state->force[i][k] * state->force[i][k];
        }
    if (power <= 0) {
        state->time_step = fmax(0.5 * state->time_step, 0.05 * LONGEST_STEP);
        state->steering = FIRST_STEERING;
        state->steps_downhill = 0;
        weight[0] = 0;
        weight[1] = state->time_step;
        return;
    }
    if (++state->steps_downhill > 5) {
        state->time_step = fmin(1.1 * state->time_step, LONGEST_STEP);
        state->steering *= 0.99;
    }
    weight[0] = 1 - state->steering;
    weight[1] = state->steering * sqrt(speed / force) + state->time_step;
}

static int move(struct relaxation *state, struct quench_error *error)
{
    struct quench_frame *frame = state->frame;
    double weight[2];
    steer(state, weight);
    double slack = 0.5 * (SKIN - state->swelling) * state->spacing * state->smallest_diameter;
    for (size_t i = state->fixed; i < frame->count; i++) {
        QUENCH_TRY(quench_stop_poll(state->stop, i - state->fixed, error));
        double drifted = 0;
        for (int k = 0; k < 3; k++) {
            double *velocity = &state->velocity[i][k];
            *velocity = weight[0] * *velocity + weight[1] * state->force[i][k];
            double shift = state->time_step * *velocity;
            frame->position[i][k] = quench_wrap(frame->position[i][k] + shift, frame->box[k]);
            state->drift[i][k] += shift;
            drifted += state->drift[i][k] * state->drift[i][k];
        }
        state->is_stale |= drifted > slack * slack;
    }
    return QUENCH_OK;
}

/* Where the energy stops falling, the swollen spheres have jammed: it goes on with less. */
static int minimise(struct relaxation *state, bool *is_clear, struct quench_error *error)
{
    double earlier_energy = INFINITY;
    for (long step = 1; state->swelling >= LAST_SWELLING; step++) {
        if (state->is_stale) {
            QUENCH_TRY(
                quench_graph_build(&state->near, state->frame, state->spacing * (1 + SKIN), error));
            memset(state->drift, 0, state->frame->count * sizeof *state->drift);
            state->is_stale = false;
        }
        size_t overlaps;
        double energy;
        QUENCH_TRY(push(state, &energy, &overlaps, error));
        if (overlaps == 0) {
            *is_clear = true;
            break;
        }
        if (step % 50 == 0) {
            bool has_stalled = energy > 0.9 * earlier_energy;
            state->swelling *= has_stalled ? 0.5 : 1;
            earlier_energy = has_stalled ? INFINITY : energy;
        }
        QUENCH_TRY(move(state, error));
    }
    return QUENCH_OK;
}

int quench_relax(struct quench_frame *frame, size_t fixed, double spacing,
                 const struct quench_stop *stop, bool *is_clear, struct quench_error *error)
{
    struct relaxation state = {.frame = frame,
                               .fixed = fixed,
                               .stop = stop,
                               .spacing = spacing,
                               .smallest_diameter = INFINITY,
                               .is_stale = true,
                               .time_step = LONGEST_STEP};
    const int dimensions = quench_frame_dimensions(frame);
    double packing = 0, jamming = dimensions == 2 ? DISC_JAMMING : JAMMING;
    for (size_t i = 0; i < frame->count; i++) {
        state.smallest_diameter = fmin(state.smallest_diameter, frame->diameter[i]);
        packing += quench_ball_volume(0.5, dimensions) *
                   pow(spacing * frame->diameter[i], dimensions) / quench_volume(frame->box);
    }
    state.swelling = fmax(0.02, fmin(quench_side_of(jamming / packing, dimensions) - 1, 0.12));
    *is_clear = false;
    QUENCH_TRY(quench_new(state.force, 3 * frame->count, error));
    state.velocity = state.force + frame->count;
    state.drift = state.velocity + frame->count;
    int status = minimise(&state, is_clear, error);
    free(state.force);
    quench_graph_free(&state.near);
    return status;
}
