/* All of Quench reads and prints numbers, and compares letters, as the "C" locale does. The program
 * never leaves that locale. A host program may, so each public function that reads or prints
 * enters it, for the calling thread alone, and leaves it before returning. */
#ifndef QUENCH_CORE_C_LOCALE_H
#define QUENCH_CORE_C_LOCALE_H

#include <locale.h>

#include "core/error.h"

/* On success, `host` is for quench_c_locale_leave(). */
static inline int quench_c_locale_enter(locale_t *host, struct quench_error *error)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return quench_out_of_memory(error);
    *host = uselocale(plain);
    return QUENCH_OK;
}

static inline void quench_c_locale_leave(locale_t host)
{
    freelocale(uselocale(host));
}

#endif
