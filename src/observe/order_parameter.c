#include "observe/order_parameter.h"

#include "core/error.h"
#include "model/bond_rule.h"
#include "observe/declare.h"
#include "observe/open_lattice.h"

const char *const quench_order_names[] = {"largest_cluster", "largest_crystal", NULL};

enum quench_order_kind quench_order_kind_of(const struct quench_system *system)
{
    return quench_is_choice(&system->settings, "rate.order", "largest_crystal")
               ? QUENCH_LARGEST_CRYSTAL
               : QUENCH_LARGEST_CLUSTER;
}

int quench_order_check(const struct quench_subject *subject, struct quench_error *error)
{
    const struct quench_system *system = subject->system;
    bool is_crystal = quench_order_kind_of(system) == QUENCH_LARGEST_CRYSTAL;
    if (is_crystal && quench_is_on_lattice(&system->potential))
        return quench_refuse(error, "rate.order",
                             "a lattice has no largest_crystal; set rate.order to largest_cluster");
    if (!is_crystal && !quench_has_bonds(subject))
        return quench_refuse(error, "rate.order",
                             "this model has no bonds, and so no largest_cluster; set rate.order "
                             "to largest_crystal");
    return QUENCH_OK;
}

static int find_crystals(struct quench_order *order, const struct quench_frame *frame,
                         struct quench_error *error)
{
    size_t open;
    if (!order->system->potential.patches)
        return quench_solid_find(&order->solid, frame, error);
    return quench_patchy_solid_find(&order->solid, frame, &order->bonds, &open, error);
}

int quench_order_measure(struct quench_order *order, const struct quench_frame *frame, size_t *size,
                         struct quench_error *error)
{
    const struct quench_system *system = order->system;
    const bool is_crystal = quench_order_kind_of(system) == QUENCH_LARGEST_CRYSTAL;
    if (!is_crystal || system->potential.patches)
        QUENCH_TRY(quench_bonds_find(&order->bonds, &system->potential, frame,
                                     quench_number(&system->settings, "system.temperature"),
                                     error));
    QUENCH_TRY(is_crystal ? find_crystals(order, frame, error)
                          : quench_clusters_find(&order->clusters, &order->bonds, NULL, error));
    *size = is_crystal ? order->solid.largest : order->clusters.size[0];
    return QUENCH_OK;
}

/* The marks first count the members of each crystal, at its first particle. */
static void mark_crystal(const struct quench_solid *solid, size_t count, double *marks)
{
    size_t largest = 0;
    memset(marks, 0, count * sizeof *marks);
    for (size_t i = 0; i < count; i++)
        if (solid->is_solid[i] && ++marks[solid->crystal[i]] > marks[largest])
            largest = solid->crystal[i];
    for (size_t i = 0; i < count; i++)
        marks[i] = solid->is_solid[i] && solid->crystal[i] == largest;
}

int quench_order_mark(struct quench_order *order, const struct quench_frame *frame, double *marks,
                      struct quench_error *error)
{
    size_t size;
    QUENCH_TRY(quench_order_measure(order, frame, &size, error));
    if (quench_order_kind_of(order->system) == QUENCH_LARGEST_CRYSTAL)
        mark_crystal(&order->solid, frame->count, marks);
    else
        for (size_t i = 0; i < frame->count; i++)
            marks[i] = order->clusters.label[i] == 0;
    return QUENCH_OK;
}

void quench_order_free(struct quench_order *order)
{
    quench_graph_free(&order->bonds);
    quench_clusters_free(&order->clusters);
    quench_solid_free(&order->solid);
}
