#!/bin/sh
# package-deb.sh FOLDER VERSION: packs the tree installed in FOLDER/debian/quench, into FOLDER/..
set -eu
umask 022
command -v dpkg-shlibdeps >/dev/null || {
    echo "make deb needs Debian's tools: sudo apt-get install dpkg-dev" >&2
    exit 1
}
python=$("$(dirname "$0")/packages.sh" list plot | sed 's/ /, /g')
architecture=$(dpkg --print-architecture)
package=$(dirname "$1")/quench_$2_$architecture.deb
root=$1/debian/quench

strip "$root/usr/bin/quench"
strip --strip-unneeded "$root"/usr/lib/libquench.so.*
strip --strip-debug "$root/usr/lib/libquench.a"
gzip -9n "$root/usr/share/man/man1/quench.1"
mkdir -m 755 "$root/DEBIAN"
chmod g-s "$root/DEBIAN"
(cd "$root" && find usr -type f -exec md5sum {} +) >"$root/DEBIAN/md5sums"

# dpkg-shlibdeps insists on a source package's control file.
printf 'Source: quench\n\nPackage: quench\nArchitecture: any\n' >"$1/debian/control"
libraries=$(cd "$1" && dpkg-shlibdeps --warnings=0 -O debian/quench/usr/bin/quench)

cat >"$root/DEBIAN/control" <<END
Package: quench
Version: $2
Architecture: $architecture
Maintainer: ${MAINTAINER:?}
Installed-Size: $(du -sk "$root/usr" | cut -f 1)
Depends: ${libraries#shlibs:Depends=}, openmpi-bin, $python
Recommends: python3-xarray, python3-h5netcdf, libgsl-dev, libyaml-dev, zlib1g-dev, pkg-config
Section: science
Priority: optional
Description: Monte Carlo maps of where, and how, particles assemble
 Quench runs a grid of particle simulations from a short job file, alone or
 over MPI, and writes one HDF5 file of maps with error bars. This package has
 the program, the Python package, example jobs and the C library.
END

echo 'activate-noawait ldconfig' >"$root/DEBIAN/triggers"

# Python caches its bytecode beside its code, where dpkg would leave it behind.
cat >"$root/DEBIAN/prerm" <<'END'
#!/bin/sh
set -e
for folder in /usr/share/quench /usr/lib/python3/dist-packages/quench; do
    [ ! -d "$folder" ] || find "$folder" -name __pycache__ -prune -exec rm -rf {} +
done
END
chmod 755 "$root/DEBIAN/prerm"

dpkg-deb --root-owner-group -Zgzip --build "$root" "$package" >/dev/null
echo "Wrote $package"
