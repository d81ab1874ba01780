#include "mc/square_well/well_mixture.h"

#include <stdlib.h>

#include "core/memory.h"
#include "model/mixture.h"

/* With wells of their own. Each costs 16 bytes per sphere. */
enum { MOST_SPECIES = 32 };

/* Vectors address the views with 28 bits. */
static const double MOST_VIEWS = 0x1p28;

static uint32_t species_with_wells(const struct quench_system *system)
{
    return quench_has_pair_table(&system->potential) ? (uint32_t)quench_species_count(system) : 1;
}

bool quench_well_mixture_suits(const struct quench_system *system)
{
    for (size_t kind = 0; kind < quench_pair_kind_count(&system->potential); kind++) {
        const struct quench_potential *pair = quench_kind_potential(&system->potential, kind);
        if (!quench_is_square_well(pair) || pair->depth < 0)
            return false;
    }
    const uint32_t species = species_with_wells(system);
    return species <= MOST_SPECIES &&
           (quench_has_one_size(system) || species * (double)system->count < MOST_VIEWS);
}

static bool is_plain(const struct quench_system *system, const struct quench_frame *frame)
{
    for (size_t i = 0; i < frame->count; i++)
        if (frame->diameter[i] != 1)
            return false;
    return !quench_has_pair_table(&system->potential);
}

static void fill_wells(struct well_mixture *mixture, const struct quench_potential *potential)
{
    const size_t kinds = mixture->species_count;
    mixture->has_one_depth = true;
    for (size_t k = 0; k < kinds * kinds; k++) {
        const struct quench_potential *pair =
            quench_pair_potential(potential, k / kinds, k % kinds);
        struct pair_well *well = &mixture->wells[k];
        well->core_squared = pair->core * pair->core;
        if (pair->depth == 0)
            continue;
        well->range_squared = pair->range * pair->range;
        well->weight = pair->depth / potential->depth;
        mixture->has_one_depth &= well->weight == 1;
    }
}

static void fill_views(struct well_mixture *mixture, const struct quench_frame *frame)
{
    const size_t count = frame->count, kinds = mixture->species_count;
    float widest[MOST_SPECIES] = {0};
    for (size_t i = 0; i < count; i++)
        widest[mixture->species[i]] = fmaxf(widest[mixture->species[i]], (float)frame->diameter[i]);
    for (size_t i = 0; i < count; i++) {
        const float diameter = (float)frame->diameter[i];
        memcpy(&mixture->traits[i], &diameter, sizeof diameter);
        mixture->traits[i][1] = (uint32_t)(mixture->species[i] * count);
        for (size_t viewer = 0; viewer < kinds; viewer++) {
            const struct pair_well *pair = &mixture->wells[viewer * kinds + mixture->species[i]];
            const float core = (float)(sqrt(pair->core_squared) / 2);
            const float range = (float)(sqrt(pair->range_squared) / 2);
            mixture->views[viewer * count + i] = (struct partner_view){core, range, diameter, 0};
            mixture->reach[i] =
                fmaxf(mixture->reach[i], fmaxf(core, range) * (diameter + widest[viewer]));
        }
    }
}

bool quench_well_mixture_create(struct well_mixture *mixture, const struct quench_system *system,
                                const struct quench_frame *frame)
{
    const size_t count = frame->count, kinds = species_with_wells(system);
    if (is_plain(system, frame))
        return true;
    *mixture = (struct well_mixture){
        .species_count = (uint32_t)kinds,
        .species = quench_allocate(count, sizeof *mixture->species),
        .wells = quench_allocate(kinds * kinds, sizeof *mixture->wells),
        .views = quench_allocate(kinds * count, sizeof *mixture->views),
        .traits = quench_allocate(count, sizeof *mixture->traits),
        .reach = quench_allocate(count, sizeof *mixture->reach),
        .temperature = NAN,
    };
    if (!mixture->species || !mixture->wells || !mixture->views || !mixture->traits ||
        !mixture->reach)
        return false;
    for (size_t i = 0; kinds > 1 && i < count; i++)
        mixture->species[i] = frame->species[i];
    fill_wells(mixture, &system->potential);
    fill_views(mixture, frame);
    return true;
}

void quench_well_mixture_free(struct well_mixture *mixture)
{
    free(mixture->species);
    free(mixture->wells);
    free(mixture->views);
    free(mixture->traits);
    free(mixture->reach);
}

void quench_well_mixture_tune(struct well_mixture *mixture, size_t count, double depth,
                              const struct quench_rules *rules)
{
    const size_t kinds = mixture->species_count;
    for (size_t viewer = 0; mixture->temperature != rules->temperature && viewer < kinds;
         viewer++) {
        uint32_t threshold[MOST_SPECIES];
        for (size_t species = 0; species < kinds; species++)
            threshold[species] =
                bond_threshold(depth * mixture->wells[viewer * kinds + species].weight, rules);
        for (size_t i = 0; i < count; i++)
            mixture->views[viewer * count + i].threshold = threshold[mixture->species[i]];
    }
    mixture->temperature = rules->temperature;
}
