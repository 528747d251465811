#!/bin/bash
# An unprivileged user, whose home has a space in its name, installs the Python and the R package,
# each from a built package and from a git URL, and deletes the source. R's own check and
# tests/packages*_check.py then use them. As root it takes the part of the user nobody.
set -euo pipefail

build_python() {
    for name in built git editable; do /usr/bin/python3 -m venv --system-site-packages --without-pip "$name"; done
    /usr/bin/python3 -m build --sdist --no-isolation --outdir . cloned/bindings/python
    tar -xf scce-*.tar.gz
    mv scce-*/ unpacked
    grep -qx 'Metadata-Version: 2.2' unpacked/PKG-INFO
    TMPDIR=$HOME built/bin/python -m pip install --no-index scce-*.tar.gz
}

install_python() {
    git/bin/python -m pip install --no-index "git+file://$(dirname "$HOME")/origin.git#subdirectory=bindings/python"
    editable/bin/python -m pip install --no-index --editable unpacked
    echo 'edited = 1' >>unpacked/scce/__init__.py
    if readelf -d unpacked/editable/scce/libscce.so | grep lapacke; then return 1; fi
}

install_r() {
    mkdir -p built/R git/R
    R CMD INSTALL --library=built/R scce_*.tar.gz 2>&1 | tee install.log
    R CMD INSTALL --library=git/R --no-byte-compile --no-docs --no-test-load cloned/bindings/r
}

check_r() {
    R CMD check --no-manual --library=built/R --install=check:install.log scce_*.tar.gz
    ! grep -E 'WARNING|ERROR|no visible' scce.Rcheck/00check.log
}

if [[ ${1:-} == as-user ]]; then
    cd "$HOME"
    case $2 in
    build_python) build_python ;;
    build_r) R CMD build cloned/bindings/r ;;
    install_python) install_python ;;
    install_r) install_r ;;
    check_r) check_r ;;
    esac
    exit
fi

root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
home="$work/a user"
git clone --quiet --bare --no-hardlinks "$root" "$work/origin.git"
git clone --quiet "file://$work/origin.git" "$home/cloned"
cp "$0" "$work/check.sh"

# No repository, so that R's check asks no server about packages.
mkdir -p "$work/empty/src/contrib"
touch "$work/empty/src/contrib/PACKAGES"
echo "options(repos = c(CRAN = 'file://$work/empty'))" >"$home/.Rprofile"

# With the same flags everywhere, ccache has the objects for every install but the first. No test
# is of speed, and the numbers must not depend on the optimiser.
flags=$(R CMD config CFLAGS)
flags="${flags/#-g /} -O0"
mkdir "$home/.R"
echo "CFLAGS = $flags" >"$home/.R/Makevars"

become=()
if [[ $(id -u) == 0 ]]; then
    chown -R nobody "$work"
    become=(setpriv --reuid=nobody --regid=nogroup --clear-groups)
fi

as_user() {
    "${become[@]}" env -i HOME="$home" PATH=/usr/lib/ccache:/usr/local/bin:/usr/bin:/bin LANG=C.UTF-8 \
        CC=gcc CFLAGS="$flags" OPENBLAS_NUM_THREADS=1 bash "$work/check.sh" as-user "$1" >"$work/$1.log" 2>&1 ||
        { cat "$work/$1.log" && return 1; }
}

side_by_side() {
    local failed=0
    as_user "$1" &
    as_user "$2" || failed=1
    wait $! && return $failed
}

side_by_side build_python build_r
side_by_side install_python install_r
rm -rf "$home/cloned" "$work/origin.git" "$home"/scce-*.tar.gz

cd "$root"
failed=0
as_user check_r &
SCCE_PACKAGES=$home OPENBLAS_NUM_THREADS=1 "$home/built/bin/python" -m pytest -q tests/packages*_check.py || failed=1
wait $! || failed=1
grep -A3 -E '^Status|NOTE$' "$home/scce.Rcheck/00check.log"
exit $failed
