#!/bin/sh
# The Debian and Ubuntu packages that Quench needs, by purpose.
#   packages.sh list GROUP...      prints them
#   packages.sh install GROUP...   installs the missing ones, or says what to install and fails
#   packages.sh unpack ARCHITECTURE FOLDER GROUP...
#                                  unpacks those of another processor, and installs nothing
set -eu

packages() {
    for group; do
        case $group in
        build) echo gcc libc6-dev make pkg-config openmpi-bin libopenmpi-dev libhdf5-openmpi-dev \
            libgsl-dev libyaml-dev zlib1g-dev ;;
        library) echo gcc libc6-dev make pkg-config libgsl-dev libyaml-dev zlib1g-dev ;;
        plot) echo python3 python3-h5py python3-numpy python3-matplotlib ;;
        test) echo libcmocka-dev python3-pytest python3-xarray python3-netcdf4 python3-ase \
            python3-gsd python3-h5netcdf dpkg-dev lammps g++ locales ;;
        python) echo python3-pip python3-venv python3-setuptools python3-wheel python3-nbclient \
            python3-ipykernel git ;;
        browser) echo chromium ;;
        slurm) echo slurmctld slurmd slurm-client munge libpmix-dev ;;
        cluster) echo bindfs iproute2 util-linux mount ;;
        portability) echo mpich libmpich-dev libhdf5-mpich-dev clang gcc-11 gcc-aarch64-linux-gnu \
            libc6-dev-arm64-cross qemu-user iproute2 ;;
        foreign) echo libgsl-dev libyaml-dev zlib1g-dev libcmocka-dev libcmocka0 ;;
        lint) echo clang-format clang-tidy flake8 mypy shellcheck ;;
        *) echo "packages.sh: unknown group $group" >&2 && exit 2 ;;
        esac
    done
}

advise() {
    cat >&2 <<END
$1
On Debian or Ubuntu, as root or with sudo, run:
    apt-get update && apt-get install --no-install-recommends$missing
Elsewhere install their equivalents, or load their modules; see docs/how-to/install.md.
END
    exit 1
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# sudo may ask for a password only where somebody is there to type it.
can_be_root() {
    [ "$(id -u)" = 0 ] || sudo -n true 2>/dev/null ||
        { [ -t 0 ] && command -v sudo >/dev/null && sudo -v; }
}

install_missing() {
    missing=
    for package; do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
            missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    command -v apt-get >/dev/null || advise "Packages are missing, and this system has no apt-get."
    can_be_root || advise "Packages are missing, and installing them needs root."
    echo "Installing$missing" >&2
    # One unreachable source fails the update, though the others may have all that is needed.
    as_root apt-get -qq update || true
    # shellcheck disable=SC2086 # a list of words
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120 install \
        --no-install-recommends $missing >/dev/null || advise "Installing the packages failed."
}

# apt gets lists of its own, so that the system need not know the architecture.
unpack() {
    mkdir -p "$folder/apt/lists/partial"
    cd "$folder/apt"
    for command in update "download $*"; do
        # shellcheck disable=SC2086 # a list of words
        apt-get -qq -o APT::Architecture="$architecture" -o APT::Architectures="$architecture" \
            -o Dir::State::Lists="$PWD/lists" -o Dir::State::status=/dev/null \
            -o Dir::Cache="$PWD" $command
    done
    for archive in *.deb; do dpkg-deb --extract "$archive" ..; done
    cd .. && rm -r apt
}

action=${1:?usage: packages.sh list|install|unpack GROUP...}
shift
if [ "$action" = unpack ]; then
    architecture=$1 folder=$2
    shift 2
fi
wanted=$(packages "$@")
# shellcheck disable=SC2086 # a list of words
case $action in
list) echo $wanted ;;
install) install_missing $wanted ;;
unpack) unpack $wanted ;;
*) echo "packages.sh: unknown action $action" >&2 && exit 2 ;;
esac
