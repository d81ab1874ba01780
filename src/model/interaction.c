#include "model/interaction.h"

#include "core/error.h"
#include "particles/box.h"

void quench_use_pair_energy(struct quench_potential *potential,
                            double (*pair_energy)(const struct quench_potential *potential,
                                                  const struct quench_pair *pair))
{
    static const double own_axes[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    potential->pair_energy = pair_energy;
    potential->body_axes = own_axes;
    potential->is_patchy_sphere = true;
    potential->check_frame = quench_check_orientations;
}

int quench_check_orientations(const struct quench_frame *frame, struct quench_error *error)
{
    if (!frame->orientation)
        return quench_refuse(error, "system.start",
                             "this model's particles need orientations; use the random start, or "
                             "a frame with a column quaternion:R:4");
    for (size_t i = 0; i < frame->count; i++) {
        const double *q = frame->orientation[i];
        if (!isnormal(hypot(hypot(q[0], q[1]), hypot(q[2], q[3]))))
            return quench_refuse(error, "system.start",
                                 "particle %zu has no orientation; give a unit quaternion", i + 1);
    }
    return QUENCH_OK;
}

/* The lower number comes first, so that either particle finds the same bits. */
void quench_oriented_energies(const struct quench_potential *potential,
                              const struct quench_neighbours *batch, float *energies)
{
    const struct quench_particles *all = batch->all;
    for (uint32_t n = 0; n < batch->count; n++) {
        const uint32_t both[2] = {batch->particle, batch->partner[n]};
        const struct quench_pose *poses[2] = {batch->pose, &all->poses[both[1]]};
        int first = both[1] < both[0];
        struct quench_pair pair;
        for (int p = 0; p < 2; p++) {
            pair.diameter[p] = all->diameter[both[p ^ first]];
            pair.species[p] = all->species[both[p ^ first]];
            for (int k = 0; k < 9; k++)
                pair.axes[p][k / 3][k % 3] = poses[p ^ first]->axes[k % 3][k / 3];
        }
        double squared = -all->clearance, size = (pair.diameter[0] + pair.diameter[1]) / 2;
        for (int k = 0; k < 3; k++) {
            pair.separation[k] =
                (int32_t)(poses[!first]->at[k] - poses[first]->at[k]) * all->quantum[k];
            squared += pair.separation[k] * pair.separation[k];
        }
        const struct quench_potential *own =
            quench_pair_potential(potential, pair.species[0], pair.species[1]);
        double core = own->core * size, range = own->range * size;
        energies[n] = (float)(squared > range * range ? 0
                              : core > 0 && squared < core * core
                                  ? QUENCH_OVERLAP
                                  : fmin(own->pair_energy(own, &pair), QUENCH_OVERLAP));
    }
}

struct quench_pair quench_pair_in(const struct quench_frame *frame, const double body_axes[3][3],
                                  size_t i, size_t j)
{
    struct quench_pair pair = {.diameter = {frame->diameter[i], frame->diameter[j]},
                               .species = {frame->species[i], frame->species[j]}};
    quench_separation(frame->box, frame->position[i], frame->position[j], pair.separation);
    quench_turn_axes(frame->orientation[i], body_axes, pair.axes[0]);
    quench_turn_axes(frame->orientation[j], body_axes, pair.axes[1]);
    return pair;
}

double quench_pair_energy_in(const struct quench_potential *potential,
                             const struct quench_frame *frame, size_t i, size_t j)
{
    double line[3];
    potential = quench_pair_potential(potential, frame->species[i], frame->species[j]);
    double squared = quench_separation(frame->box, frame->position[i], frame->position[j], line);
    double distance = 2 * sqrt(squared) / (frame->diameter[i] + frame->diameter[j]);
    if (distance > potential->range || distance < potential->core)
        return distance < potential->core ? INFINITY : 0;
    if (!quench_is_oriented(potential))
        return potential->energy(potential, distance);
    const struct quench_pair pair = quench_pair_in(frame, potential->body_axes, i, j);
    return potential->pair_energy(potential, &pair);
}

struct energy_sum {
    const struct quench_potential *potential;
    const struct quench_frame *frame;
    double energy;
};

static bool add_pair(void *context, uint32_t i, uint32_t j, double squared)
{
    (void)squared;
    struct energy_sum *sum = context;
    sum->energy += quench_pair_energy_in(sum->potential, sum->frame, i, j);
    return true;
}

int quench_frame_energy(const struct quench_potential *potential, const struct quench_frame *frame,
                        double *energy, struct quench_error *error)
{
    struct energy_sum sum = {potential, frame, 0};
    QUENCH_TRY(quench_pairs_visit(frame, potential->range, add_pair, &sum, error));
    *energy = sum.energy;
    return QUENCH_OK;
}
