#include "observe/observer.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"

int quench_observer_open(const struct quench_observer *observer,
                         const struct quench_subject *subject, void **state,
                         struct quench_error *error)
{
    if (!(*state = quench_allocate(1, observer->state_size)))
        return quench_out_of_memory(error);
    return observer->create ? observer->create(subject, *state, error) : QUENCH_OK;
}

void quench_observer_close(const struct quench_observer *observer, void *state)
{
    if (state && observer->destroy)
        observer->destroy(state);
    free(state);
}
