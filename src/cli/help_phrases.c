#include "cli/help_phrases.h"

#include <stdio.h>
#include <string.h>

#include "core/text.h"

const char quench_help_job[] = "model:\n"
                               "  type: square-well\n"
                               "  lambda: [0.1, 0.2]\n"
                               "system:\n"
                               "  particles: 200\n"
                               "  packing_fraction: 0.1\n"
                               "  temperature: {from: 0.2, to: 0.6, count: 5}\n"
                               "method:\n"
                               "  type: vmmc\n"
                               "run:\n"
                               "  time: 100\n"
                               "  replicas: 2\n";

void quench_help_option(const struct quench_option *option, char *text, size_t size)
{
    text[0] = '\0';
    if (option->letter)
        quench_append(text, size, "-%c, ", option->letter);
    quench_append(text, size, "--%s%s%s", option->name, option->value ? " " : "",
                  option->value ? option->value : "");
}

void quench_help_default(const struct quench_parameter *row, char *text, size_t size)
{
    const char *preset = row->preset ? row->preset : row->derived;
    text[0] = '\0';
    if (row->flags & QUENCH_REQUIRED)
        quench_append(text, size, "required");
    else if (preset && *preset)
        quench_append(text, size, "%s", preset);
}

void quench_help_values(const struct quench_parameter *row, char *text, size_t size)
{
    char bounds[512];
    quench_parameter_bounds(row, bounds, sizeof bounds);
    for (enum quench_family family = QUENCH_MODELS; family <= QUENCH_METHODS; family++)
        if (strcmp(row->key, quench_family_key(family)) == 0)
            quench_topic_names(family, bounds, sizeof bounds);
    text[0] = '\0';
    quench_append(text, size, "%s%s%s", row->kind == QUENCH_INTEGER ? "a whole number, " : "",
                  bounds, row->flags & QUENCH_SCHEDULED ? ", or a schedule" : "");
}

void quench_help_parameter(const struct quench_parameter *row, const char *separator, char *text,
                           size_t size)
{
    char fact[512];
    snprintf(text, size, "%s", row->help);
    if (row->unit && *row->unit && strcmp(row->unit, "1") != 0)
        quench_append(text, size, " [%s]", row->unit);
    quench_help_values(row, fact, sizeof fact);
    if (*fact)
        quench_append(text, size, "%s%s", separator, fact);
    quench_help_default(row, fact, sizeof fact);
    if (*fact)
        quench_append(text, size, "%s%s%s", separator,
                      row->flags & QUENCH_REQUIRED ? "" : "default: ", fact);
}
