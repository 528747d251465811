#!/bin/bash
# An unprivileged user, whose home has a space in its name, installs the Python and the R package,
# each from a built package and from a git URL, and deletes the source. R's own check and
# tests/packages*_check.py then use them. As root it takes the part of the user nobody.
set -euo pipefail

install_python() {
    for name in built git editable; do /usr/bin/python3 -m venv --system-site-packages --without-pip "$name"; done
    export TMPDIR=$HOME
    /usr/bin/python3 -m build --sdist --no-isolation --outdir . cloned/bindings/python
    tar -xf scce-*.tar.gz
    mv scce-*/ unpacked
    grep -qx 'Metadata-Version: 2.2' unpacked/PKG-INFO
    built/bin/python -m pip install --no-index scce-*.tar.gz
    git/bin/python -m pip install --no-index "git+file://$(dirname "$HOME")/origin.git#subdirectory=bindings/python"
    editable/bin/python -m pip install --no-index --editable unpacked
    echo 'edited = 1' >>unpacked/scce/__init__.py
    if readelf -d unpacked/editable/scce/libscce.so | grep lapacke; then return 1; fi
}

install_r() {
    mkdir -p built/R git/R
    R CMD build cloned/bindings/r
    R CMD INSTALL --library=built/R scce_*.tar.gz 2>&1 | tee install.log
    R CMD INSTALL --library=git/R cloned/bindings/r
}

check_r() {
    R CMD check --no-manual --library=built/R --install=check:install.log scce_*.tar.gz
    ! grep -E 'WARNING|ERROR|no visible' scce.Rcheck/00check.log
}

if [[ ${1:-} == as-user ]]; then
    cd "$HOME"
    case $2 in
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
become=()
if [[ $(id -u) == 0 ]]; then
    chown -R nobody "$work"
    become=(setpriv --reuid=nobody --regid=nogroup --clear-groups)
fi

# Through ccache, only each package's first install compiles the library.
as_user() {
    "${become[@]}" env -i HOME="$home" PATH=/usr/lib/ccache:/usr/local/bin:/usr/bin:/bin LANG=C.UTF-8 \
        CCACHE_NOHASHDIR=1 OPENBLAS_NUM_THREADS=1 bash "$work/check.sh" as-user "$1" >"$work/$1.log" 2>&1 ||
        { cat "$work/$1.log" && return 1; }
}

failed=0
as_user install_python &
as_user install_r || failed=1
wait $! || failed=1
((!failed))
rm -rf "$home/cloned" "$work/origin.git" "$home"/scce-*.tar.gz

cd "$root"
as_user check_r &
SCCE_PACKAGES=$home OPENBLAS_NUM_THREADS=1 "$home/built/bin/python" -m pytest -q -n "$(nproc)" --maxprocesses 4 \
    tests/packages*_check.py || failed=1
wait $! || failed=1
grep -A3 -E '^Status|NOTE$' "$home/scce.Rcheck/00check.log"
exit $failed
