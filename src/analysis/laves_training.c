#include "analysis/laves_training.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/softmax.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "job/job.h"
#include "start/crystal.h"
#include "trajectory/trajectory.h"

#define PENALTY 1e-5
#define FLUID_TIME 10 /* over a crystal's: a supercooled fluid is slow to find its local order */
#define MELTED_MSD 0.3

enum { PARTICLES = 576, SAMPLES = 6 };

/* Packing fractions are those of the equivalent hard spheres. Temperature 0 means hard spheres. */
struct state_point {
    double size_ratio, temperature, crystal_packing, fluid_packing;
};

static const struct state_point training_points[] = {
    {0.78, 0, 0.59, 0.30},   {0.78, 0, 0.605, 0.56}, {0.78, 0.005, 0.63, 0.575},
    {0.78, 0.2, 0.61, 0.55}, {0.76, 0, 0.61, 0.50},  {0.82, 0.005, 0.66, 0.585},
    {0.84, 0, 0.60, 0.54},   {0, 0, 0, 0},
};

static const struct state_point test_points[] = {
    {0.78, 1e-4, 0.595, 0.57}, {0.78, 0.005, 0.615, 0.564}, {0.78, 0, 0.62, 0.53},
    {0.76, 0.05, 0.60, 0.45},  {0.84, 0, 0.625, 0.555},     {0, 0, 0, 0},
};

/* Gets each frame of a run, the start as sample 0. */
typedef int frame_visitor(void *context, const struct quench_frame *frame, enum quench_phase phase,
                          size_t sample, struct quench_error *error);

struct survey {
    const struct quench_training *training;
    frame_visitor *visit;
    void *context;
    struct quench_frame frame;
};

/* fcc has one size, and melts at a packing fraction about 0.05 below the Laves phases'. */
static double density_for(const struct state_point *point, enum quench_phase phase, double ratio)
{
    struct quench_cell cell = quench_cell_of(QUENCH_MGCU2);
    double volume = M_PI / 6 * (1 + 2 * pow(ratio, 3)) / 3;
    double densest = pow(quench_cell_spacing(&cell, 1) / quench_cell_contact(&cell, ratio), 3);
    double density = phase == QUENCH_PHASE_FLUID ? point->fluid_packing / volume
                     : phase == QUENCH_PHASE_FCC
                         ? (point->crystal_packing - 0.05) * 6 / M_PI
                         : fmin(point->crystal_packing / volume, 0.98 * densest);
    /* WCA spheres act as hard ones whose diameter is where the potential equals kT. */
    return point->temperature > 0 ? density * sqrt((1 + sqrt(point->temperature)) / 2) : density;
}

static void write_job(const struct quench_training *training, const struct state_point *point,
                      enum quench_phase phase, char *text, size_t size)
{
    double ratio = training->size_ratio > 0 ? training->size_ratio : point->size_ratio;
    bool is_soft = point->temperature > 0, is_fluid = phase == QUENCH_PHASE_FLUID;
    quench_append(text, size, "model: {type: %s", is_soft ? "wca" : "hard-sphere");
    if (phase != QUENCH_PHASE_FCC)
        quench_append(text, size, ", size_ratio: %.17g, large_fraction: %.17g", ratio, 1.0 / 3);
    quench_append(text, size,
                  "}\nsystem: {start: %s, particles: %d, density: %.17g, temperature: %g}\n"
                  "method: {type: edmc}\nrun: {time: %.17g, samples: %d, seed: %zu}\n",
                  is_fluid ? "random" : quench_phase_name(phase), PARTICLES,
                  density_for(point, phase, ratio), is_soft ? point->temperature : 1,
                  training->time * (is_fluid ? FLUID_TIME : 1), SAMPLES, training->seed);
}

/* The features know no scale, so one fcc crystal serves for both species: every other frame of it
 * poses as small spheres. */
static void disguise(struct quench_frame *frame, enum quench_phase phase, size_t sample)
{
    if (phase == QUENCH_PHASE_FCC)
        memset(frame->species, (int)(sample % 2), frame->count);
}

static int follow(struct survey *survey, struct quench_trajectory *run, enum quench_phase phase,
                  struct quench_error *error)
{
    for (size_t seen = 0; seen <= SAMPLES; seen++) {
        while (run->samples <= seen)
            QUENCH_TRY(quench_trajectory_step(run, error));
        if (phase != QUENCH_PHASE_FLUID &&
            quench_record_get(&run->outputs.record, "msd", seen) > MELTED_MSD)
            return quench_fail(error, "the crystal melted, so its labels would be wrong; choose a "
                                      "size ratio at which the Laves phases are stable");
        QUENCH_TRY(quench_frame_copy(&survey->frame, &run->snapshot.frame, error));
        disguise(&survey->frame, phase, seen);
        QUENCH_TRY(survey->visit(survey->context, &survey->frame, phase, seen, error));
    }
    return QUENCH_OK;
}

