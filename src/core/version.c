#include "core/version.h"

#include "build_info.h"
#include "core/compiler.h"

const char *quench_version(void)
{
    return QUENCH_BUILD_VERSION;
}

const char *quench_commit(void)
{
    return QUENCH_BUILD_COMMIT;
}
