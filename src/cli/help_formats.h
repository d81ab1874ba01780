/* Help as a manual page, a Markdown reference or a completion script. */
#ifndef QUENCH_CLI_HELP_FORMATS_H
#define QUENCH_CLI_HELP_FORMATS_H

#include <quench/error.h>

/* The whole reference on standard output, in a format: markdown, man or bash. */
int quench_help_reference(const char *format, struct quench_error *error);

#endif
