/* A particle is inside a crystal if most of its shell has the same q6 as it has. One on a surface
 * has too few neighbours for that, and counts if it lines up with particles that are inside. In
 * a plane psi6 takes the place of q6, and psi4 finds square crystals. */
#include "observe/solid.h"

#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "observe/harmonics.h"
#include "observe/psi.h"
#include "particles/shells.h"

enum {
    DEGREE = 6,
    INSIDE_BONDS = 7,   /* at least, of the shell's 12 */
    SURFACE_SHELL = 10, /* neighbours at most */
    SURFACE_BONDS = 2,  /* to particles inside, at least */
    FEWEST_PARTICLES = INSIDE_BONDS + 1,
    FEWEST_DISCS = 7,
};

/* The least q6(i) . q6(j) of such bonds. Half a shell matches a whole one less well. */
static const double INSIDE_ALIGNMENT = 0.7, SURFACE_ALIGNMENT = 0.5;

/* The least Re psi(i) psi(j)* of such bonds in a plane. These are not normalised, because in two
 * dimensions a phase alone agrees too often by chance. */
static const double SIXFOLD_ALIGNMENT = 0.5, FOURFOLD_ALIGNMENT = 0.6, EDGE_ALIGNMENT = 0.5;

struct survey {
    struct quench_graph shells;
    double *q6;
    bool *is_inside;
    const uint32_t *original; /* each particle's number in the whole frame; NULL if that is it */
};

static size_t original_of(const struct survey *survey, size_t i)
{
    return survey->original ? survey->original[i] : i;
}

/* Whether `wanted` of i's neighbours, or of those among them that are marked, line up with it. */
static bool has_aligned(const struct survey *survey, size_t i, const bool *is_marked,
                        double alignment, size_t wanted)
{
    const struct quench_graph *shells = &survey->shells;
    size_t width = quench_moment_width(DEGREE), end = shells->first[i + 1];
    for (size_t e = shells->first[i]; wanted > 0 && e + wanted <= end; e++) {
        size_t j = shells->neighbour[e];
        if (!is_marked || is_marked[j])
            wanted -= quench_moment_product(DEGREE, survey->q6 + i * width,
                                            survey->q6 + j * width) > alignment;
    }
    return wanted == 0;
}

static void mark(struct quench_solid *solid, struct survey *survey)
{
    const struct quench_graph *shells = &survey->shells;
    for (size_t i = 0; i < shells->count; i++)
        survey->is_inside[i] = has_aligned(survey, i, NULL, INSIDE_ALIGNMENT, INSIDE_BONDS);
    for (size_t i = 0; i < shells->count; i++)
        if (survey->is_inside[i] ||
            (quench_graph_degree(shells, i) <= SURFACE_SHELL &&
             has_aligned(survey, i, survey->is_inside, SURFACE_ALIGNMENT, SURFACE_BONDS)))
            solid->is_solid[original_of(survey, i)] = true;
}

/* How many of a disc's `fold` nearest neighbours, or of the marked ones, line up with it. */
static size_t count_aligned(const struct quench_graph *shells, double (*psi)[2], size_t i,
                            size_t fold, const bool *is_marked, double alignment)
{
    size_t count = 0;
    for (size_t n = 0; n < fold && n < quench_graph_degree(shells, i); n++) {
        size_t j = shells->neighbour[shells->first[i] + n];
        count += (!is_marked || is_marked[j]) &&
                 psi[i][0] * psi[j][0] + psi[i][1] * psi[j][1] > alignment;
    }
    return count;
}

/* A disc is inside if its whole shell lines up with it. Those round it count if they line up with
 * two that are inside, or with one where their own shell is open. */
static void mark_discs(struct quench_solid *solid, struct survey *survey, double (*psi)[2],
                       size_t fold, double alignment)
{
    const struct quench_graph *shells = &survey->shells;
    for (size_t i = 0; i < shells->count; i++)
        survey->is_inside[i] = count_aligned(shells, psi, i, fold, NULL, alignment) == fold;
    for (size_t i = 0; i < shells->count; i++)
        if (survey->is_inside[i] ||
            count_aligned(shells, psi, i, fold, survey->is_inside, EDGE_ALIGNMENT) >=
                (quench_graph_degree(shells, i) <= fold / 2 + 1 ? 1 : SURFACE_BONDS))
            solid->is_solid[original_of(survey, i)] = true;
}

/* Until the end, `crystal` is a forest whose links all lead to lower numbers. */
static uint32_t root_of(uint32_t *crystal, size_t i)
{
    while (crystal[i] != i)
        i = crystal[i] = crystal[crystal[i]];
    return (uint32_t)i;
}

static void connect_solids(struct quench_solid *solid, const struct survey *survey)
{
    const struct quench_graph *shells = &survey->shells;
    for (size_t i = 0; i < shells->count; i++) {
        size_t own = original_of(survey, i);
        for (size_t e = shells->first[i]; solid->is_solid[own] && e < shells->first[i + 1]; e++) {
            size_t other = original_of(survey, shells->neighbour[e]);
            if (!solid->is_solid[other])
                continue;
            uint32_t a = root_of(solid->crystal, own), b = root_of(solid->crystal, other);
            solid->crystal[a > b ? a : b] = a > b ? b : a;
        }
    }
}

