#include "observe/declare.h"

#include <stdio.h>
#include <string.h>

#include "mc/method.h"
#include "model/ensemble.h"

bool quench_has_bonds(const struct quench_subject *subject)
{
    const struct quench_potential *potential = &subject->system->potential;
    if (subject->traits & QUENCH_TWO_BOXES)
        return false;
    return potential->bond > (quench_is_on_lattice(potential) ? 0 : potential->core);
}

bool quench_has_bonded_spheres(const struct quench_subject *subject)
{
    return quench_is_isotropic(&subject->system->potential) && quench_has_bonds(subject);
}

bool quench_has_bonds_in_space(const struct quench_subject *subject)
{
    return quench_has_bonded_spheres(subject) && !quench_has_discs(subject->system);
}

bool quench_has_motion(const struct quench_subject *subject)
{
    return (subject->traits & QUENCH_DISPLACEMENTS) && !quench_has_jumps(subject->system);
}

const char *quench_density_units(const struct quench_subject *subject)
{
    return quench_has_discs(subject->system) ? "sigma^-2" : "sigma^-3";
}

static void declare(struct quench_record *record, const char *name, const char *units,
                    const char *long_name, bool is_series, struct quench_dimension along)
{
    struct quench_output output = {.units = units, .is_series = is_series, .dimensions = {along}};
    output.map = along.name ? QUENCH_NO_MAP : QUENCH_MAP_MEAN;
    snprintf(output.name, sizeof output.name, "%s", name);
    snprintf(output.long_name, sizeof output.long_name, "%s", long_name);
    quench_record_declare(record, &output, 1);
}

void quench_declare_series(struct quench_record *record, const char *name, const char *units,
                           const char *long_name)
{
    declare(record, name, units, long_name, true, (struct quench_dimension){0});
}

void quench_declare_summary(struct quench_record *record, const char *name, const char *units,
                            const char *long_name)
{
    declare(record, name, units, long_name, false, (struct quench_dimension){0});
}

void quench_declare_rows(struct quench_record *record, const char *name, const char *units,
                         const char *long_name, struct quench_dimension along)
{
    declare(record, name, units, long_name, true, along);
}

void quench_declare_row(struct quench_record *record, const char *name, const char *units,
                        const char *long_name, struct quench_dimension along)
{
    declare(record, name, units, long_name, false, along);
}

double *quench_zeroed_output(const struct quench_sample *sample, const char *name)
{
    size_t width = quench_record_find(sample->record, name)->width;
    return memset(quench_record_at(sample->record, name, sample->index), 0, width * sizeof(double));
}

struct quench_dimension quench_sizes(size_t largest)
{
    return (struct quench_dimension){"size", "1", "number of particles", largest, 1, 1, false};
}

struct quench_dimension quench_size_bins(size_t largest)
{
    return (struct quench_dimension){
        .name = "size_bin",
        .units = "1",
        .long_name = "smallest size in the bin; the next bin starts at twice that size",
        .length = quench_size_bin(largest) + 1,
        .first = 1,
        .step = 2,
        .geometric = true};
}
