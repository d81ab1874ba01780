#ifndef QUENCH_CORE_VERSION_H
#define QUENCH_CORE_VERSION_H

const char *quench_version(void);

/* The commit that was built, or "unknown". */
const char *quench_commit(void);

#endif
