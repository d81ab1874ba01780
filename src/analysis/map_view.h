/* A result's map at a moment, with all that qualifies its values. Whatever shows a map gets it from
 * here. */
#ifndef QUENCH_ANALYSIS_MAP_VIEW_H
#define QUENCH_ANALYSIS_MAP_VIEW_H

#include "analysis/maps.h"
#include "analysis/moment.h"

struct quench_map_cell {
    struct quench_statistic statistic;
    double drifting;     /* replicas whose time average still drifts, or NaN */
    double done, wanted; /* replicas that it is made of, and that the job asks for */
};

struct quench_map_view {
    char name[QUENCH_NAME_SIZE]; /* of the dataset */
    enum quench_map rule;        /* QUENCH_NO_MAP if it is not made of the replicas' values */
    bool is_whole_run;           /* it exists only at the end, whatever the moment */
    struct quench_map_cell *cells;
};

/* The NAME of the result's usual map, from its attribute or, in older files, from its contents. */
int quench_result_usual_map(const struct quench_result *result, char name[QUENCH_NAME_SIZE],
                            struct quench_error *error);

/* Which part of a map the dataset is, and that map's dataset. False if it is no map's. */
bool quench_map_part_of(const struct quench_result *result, const char *dataset,
                        enum quench_map_part *part, char map[QUENCH_NAME_SIZE]);

/* Whether the dataset map_NAME is made of a series, and so exists at every sample. */
bool quench_map_has_history(const struct quench_result *result, const char *dataset);

/* Reads any dataset with one number per point. Release the cells with free(), after a failure too.
 */
int quench_map_view_read(struct quench_map_view *view, const struct quench_moment *moment,
                         const char *dataset, struct quench_error *error);

/* What a reader must know so as not to misread the map, or NULL. */
const char *quench_map_caveat(const char *dataset);

#endif
