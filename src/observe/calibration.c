/* The diffusion of whole tetrahedra, beside Stokes' law and free draining: Haxton et al., Fig. 3.
 *
 * Probes sum each cluster's translation and rotation. A window of 2 HALF probes gains 3 D times its
 * length over the mean of its halves, whatever the spheres' rattling adds to both. The motion of
 * the centre of mass is the very thing measured, so it stays in. */
#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "mc/method.h"
#include "observe/block_sums.h"
#include "observe/declare.h"
#include "observe/equilibrium.h"

enum { HALF = 4 };
enum { TRANSLATION, ROTATION, MOTIONS };
static const char *const names[MOTIONS] = {"translational_diffusion", "rotational_diffusion"};

struct follower {
    size_t copies, size;
    double interval, radius;
    uint64_t probes;
    double windows, gain[MOTIONS], gain_squared[MOTIONS];
    struct quench_block_sums history[MOTIONS]; /* of the gains */
    double (*last)[3]; /* each sphere's position: none gets near the vast box's walls */
    double (*halves)[MOTIONS][2][3]; /* each cluster's motion in the present window */
};

static bool applies(const struct quench_subject *subject)
{
    return (subject->traits & QUENCH_ATTEMPTS) && quench_has_spheres(subject) &&
           quench_has_motion(subject) && subject->end.time > 0 &&
           quench_is_choice(&subject->system->settings, "system.start", "tetrahedron");
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    bool is_brownian = strcmp(subject->time_unit, "t0") == 0;
    static const char *const predictions[][3] = {
        {"stokes_translation", "sigma^2/t0", "translational diffusion constant by Stokes' law"},
        {"stokes_rotation", "1/t0", "rotational diffusion constant by Stokes' law"},
        {"free_draining_translation", "sigma^2/t0",
         "translational diffusion constant of a free-draining cluster"},
        {"free_draining_rotation", "1/t0",
         "rotational diffusion constant of a free-draining cluster"}};
    for (size_t k = 0; is_brownian && k < sizeof predictions / sizeof *predictions; k++)
        quench_declare_summary(record, predictions[k][0], predictions[k][1], predictions[k][2]);
    quench_declare_summary(record, "hydrodynamic_radius", "sigma", "hydrodynamic radius R_H");
    quench_declare_estimate(record, names[TRANSLATION], is_brownian ? "sigma^2/t0" : "sigma^2/time",
                            "translational diffusion constant D_t");
    quench_declare_estimate(record, names[ROTATION], is_brownian ? "1/t0" : "1/time",
                            "rotational diffusion constant D_r");
}

static int create(const struct quench_subject *subject, void *state, struct quench_error *error)
{
    const struct quench_system *system = subject->system;
    struct follower *own = state;
    own->copies = (size_t)quench_number(&system->settings, "system.copies");
    own->size = system->count / own->copies;
    /* By Stokes' law a cluster turns about 0.2 rad between probes. */
    double sweep = subject->end.time / subject->end.sweeps, size = (double)own->size;
    double sweeps = strcmp(subject->time_unit, "t0") == 0 ? 0.05 * size / sweep : size;
    own->interval = ceil(sweeps) * sweep;
    QUENCH_TRY(quench_new(own->last, system->count, error));
    return quench_new(own->halves, own->copies, error);
}

static void destroy(void *state)
{
    struct follower *own = state;
    free(own->last);
    free(own->halves);
}

static void transfer(void *state, struct quench_archive *archive)
{
    struct follower *own = state;
    quench_archive_field(archive, "interval", QUENCH_F64, &own->interval, 1);
    quench_archive_field(archive, "radius", QUENCH_F64, &own->radius, 1);
    quench_archive_field(archive, "probes", QUENCH_U64, &own->probes, 1);
    quench_archive_field(archive, "windows", QUENCH_F64, &own->windows, 1);
    quench_archive_field(archive, "gain", QUENCH_F64, own->gain, MOTIONS);
    quench_archive_field(archive, "gain_squared", QUENCH_F64, own->gain_squared, MOTIONS);
    quench_archive_field(archive, "last", QUENCH_F64, own->last, 3 * own->copies * own->size);
    quench_archive_field(archive, "halves", QUENCH_F64, own->halves, 6 * MOTIONS * own->copies);
    quench_block_sums_transfer(own->history, MOTIONS, archive);
}

static double next_probe(const void *state)
{
    const struct follower *own = state;
    return (double)own->probes * own->interval;
}

static void find_centre(double (*position)[3], size_t size, double centre[3])
{
    for (int k = 0; k < 3; k++) {
        centre[k] = 0;
        for (size_t i = 0; i < size; i++)
            centre[k] += position[i][k] / (double)size;
    }
}

/* Adds one cluster's motion since the last probe, and returns its inertia, which for a tetrahedron
 * is the same about every axis. Turning it by theta about n makes the sum of arm x new arm equal
 * to inertia sin(theta) n, and that of arm . new arm inertia (1/2 + cos(theta)). */
