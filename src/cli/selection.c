#include "cli/selection.h"

#include <math.h>

#include "analysis/conditions.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"

int quench_select_points(const struct quench_arguments *arguments,
                         const struct quench_result *result, bool **is_chosen,
                         struct quench_error *error)
{
    QUENCH_TRY(quench_new(*is_chosen, result->points, error));
    size_t only = SIZE_MAX;
    QUENCH_TRY(quench_select_index(arguments, "point", result->points, &only, error));
    for (size_t point = 0; point < result->points; point++)
        (*is_chosen)[point] = only == SIZE_MAX || point == only;
    const char *list;
    for (size_t k = 0; (list = quench_option(arguments, "at", k)); k++)
        if (quench_conditions_apply(result, list, *is_chosen, error) != QUENCH_OK)
            return quench_error_prefix(error, "--at: ");
    return QUENCH_OK;
}

int quench_select_index(const struct quench_arguments *arguments, const char *option, size_t count,
                        size_t *index, struct quench_error *error)
{
    const char *word = quench_option(arguments, option, 0);
    long long number;
    if (!word)
        return QUENCH_OK;
    if (quench_parse_integer(word, &number, error) != QUENCH_OK)
        return quench_error_prefix(error, "--%s: ", option);
    if (number < 0 || (size_t)number >= count)
        return quench_refuse(error, "", "--%s is %lld, but the file has %ss 0 to %zu", option,
                             number, option, count - 1);
    *index = (size_t)number;
    return QUENCH_OK;
}

int quench_select_time(const struct quench_arguments *arguments, double *time,
                       struct quench_error *error)
{
    const char *word = quench_option(arguments, "time", 0);
    *time = NAN;
    if (word && quench_parse_number(word, time, error) != QUENCH_OK)
        return quench_error_prefix(error, "--time: ");
    if (*time < 0)
        return quench_refuse(error, "", "--time is %g, but a run starts at time 0", *time);
    return QUENCH_OK;
}
