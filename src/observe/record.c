#include "observe/record.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"

static int add_column(struct quench_record *record, const struct quench_output *output,
                      struct quench_error *error)
{
    if (quench_record_find(record, output->name))
        return quench_fail(error, "two observables both yield %s", output->name);
    QUENCH_TRY(quench_make_room(record->columns, record->capacity, record->count + 1, error));
    size_t width = 1;
    for (int k = 0; k < 2; k++)
        if (output->dimensions[k].name)
            width *= output->dimensions[k].length;
    record->columns[record->count++] = (struct quench_column){.output = *output, .width = width};
    return QUENCH_OK;
}

void quench_record_declare(struct quench_record *record, const struct quench_output *outputs,
                           size_t count)
{
    for (size_t k = 0; k < count && record->error.status == QUENCH_OK; k++)
        add_column(record, &outputs[k], &record->error);
}

int quench_record_check(const struct quench_record *record, struct quench_error *error)
{
    if (record->error.status != QUENCH_OK)
        *error = record->error;
    return record->error.status;
}

int quench_record_allocate(struct quench_record *record, size_t samples, struct quench_error *error)
{
    QUENCH_TRY(quench_record_check(record, error));
    for (size_t c = 0; c < record->count; c++) {
        struct quench_column *column = &record->columns[c];
        bool is_series = column->output.is_series;
        size_t kept = column->values ? (is_series ? record->samples : 1) * column->width : 0;
        size_t size = (is_series ? samples : 1) * column->width;
        QUENCH_TRY(quench_resize(column->values, size, error));
        for (size_t k = kept; k < size; k++)
            column->values[k] = NAN;
    }
    record->samples = samples;
    return QUENCH_OK;
}

struct quench_column *quench_record_find(const struct quench_record *record, const char *name)
{
    for (size_t c = 0; c < record->count; c++)
        if (strcmp(record->columns[c].output.name, name) == 0)
            return &record->columns[c];
    return NULL;
}

double *quench_record_at(const struct quench_record *record, const char *name, size_t sample)
{
    const struct quench_column *column = quench_record_find(record, name);
    if (!column)
        return NULL;
    return column->values + (column->output.is_series ? sample * column->width : 0);
}

double quench_record_get(const struct quench_record *record, const char *name, size_t sample)
{
    const double *value = quench_record_at(record, name, sample);
    return value ? *value : NAN;
}

void quench_record_put(struct quench_record *record, const char *name, size_t sample, double value)
{
    double *place = quench_record_at(record, name, sample);
    if (place)
        *place = value;
}

void quench_column_blank(struct quench_column *column)
{
    for (size_t k = 0; k < column->width; k++)
        column->values[k] = NAN;
}

void quench_record_free(struct quench_record *record)
{
    for (size_t c = 0; c < record->count; c++)
        free(record->columns[c].values);
    free(record->columns);
    *record = (struct quench_record){0};
}
