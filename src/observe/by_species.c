/* The energies, bonds and clusters of a mixture, for each species and each pair of species. */
#include "observe/by_species.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "mc/method.h"
#include "model/interaction.h"
#include "observe/clusters.h"
#include "observe/declare.h"

enum { MOST_NAMED = 4, LONGEST_NAME = 14 };

struct quench_dimension quench_species_pairs(const struct quench_system *system)
{
    size_t species = quench_species_count(system);
    return quench_counting("species_pair", "pair of species: 0-0, 0-1, 1-1, 0-2, 1-2 and so on",
                           species * (species + 1) / 2);
}

static bool has_named_outputs(const struct quench_mixture *mixture)
{
    bool has_them = mixture->is_listed && mixture->species_count <= MOST_NAMED;
    for (size_t s = 0; s < mixture->species_count && has_them; s++)
        has_them = strlen(mixture->species[s].name) <= LONGEST_NAME;
    return has_them;
}

bool quench_pair_output(const struct quench_system *system, const char *stem, size_t pair,
                        char name[QUENCH_OUTPUT_NAME_SIZE])
{
    const struct quench_mixture *mixture = &system->mixture;
    size_t b = 0;
    while (quench_species_pair(0, b + 1) <= pair)
        b++;
    if (b >= mixture->species_count || !has_named_outputs(mixture))
        return false;
    const char *first = mixture->species[pair - quench_species_pair(0, b)].name;
    const char *second = mixture->species[b].name;
    bool swaps = strcmp(first, second) > 0; /* as in the job's keys */
    name[0] = '\0';
    quench_append(name, QUENCH_OUTPUT_NAME_SIZE, "%s_%s_%s", stem, swaps ? second : first,
                  swaps ? first : second);
    return true;
}

static bool applies(const struct quench_subject *subject)
{
    return quench_species_count(subject->system) > 1 && !(subject->traits & QUENCH_TWO_BOXES);
}

static void declare_arrays(const struct quench_system *system, struct quench_record *record)
{
    const struct quench_dimension species =
        quench_counting("species_index", "species, in the order of system.species_names",
                        quench_species_count(system));
    const struct quench_dimension pairs = quench_species_pairs(system);
    const struct quench_output outputs[] = {
        {"species_energy", "epsilon", "potential energy per particle of each species", true,
         .dimensions = {species}},
        {"species_neighbours", "1", "bonded neighbours per particle of each species", true,
         .dimensions = {species}},
        {"species_cluster_count", "1", "clusters that each species forms by itself", true,
         .dimensions = {species}},
        {"species_largest_cluster", "1", "largest cluster that each species forms by itself", true,
         .dimensions = {species}},
        {"largest_cluster_members", "1", "particles of each species in the largest cluster", true,
         .dimensions = {species}},
        {"species_pair_energy", "epsilon",
         "contribution of each pair of species to the energy per particle, at the last sample",
         .dimensions = {pairs}},
        {"species_pair_bonds", "1", "bonds between each pair of species at the last sample",
         .dimensions = {pairs}},
    };
    quench_record_declare(record, outputs, sizeof outputs / sizeof *outputs);
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    char name[QUENCH_OUTPUT_NAME_SIZE];
    declare_arrays(subject->system, record);
    for (size_t pair = 0; quench_pair_output(subject->system, "energy", pair, name); pair++) {
        quench_declare_series(record, name, "epsilon",
                              "contribution of this pair of species to the energy per particle");
        quench_pair_output(subject->system, "bonds", pair, name);
        quench_declare_series(record, name, "1", "bonds between this pair of species");
    }
    quench_declare_series(record, "unlike_bond_fraction", "1",
                          "fraction of the bonds that join different species");
}

struct tally {
    const struct quench_potential *potential;
    const struct quench_frame *frame;
    double *by_species, *by_pair;
};

/* A pair whose cores touch may seem to overlap by a rounding. */
static bool add_energy(void *context, uint32_t i, uint32_t j, double squared)
{
    const struct tally *tally = context;
    const struct quench_frame *frame = tally->frame;
    const uint8_t a = frame->species[i], b = frame->species[j];
    const struct quench_potential *own = quench_pair_potential(tally->potential, a, b);
    double distance = 2 * sqrt(squared) / (frame->diameter[i] + frame->diameter[j]);
    double energy = quench_is_oriented(own) ? quench_pair_energy_in(tally->potential, frame, i, j)
                                            : own->energy(own, fmax(distance, own->core));
    tally->by_species[a] += energy / 2;
    tally->by_species[b] += energy / 2;
    tally->by_pair[quench_species_pair(a, b)] += energy / (double)frame->count;
    return true;
}

