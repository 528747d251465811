#!/bin/bash
# From the tarball, and from a clone, an unprivileged user installs under a prefix, deletes the
# source, and uses what is installed. As root it takes the part of the user nobody.
set -euo pipefail

use_installed() {
    local prefix=$1
    export PATH=$prefix/bin:$PATH PKG_CONFIG_PATH=$prefix/lib/pkgconfig
    mpirun -np 2 --oversubscribe scce_mc "$prefix/share/scce/configs/e1.ini" --replications 20 --quiet
    scce table results/e1.h5 | grep CCEMG >/dev/null
    scce compare results/e1.h5 | grep "Of 25 cells compared" >/dev/null
    scce panel "$prefix/share/scce/configs/e1.ini" -N 20 -T 50 --replication 1 >panel.csv
    scce fit panel.csv --unit unit --time time --y y --x x1,x2 | grep SCCE >/dev/null
    scce-plot published results/e1.h5 -o published.pdf
    test -s published.pdf -a -x "$prefix/share/scce/jobs/array.sh"
    man -M "$prefix/share/man" scce scce_mc scce-plot | grep -c -e --time-limit -e --knots -e Figures >/dev/null

    local example=$prefix/share/doc/scce/examples/fit.c flags
    read -ra flags <<<"$(pkg-config --cflags --libs scce)"
    cc "$example" "${flags[@]}" -Wl,-rpath,"$prefix/lib" -o shared
    read -ra flags <<<"$(pkg-config --cflags --static --libs scce)"
    cc "$example" "${flags[@]/#-lscce/$prefix/lib/libscce.a}" -o static
    [[ $(./shared) == "$(./static)" && $(./shared) == slope* ]]
    diff <(grep -hvE '^(typedef|static inline) ' "$prefix"/include/scce/*.h | grep -o '\bscce_[a-z_]*(' |
        tr -d '(' | sort -u | sed p) \
        <({ nm -D --defined-only "$prefix/lib/libscce.so"; nm -g --defined-only "$prefix/lib/libscce.a"; } |
            awk 'NF == 3 { print $3 }' | sort)
}

# The main build's objects serve, but for those that depend on an optional library or on a file that
# differs from the last commit. Make also compiles again any whose header the source lacks.
reuse_objects() (
    cd "$1"
    find src include -type f -exec touch -d 2000-01-01 {} +
    cp -a "$HOME/objects" build
    { grep -rl HAVE_ src; cat "$HOME/uncommitted"; } | xargs -d '\n' touch -c
)

install_from() {
    local source=$1 prefix=$HOME/$2
    reuse_objects "$source"
    make -s -C "$source" -o build/flags -j "$(nproc)" install PREFIX="$prefix" "${@:3}" >/dev/null
    make -s -C "$source" -o build/flags install PREFIX=/opt/scce DESTDIR="$HOME/stage area" "${@:3}"
    grep -x prefix=/opt/scce "$HOME/stage area/opt/scce/lib/pkgconfig/scce.pc" >/dev/null
    make -s -C "$source" uninstall PREFIX=/opt/scce DESTDIR="$HOME/stage area"
    [[ -z $(find "$HOME/stage area" ! -type d) ]]
    rm -rf "$source"
    (cd "$(mktemp -d -p "$HOME")" && use_installed "$prefix")
    echo "ok: installed from the $2"
}

if [[ ${1:-} == as-user ]]; then
    cd "$HOME"
    mkdir unpacked
    tar -xzf scce-*.tar.gz -C unpacked --strip-components=1
    install_from unpacked tarball READSTAT=no ZLIB=no CFLAGS=-O1
    [[ $(ldd tarball/bin/scce) != *readstat* ]]
    [[ $(tarball/bin/scce --version) != *unknown* ]]
    git clone --quiet "file://$HOME/origin.git" cloned
    install_from cloned clone CFLAGS=-O2
    exit
fi

root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
make -s -C "$root" dist DIST="$work"
git clone --quiet --bare --no-hardlinks "$root" "$work/origin.git"
cp "$0" "$work/check.sh"
mkdir "$work/objects"
(cd "$root" && cp -a "${SCCE_BUILD:-build}"/{src,flags} "$work/objects")
git -C "$root" diff --name-only HEAD -- src include >"$work/uncommitted"
become=()
if [[ $(id -u) == 0 ]]; then
    chown -R nobody "$work"
    become=(setpriv --reuid=nobody --regid=nogroup --clear-groups)
fi
"${become[@]}" env -i HOME="$work" PATH=/usr/local/bin:/usr/bin:/bin LANG=C.UTF-8 bash "$work/check.sh" as-user
