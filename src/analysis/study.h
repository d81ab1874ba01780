/* A finished result file as a table of points, for fits and boundaries across them. */
#ifndef QUENCH_ANALYSIS_STUDY_H
#define QUENCH_ANALYSIS_STUDY_H

#include "analysis/fits.h"
#include "store/result.h"

struct quench_study {
    struct quench_result *result;
    size_t count;
    char **parameters; /* of each point */
};

/* Close it after a failure too. */
int quench_study_open(struct quench_study *study, const char *path, struct quench_error *error);
void quench_study_close(struct quench_study *study);

double quench_study_number(const struct quench_study *study, size_t point, const char *key);
bool quench_study_is(const struct quench_study *study, size_t point, const char *key,
                     const char *word);

/* The replicas that have finished at a point. */
double quench_study_replicas(const struct quench_study *study, size_t point);

/* map_NAME at a point, or NaN. The error is the larger of that over the replicas and that which
 * the replicas claim for themselves, since a few replicas can agree by chance.
 * `drifts` counts the replicas that do. */
struct quench_estimate quench_study_value(const struct quench_study *study, size_t point,
                                          const char *name);

/* The same for a number per trajectory, over those replicas whose `condition` is not NaN. */
struct quench_estimate quench_study_value_where(const struct quench_study *study, size_t point,
                                                const char *name, const char *condition);

/* Whether two points have equal parameters but for the listed keys; the list ends with NULL. */
bool quench_study_alike(const struct quench_study *study, size_t one, size_t other,
                        const char *const *free_keys);

/* Whether no earlier point is alike. */
bool quench_study_leads(const struct quench_study *study, size_t point,
                        const char *const *free_keys);

/* The keys that differ along one isochore or binodal. */
extern const char *const quench_along_temperature[];

/* A quantity against the temperature, over the points that are otherwise like this one. */
void quench_study_along(const struct quench_study *study, size_t point, const char *name,
                        struct quench_data *data);

#endif
