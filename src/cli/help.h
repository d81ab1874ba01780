/* Help, written from the tables of commands and parameters. */
#ifndef QUENCH_CLI_HELP_H
#define QUENCH_CLI_HELP_H

#include <stdio.h>

#include "cli/command.h"

void quench_help_overview(FILE *out);
void quench_help_command(const struct quench_command *command);

#endif
