#include "mc/general.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"

/* The state has seen to the least core, and some pairs of species have a wider one. */
static int check_cores(struct quench_kernel *kernel, struct quench_error *error)
{
    for (uint32_t i = 0; i < kernel->state.cells.count; i++) {
        const struct quench_contacts contacts = quench_contacts_of(kernel, i);
        for (uint32_t n = 0; n < contacts.count; n++)
            if (contacts.energy[n] > 0.5 * QUENCH_OVERLAP)
                return quench_refuse(error, "system.start",
                                     "the hard core of particle %u (counting from 1) touches or "
                                     "overlaps another; check model.pairs, or expand the frame",
                                     i + 1);
    }
    return QUENCH_OK;
}

int quench_kernel_create(struct quench_kernel *kernel, const struct quench_system *system,
                         const struct quench_frame *first, struct quench_state_plan plan,
                         struct quench_error *error)
{
    const struct quench_potential *potential = &system->potential;
    const enum quench_isa isa = plan.isa = system->isa;
    if (potential->check_frame)
        QUENCH_TRY(potential->check_frame(first, error));
    kernel->system = system;
    kernel->screen = potential->batch_screen[isa] ? potential->batch_screen[isa]
                                                  : QUENCH_ISA_PICK(isa, quench_screen_by_range);
    kernel->energies = potential->batch_energies[isa] ? potential->batch_energies[isa]
                       : quench_is_oriented(potential)
                           ? quench_oriented_energies
                           : QUENCH_ISA_PICK(isa, quench_isotropic_energies);
    kernel->surveyor = QUENCH_ISA_PICK(isa, quench_spline_survey);
    kernel->remembers = !quench_spline_suits(system);
    if (!kernel->remembers)
        QUENCH_TRY(quench_spline_fit(&kernel->spline, potential, error));
    plan.core = potential->core;
    plan.range = quench_reach(system);
    plan.body_axes = potential->body_axes;
    QUENCH_TRY(quench_state_create(&kernel->state, first, plan, error));
    kernel->degree = quench_allocate(plan.capacity, sizeof *kernel->degree);
    kernel->is_known = quench_allocate(plan.capacity, sizeof *kernel->is_known);
    const size_t room = plan.capacity + QUENCH_PADDING;
    uint32_t *scratch = kernel->trial.partner = calloc(5 * room, sizeof *scratch);
    if (!kernel->degree || !kernel->is_known || !scratch ||
        !quench_rows_reserve(&kernel->partners, &kernel->state.cells, 8) ||
        !quench_rows_reserve(&kernel->partner_energies, &kernel->state.cells, 8))
        return quench_out_of_memory(error);
    kernel->trial.energy = (float *)scratch + room;
    kernel->changes = (struct quench_changes){scratch + 2 * room, (float *)scratch + 3 * room,
                                              (float *)scratch + 4 * room, 0};
    return quench_widest_core(potential) > plan.core ? check_cores(kernel, error) : QUENCH_OK;
}

void quench_kernel_free(struct quench_kernel *kernel)
{
    quench_state_free(&kernel->state);
    free(kernel->partners.entries);
    free(kernel->partner_energies.entries);
    free(kernel->degree);
    free(kernel->is_known);
    free(kernel->trial.partner);
    free(kernel->spline.cubics);
}
