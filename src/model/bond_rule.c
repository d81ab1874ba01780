#include "model/bond_rule.h"

#include "core/error.h"
#include "model/interaction.h"

struct bond_test {
    const struct quench_potential *potential;
    const struct quench_frame *frame;
    double temperature;
};

static bool is_bonded(const void *context, uint32_t i, uint32_t j)
{
    const struct bond_test *test = context;
    const struct quench_potential *potential = test->potential;
    if (!potential->is_bonded)
        return quench_pair_energy_in(potential, test->frame, i, j) < 0;
    const struct quench_pair pair = quench_pair_in(test->frame, potential->body_axes, i, j);
    return potential->is_bonded(potential, &pair, test->temperature);
}

int quench_bonds_find(struct quench_graph *bonds, const struct quench_potential *potential,
                      const struct quench_frame *frame, double temperature,
                      struct quench_error *error)
{
    if (!quench_is_oriented(potential))
        return quench_graph_build(bonds, frame, potential->bond, error);
    if (!frame->orientation)
        return quench_fail(error, "this model's bonds need a frame with orientations");
    const struct bond_test test = {potential, frame, temperature};
    struct quench_graph near = {0};
    int status = quench_graph_build(&near, frame, potential->bond, error);
    if (status == QUENCH_OK)
        status = quench_graph_select(bonds, &near, is_bonded, &test, error);
    quench_graph_free(&near);
    return status;
}
