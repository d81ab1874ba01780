#include "particles/state.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "particles/gather.h"

/* Covers the rounding of distances in single precision and in quanta. */
static const double ROUNDING = 1e-5;

bool quench_rows_reserve(struct quench_rows *rows, struct quench_cell_list *cells, size_t length)
{
    size_t stride = length <= 8 ? 8 : (length + length / 8 + 15) / 16 * 16;
    uint32_t *wide = quench_allocate(cells->capacity * stride + QUENCH_PADDING, sizeof *wide);
    if (!wide) {
        cells->is_out_of_memory = true;
        return false;
    }
    for (size_t i = 0; rows->entries && i < cells->capacity; i++)
        memcpy(wide + i * stride, rows->entries + i * rows->stride, rows->stride * sizeof *wide);
    free(rows->entries);
    *rows = (struct quench_rows){wide, stride};
    return true;
}

/* Returns how far beyond the skin the lists serve a trial, in the present box. */
static double follow_box(struct quench_state *state)
{
    struct quench_verlet_list *list = &state->list;
    double stretch = INFINITY;
    for (int k = 0; k < 3; k++) {
        state->particles.quantum[k] = state->cells.quantum[k];
        state->particles.quantum_float[k] = (float)state->cells.quantum[k];
    }
    for (int k = 0; k < state->cells.dimensions; k++)
        stretch = fmin(stretch, state->cells.quantum[k] / list->quantum[k]);
    state->particles.clearance = state->cells.clearance;
    list->search = state->plan.range / stretch + list->skin + ROUNDING;
    list->cover = pow(list->reach - list->search, 2);
    return (list->reach - list->search - list->skin) * stretch;
}

void quench_state_index(struct quench_state *state)
{
    struct quench_verlet_list *list = &state->list;
    memcpy(list->quantum, state->cells.quantum, sizeof list->quantum);
    follow_box(state);
    quench_cell_list_lay_out(&state->cells, list->reach);
    for (uint32_t i = 0; i < state->cells.count; i++) {
        struct quench_placement placement;
        quench_placement_of(state, i, &placement);
        quench_placement_locate(&placement);
        if (state->particles.poses)
            quench_placement_orient(state, &placement);
        quench_state_write(state, i, &placement);
        list->functions->anchor(list, &state->cells, i, true);
    }
}

void quench_state_resize(struct quench_state *state, const double box[3])
{
    quench_cell_list_set_box(&state->cells, box);
    double served = follow_box(state);
    if (served < 0.75 * state->list.step || served > 1.5 * state->list.step)
        quench_state_index(state);
}

/* A wider skin makes longer lists, which are renewed less often. */
static int create_lists(struct quench_state *state, struct quench_error *error)
{
    struct quench_verlet_list *list = &state->list;
    const struct quench_state_plan *plan = &state->plan;
    double least_step = plan->is_resizable ? 1.4 * QUENCH_SCALING_MARGIN : 0.05;
    list->step = fmin(fmax(plan->step, least_step * plan->range), 0.25 * plan->range);
    list->skin = fmin(2 * list->step, 0.2 * plan->range);
    list->reach = plan->range + 2 * list->skin + list->step + 2 * ROUNDING;
    list->functions = QUENCH_ISA_PICK(plan->isa, quench_verlet);
    list->length = quench_allocate(plan->capacity, sizeof *list->length);
    list->anchor = quench_allocate(plan->capacity, sizeof *list->anchor);
    list->is_found = quench_allocate(plan->capacity, sizeof *list->is_found);
    /* A search can meet eight images of each particle. Pages beyond its needs stay untouched. */
    list->found = calloc(8 * plan->capacity + QUENCH_PADDING, sizeof *list->found);
    if (!list->length || !list->anchor || !list->is_found || !list->found ||
        !quench_rows_reserve(&list->rows, &state->cells, QUENCH_PADDING - 2))
        return quench_out_of_memory(error);
    quench_state_index(state);
    return state->cells.is_out_of_memory ? quench_out_of_memory(error) : QUENCH_OK;
}

