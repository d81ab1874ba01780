/* The public face of analysis/frame_analysis.h. */
#include <quench/analysis.h>

#include <math.h>
#include <stdlib.h>

#include "analysis/frame_analysis.h"
#include "core/c_locale.h"
#include "core/memory.h"
#include "library/own_frame.h"
#include "library/record_arrays.h"

struct quench_analysis {
    struct quench_frame_analysis frames;
    struct quench_record particles;
    struct quench_shelf shelves[QUENCH_SHELVES];
};

static int record_labels(struct quench_record *record, const struct quench_labels *labels,
                         size_t count, struct quench_error *error)
{
    const struct quench_dimension particle = quench_counting("particle", "particle", count);
    const struct quench_output outputs[] = {
        {"structure", "1", "class of each particle", .dimensions = {particle},
         .flag_meanings = "gas other liquid polytetrahedral crystal"},
        {"cluster", "1", "cluster of each particle", .dimensions = {particle}},
        {"phase", "1", "surroundings of each particle, by the Laves classifier",
         .dimensions = {particle}},
    };
    quench_record_declare(record, outputs, labels->phase ? 3 : 2);
    QUENCH_TRY(quench_record_allocate(record, 1, error));
    for (size_t i = 0; i < count; i++) {
        record->columns[0].values[i] = labels->structure[i];
        record->columns[1].values[i] = labels->clusters.label[i];
        if (labels->phase)
            record->columns[2].values[i] = labels->phase[i];
    }
    return QUENCH_OK;
}

/* What only a whole run has stays blank. */
static void drop_summaries(struct quench_record *record)
{
    size_t kept = 0;
    for (size_t c = 0; c < record->count; c++) {
        struct quench_column column = record->columns[c];
        if (column.output.is_series || (column.width > 0 && !isnan(column.values[0])))
            record->columns[kept++] = column;
        else
            free(column.values);
    }
    record->count = kept;
}

static int analyse(struct quench_analysis *analysis, const struct quench_frame *given, double bond,
                   const char *signatures, const char *laves_weights, struct quench_error *error)
{
    struct quench_frame_analysis *frames = &analysis->frames;
    struct quench_settings *settings = &frames->system.settings;
    struct quench_frame *frame = &frames->snapshot.frame;
    if (!(bond > 0 && bond <= 1e9))
        return quench_refuse(error, "", "the bond must be above 0 and at most 1e9, not %g", bond);
    QUENCH_TRY(quench_frame_analysis_begin(frames, error));
    if (signatures)
        quench_set_text(settings, "run.signatures", signatures);
    if (laves_weights) {
        quench_set_text(settings, "run.laves_weights", "the weights");
        quench_settings_find(settings, "run.laves_weights")->content = laves_weights;
    }
    QUENCH_TRY(quench_own_frame_copy(given, 3 * fmax(2, bond), frame, error));
    QUENCH_TRY(quench_frame_analysis_bond(frames, bond, error));
    QUENCH_TRY(quench_frame_analysis_measure(frames, bond, error));
    drop_summaries(&frames->record);
    struct quench_labels labels = {0};
    int status = quench_labels_find(&labels, frame, &frames->bonds, settings, error);
    if (status == QUENCH_OK)
        status = record_labels(&analysis->particles, &labels, frame->count, error);
    quench_labels_free(&labels);
    analysis->shelves[0].record = &frames->record;
    analysis->shelves[1].record = &analysis->particles;
    return status;
}

int quench_analysis_create(const struct quench_frame *frame, double bond, const char *signatures,
                           const char *laves_weights, struct quench_analysis **analysis,
                           struct quench_error *error)
{
    locale_t host;
    *analysis = NULL;
    QUENCH_TRY(quench_c_locale_enter(&host, error));
    struct quench_analysis *made = quench_allocate(1, sizeof *made);
    int status = made ? analyse(made, frame, bond, signatures, laves_weights, error)
                      : quench_out_of_memory(error);
    quench_c_locale_leave(host);
    if (status == QUENCH_OK)
        *analysis = made;
    else
        quench_analysis_close(made);
    return status;
}

const char *quench_analysis_name(const struct quench_analysis *analysis, size_t index)
{
    return quench_shelves_name(analysis->shelves, index);
}

int quench_analysis_array(const struct quench_analysis *analysis, const char *name,
                          struct quench_array *array, struct quench_error *error)
{
    return quench_shelves_array(analysis->shelves, name, array, error);
}

void quench_analysis_close(struct quench_analysis *analysis)
{
    if (!analysis)
        return;
    quench_frame_analysis_free(&analysis->frames);
    quench_record_free(&analysis->particles);
    free(analysis);
}
