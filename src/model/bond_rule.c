#include "model/bond_rule.h"

#include "core/error.h"
#include "model/interaction.h"
#include "particles/box.h"

struct bond_test {
    const struct quench_potential *potential;
    const struct quench_frame *frame;
    double temperature;
};

static bool is_bonded(const void *context, uint32_t i, uint32_t j)
{
    const struct bond_test *test = context;
    const struct quench_frame *frame = test->frame;
    const struct quench_potential *own =
        quench_pair_potential(test->potential, frame->species[i], frame->species[j]);
    double line[3], reach = own->bond * 0.5 * (frame->diameter[i] + frame->diameter[j]);
    if (own->bond < test->potential->bond &&
        quench_separation(frame->box, frame->position[i], frame->position[j], line) > reach * reach)
        return false;
    if (!quench_is_oriented(own))
        return true;
    if (!own->is_bonded)
        return quench_pair_energy_in(test->potential, frame, i, j) < 0;
    const struct quench_pair pair = quench_pair_in(frame, own->body_axes, i, j);
    return own->is_bonded(own, &pair, test->temperature);
}

static bool has_one_bond_distance(const struct quench_potential *potential)
{
    for (size_t kind = 0; kind < quench_pair_kind_count(potential); kind++)
        if (quench_kind_potential(potential, kind)->bond != potential->bond)
            return false;
    return true;
}

int quench_bonds_find(struct quench_graph *bonds, const struct quench_potential *potential,
                      const struct quench_frame *frame, double temperature,
                      struct quench_error *error)
{
    if (!quench_is_oriented(potential) && has_one_bond_distance(potential))
        return quench_graph_build(bonds, frame, potential->bond, error);
    if (quench_is_oriented(potential) && !frame->orientation)
        return quench_fail(error, "this model's bonds need a frame with orientations");
    const struct bond_test test = {potential, frame, temperature};
    struct quench_graph near = {0};
    int status = quench_graph_build(&near, frame, potential->bond, error);
    if (status == QUENCH_OK)
        status = quench_graph_select(bonds, &near, is_bonded, &test, error);
    quench_graph_free(&near);
    return status;
}
