/* Vector paths. The build compiles each file named *.isa.c once for every path, and all paths
 * must give the same bits: no fused multiply-add, no approximate reciprocal, and no sum whose
 * order depends on the vector width. */
#ifndef QUENCH_CORE_ISA_H
#define QUENCH_CORE_ISA_H

#include <stdbool.h>

#include <quench/error.h>

enum quench_isa { QUENCH_PORTABLE, QUENCH_AVX2, QUENCH_AVX512, QUENCH_ISA_COUNT };

const char *quench_isa_name(enum quench_isa isa);
bool quench_isa_available(enum quench_isa isa);

/* The widest path that this processor runs, or the one that QUENCH_ISA names. */
int quench_isa_select(enum quench_isa *isa, struct quench_error *error);

/* Forced inlining triples the time to compile a sanitized kernel. Other files cannot do without it,
 * since their functions for different vector paths pass vectors in different ways. */
#if defined(__SANITIZE_ADDRESS__) && defined(QUENCH_ISA_SUFFIX)
#define QUENCH_INLINE static inline
#else
#define QUENCH_INLINE static inline __attribute__((always_inline))
#endif

/* In a *.isa.c file: this compilation's version of an exported name. */
#define QUENCH_JOIN_(a, b) a##_##b
#define QUENCH_JOIN(a, b) QUENCH_JOIN_(a, b)
#define QUENCH_ISA_SYMBOL(name) QUENCH_JOIN(name, QUENCH_ISA_SUFFIX)
#ifndef QUENCH_ISA_SUFFIX
#define QUENCH_ISA_SUFFIX portable
#endif

/* Elsewhere: declare every version (`type` is a function or struct type), and pick one. */
#define QUENCH_ISA_DECLARE(type, name) extern type name##_portable, name##_avx2, name##_avx512
#ifdef __x86_64__
#define QUENCH_ISA_PICK(isa, name)                                                                 \
    ((isa) == QUENCH_AVX512 ? &name##_avx512                                                       \
     : (isa) == QUENCH_AVX2 ? &name##_avx2                                                         \
                            : &name##_portable)
#else
#define QUENCH_ISA_PICK(isa, name) ((void)(isa), &name##_portable)
#endif

#define QUENCH_UNLIKELY(condition) __builtin_expect(!!(condition), 0)

#endif
