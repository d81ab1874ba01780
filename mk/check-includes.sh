#!/bin/sh
# Fails if an include points up the list of layers, or if MPI or HDF5 reach below the store;
# if files include each other in a cycle; or if two files under src/ have one name.
# Run it from the root of a source tree.
set -eu
status=0
grep -rnE '^ *# *include' src include | awk -F: '
BEGIN {
    layers = "core particles model start mc edmc observe job store trajectory analysis library campaign cli"
    for (k = split(layers, name, " "); k; k--)
        level[name[k]] = k
}
function refuse(why) {
    print $1 ":" $2 ": " why
    bad = 1
}
{
    split($1, path, "/")
    from = path[2]
    header = $3
    sub(/^[^"<]*["<]/, "", header)
    to = header
    sub(/\/.*/, "", to)
    if (path[1] == "include") {
        if ($3 ~ /"/)
            refuse("a public header may include only public and system headers")
    } else if (!(from in level)) {
        refuse("src/" from " is not in the list of layers")
    } else if (header ~ /^\.\./) {
        refuse("name the header from src/, as in \"core/text.h\"")
    } else if (to in level && level[to] > level[from]) {
        refuse(from " may not include " to)
    } else if (header ~ /^(mpi|hdf5|hdf5_hl)\.h/ && from != "campaign" && from != "store") {
        refuse("only campaign and store may use MPI and HDF5")
    }
}
END { exit bad }' || status=1

# A .c file and its .h count as one.
cycles=$(grep -rE '^ *# *include *"' src |
    sed -E 's|^src/([^.:]*)[^"]*"([^."]*).*|\1 \2|' | LC_ALL=C tsort 2>&1 >/dev/null) || {
    echo "$cycles" | sed 's/.*contains a loop.*/these include each other in a cycle:/; s|^tsort: |    src/|'
    status=1
}

find src -type f | sort | awk -F/ '
$NF in first { print $0 ": " first[$NF] " has the same name"; bad = 1; next }
{ first[$NF] = $0 }
END { exit bad }' || status=1
exit $status