static double follow(struct follower *own, const struct quench_frame *frame, size_t copy, int half)
{
    double(*last)[3] = own->last + copy * own->size, (*now)[3] = frame->position + copy * own->size;
    double before[3], after[3], turn[3] = {0}, along = 0, inertia = 0, arm[3], turned[3];
    find_centre(last, own->size, before);
    find_centre(now, own->size, after);
    for (size_t i = 0; i < own->size; i++) {
        for (int k = 0; k < 3; k++) {
            arm[k] = last[i][k] - before[k];
            turned[k] = now[i][k] - after[k];
            last[i][k] = now[i][k];
        }
        for (int k = 0; k < 3; k++) {
            turn[k] +=
                arm[(k + 1) % 3] * turned[(k + 2) % 3] - arm[(k + 2) % 3] * turned[(k + 1) % 3];
            along += arm[k] * turned[k];
            inertia += (arm[k] * arm[k] + turned[k] * turned[k]) / 3;
        }
    }
    double sine = sqrt(turn[0] * turn[0] + turn[1] * turn[1] + turn[2] * turn[2]);
    double scale = sine > 0 ? atan2(sine, along - inertia / 2) / sine : 0;
    for (int k = 0; k < 3; k++) {
        own->halves[copy][TRANSLATION][half][k] += after[k] - before[k];
        own->halves[copy][ROTATION][half][k] += scale * turn[k];
    }
    return inertia;
}

static void close_window(struct follower *own, size_t copy)
{
    own->windows++;
    for (int motion = 0; motion < MOTIONS; motion++) {
        double(*half)[3] = own->halves[copy][motion], gain = 0;
        for (int k = 0; k < 3; k++)
            gain += pow(half[0][k] + half[1][k], 2) - (pow(half[0][k], 2) + pow(half[1][k], 2)) / 2;
        own->gain[motion] += gain;
        own->gain_squared[motion] += gain * gain;
        quench_block_sums_add(&own->history[motion], gain);
    }
    memset(own->halves[copy], 0, sizeof *own->halves);
}

static int probe(void *state, const struct quench_snapshot *snapshot, struct quench_error *error)
{
    (void)error;
    struct follower *own = state;
    const struct quench_frame *frame = &snapshot->frame;
    if (own->probes == 0) {
        memcpy(own->last, frame->position, frame->count * sizeof *own->last);
        own->radius = sqrt(0.25 + 2.5 * follow(own, frame, 0, 0) / (double)own->size); /* eq. 11 */
    }
    for (size_t copy = 0; own->probes > 0 && copy < own->copies; copy++) {
        follow(own, frame, copy, (int)((own->probes - 1) / HALF % 2));
        if (own->probes % (2 * HALF) == 0)
            close_window(own, copy);
    }
    own->probes++;
    return QUENCH_OK;
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)subject, (void)error;
    const struct follower *own = state;
    if (own->probes == 0)
        return QUENCH_OK;
    double radius = own->radius, n = (double)own->size;
    quench_record_put(record, "hydrodynamic_radius", 0, radius);
    quench_record_put(record, "stokes_translation", 0, 1 / (6 * M_PI * radius));
    quench_record_put(record, "stokes_rotation", 0, 1 / (8 * M_PI * pow(radius, 3)));
    quench_record_put(record, "free_draining_translation", 0, 1 / (3 * M_PI * n));
    quench_record_put(record, "free_draining_rotation", 0, 1 / (M_PI * n * 4 * radius * radius));
    if (own->windows < 8 ||
        quench_record_get(record, "cluster_count", samples - 1) != (double)own->copies)
        return QUENCH_OK; /* too short a run, or a cluster has broken */
    for (int motion = 0; motion < (own->size > 1 ? MOTIONS : 1); motion++) {
        double mean = own->gain[motion] / own->windows, per_gain = 1 / (6 * HALF * own->interval);
        double variance = fmax(0, own->gain_squared[motion] / own->windows - mean * mean);
        const struct quench_estimate constant = {
            mean * per_gain, sqrt(variance / (own->windows - 1)) * per_gain,
            quench_block_sums_mean(&own->history[motion], own->windows).drifts};
        quench_put_estimate(record, names[motion], constant);
    }
    return QUENCH_OK;
}

QUENCH_OBSERVER(calibration) = {
    .name = "calibration",
    .help = "For jobs with start: tetrahedron. The translational and rotational diffusion "
            "constants of the clusters, and the values that Stokes' law and free draining predict.",
    .applies = applies,
    .declare = declare,
    .state_size = sizeof(struct follower),
    .create = create,
    .transfer = transfer,
    .destroy = destroy,
    .next_probe = next_probe,
    .probe = probe,
    .summarise = summarise,
};