static bool has_full_shell(const struct quench_graph *shells)
{
    for (size_t i = 0; i < shells->count; i++)
        if (quench_graph_degree(shells, i) >= INSIDE_BONDS)
            return true;
    return false;
}

static int add_solid_discs(struct quench_solid *solid, const struct quench_frame *frame,
                           struct survey *survey, struct quench_error *error)
{
    double(*psi)[2] = quench_allocate(frame->count, sizeof *psi);
    survey->is_inside = quench_allocate(frame->count, sizeof *survey->is_inside);
    const bool has_memory = psi && survey->is_inside;
    if (has_memory) {
        quench_psi_find(frame, &survey->shells, 6, psi);
        mark_discs(solid, survey, psi, 6, SIXFOLD_ALIGNMENT);
        quench_psi_find(frame, &survey->shells, 4, psi);
        mark_discs(solid, survey, psi, 4, FOURFOLD_ALIGNMENT);
        connect_solids(solid, survey);
    }
    free(psi);
    return has_memory ? QUENCH_OK : quench_out_of_memory(error);
}

static int add_solids(struct quench_solid *solid, const struct quench_frame *frame,
                      const uint32_t *original, struct quench_error *error)
{
    struct survey survey = {.original = original};
    int status = quench_shells_find(&survey.shells, frame, error);
    if (status == QUENCH_OK && frame->is_two_dimensional) {
        status = add_solid_discs(solid, frame, &survey, error);
    } else if (status == QUENCH_OK && has_full_shell(&survey.shells)) {
        survey.q6 = quench_allocate(frame->count * quench_moment_width(DEGREE), sizeof *survey.q6);
        survey.is_inside = quench_allocate(frame->count, sizeof *survey.is_inside);
        if (survey.q6 && survey.is_inside) {
            quench_shell_q6(frame, &survey.shells, survey.q6);
            quench_moments_normalise(DEGREE, frame->count, survey.q6);
            mark(solid, &survey);
            connect_solids(solid, &survey);
        } else {
            status = quench_out_of_memory(error);
        }
    }
    quench_graph_free(&survey.shells);
    free(survey.q6);
    free(survey.is_inside);
    return status;
}

/* In a compound such as NaCl the order shows among the particles of one species. */
static int add_sublattice(struct quench_solid *solid, const struct quench_frame *frame,
                          size_t species, size_t members, struct quench_error *error)
{
    struct quench_frame part = *frame;
    uint32_t *original = quench_allocate(members, sizeof *original);
    part.position = quench_allocate(members, sizeof *part.position);
    part.diameter = quench_allocate(members, sizeof *part.diameter);
    part.species = quench_allocate(members, sizeof *part.species);
    part.orientation = NULL;
    part.count = 0;
    bool has_memory = original && part.position && part.diameter && part.species;
    for (uint32_t i = 0; has_memory && i < frame->count; i++)
        if (frame->species[i] == species) {
            memcpy(part.position[part.count], frame->position[i], sizeof *part.position);
            part.diameter[part.count] = frame->diameter[i];
            original[part.count++] = i;
        }
    int status =
        has_memory ? add_solids(solid, &part, original, error) : quench_out_of_memory(error);
    free(original);
    free(part.position);
    free(part.diameter);
    free(part.species);
    return status;
}

static int count_crystals(struct quench_solid *solid, size_t particles, struct quench_error *error)
{
    uint32_t *size;
    QUENCH_TRY(quench_new(size, particles, error));
    for (size_t i = 0; i < particles; i++)
        if (solid->is_solid[i]) {
            solid->crystal[i] = root_of(solid->crystal, i);
            solid->count++;
            if (++size[solid->crystal[i]] > solid->largest)
                solid->largest++;
        }
    free(size);
    return QUENCH_OK;
}

int quench_solid_find(struct quench_solid *solid, const struct quench_frame *frame,
                      struct quench_error *error)
{
    solid->count = solid->largest = 0;
    QUENCH_TRY(quench_resize(solid->is_solid, frame->count, error));
    QUENCH_TRY(quench_resize(solid->crystal, frame->count, error));
    size_t members[QUENCH_MAX_SPECIES] = {0};
    for (uint32_t i = 0; i < frame->count; i++) {
        solid->is_solid[i] = false;
        solid->crystal[i] = i;
        members[frame->species[i]]++;
    }
    if (frame->count < (frame->is_two_dimensional ? FEWEST_DISCS : FEWEST_PARTICLES))
        return QUENCH_OK;
    for (size_t species = 0; species < QUENCH_MAX_SPECIES; species++)
        if (members[species] >= FEWEST_PARTICLES && members[species] < frame->count)
            QUENCH_TRY(add_sublattice(solid, frame, species, members[species], error));
    QUENCH_TRY(add_solids(solid, frame, NULL, error));
    return count_crystals(solid, frame->count, error);
}

int quench_solid_extend(struct quench_solid *solid, const uint8_t *is_added,
                        const struct quench_graph *bonds, struct quench_error *error)
{
    for (size_t i = 0; i < bonds->count; i++)
        solid->is_solid[i] |= is_added[i];
    connect_solids(solid, &(struct survey){.shells = *bonds});
    solid->count = solid->largest = 0;
    return count_crystals(solid, bonds->count, error);
}

void quench_solid_free(struct quench_solid *solid)
{
    free(solid->is_solid);
    free(solid->crystal);
    *solid = (struct quench_solid){0};
}
