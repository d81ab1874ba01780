#include "observe/laves.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "mc/method.h"
#include "observe/clusters.h"
#include "observe/declare.h"

#define WEIGHTS_KEY "run.laves_weights"

enum {
    WEIGHT_COUNT = sizeof(struct quench_laves_weights) / sizeof(double),
    FEWEST_NEIGHBOURS = 10, /* every site of the four crystals has 12 or 16 */
};

/* The output of `quench train-laves`. */
static const double shipped_weights[WEIGHT_COUNT] = {
#include "observe/laves_weights.inc"
};

static const struct quench_parameter parameters[] = {
    {.key = WEIGHTS_KEY,
     .kind = QUENCH_FILE,
     .derived = "the built-in weights, for size ratios from 0.76 to 0.84",
     .help = "weights of the Laves classifier, from `quench train-laves`"},
    {0},
};

const char *quench_phase_name(enum quench_phase phase)
{
    static const char *const names[QUENCH_PHASE_COUNT] = {"fluid", "fcc", "MgZn2", "MgCu2",
                                                          "MgNi2"};
    return names[phase];
}

/* Numbers with commas or spaces between; // starts a comment. Spoils the text. */
static int parse_weights(char *text, const char *path, double weights[WEIGHT_COUNT],
                         struct quench_error *error)
{
    size_t count = 0;
    for (size_t number = 1; text; number++) {
        char *line = strsep(&text, "\n");
        line[strcspn(line, "/#")] = '\0';
        quench_blank_out(line, ",");
        for (char *word; (word = quench_next_word(&line)); count++) {
            double weight;
            if (quench_parse_number(word, &weight, error) != QUENCH_OK)
                return quench_error_prefix(error, "%s:%zu: ", path, number);
            if (count < WEIGHT_COUNT)
                weights[count] = weight;
        }
    }
    if (count != WEIGHT_COUNT)
        return quench_refuse(error, WEIGHTS_KEY,
                             "%s holds %zu numbers, not %d; make it with `quench train-laves`",
                             path, count, WEIGHT_COUNT);
    return QUENCH_OK;
}

static const struct quench_value *own_weights(const struct quench_settings *settings)
{
    const struct quench_value *value =
        settings ? quench_settings_find(settings, WEIGHTS_KEY) : NULL;
    return value && value->is_set && value->content ? value : NULL;
}

int quench_laves_weights_for(const struct quench_settings *settings,
                             struct quench_laves_weights *weights, struct quench_error *error)
{
    const struct quench_value *own = own_weights(settings);
    memcpy(weights, shipped_weights, sizeof *weights);
    if (!own)
        return QUENCH_OK;
    double numbers[WEIGHT_COUNT];
    char *text = strdup(own->content);
    int status =
        text ? parse_weights(text, own->text, numbers, error) : quench_out_of_memory(error);
    if (status == QUENCH_OK)
        memcpy(weights, numbers, sizeof *weights);
    free(text);
    return status;
}

bool quench_laves_suits(const struct quench_settings *settings, double size_ratio)
{
    return own_weights(settings) ? size_ratio < 1 : fabs(size_ratio - 0.8) < 0.04 + 1e-6;
}

double quench_size_ratio_of(const struct quench_frame *frame)
{
    double sum[2] = {0}, count[2] = {0};
    for (size_t i = 0; i < frame->count; i++) {
        if (frame->species[i] > 1)
            return 1;
        sum[frame->species[i] != 0] += frame->diameter[i];
        count[frame->species[i] != 0]++;
    }
    return count[0] > 0 && count[1] > 0 ? sum[1] / count[1] / (sum[0] / count[0]) : 1;
}

static uint8_t best_phase(const double layer[QUENCH_PHASE_COUNT][1 + QUENCH_LAVES_FEATURES],
                          const float *features)
{
    uint8_t best = QUENCH_PHASE_FLUID;
    double highest = -INFINITY;
    for (int phase = 0; phase < QUENCH_PHASE_COUNT; phase++) {
        double score = layer[phase][0];
        for (int f = 0; f < QUENCH_LAVES_FEATURES; f++)
            score += layer[phase][1 + f] * features[f];
        if (score > highest) {
            highest = score;
            best = (uint8_t)phase;
        }
    }
    return best;
}

