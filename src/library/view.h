/* What the Python package asks of a result file, so that it only draws: the chosen points, the
 * moment, maps with all that qualifies them, and labelled frames. It reads the file's bytes itself.
 * These functions are private to the package of the same build; python/quench/_view.py mirrors
 * them.
 */
#ifndef QUENCH_LIBRARY_VIEW_H
#define QUENCH_LIBRARY_VIEW_H

#include "analysis/map_view.h"

struct quench_view;

/* `names` of the datasets end with NULL. The source is copied; it needs no io_error and no close.
 * Close the view after a failure too. */
int quench_view_open(const char *path, const char *const *names,
                     const struct quench_result_source *source, struct quench_view **view,
                     struct quench_error *error);

/* For the source's callbacks. */
void quench_view_add_dimension(struct quench_shape *shape, const char *name, size_t length);
void quench_view_mark_text(struct quench_shape *shape);
char *quench_view_copy_text(const char *text);

/* The arrays have an element per point, and belong to the view. */
struct quench_view_choice {
    const bool *is_chosen;
    const size_t *sample;
    const double *done;
    const char *moment; /* "end", "time" or "finished length" */
    char when[400], whole_run[400], usual_map[QUENCH_NAME_SIZE];
};

/* `conditions` end with NULL, and each is as for --at. Call it once, before reading any cells. */
int quench_view_choose(struct quench_view *view, const char *const *conditions, double time,
                       bool may_fall_back, struct quench_view_choice *choice,
                       struct quench_error *error);

/* Fills a cell per point. */
int quench_view_cells(struct quench_view *view, const char *dataset, struct quench_map_cell *cells,
                      struct quench_error *error);

/* Its pointers are valid until the next one is asked for. */
struct quench_view_frame {
    const struct quench_frame *frame; /* NULL if the trajectory has none there */
    const uint8_t *structure;
    const uint32_t *cluster;
    double time;
};

/* The kept frame with this index, where the last comes after those kept; or, unless `time` is NaN,
 * the nearest. */
int quench_view_frame(struct quench_view *view, size_t point, size_t replica, size_t index,
                      double time, struct quench_view_frame *found, struct quench_error *error);

void quench_view_close(struct quench_view *view);

/* Each row holds a temperature, the gas's density and error, and the liquid's. Gives the critical
 * temperature and density, the amplitude and the diameter's slope, as `quench fit` does. */
void quench_view_fit_binodal(const double (*rows)[5], size_t count, double fit[4]);

#endif
