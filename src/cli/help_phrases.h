/* The words that all forms of help share. */
#ifndef QUENCH_CLI_HELP_PHRASES_H
#define QUENCH_CLI_HELP_PHRASES_H

#include "cli/command.h"
#include "job/catalogue.h"

/* A parameter's meaning, unit, values and default; then the last two alone, which may be "". */
void quench_help_parameter(const struct quench_parameter *row, const char *separator, char *text,
                           size_t size);
void quench_help_values(const struct quench_parameter *row, char *text, size_t size);
void quench_help_default(const struct quench_parameter *row, char *text, size_t size);

/* "-o, --output OUT.h5" */
void quench_help_option(const struct quench_option *option, char *text, size_t size);

/* A job file that runs as it stands. */
extern const char quench_help_job[];

#endif
