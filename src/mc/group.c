#include "mc/group.h"

#include <stdlib.h>

#include "core/error.h"

int quench_roster_create(struct quench_roster *roster, size_t particles, struct quench_error *error)
{
    /* One more than can join, because a claim writes its entry before it knows. Pages that only
     * giant groups reach stay untouched. */
    *roster = (struct quench_roster){
        .member = calloc(particles + 1, sizeof *roster->member),
        .offset = calloc(particles + 1, sizeof *roster->offset),
        .mark = calloc(particles + 1, sizeof *roster->mark),
        .particles = particles,
    };
    if (!roster->member || !roster->offset || !roster->mark)
        return quench_out_of_memory(error);
    return QUENCH_OK;
}

void quench_roster_free(struct quench_roster *roster)
{
    free(roster->member);
    free(roster->offset);
    free(roster->mark);
    *roster = (struct quench_roster){0};
}
