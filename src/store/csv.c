#include "store/csv.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"

enum { WINDOW = 4096 }; /* elements of a dataset that are read at once */

struct column {
    char name[QUENCH_NAME_SIZE];
    size_t count, strides[QUENCH_MAX_RANK]; /* along the table's dimensions; 0 where it has none */
    bool is_text;
    char *meanings; /* of a flag, which then gets a second column in words */
    double *given;  /* all its numbers, if they are not the file's */
    size_t first, filled;
    union {
        double numbers[WINDOW];
        char *texts[WINDOW];
    };
};

struct quench_csv {
    const struct quench_result *result;
    char widest[QUENCH_NAME_SIZE];
    struct quench_shape shape;
    struct column *columns;
    size_t count, capacity;
    const size_t *samples; /* the one to write of each point, or NULL for all */
};

static size_t find_dimension(const struct quench_csv *table, const char *name)
{
    size_t d = 0;
    while (d < table->shape.rank && strcmp(table->shape.dimensions[d], name) != 0)
        d++;
    return d;
}

bool quench_csv_runs_along(const struct quench_csv *table, const char *dimension)
{
    return find_dimension(table, dimension) < table->shape.rank;
}

/* A coordinate has no scale attached, being its own. */
static int read_shape(const struct quench_result *result, const char *name,
                      struct quench_shape *shape, struct quench_error *error)
{
    QUENCH_TRY(quench_result_shape(result, name, shape, error));
    if (shape->rank == 1 && !shape->dimensions[0][0])
        snprintf(shape->dimensions[0], QUENCH_NAME_SIZE, "%s", name);
    return QUENCH_OK;
}

static int add_column(struct quench_csv *table, const char *name, const char *like,
                      const double *values, struct quench_error *error)
{
    for (size_t c = 0; c < table->count; c++)
        if (strcmp(table->columns[c].name, name) == 0)
            return QUENCH_OK;
    struct quench_shape shape;
    QUENCH_TRY(read_shape(table->result, like, &shape, error));
    QUENCH_TRY(quench_make_room(table->columns, table->capacity, table->count + 1, error));
    struct column *column = memset(&table->columns[table->count], 0, sizeof *column);
    size_t stride = 1;
    for (size_t k = shape.rank; k-- > 0; stride *= shape.lengths[k]) {
        size_t d = find_dimension(table, shape.dimensions[k]);
        if (d == table->shape.rank || table->shape.lengths[d] != shape.lengths[k])
            return quench_refuse(error, "",
                                 "%s runs along %s and %s does not; export them separately", name,
                                 shape.dimensions[k], table->widest);
        column->strides[d] = stride;
    }
    snprintf(column->name, sizeof column->name, "%s", name);
    column->count = shape.count;
    column->is_text = shape.is_text;
    column->meanings = quench_result_text(table->result, like, "flag_meanings");
    table->count++;
    if (!values)
        return QUENCH_OK;
    if (shape.count != table->result->points)
        return quench_refuse(error, "", "%s: %s does not fit the axes", table->result->path, like);
    QUENCH_TRY(quench_new(column->given, shape.count, error));
    memcpy(column->given, values, shape.count * sizeof *values);
    return QUENCH_OK;
}

int quench_csv_add(struct quench_csv *table, const char *name, struct quench_error *error)
{
    return add_column(table, name, name, NULL, error);
}

int quench_csv_add_values(struct quench_csv *table, const char *name, const char *like,
                          const double *values, struct quench_error *error)
{
    return add_column(table, name, like, values, error);
}

void quench_csv_keep_samples(struct quench_csv *table, const size_t *samples)
{
    table->samples = samples;
}

/* The values that the job's `points:` set. */
static int add_listed(struct quench_csv *table, struct quench_error *error)
{
    char *names = quench_result_text(table->result, NULL, "coordinates"), *cursor = names;
    int status = QUENCH_OK;
    for (const char *name; status == QUENCH_OK && names && (name = quench_next_word(&cursor));)
        if (strcmp(name, "point_label") != 0)
            status = quench_csv_add(table, name, error);
    free(names);
    return status;
}

int quench_csv_open(const struct quench_result *result, const char *widest,
                    struct quench_csv **table, struct quench_error *error)
{
    struct quench_csv *made = *table = calloc(1, sizeof *made);
    if (!made)
        return quench_out_of_memory(error);
    made->result = result;
    snprintf(made->widest, sizeof made->widest, "%s", widest);
    QUENCH_TRY(read_shape(result, widest, &made->shape, error));
    for (size_t d = 0; d < made->shape.rank; d++) {
        QUENCH_TRY(quench_csv_add(made, made->shape.dimensions[d], error));
        if (strcmp(made->shape.dimensions[d], "point") == 0)
            QUENCH_TRY(add_listed(made, error));
    }
    return QUENCH_OK;
}

static void forget(struct column *column)
{
    for (size_t k = 0; column->is_text && k < column->filled; k++)
        free(column->texts[k]);
    column->filled = 0;
}

