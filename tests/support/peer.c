#include "support/peer.h"

#include <math.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

double peer_figure(char *const arguments[])
{
    FILE *output = tmpfile();
    if (!output)
        return NAN;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);
    pid_t child;
    int status = -1;
    if (posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environ) == 0)
        waitpid(child, &status, 0);
    posix_spawn_file_actions_destroy(&actions);
    char line[256];
    double figure = NAN;
    for (rewind(output); status == 0 && fgets(line, sizeof line, output);)
        figure = strtod(line, NULL);
    fclose(output);
    return figure;
}
