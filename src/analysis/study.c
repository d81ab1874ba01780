#include "analysis/study.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "store/parameters.h"

enum { MOST_POINTS = 20000 }; /* they are compared in pairs */

const char *const quench_along_temperature[] = {"system.temperature", "system.density",
                                                "system.packing_fraction", NULL};

int quench_study_open(struct quench_study *study, const char *path, struct quench_error *error)
{
    *study = (struct quench_study){0};
    QUENCH_TRY(quench_result_open(path, &study->result, error));
    size_t points = study->result->points;
    if (points > MOST_POINTS)
        return quench_refuse(error, "", "%s has %zu points, but a fit can use at most %d", path,
                             points, MOST_POINTS);
    QUENCH_TRY(quench_new(study->parameters, points, error));
    for (; study->count < points; study->count++)
        QUENCH_TRY(quench_result_parameters(study->result, study->count,
                                            &study->parameters[study->count], error));
    return QUENCH_OK;
}

void quench_study_close(struct quench_study *study)
{
    for (size_t point = 0; point < study->count; point++)
        free(study->parameters[point]);
    free(study->parameters);
    quench_result_close(study->result);
    *study = (struct quench_study){0};
}

double quench_study_number(const struct quench_study *study, size_t point, const char *key)
{
    return quench_parameters_number(study->parameters[point], key);
}

bool quench_study_is(const struct quench_study *study, size_t point, const char *key,
                     const char *word)
{
    char stored[64];
    return quench_parameters_word(study->parameters[point], key, stored, sizeof stored) &&
           strcmp(stored, word) == 0;
}

static double element(const struct quench_study *study, const char *prefix, const char *name,
                      const char *suffix, size_t index)
{
    char dataset[96];
    double value;
    struct quench_error ignored;
    snprintf(dataset, sizeof dataset, "%s%s%s", prefix, name, suffix);
    return quench_result_has(study->result, dataset) &&
                   quench_result_read(study->result, dataset, index, 1, &value, &ignored) ==
                       QUENCH_OK
               ? value
               : NAN;
}

double quench_study_replicas(const struct quench_study *study, size_t point)
{
    return element(study, "", "replicas_done", "", point);
}

struct quench_estimate quench_study_value_where(const struct quench_study *study, size_t point,
                                                const char *name, const char *condition)
{
    double count = 0, mean = 0, squares = 0, claims = 0, claimed_squares = 0, drifts = NAN;
    for (size_t replica = 0; replica < study->result->replicas; replica++) {
        size_t task = point * study->result->replicas + replica;
        double value = element(study, "", name, "", task);
        if (isnan(value) || isnan(element(study, "", condition, "", task)))
            continue;
        double departure = value - mean;
        mean += departure / ++count;
        squares += departure * (value - mean);
        double claimed = element(study, "", name, "_error", task);
        claimed_squares += isnan(claimed) ? 0 : claimed * claimed;
        claims += !isnan(claimed);
        double flag = element(study, "", name, "_drifts", task);
        drifts = isnan(flag) ? drifts : fmax(drifts, 0) + flag;
    }
    double scatter = count > 1 ? sqrt(squares / (count * (count - 1))) : NAN;
    double implied = claims > 0 ? sqrt(claimed_squares / (claims * count)) : NAN;
    return (struct quench_estimate){count > 0 ? mean : NAN, fmax(scatter, implied), drifts};
}

static bool has_errors(const struct quench_study *study, const char *name)
{
    char dataset[96];
    snprintf(dataset, sizeof dataset, "%s_error", name);
    return quench_result_has(study->result, dataset);
}

struct quench_estimate quench_study_value(const struct quench_study *study, size_t point,
                                          const char *name)
{
    struct quench_estimate value = {element(study, "map_", name, "", point),
                                    element(study, "map_", name, "_error", point),
                                    element(study, "map_", name, "_drifts", point)};
    /* The maps of a file without drift flags have the replicas' scatter alone as their error. */
    if (isnan(value.drifts) && has_errors(study, name))
        value.error = fmax(value.error, quench_study_value_where(study, point, name, name).error);
    return value;
}

static bool is_listed(struct quench_resolved entry, const char *const *keys)
{
    for (; *keys; keys++)
        if (strncmp(*keys, entry.key, (size_t)entry.key_size) == 0 && !(*keys)[entry.key_size])
            return true;
    /* B2 follows from the other values. */
    return strncmp(entry.key, "run.", 4) == 0 || strncmp(entry.key, "system.reduced_b2\"", 18) == 0;
}

bool quench_study_alike(const struct quench_study *study, size_t one, size_t other,
                        const char *const *free_keys)
{
    const char *cursor = study->parameters[one];
    for (struct quench_resolved entry; quench_parameters_next(&cursor, &entry);)
        if (!is_listed(entry, free_keys) &&
            !quench_parameters_hold(study->parameters[other], entry))
            return false;
    return true;
}

bool quench_study_leads(const struct quench_study *study, size_t point,
                        const char *const *free_keys)
{
    for (size_t earlier = point; earlier-- > 0;)
        if (quench_study_alike(study, point, earlier, free_keys))
            return false;
    return true;
}

void quench_study_along(const struct quench_study *study, size_t point, const char *name,
                        struct quench_data *data)
{
    data->count = 0;
    for (size_t other = 0; other < study->count; other++) {
        if (!quench_study_alike(study, point, other, quench_along_temperature))
            continue;
        struct quench_estimate value = quench_study_value(study, other, name);
        quench_data_add(data, quench_study_number(study, other, "system.temperature"), value.mean,
                        value.error);
    }
}
