/* Numbers, and ranges of them. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/text.h"
#include "job/entry.h"

/* "1.000" is one here and a thousand in much of Europe. */
static bool looks_grouped(const char *text)
{
    size_t lead = strspn(text, "0123456789");
    return lead >= 1 && lead <= 3 && text[0] != '0' && strcmp(text + lead, ".000") == 0;
}

int quench_node_number(const struct quench_parameter *row, const struct quench_node *node,
                       double *number, struct quench_error *error)
{
    if (node->shape != QUENCH_SCALAR)
        return quench_refuse_at(error, node->place, "%s needs a number here", row->key);
    long long integer;
    int status = quench_parse_number(node->text, number, error);
    if (status == QUENCH_OK && row->kind == QUENCH_INTEGER) {
        status = looks_grouped(node->text)
                     ? quench_refuse(error, "", "'%s' is ambiguous; write it without the point",
                                     node->text)
                     : quench_parse_integer(node->text, &integer, error);
    }
    if (status == QUENCH_OK) {
        *number += 0.0; /* -0 is 0, and must hash as 0 */
        return QUENCH_OK;
    }
    bool may_be_list = strpbrk(node->text, ", ") && !quench_key_is_in(row->key, "run");
    return quench_refuse_at(error, node->place, "%s: %s%s", row->key, error->message,
                            may_be_list ? "; several values go in brackets, as [1, 2]" : "");
}

static int check_keys(const char *key, const struct quench_node *node, struct quench_error *error)
{
    static const char *const known[] = {"from", "to", "count", "step", "spacing", "schedule", NULL};
    for (size_t k = 0; k < node->count; k++) {
        const struct quench_node *name = node->keys[k];
        const char *nearest = quench_nearest_word(name->text, known);
        if (nearest && strcmp(nearest, name->text) == 0)
            continue;
        if (strchr(name->text, ':'))
            return quench_refuse_at(error, name->place,
                                    "%s: put a space after the colon in '%.60s'", key, name->text);
        if (nearest)
            return quench_refuse_at(error, name->place,
                                    "%s: unknown key '%.60s'; did you mean '%s'?", key, name->text,
                                    nearest);
        return quench_refuse_at(error, name->place,
                                "%s: unknown key '%.60s'; a range has from, to, count or step, and "
                                "spacing (or is this line indented too far?)",
                                key, name->text);
    }
    if (!quench_node_find(node, "from") || !quench_node_find(node, "to") ||
        !quench_node_find(node, "count") == !quench_node_find(node, "step"))
        return quench_refuse_at(error, node->place,
                                "%s: a range needs from, to, and either count or step, as in "
                                "{from: 0.2, to: 0.6, count: 9}",
                                key);
    return QUENCH_OK;
}

static int read_spacing(const char *key, const struct quench_node *node, struct quench_range *range,
                        struct quench_error *error)
{
    const struct quench_node *spacing = quench_node_find(node, "spacing");
    if (!spacing || quench_same_word(spacing->text, "linear"))
        return QUENCH_OK;
    if (!quench_same_word(spacing->text, "log"))
        return quench_refuse_at(error, spacing->place, "%s: spacing is linear or log, not '%.60s'",
                                key, spacing->text);
    if (quench_node_find(node, "step"))
        return quench_refuse_at(error, node->place, "%s: a log range takes a count, not a step",
                                key);
    if (range->from <= 0 || range->to <= 0)
        return quench_refuse_at(error, node->place, "%s: both ends of a log range must be above 0",
                                key);
    range->is_log = true;
    return QUENCH_OK;
}

int quench_range_read(const struct quench_parameter *row, const struct quench_node *node,
                      struct quench_range *range, struct quench_error *error)
{
    const char *key = row->key;
    *range = (struct quench_range){.is_whole = row->kind == QUENCH_INTEGER};
    QUENCH_TRY(check_keys(key, node, error));
    QUENCH_TRY(quench_node_number(row, quench_node_find(node, "from"), &range->from, error));
    QUENCH_TRY(quench_node_number(row, quench_node_find(node, "to"), &range->to, error));
    QUENCH_TRY(read_spacing(key, node, range, error));
    const struct quench_node *step = quench_node_find(node, "step");
    double span = range->to - range->from, count;
    if (step) {
        QUENCH_TRY(quench_node_number(row, step, &range->step, error));
        if (range->step == 0 || (range->step < 0 && span > 0))
            return quench_refuse_at(error, step->place, "%s: the step must be above 0", key);
        range->step = copysign(range->step, span);
        count = floor(span / range->step + 1e-9) + 1;
    } else {
        struct quench_parameter whole = {.key = key, .kind = QUENCH_INTEGER};
        QUENCH_TRY(quench_node_number(&whole, quench_node_find(node, "count"), &count, error));
        if (count < (span == 0 ? 1 : 2))
            return quench_refuse_at(error, node->place,
                                    "%s: the count must be at least 2 to reach both ends", key);
    }
    if (!(count <= QUENCH_MAX_POINTS) || !isfinite(span))
        return quench_refuse_at(error, node->place,
                                "%s: this range has %.3g values and the limit is %d; use fewer",
                                key, count, QUENCH_MAX_POINTS);
    range->count = (size_t)count;
    return QUENCH_OK;
}

double quench_range_at(const struct quench_range *range, size_t index)
{
    if (index == 0)
        return range->from;
    if (range->step == 0 && index + 1 == range->count)
        return range->to;
    double share = (double)index / (double)(range->count - 1), value;
    if (range->is_log)
        value = range->from * pow(range->to / range->from, share);
    else if (range->step != 0)
        value = range->from + range->step * (double)index;
    else
        value = range->from + (range->to - range->from) * share;
    if (!range->is_log && fabs(value) < 1e-13 * fabs(range->from))
        return 0;
    char text[QUENCH_NUMBER_SIZE];
    snprintf(text, sizeof text, "%.11e", value);
    return range->is_whole ? round(value) : strtod(text, NULL);
}
