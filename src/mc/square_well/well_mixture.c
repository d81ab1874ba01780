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
        .temperature = NAN,
    };
    if (!mixture->species || !mixture->wells || !mixture->views || !mixture->traits)
        return false;
    for (size_t k = 0; k < kinds * kinds; k++) {
        const struct quench_potential *pair =
            quench_pair_potential(&system->potential, k / kinds, k % kinds);
        double range = pair->depth > 0 ? pair->range : 0;
        mixture->wells[k] = (struct pair_well){pair->core * pair->core, range * range, pair->depth};
    }
    for (size_t i = 0; i < count; i++) {
        const uint8_t species = mixture->species[i] = kinds > 1 ? frame->species[i] : 0;
        const float diameter = (float)frame->diameter[i];
        memcpy(&mixture->traits[i], &diameter, sizeof diameter);
        mixture->traits[i][1] = (uint32_t)(species * count);
        for (size_t viewer = 0; viewer < kinds; viewer++) {
            const struct pair_well *pair = &mixture->wells[viewer * kinds + species];
            mixture->views[viewer * count + i] =
                (struct partner_view){(float)(sqrt(pair->core_squared) / 2),
                                      (float)(sqrt(pair->range_squared) / 2), diameter, 0};
        }
    }
    return true;
}

void quench_well_mixture_free(struct well_mixture *mixture)
{
    free(mixture->species);
    free(mixture->wells);
    free(mixture->views);
    free(mixture->traits);
}

void quench_well_mixture_tune(struct well_mixture *mixture, size_t count,
                              const struct quench_rules *rules)
{
    const size_t kinds = mixture->species_count;
    for (size_t viewer = 0; mixture->temperature != rules->temperature && viewer < kinds;
         viewer++) {
        uint32_t threshold[MOST_SPECIES];
        for (size_t species = 0; species < kinds; species++)
            threshold[species] =
                bond_threshold(mixture->wells[viewer * kinds + species].depth, rules);
        for (size_t i = 0; i < count; i++)
            mixture->views[viewer * count + i].threshold = threshold[mixture->species[i]];
    }
    mixture->temperature = rules->temperature;
}
