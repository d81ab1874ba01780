#include "library/view.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/conditions.h"
#include "analysis/film.h"
#include "analysis/fits.h"
#include "core/c_locale.h"
#include "core/memory.h"
#include "observe/labels.h"

_Static_assert(sizeof(struct quench_map_cell) == 8 * sizeof(double), "_view.py names its fields");

struct quench_view {
    struct quench_result_source source;
    struct quench_result *result;
    struct quench_moment moment;
    bool *is_chosen;
    struct quench_film film;
    struct quench_graph bonds;
    struct quench_labels labels;
};

static int no_io_error(void)
{
    return 0;
}

static void leave_open(struct quench_result *result)
{
    (void)result;
}

int quench_view_open(const char *path, const char *const *names,
                     const struct quench_result_source *source, struct quench_view **view,
                     struct quench_error *error)
{
    struct quench_view *made = *view = quench_allocate(1, sizeof **view);
    if (!made || !(made->result = quench_allocate(1, sizeof *made->result)))
        return quench_out_of_memory(error);
    struct quench_result *result = made->result;
    made->source = *source;
    made->source.io_error = no_io_error;
    made->source.close = leave_open;
    result->source = &made->source;
    size_t count = 0;
    while (names[count])
        count++;
    if (!(result->path = strdup(path)) ||
        !(result->names = quench_allocate(count + 1, sizeof *names)))
        return quench_out_of_memory(error);
    for (; result->name_count < count; result->name_count++)
        if (!(result->names[result->name_count] = strdup(names[result->name_count])))
            return quench_out_of_memory(error);
    QUENCH_TRY(quench_result_check_version(result, error));
    return quench_result_read_axes(result, error);
}

void quench_view_add_dimension(struct quench_shape *shape, const char *name, size_t length)
{
    if (shape->rank == QUENCH_MAX_RANK)
        return;
    snprintf(shape->dimensions[shape->rank], QUENCH_NAME_SIZE, "%s", name);
    shape->count *= shape->lengths[shape->rank++] = length;
}

void quench_view_mark_text(struct quench_shape *shape)
{
    shape->is_text = true;
}

char *quench_view_copy_text(const char *text)
{
    return strdup(text);
}

static int choose(struct quench_view *view, const char *const *conditions, double time,
                  bool may_fall_back, struct quench_view_choice *choice, struct quench_error *error)
{
    static const char *const kinds[] = {[QUENCH_AT_END] = "end",
                                        [QUENCH_AT_TIME] = "time",
                                        [QUENCH_AT_FINISHED_LENGTH] = "finished length"};
    const struct quench_result *result = view->result;
    struct quench_moment *moment = &view->moment;
    QUENCH_TRY(quench_new(view->is_chosen, result->points, error));
    memset(view->is_chosen, true, result->points);
    for (; *conditions; conditions++)
        QUENCH_TRY(quench_conditions_apply(result, *conditions, view->is_chosen, error));
    QUENCH_TRY(quench_moment_find(moment, result, time, may_fall_back, error));
    *choice = (struct quench_view_choice){view->is_chosen, moment->sample, moment->done,
                                          .moment = kinds[moment->kind]};
    quench_moment_explain_whole_run(moment, choice->whole_run, sizeof choice->whole_run);
    QUENCH_TRY(quench_result_usual_map(result, choice->usual_map, error));
    return quench_moment_describe(moment, view->is_chosen, choice->when, sizeof choice->when,
                                  error);
}

int quench_view_choose(struct quench_view *view, const char *const *conditions, double time,
                       bool may_fall_back, struct quench_view_choice *choice,
                       struct quench_error *error)
{
    locale_t host;
    QUENCH_TRY(quench_c_locale_enter(&host, error));
    int status = choose(view, conditions, time, may_fall_back, choice, error);
    quench_c_locale_leave(host);
    return status;
}

int quench_view_cells(struct quench_view *view, const char *dataset, struct quench_map_cell *cells,
                      struct quench_error *error)
{
    struct quench_map_view map;
    int status = quench_map_view_read(&map, &view->moment, dataset, error);
    if (status == QUENCH_OK)
        memcpy(cells, map.cells, view->result->points * sizeof *cells);
    free(map.cells);
    return status;
}

static int find_frame(struct quench_view *view, size_t point, size_t replica, size_t index,
                      double time, struct quench_view_frame *found, struct quench_error *error)
{
    struct quench_film *film = &view->film;
    if (!film->result || film->point != point || film->replica != replica) {
        quench_film_close(film);
        if (quench_film_open(film, view->result, point, replica, false, error) != QUENCH_OK) {
            film->result = NULL;
            return error->status;
        }
    }
    size_t task = point * view->result->replicas + replica;
    if (!isnan(time))
        QUENCH_TRY(
            quench_nearest_frame(view->result, task, film->kept, time, &index, &time, error));
    QUENCH_TRY(quench_film_frame(film, index, false, &found->frame, &found->time, error));
    if (!found->frame)
        return QUENCH_OK;
    QUENCH_TRY(quench_film_bonds(film, found->frame, &view->bonds, error));
    QUENCH_TRY(quench_labels_find(&view->labels, found->frame, &view->bonds, NULL, error));
    found->structure = view->labels.structure;
    found->cluster = view->labels.clusters.label;
    return QUENCH_OK;
}

int quench_view_frame(struct quench_view *view, size_t point, size_t replica, size_t index,
                      double time, struct quench_view_frame *found, struct quench_error *error)
{
    locale_t host;
    QUENCH_TRY(quench_c_locale_enter(&host, error));
    int status = find_frame(view, point, replica, index, time, found, error);
    quench_c_locale_leave(host);
    return status;
}

void quench_view_close(struct quench_view *view)
{
    if (!view)
        return;
    quench_labels_free(&view->labels);
    quench_graph_free(&view->bonds);
    quench_film_close(&view->film);
    quench_moment_free(&view->moment);
    quench_result_close(view->result);
    free(view->is_chosen);
    free(view);
}

void quench_view_fit_binodal(const double (*rows)[5], size_t count, double fit[4])
{
    struct quench_data gas = {0}, liquid = {0};
    for (size_t k = 0; k < count; k++) {
        quench_data_add(&gas, rows[k][0], rows[k][1], rows[k][2]);
        quench_data_add(&liquid, rows[k][0], rows[k][3], rows[k][4]);
    }
    struct quench_binodal binodal = quench_binodal_fit(&gas, &liquid);
    fit[0] = binodal.temperature.mean;
    fit[1] = binodal.density.mean;
    fit[2] = binodal.amplitude;
    fit[3] = binodal.diameter_slope;
}
