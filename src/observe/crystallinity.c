#include "observe/crystallinity.h"

#include <math.h>

#include "observe/declare.h"
#include "observe/equilibrium.h"
#include "observe/open_lattice.h"

double quench_order_at(const struct quench_system *system, const struct quench_record *record,
                       size_t sample)
{
    double ordered = quench_record_get(record, "ordered_fraction", sample);
    return isnan(ordered)
               ? quench_record_get(record, "lsc_particles", sample) / (double)system->count
               : ordered;
}

/* f_c is too high in a dense fluid, and too low in bcc or if the bond is shorter than the spacing.
 */
double quench_crystallinity_at(const struct quench_system *system,
                               const struct quench_record *record, size_t sample)
{
    const double least_share = 0.6, most_excess = 0.2;
    double yield = quench_record_get(record, "crystal_yield", sample);
    double ordered = quench_order_at(system, record, sample);
    return ordered >= least_share * yield && ordered <= yield + most_excess ? yield : ordered;
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    if (subject->system->potential.patches)
        quench_declare_series(
            record, "open_lattice_fraction", "1",
            "fraction of particles in diamond, simple cubic, kagome, honeycomb or square lattices");
    quench_declare_series(record, "ordered_fraction", "1",
                          "fraction of particles that are solid-like by bond order");
    quench_declare_series(record, "largest_crystal", "1",
                          "particles in the largest connected set of solid-like ones");
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    const bool is_patchy = sample->subject->system->potential.patches != NULL;
    const struct quench_frame *frame = &sample->snapshot->frame;
    struct quench_solid solid = {0};
    size_t open = 0;
    int status = is_patchy ? quench_patchy_solid_find(&solid, frame, sample->bonds, &open, error)
                           : quench_solid_find(&solid, frame, error);
    quench_sample_put(sample, "open_lattice_fraction", (double)open / (double)frame->count);
    quench_sample_put(sample, "ordered_fraction", (double)solid.count / (double)frame->count);
    quench_sample_put(sample, "largest_crystal", (double)solid.largest);
    quench_solid_free(&solid);
    return status;
}

QUENCH_OBSERVER(crystallinity) = {
    .name = "crystallinity",
    .help = "The fraction of particles that are solid-like by bond order, and the largest crystal.",
    .is_structural = true,
    .applies = quench_has_spheres,
    .declare = declare,
    .measure = measure,
};