int quench_state_create(struct quench_state *state, const struct quench_frame *first,
                        struct quench_state_plan plan, struct quench_error *error)
{
    struct quench_frame *frame = &state->frame;
    struct quench_particles *particles = &state->particles;
    state->plan = plan;
    QUENCH_TRY(quench_cell_list_create(&state->cells, first, plan.capacity, plan.core,
                                       plan.is_resizable ? INFINITY : plan.range, error));
    QUENCH_TRY(quench_frame_copy(frame, first, error));
    QUENCH_TRY(quench_frame_resize(frame, plan.capacity, error));
    *particles = (struct quench_particles){
        .points = quench_allocate(plan.capacity, sizeof *particles->points),
        .poses = plan.body_axes ? quench_allocate(plan.capacity, sizeof *particles->poses) : NULL,
        .diameter = frame->diameter,
        .radius = quench_allocate(plan.capacity, sizeof *particles->radius),
        .species = frame->species,
        .has_one_size = true,
    };
    if (!particles->points || !particles->radius || (plan.body_axes && !particles->poses))
        return quench_out_of_memory(error);
    for (size_t i = 0; i < first->count; i++) {
        particles->radius[i] = (float)(frame->diameter[i] / 2);
        particles->has_one_size &= frame->diameter[i] == 1;
        for (int k = 0; plan.body_axes && k < 4; k++) {
            const double *q = first->orientation[i];
            frame->orientation[i][k] = q[k] / hypot(hypot(q[0], q[1]), hypot(q[2], q[3]));
        }
    }
    return create_lists(state, error);
}

void quench_state_free(struct quench_state *state)
{
    quench_cell_list_free(&state->cells);
    quench_frame_free(&state->frame);
    free(state->particles.points);
    free(state->particles.poses);
    free(state->particles.radius);
    free(state->list.rows.entries);
    free(state->list.length);
    free(state->list.anchor);
    free(state->list.found);
    free(state->list.is_found);
}

int quench_state_show(const struct quench_state *state, struct quench_frame *frame,
                      double (**displacement)[3], struct quench_error *error)
{
    QUENCH_TRY(quench_frame_copy(frame, &state->frame, error));
    return quench_cell_list_show(&state->cells, frame, displacement, error);
}

int quench_state_transfer(struct quench_state *state, struct quench_archive *archive,
                          struct quench_error *error)
{
    if (state->particles.poses)
        quench_archive_field(archive, "orientations", QUENCH_F64, state->frame.orientation,
                             4 * (size_t)state->cells.count);
    QUENCH_TRY(quench_cell_list_transfer(&state->cells, archive, error));
    if (archive->loading)
        quench_state_index(state);
    return state->cells.is_out_of_memory ? quench_out_of_memory(error) : QUENCH_OK;
}

uint32_t quench_state_near_either(struct quench_state *state, uint32_t particle,
                                  const int64_t at[3])
{
    struct quench_verlet_list *list = &state->list;
    const uint32_t *own = quench_row_of(&list->rows, particle), length = list->length[particle];
    uint32_t found = list->functions->search(list, &state->cells, at, list->search, particle),
             count = 0;
    for (uint32_t n = 0; n < length; n++)
        list->is_found[own[n]] = 1;
    for (uint32_t n = 0; n < found; n++) {
        uint32_t other = list->found[count] = list->found[n];
        count += !list->is_found[other];
    }
    for (uint32_t n = 0; n < length; n++)
        list->is_found[list->found[count++] = own[n]] = 0;
    return count;
}

void quench_state_insert(struct quench_state *state, const struct quench_placement *placement)
{
    quench_state_write(state, state->cells.count, placement);
    state->list.functions->anchor(&state->list, &state->cells, state->cells.count++, true);
}

void quench_state_remove(struct quench_state *state, uint32_t particle)
{
    uint32_t last = --state->cells.count;
    struct quench_placement placement;
    quench_placement_of(state, last, &placement);
    state->list.functions->remove(&state->list, &state->cells, last);
    if (particle != last)
        quench_state_place(state, particle, &placement);
}