static int run_job(struct survey *survey, const struct quench_job *job, enum quench_phase phase,
                   struct quench_error *error)
{
    struct quench_settings settings;
    struct quench_setup setup;
    struct quench_trajectory run;
    QUENCH_TRY(quench_job_settings(job, 0, &settings, error));
    QUENCH_TRY(quench_setup_resolve(&setup, &settings, NULL, error));
    int status = quench_trajectory_open(&run, &setup, NULL, 0, error);
    if (status == QUENCH_OK)
        status = follow(survey, &run, phase, error);
    quench_trajectory_close(&run);
    quench_setup_free(&setup);
    return status;
}

static int simulate(const struct quench_training *training, const struct state_point *point,
                    frame_visitor *visit, void *context, struct quench_error *error)
{
    struct survey survey = {training, visit, context, {0}};
    int status = QUENCH_OK;
    for (; point->size_ratio > 0 && status == QUENCH_OK; point++)
        for (int phase = 0; phase < QUENCH_PHASE_COUNT && status == QUENCH_OK; phase++) {
            char text[512] = "";
            struct quench_job *job = NULL;
            write_job(training, point, phase, text, sizeof text);
            status = quench_job_parse("training", text, strlen(text), NULL, 0, &job, error);
            if (status == QUENCH_OK)
                status = run_job(&survey, job, phase, error);
            if (status != QUENCH_OK)
                quench_error_prefix(error, "in the run of %s: ", quench_phase_name(phase));
            quench_job_free(job);
        }
    quench_frame_free(&survey.frame);
    return status;
}

struct lessons {
    struct quench_example *examples[2]; /* of large and of small spheres */
    size_t count[2], capacity[2];
    float (*features)[QUENCH_LAVES_FEATURES];
    struct quench_graph shells;
};

static int learn_from(void *context, const struct quench_frame *frame, enum quench_phase phase,
                      size_t sample, struct quench_error *error)
{
    (void)sample;
    struct lessons *lessons = context;
    QUENCH_TRY(quench_resize(lessons->features, frame->count, error));
    QUENCH_TRY(quench_laves_features(frame, &lessons->shells, lessons->features, error));
    for (size_t i = 0; i < frame->count; i++) {
        size_t s = frame->species[i];
        QUENCH_TRY(quench_make_room(lessons->examples[s], lessons->capacity[s],
                                    lessons->count[s] + 1, error));
        struct quench_example *example = &lessons->examples[s][lessons->count[s]++];
        memcpy(example->features, lessons->features[i], sizeof example->features);
        example->phase = (uint8_t)phase;
    }
    return QUENCH_OK;
}

int quench_laves_train(const struct quench_training *training, struct quench_laves_weights *weights,
                       struct quench_error *error)
{
    struct lessons lessons = {0};
    int status = simulate(training, training_points, learn_from, &lessons, error);
    for (int s = 0; s < 2; s++) {
        if (status == QUENCH_OK)
            status = quench_softmax_fit(lessons.examples[s], lessons.count[s], PENALTY,
                                        weights->of[s], error);
        free(lessons.examples[s]);
    }
    free(lessons.features);
    quench_graph_free(&lessons.shells);
    return status;
}

struct examination {
    const struct quench_laves_weights *weights;
    size_t (*counts)[QUENCH_PHASE_COUNT];
    uint8_t *verdicts;
    struct quench_graph shells;
};

/* The perfect starts are too easy to count. */
static int examine(void *context, const struct quench_frame *frame, enum quench_phase phase,
                   size_t sample, struct quench_error *error)
{
    struct examination *exam = context;
    if (sample == 0)
        return QUENCH_OK;
    QUENCH_TRY(quench_resize(exam->verdicts, frame->count, error));
    QUENCH_TRY(quench_laves_classify(frame, exam->weights, &exam->shells, exam->verdicts, error));
    for (size_t i = 0; i < frame->count; i++)
        exam->counts[phase][exam->verdicts[i]]++;
    return QUENCH_OK;
}

int quench_laves_test(const struct quench_training *training,
                      const struct quench_laves_weights *weights,
                      size_t counts[QUENCH_PHASE_COUNT][QUENCH_PHASE_COUNT],
                      struct quench_error *error)
{
    struct examination exam = {.weights = weights, .counts = counts};
    int status = simulate(training, test_points, examine, &exam, error);
    free(exam.verdicts);
    quench_graph_free(&exam.shells);
    return status;
}