static int reach(const struct quench_result *result, struct column *column, size_t element,
                 struct quench_error *error)
{
    if (element >= column->first && element < column->first + column->filled)
        return QUENCH_OK;
    forget(column);
    size_t first = column->first = element - element % WINDOW;
    size_t count = column->count - first < WINDOW ? column->count - first : WINDOW;
    if (column->given)
        memcpy(column->numbers, column->given + first, count * sizeof *column->given);
    else
        QUENCH_TRY(
            column->is_text
                ? quench_result_read_texts(result, column->name, first, count, column->texts, error)
                : quench_result_read(result, column->name, first, count, column->numbers, error));
    column->filled = count;
    return QUENCH_OK;
}

/* Quoted as in RFC 4180. An apostrophe keeps a spreadsheet from running the text as a formula. */
void quench_csv_put_text(FILE *file, const char *text)
{
    double number;
    bool is_quoted = strpbrk(text, ",\"\r\n") != NULL;
    fputs(is_quoted ? "\"" : "", file);
    if (*text && strchr("=+-@\t\r", *text) && !quench_is_number(text, &number))
        fputc('\'', file);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', file);
        fputc(*text, file);
    }
    fputs(is_quoted ? "\"" : "", file);
}

static void put_number(FILE *file, double number)
{
    char text[QUENCH_NUMBER_SIZE];
    fputs(isnan(number) ? "nan" : quench_format_number(number, text), file);
}

static void put_meaning(FILE *file, const char *meanings, double flag)
{
    char word[QUENCH_NAME_SIZE] = "";
    for (size_t k = 0; *meanings; k++) {
        size_t length = strcspn(meanings, " ");
        if ((double)k == flag)
            snprintf(word, sizeof word, "%.*s", (int)length, meanings);
        meanings += length + (meanings[length] == ' ');
    }
    fputc(',', file);
    quench_csv_put_text(file, word);
}

static int put_row(struct quench_csv *table, const size_t *index, FILE *file,
                   struct quench_error *error)
{
    for (size_t c = 0; c < table->count; c++) {
        struct column *column = &table->columns[c];
        size_t element = 0;
        for (size_t d = 0; d < table->shape.rank; d++)
            element += index[d] * column->strides[d];
        QUENCH_TRY(reach(table->result, column, element, error));
        element -= column->first;
        fputs(c ? "," : "", file);
        if (column->is_text)
            quench_csv_put_text(file, column->texts[element]);
        else
            put_number(file, column->numbers[element]);
        if (column->meanings)
            put_meaning(file, column->meanings, column->is_text ? NAN : column->numbers[element]);
    }
    fputc('\n', file);
    return QUENCH_OK;
}

static void put_header(const struct quench_csv *table, FILE *file)
{
    for (size_t c = 0; c < table->count; c++) {
        char words[QUENCH_NAME_SIZE + 8];
        snprintf(words, sizeof words, "%s_name", table->columns[c].name);
        fputs(c ? "," : "", file);
        quench_csv_put_text(file, table->columns[c].name);
        if (table->columns[c].meanings) {
            fputc(',', file);
            quench_csv_put_text(file, words);
        }
    }
    fputc('\n', file);
}

static int put_rows(struct quench_csv *table, const bool *is_chosen, size_t replica,
                    const double *replica_counts, FILE *file, struct quench_error *error)
{
    const struct quench_result *result = table->result;
    const struct quench_shape *shape = &table->shape;
    size_t along_replicas = find_dimension(table, "replica");
    size_t along_samples = find_dimension(table, "sample");
    bool has_points = shape->rank >= result->axis_count;
    for (size_t a = 0; a < result->axis_count && has_points; a++)
        has_points = find_dimension(table, result->axes[a].name) == a;
    for (size_t row = 0; row < shape->count && !ferror(file); row++) {
        size_t point = has_points ? row / (shape->count / result->points) : 0;
        if (has_points && !is_chosen[point])
            continue;
        size_t index[QUENCH_MAX_RANK];
        for (size_t d = shape->rank, rest = row; d-- > 0; rest /= shape->lengths[d])
            index[d] = rest % shape->lengths[d];
        if (has_points && along_replicas < shape->rank &&
            ((double)index[along_replicas] >= replica_counts[point] ||
             (replica != SIZE_MAX && index[along_replicas] != replica)))
            continue;
        if (table->samples && along_samples < shape->rank &&
            index[along_samples] != table->samples[point])
            continue;
        QUENCH_TRY(put_row(table, index, file, error));
    }
    return QUENCH_OK;
}

int quench_csv_write(struct quench_csv *table, const bool *is_chosen, size_t replica, FILE *file,
                     struct quench_error *error)
{
    const struct quench_result *result = table->result;
    double *counts;
    QUENCH_TRY(quench_new(counts, result->points, error));
    int status = quench_result_read(result, "replica_count", 0, result->points, counts, error);
    if (status == QUENCH_OK) {
        put_header(table, file);
        status = put_rows(table, is_chosen, replica, counts, file, error);
    }
    free(counts);
    return status;
}

void quench_csv_close(struct quench_csv *table)
{
    if (!table)
        return;
    for (size_t c = 0; c < table->count; c++) {
        forget(&table->columns[c]);
        free(table->columns[c].meanings);
        free(table->columns[c].given);
    }
    free(table->columns);
    free(table);
}
