#!/bin/sh
# Builds a tiny program against each library, to explain what is missing before the compiler
# buries it in errors. The Makefile passes the compiler and the flags in the environment.
set -eu
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
missing=

# probe DESCRIPTION HEADER EXPRESSION FLAGS
probe() {
    printf '#include <%s>\nint main(void) { return !%s; }\n' "$2" "$3" >"$scratch/probe.c"
    # shellcheck disable=SC2086 # lists of words
    ${PROBE_CC:?} -o "$scratch/probe" "$scratch/probe.c" $4 >"$scratch/log" 2>&1 ||
        missing="$missing
    $1: $(grep -E -m 1 'error|cannot|undefined|not found' "$scratch/log" | sed 's/.*error: //')"
}

probe "a suitable C compiler" core/compiler.h 0 "-I$(dirname "$0")/../src"
has_compiler=$([ -n "$missing" ] || echo yes)
if [ "$has_compiler" ] && [ -z "${PROBE_SERIAL-}" ]; then
    probe MPI mpi.h 'MPI_Init(0, 0)' "${PROBE_MPI-}"
    probe "parallel HDF5" hdf5_hl.h 'H5Pset_fapl_mpio(H5DSis_scale(0), MPI_COMM_SELF, MPI_INFO_NULL)' \
        "${PROBE_HDF5-} ${PROBE_MPI-}"
fi
if [ "$has_compiler" ]; then
    probe GSL gsl/gsl_version.h gsl_version "${PROBE_GSL-}"
    probe libyaml yaml.h 'yaml_get_version_string()' "${PROBE_YAML-}"
    probe zlib zlib.h 'zlibVersion()' "${PROBE_ZLIB-}"
fi
[ -n "$missing" ] || exit 0

if [ -n "${PROBE_SERIAL-}" ]; then
    cat >&2 <<END
libquench cannot be built here without:$missing
On Debian or Ubuntu, run:
    sudo apt-get install $("$(dirname "$0")/packages.sh" list library)
END
    exit 1
fi

cat >&2 <<END
Quench cannot be built here without:$missing
On Debian or Ubuntu, \`make demo\` or \`make test\` installs what is missing, or run:
    sudo apt-get install $("$(dirname "$0")/packages.sh" list build)
On a computing cluster, load the modules. Give the flags of any library that pkg-config cannot find:
    make CC=mpicc HDF5_CFLAGS=-I\$HDF5_ROOT/include HDF5_LIBS="-L\$HDF5_ROOT/lib -lhdf5"
END
exit 1
