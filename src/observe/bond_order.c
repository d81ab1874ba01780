#include "observe/bond_order.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "observe/clusters.h"
#include "observe/declare.h"
#include "observe/harmonics.h"

enum {
    DEGREE = 6,
    CRYSTALLINE = 12, /* n_b exactly */
    WEAKLY_BONDED = 2,
    LOW_SYMMETRY = 6, /* n_b at least */
    LAST_BIN = 16,
};

static const struct quench_parameter parameters[] = {
    {.key = "run.q6_threshold",
     .kind = QUENCH_REAL,
     .unit = "1",
     .preset = "0.7",
     .min = 0,
     .max = 1,
     .help = "two bonded particles have an orientational bond if the product q6.q6 of their "
             "bond-order vectors exceeds this value"},
    {0},
};

struct alignment {
    const double *q6; /* normalised, or 0 */
    double threshold;
};

static bool is_aligned(const void *context, uint32_t i, uint32_t j)
{
    const struct alignment *alignment = context;
    size_t width = quench_moment_width(DEGREE);
    return quench_moment_product(DEGREE, alignment->q6 + i * width, alignment->q6 + j * width) >
           alignment->threshold;
}

int quench_orientational_bonds(struct quench_graph *aligned, const struct quench_frame *frame,
                               const struct quench_graph *bonds, double threshold,
                               struct quench_error *error)
{
    size_t width = quench_moment_width(DEGREE);
    double *q6;
    QUENCH_TRY(quench_new(q6, frame->count * width, error));
    quench_bond_moments(frame, bonds, DEGREE, q6);
    quench_moments_normalise(DEGREE, frame->count, q6);
    struct alignment alignment = {q6, threshold};
    int status = quench_graph_select(aligned, bonds, is_aligned, &alignment, error);
    free(q6);
    return status;
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    (void)subject;
    static const char *const series[][2] = {
        {"crystalline_count", "particles with 12 orientational bonds"},
        {"weakly_bonded_count", "particles with 2 orientational bonds"},
        {"crystal_count", "groups of two or more crystalline particles"},
        {"lsc_count", "low-symmetry clusters: groups of particles with over 5 orientational bonds"},
        {"lsc_with_crystal_count", "low-symmetry clusters that hold a crystal"},
        {"lsc_without_crystal_count", "low-symmetry clusters that hold no crystal"},
        {"lsc_particles", "particles in low-symmetry clusters"},
        {"crystal_particles", "particles in crystals"},
    };

    for (size_t k = 0; k < sizeof series / sizeof *series; k++)
        quench_declare_series(record, series[k][0], "1", series[k][1]);
    quench_declare_rows(
        record, "n_b_histogram", "1", "number of particles with each number of orientational bonds",
        quench_counting("n_b",
                        "number of orientational bonds; the last bin includes all higher numbers",
                        LAST_BIN + 1));
}

struct analysis {
    struct quench_graph aligned;
    struct quench_clusters crystals, lscs;
    bool *flags; /* one per particle */
};

static int find_groups(struct analysis *analysis, struct quench_error *error)
{
    const struct quench_graph *aligned = &analysis->aligned;
    QUENCH_TRY(quench_new(analysis->flags, aligned->count, error));
    for (size_t i = 0; i < aligned->count; i++)
        analysis->flags[i] = quench_graph_degree(aligned, i) == CRYSTALLINE;
    QUENCH_TRY(quench_clusters_find(&analysis->crystals, aligned, analysis->flags, error));
    for (size_t i = 0; i < aligned->count; i++)
        analysis->flags[i] = quench_graph_degree(aligned, i) >= LOW_SYMMETRY;
    return quench_clusters_find(&analysis->lscs, aligned, analysis->flags, error);
}

/* A lone particle is neither a crystal nor a low-symmetry cluster. They are numbered last. */
static size_t count_groups(const struct quench_clusters *clusters, double *particles)
{
    size_t count = 0;
    for (*particles = 0; count < clusters->count && clusters->size[count] >= 2; count++)
        *particles += clusters->size[count];
    return count;
}

static void record_groups(struct analysis *analysis, const struct quench_sample *sample)
{
    double in_crystals, in_lscs, with_crystal = 0;
    size_t crystals = count_groups(&analysis->crystals, &in_crystals);
    size_t lscs = count_groups(&analysis->lscs, &in_lscs);
    double *histogram = quench_zeroed_output(sample, "n_b_histogram");
    bool *has_crystal = memset(analysis->flags, 0, lscs * sizeof *analysis->flags);
    for (size_t i = 0; i < analysis->aligned.count; i++) {
        size_t n_b = quench_graph_degree(&analysis->aligned, i);
        histogram[n_b < LAST_BIN ? n_b : LAST_BIN]++;
        if (analysis->crystals.label[i] < crystals && !has_crystal[analysis->lscs.label[i]]) {
            has_crystal[analysis->lscs.label[i]] = true;
            with_crystal++;
        }
    }
    quench_sample_put(sample, "crystalline_count", histogram[CRYSTALLINE]);
    quench_sample_put(sample, "weakly_bonded_count", histogram[WEAKLY_BONDED]);
    quench_sample_put(sample, "crystal_count", (double)crystals);
    quench_sample_put(sample, "lsc_count", (double)lscs);
    quench_sample_put(sample, "lsc_with_crystal_count", with_crystal);
    quench_sample_put(sample, "lsc_without_crystal_count", (double)lscs - with_crystal);
    quench_sample_put(sample, "lsc_particles", in_lscs);
    quench_sample_put(sample, "crystal_particles", in_crystals);
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    if (sample->snapshot->frame.is_two_dimensional)
        return QUENCH_OK; /* q6 cannot tell, so the series stay NaN */
    struct analysis analysis = {0};
    double threshold = quench_number(&sample->subject->system->settings, "run.q6_threshold");
    int status = quench_orientational_bonds(&analysis.aligned, &sample->snapshot->frame,
                                            sample->bonds, threshold, error);
    if (status == QUENCH_OK)
        status = find_groups(&analysis, error);
    if (status == QUENCH_OK)
        record_groups(&analysis, sample);
    quench_graph_free(&analysis.aligned);
    quench_clusters_free(&analysis.crystals);
    quench_clusters_free(&analysis.lscs);
    free(analysis.flags);
    return status;
}

QUENCH_OBSERVER(bond_order) = {
    .name = "bond-order",
    .help = "Orientational bonds, which join neighbours with similar bond-order vectors q6, and "
            "the crystals and low-symmetry clusters that these bonds connect.",
    .parameters = parameters,
    .is_structural = true,
    .applies = quench_has_bonds_in_space,
    .declare = declare,
    .measure = measure,
};
