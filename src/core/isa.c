#include "core/isa.h"

#include <stdlib.h>
#include <strings.h>

#include "core/error.h"

const char *quench_isa_name(enum quench_isa isa)
{
    static const char *const names[QUENCH_ISA_COUNT] = {"portable", "avx2", "avx512"};
    return names[isa];
}

bool quench_isa_available(enum quench_isa isa)
{
#ifdef __x86_64__
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                __builtin_cpu_supports("bmi2");
    if (isa == QUENCH_AVX2)
        return avx2;
    if (isa == QUENCH_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
#endif
    return isa == QUENCH_PORTABLE;
}

int quench_isa_select(enum quench_isa *isa, struct quench_error *error)
{
    const char *forced = getenv("QUENCH_ISA");
    bool is_forced = forced && *forced;
    for (int candidate = QUENCH_ISA_COUNT - 1; candidate >= 0; candidate--) {
        *isa = (enum quench_isa)candidate;
        if (is_forced && strcasecmp(forced, quench_isa_name(*isa)) != 0)
            continue;
        if (quench_isa_available(*isa))
            return QUENCH_OK;
        if (is_forced)
            return quench_refuse(
                error, "", "QUENCH_ISA=%s, but this processor cannot run that; unset it", forced);
    }
    return quench_refuse(
        error, "", "QUENCH_ISA=%.40s is not a known vector path; use portable, avx2 or avx512",
        forced);
}
