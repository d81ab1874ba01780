/* What the observers of equilibrium share: whether they are wanted, and when they look. */
#ifndef QUENCH_OBSERVE_EQUILIBRIUM_H
#define QUENCH_OBSERVE_EQUILIBRIUM_H

#include "observe/observer.h"
#include "observe/statistics.h"

/* Spheres or discs, plain or patchy, in one box. */
bool quench_has_spheres(const struct quench_subject *subject);

/* Whether run.measure asks for this; quench_measure_check refuses words that it does not know. */
bool quench_measures(const struct quench_subject *subject, const char *word);
int quench_measure_check(const struct quench_subject *subject, struct quench_error *error);

/* For time averages, to be released with free(); NULL if memory runs out. A sample stands for the
 * interval before it, which counts only if it lies wholly after equilibration. */
double *quench_sample_weights(const struct quench_subject *subject,
                              const struct quench_record *record, size_t samples);

/* A number for each trajectory with a map of its mean, NAME_error, and NAME_drifts with a map of
 * its sum. */
void quench_declare_estimate(struct quench_record *record, const char *name, const char *units,
                             const char *long_name);
void quench_put_estimate(struct quench_record *record, const char *name,
                         struct quench_estimate estimate);

/* Picks the samples for a costly average over frames: each one after equilibration at first, then
 * ever fewer, so that n samples cost 8 sqrt(n) frames. A frame stands for the time since the last,
 * so the average does not depend on how the samples are spaced. */
struct quench_thinning {
    uint64_t frames, next_sample;
    double time, interval; /* of the last frame */
};

/* If it takes the sample, multiply the sums so far by `rescale`, and add the frame to them. */
bool quench_thinning_takes(struct quench_thinning *thinning, const struct quench_sample *sample,
                           double *rescale);
void quench_thinning_transfer(struct quench_thinning *thinning, struct quench_archive *archive);

/* Probe times for correlations over many decades. Time is counted in ticks of run.shortest_lag
 * from the end of equilibration. Each period opens with 16 probes a tick apart and doubles their
 * spacing after every 8 more, so every octave of lags gets origins; the periods lengthen with
 * time, which keeps the probes' cost negligible. Nothing depends on the length of the run. */
struct quench_ticks {
    double origin, length;
    uint64_t next;
};
enum { QUENCH_OCTAVES = 56 };

struct quench_ticks quench_ticks_start(const struct quench_subject *subject);
int quench_ticks_check(const struct quench_subject *subject, struct quench_error *error);

/* How many of the lags 1, 2, 4, ... ticks fit into the run. */
size_t quench_ticks_octaves(const struct quench_subject *subject);

double quench_ticks_time(const struct quench_ticks *ticks);

/* True if the first probe comes late, as when an observer joins a run midway. The count then starts
 * at the next whole tick, and this probe must be ignored. */
bool quench_ticks_postpone(struct quench_ticks *ticks, double now);

/* The tick that is being probed; moves on to the next. */
uint64_t quench_ticks_take(struct quench_ticks *ticks);

void quench_ticks_transfer(struct quench_ticks *ticks, struct quench_archive *archive);

#endif