/* Returns how many join different species. */
static double count_bonds(const struct tally *tally, const struct quench_graph *bonds)
{
    const uint8_t *species = tally->frame->species;
    double unlike = 0;
    for (size_t i = 0; i < bonds->count; i++)
        for (size_t e = bonds->first[i]; e < bonds->first[i + 1]; e++) {
            uint8_t other = species[bonds->neighbour[e]];
            tally->by_species[species[i]]++;
            tally->by_pair[quench_species_pair(species[i], other)] += 0.5;
            unlike += 0.5 * (species[i] != other);
        }
    return unlike;
}

static bool is_alike(const void *species, uint32_t i, uint32_t j)
{
    return ((const uint8_t *)species)[i] == ((const uint8_t *)species)[j];
}

static int measure_clusters(const struct quench_sample *sample, struct quench_error *error)
{
    const struct quench_frame *frame = &sample->snapshot->frame;
    double *members = quench_zeroed_output(sample, "largest_cluster_members");
    double *count = quench_zeroed_output(sample, "species_cluster_count");
    double *largest = quench_zeroed_output(sample, "species_largest_cluster");
    struct quench_clusters clusters = {0};
    struct quench_graph alike = {0};
    int status = quench_clusters_find(&clusters, sample->bonds, NULL, error);
    for (size_t i = 0; i < frame->count && status == QUENCH_OK; i++)
        members[frame->species[i]] += clusters.label[i] == 0;
    if (status == QUENCH_OK)
        status = quench_graph_select(&alike, sample->bonds, is_alike, frame->species, error);
    if (status == QUENCH_OK)
        status = quench_clusters_find(&clusters, &alike, NULL, error);
    for (size_t i = 0; i < frame->count && status == QUENCH_OK; i++) {
        uint32_t *size = &clusters.size[clusters.label[i]];
        count[frame->species[i]] += *size > 0;
        largest[frame->species[i]] = fmax(largest[frame->species[i]], *size);
        *size = 0; /* counted */
    }
    quench_clusters_free(&clusters);
    quench_graph_free(&alike);
    return status;
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    const struct quench_system *system = sample->subject->system;
    const struct quench_frame *frame = &sample->snapshot->frame;
    struct tally energy = {&system->potential, frame,
                           quench_zeroed_output(sample, "species_energy"),
                           quench_zeroed_output(sample, "species_pair_energy")};
    struct tally bonds = {&system->potential, frame,
                          quench_zeroed_output(sample, "species_neighbours"),
                          quench_zeroed_output(sample, "species_pair_bonds")};
    QUENCH_TRY(quench_pairs_visit(frame, system->potential.range, add_energy, &energy, error));
    double unlike = count_bonds(&bonds, sample->bonds), members[QUENCH_MAX_SPECIES] = {0};
    double all = (double)quench_graph_pair_count(sample->bonds);
    quench_sample_put(sample, "unlike_bond_fraction", all > 0 ? unlike / all : NAN);
    for (size_t i = 0; i < frame->count; i++)
        members[frame->species[i]]++;
    for (size_t s = 0; s < quench_species_count(system); s++) {
        energy.by_species[s] = members[s] > 0 ? energy.by_species[s] / members[s] : NAN;
        bonds.by_species[s] = members[s] > 0 ? bonds.by_species[s] / members[s] : NAN;
    }
    char name[QUENCH_OUTPUT_NAME_SIZE];
    for (size_t pair = 0; quench_pair_output(system, "energy", pair, name); pair++) {
        quench_sample_put(sample, name, energy.by_pair[pair]);
        quench_pair_output(system, "bonds", pair, name);
        quench_sample_put(sample, name, bonds.by_pair[pair]);
    }
    return measure_clusters(sample, error);
}

QUENCH_OBSERVER(by_species) = {
    .name = "by_species",
    .help = "The energies, bonds and clusters of each species and pair of species in a mixture.",
    .applies = applies,
    .declare = declare,
    .measure = measure,
};
