#include "analysis/film.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "job/pool.h"
#include "model/bond_rule.h"
#include "store/parameters.h"

static bool shapes_model(struct quench_resolved entry)
{
    static const char *const starts[] = {"model.", "system.dimensions\"", "system.particles\""};
    for (size_t k = 0; k < sizeof starts / sizeof *starts; k++)
        if (strncmp(entry.key, starts[k], strlen(starts[k])) == 0)
            return strncmp(entry.value, "null", strlen("null")) != 0;
    return false;
}

/* A dilute job with the point's model. The parameters' values are JSON, and so YAML too. */
static int make_job(struct quench_film *film, const char *parameters, struct quench_pool *pool,
                    struct quench_error *error)
{
    static const char text[] =
        "{system: {packing_fraction: 1e-3, temperature: 1}, run: {sweeps: 1}}";
    const char **keys = quench_pool_allocate(pool, strlen(parameters), sizeof *keys);
    size_t count = 0;
    if (!keys)
        return quench_out_of_memory(error);
    for (struct quench_resolved entry; quench_parameters_next(&parameters, &entry);) {
        if (!shapes_model(entry))
            continue;
        keys[count] = quench_pool_print(pool, "%.*s=%.*s", entry.key_size, entry.key,
                                        entry.value_size, entry.value);
        if (!keys[count++])
            return quench_out_of_memory(error);
    }
    return quench_job_parse(film->result->path, text, strlen(text), keys, count, &film->job, error);
}

static int resolve_model(struct quench_film *film, struct quench_error *error)
{
    char *parameters;
    QUENCH_TRY(quench_result_parameters(film->result, film->point, &parameters, error));
    /* A schedule has no one temperature, and gets the capsid's default. */
    double temperature = quench_parameters_number(parameters, "system.temperature");
    film->temperature = isnan(temperature) ? 1 : temperature;
    struct quench_pool pool = {0};
    int status = make_job(film, parameters, &pool, error);
    quench_pool_free(&pool);
    free(parameters);
    QUENCH_TRY(status);
    struct quench_settings settings;
    QUENCH_TRY(quench_job_settings(film->job, 0, &settings, error));
    QUENCH_TRY(quench_new(film->setup, 1, error));
    return quench_setup_resolve(film->setup, &settings, NULL, error);
}

static int load(struct quench_film *film, size_t index, bool *found, struct quench_error *error)
{
    QUENCH_TRY(quench_result_frame(film->result, film->point, film->replica, index, &film->boxes[0],
                                   &film->boxes[1], error));
    *found = film->boxes[0].count + film->boxes[1].count > 0;
    return QUENCH_OK;
}

int quench_film_open(struct quench_film *film, const struct quench_result *result, size_t point,
                     size_t replica, bool is_second_box, struct quench_error *error)
{
    *film = (struct quench_film){
        .result = result, .point = point, .replica = replica, .is_second_box = is_second_box};
    size_t task = point * result->replicas + replica;
    struct quench_shape frames = {0};
    double replicas;
    quench_result_describe(result, point, film->name, sizeof film->name);
    quench_append(film->name, sizeof film->name, "%sreplica %zu", *film->name ? ", " : "", replica);
    QUENCH_TRY(quench_result_read(result, "replica_count", point, 1, &replicas, error));
    if ((double)replica >= replicas)
        return quench_refuse(error, "", "%s does not exist: that point has replicas 0 to %.0f",
                             film->name, replicas - 1);
    if (is_second_box && !quench_result_has(result, "second_box"))
        return quench_refuse(error, "", "%s has no second box; leave out --second-box",
                             result->path);
    QUENCH_TRY(quench_result_read(result, "status", task, 1, &film->status, error));
    QUENCH_TRY(quench_result_read(result, "time_reached", task, 1, &film->time_reached, error));
    double path_time = NAN;
    if (quench_result_has(result, "path_time"))
        QUENCH_TRY(quench_result_read(result, "path_time", task, 1, &path_time, error));
    film->time_reached = isnan(path_time) ? film->time_reached : path_time;
    if (quench_result_has(result, "frame"))
        QUENCH_TRY(quench_result_shape(result, "frame", &frames, error));
    film->kept = frames.count;
    QUENCH_TRY(quench_result_read(result, "bond_distance", point, 1, &film->bond, error));
    return load(film, QUENCH_LAST_FRAME, &film->has_last, error);
}

int quench_film_frame(struct quench_film *film, size_t index, bool in_sequence,
                      const struct quench_frame **frame, double *time, struct quench_error *error)
{
    bool is_last = index == film->kept, found;
    *frame = NULL;
    *time = film->time_reached;
    /* Each replica of a rate has a path, with times of its own. */
    bool is_path = quench_result_has(film->result, "frame_path_time");
    size_t row = is_path ? film->point * film->result->replicas + film->replica : film->point;
    if (!is_last)
        QUENCH_TRY(quench_result_read(film->result, is_path ? "frame_path_time" : "frame_time",
                                      row * film->kept + index, 1, time, error));
    if (!is_last && in_sequence && film->has_last && *time == film->time_reached)
        return QUENCH_OK;
    QUENCH_TRY(load(film, is_last ? QUENCH_LAST_FRAME : index, &found, error));
    *frame = found ? &film->boxes[film->is_second_box] : NULL;
    return QUENCH_OK;
}

/* Whether pairs of listed species may differ in theirs. A table's file may be gone by now, so the
 * longest bond distance serves for it. */
static int has_own_bond_distances(const struct quench_film *film, bool *differs,
                                  struct quench_error *error)
{
    char *parameters;
    QUENCH_TRY(quench_result_parameters(film->result, film->point, &parameters, error));
    *differs = strstr(parameters, "\n\"model.pairs.") && strstr(parameters, "\n\"model.species.") &&
               !strstr(parameters, "\n\"model.file\"");
    free(parameters);
    return QUENCH_OK;
}

int quench_film_bonds(struct quench_film *film, const struct quench_frame *frame,
                      struct quench_graph *bonds, struct quench_error *error)
{
    bool differs = film->setup != NULL;
    if (!frame->orientation && !differs)
        QUENCH_TRY(has_own_bond_distances(film, &differs, error));
    if (!frame->orientation && !differs)
        return quench_graph_build(bonds, frame, film->bond, error);
    if (!film->setup)
        QUENCH_TRY(resolve_model(film, error));
    return quench_bonds_find(bonds, &film->setup->system.potential, frame, film->temperature,
                             error);
}

void quench_film_close(struct quench_film *film)
{
    if (film->setup)
        quench_setup_free(film->setup);
    free(film->setup);
    quench_job_free(film->job);
    film->setup = NULL;
    film->job = NULL;
    quench_frame_free(&film->boxes[0]);
    quench_frame_free(&film->boxes[1]);
}
