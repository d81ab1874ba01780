/* Commands that are written in Python, in python/quench/. */
#ifndef QUENCH_CLI_PYTHON_H
#define QUENCH_CLI_PYTHON_H

#include "cli/command.h"

/* Replaces the process by Python, and so returns only on failure. */
int quench_run_python(const struct quench_command *command,
                      const struct quench_arguments *arguments, struct quench_error *error);

#endif