int quench_laves_classify(const struct quench_frame *frame,
                          const struct quench_laves_weights *weights, struct quench_graph *shells,
                          uint8_t *phases, struct quench_error *error)
{
    float(*features)[QUENCH_LAVES_FEATURES];
    QUENCH_TRY(quench_new(features, frame->count, error));
    int status = quench_laves_features(frame, shells, features, error);
    for (size_t i = 0; i < frame->count && status == QUENCH_OK; i++)
        phases[i] = quench_graph_degree(shells, i) < FEWEST_NEIGHBOURS
                        ? QUENCH_PHASE_FLUID
                        : best_phase(weights->of[frame->species[i] != 0], features[i]);
    free(features);
    return status;
}

static const char *const fraction_names[] = {"mgzn2_fraction", "mgcu2_fraction", "mgni2_fraction"};

double quench_laves_share(const struct quench_record *record, size_t sample)
{
    double share = 0;
    for (int k = 0; k < 3; k++)
        share += quench_record_get(record, fraction_names[k], sample);
    return share;
}

/* Outside frames may each have other sizes. */
static bool applies(const struct quench_subject *subject)
{
    const struct quench_potential *potential = &subject->system->potential;
    if (subject->traits == 0)
        return quench_has_bonded_spheres(subject);
    return !(subject->traits & QUENCH_TWO_BOXES) && quench_is_isotropic(potential) &&
           potential->large_fraction > 0 && potential->large_fraction < 1 &&
           quench_laves_suits(&subject->system->settings, potential->size_ratio);
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    static const char *const long_names[] = {"fraction of particles in MgZn2 surroundings",
                                             "fraction of particles in MgCu2 surroundings",
                                             "fraction of particles in MgNi2 surroundings"};
    struct quench_laves_weights weights;
    quench_laves_weights_for(&subject->system->settings, &weights, &record->error);
    quench_declare_series(record, "largest_laves_cluster", "1",
                          "particles in the largest cluster of Laves surroundings");
    for (int k = 0; k < 3; k++)
        quench_declare_series(record, fraction_names[k], "1", long_names[k]);
}

static int record_phases(const uint8_t *phases, const struct quench_graph *shells, bool *is_laves,
                         const struct quench_sample *sample, struct quench_error *error)
{
    double counts[QUENCH_PHASE_COUNT] = {0};
    for (size_t i = 0; i < shells->count; i++) {
        counts[phases[i]]++;
        is_laves[i] = phases[i] >= QUENCH_PHASE_MGZN2;
    }
    for (int k = 0; k < 3; k++)
        quench_sample_put(sample, fraction_names[k],
                          counts[QUENCH_PHASE_MGZN2 + k] / (double)shells->count);
    struct quench_clusters clusters = {0};
    int status = quench_clusters_find(&clusters, shells, is_laves, error);
    quench_sample_put(sample, "largest_laves_cluster", clusters.count ? clusters.size[0] : 0);
    quench_clusters_free(&clusters);
    return status;
}

/* One species makes no Laves phase. Of two whose sizes do not suit, nothing can be said. */
static void record_unclassified(const struct quench_frame *frame,
                                const struct quench_sample *sample)
{
    bool is_mixture =
        frame->is_two_dimensional || memchr(frame->species, !frame->species[0], frame->count);
    quench_sample_put(sample, "largest_laves_cluster", is_mixture ? NAN : 0);
    for (int k = 0; k < 3; k++)
        quench_sample_put(sample, fraction_names[k], is_mixture ? NAN : 0);
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    const struct quench_frame *frame = &sample->snapshot->frame;
    if (frame->is_two_dimensional ||
        !quench_laves_suits(&sample->subject->system->settings, quench_size_ratio_of(frame))) {
        record_unclassified(frame, sample);
        return QUENCH_OK;
    }
    struct quench_laves_weights weights;
    struct quench_graph shells = {0};
    QUENCH_TRY(quench_laves_weights_for(&sample->subject->system->settings, &weights, error));
    uint8_t *phases = quench_allocate(frame->count, sizeof *phases);
    bool *is_laves = quench_allocate(frame->count, sizeof *is_laves);
    int status = phases && is_laves ? quench_laves_classify(frame, &weights, &shells, phases, error)
                                    : quench_out_of_memory(error);
    if (status == QUENCH_OK)
        status = record_phases(phases, &shells, is_laves, sample, error);
    quench_graph_free(&shells);
    free(phases);
    free(is_laves);
    return status;
}

QUENCH_OBSERVER(laves) = {
    .name = "laves",
    .help = "Classifies each particle of a binary mixture as fluid, fcc or one of the three Laves "
            "phases.",
    .parameters = parameters,
    .is_structural = true,
    .applies = applies,
    .declare = declare,
    .measure = measure,
};
