#include "library/record_arrays.h"

#include "core/error.h"
#include "core/text.h"

const char *quench_shelves_name(const struct quench_shelf shelves[QUENCH_SHELVES], size_t index)
{
    for (int s = 0; s < QUENCH_SHELVES; index -= shelves[s++].record->count)
        if (index < shelves[s].record->count)
            return shelves[s].record->columns[index].output.name;
    return NULL;
}

static void describe(const struct quench_shelf *shelf, const struct quench_column *column,
                     struct quench_array *array)
{
    const struct quench_output *output = &column->output;
    *array = (struct quench_array){.values = column->values,
                                   .units = output->units,
                                   .description = output->long_name,
                                   .flag_meanings = output->flag_meanings};
    if (output->is_series && shelf->along)
        array->dimensions[array->rank++] =
            (struct quench_array_dimension){shelf->along, "1", shelf->taken, 0, 1, false};
    for (int k = 0; k < 2; k++) {
        const struct quench_dimension *own = &output->dimensions[k];
        if (own->name)
            array->dimensions[array->rank++] = (struct quench_array_dimension){
                own->name, own->units, own->length, own->first, own->step, own->geometric};
    }
}

int quench_shelves_array(const struct quench_shelf shelves[QUENCH_SHELVES], const char *name,
                         struct quench_array *array, struct quench_error *error)
{
    for (int s = 0; s < QUENCH_SHELVES; s++) {
        const struct quench_column *column = quench_record_find(shelves[s].record, name);
        if (column) {
            describe(&shelves[s], column, array);
            return QUENCH_OK;
        }
    }
    struct quench_suggestion suggestion = {.word = name};
    const char *each;
    for (size_t k = 0; (each = quench_shelves_name(shelves, k)); k++)
        quench_suggest(&suggestion, each);
    if (suggestion.best)
        return quench_refuse(error, "", "there is no observable '%.60s'; did you mean '%s'?", name,
                             suggestion.best);
    return quench_refuse(error, "", "there is no observable '%.60s' here; some need run.measure",
                         name);
}
