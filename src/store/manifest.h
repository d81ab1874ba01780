/* What a campaign consists of. The work folder and the result file each keep one, and a job that
 * comes later is compared with them. */
#ifndef QUENCH_STORE_MANIFEST_H
#define QUENCH_STORE_MANIFEST_H

#include <stdint.h>

#include "core/archive.h"
#include "core/random.h"

/* One `run` section's times. A campaign that was lengthened has several, in order. */
enum {
    QUENCH_STAGE_TIME,
    QUENCH_STAGE_SWEEPS, /* one of these two is NaN */
    QUENCH_STAGE_SAMPLES,
    QUENCH_STAGE_FRAMES,
    QUENCH_STAGE_LOGARITHMIC,
    QUENCH_STAGE_FIRST_SAMPLE, /* or NaN */
    QUENCH_STAGE_SIZE,
};

enum { QUENCH_MAX_STAGES = 256 };

bool quench_is_same_stage(const double first[QUENCH_STAGE_SIZE],
                          const double second[QUENCH_STAGE_SIZE]);

struct quench_point {
    struct quench_key key; /* of its resolved parameters and the seed */
    uint64_t run_digest;   /* of what else decides its outputs: the stages and the run section */
    size_t replicas;
    double end;       /* the last sample's time */
    double cost;      /* guessed seconds per replica */
    char *parameters; /* those that are not common to all points */

    /* Known only for the job in hand. */
    size_t twin; /* the point with this key that runs the replicas; usually itself */
    size_t particles;
    double bond;
    const char *time_unit;
};

struct quench_manifest {
    size_t count;
    struct quench_point *points;
    char *parameters; /* those common to all points */
    size_t stage_count;
    double stages[QUENCH_MAX_STAGES][QUENCH_STAGE_SIZE];
    struct quench_indexed_key *index; /* the points in the order of their keys */
};

/* Call it once the keys are in place. It sets each point's twin. */
int quench_manifest_index(struct quench_manifest *manifest, struct quench_error *error);

/* Of the points with this key, the first with the most replicas; or NULL. */
const struct quench_point *quench_manifest_find(const struct quench_manifest *manifest,
                                                struct quench_key key);

/* All of a point's parameters. Release them with free(). NULL when memory runs out. */
char *quench_manifest_parameters(const struct quench_manifest *manifest,
                                 const struct quench_point *point);

/* Saves, or loads into a zeroed manifest. */
int quench_manifest_transfer(struct quench_manifest *manifest, struct quench_archive *archive,
                             struct quench_error *error);

void quench_manifest_free(struct quench_manifest *manifest);

enum { QUENCH_KEY_TEXT_SIZE = 33 };
const char *quench_key_format(struct quench_key key, char text[QUENCH_KEY_TEXT_SIZE]);
bool quench_key_parse(const char *text, struct quench_key *key);

/* Half of a key, where a short digest will do. */
uint64_t quench_key_digest(struct quench_key key);

#endif
