#!/bin/bash
# An unprivileged user installs the Python and the R package, each from a built package and from a
# git URL, and deletes the source. tests/packages_check.py then uses them. As root it takes the part
# of the user nobody.
set -euo pipefail

install_python() {
    for name in built git; do /usr/bin/python3 -m venv --system-site-packages --without-pip "$name"; done
    /usr/bin/python3 -m build --sdist --no-isolation --outdir . cloned/bindings/python
    built/bin/python -m pip install --no-index scce-*.tar.gz
    git/bin/python -m pip install --no-index "git+file://$HOME/origin.git#subdirectory=bindings/python"
}

install_r() {
    mkdir -p built/R git/R
    R CMD build cloned/bindings/r
    R CMD INSTALL --library=built/R scce_*.tar.gz 2>&1 | tee install.log
    R CMD check --no-manual --library=built/R --install=check:install.log scce_*.tar.gz
    if grep -E 'WARNING|ERROR' scce.Rcheck/00check.log; then return 1; fi
    R CMD INSTALL --library=git/R cloned/bindings/r
}

if [[ ${1:-} == as-user ]]; then
    cd "$HOME"
    git clone --quiet "file://$HOME/origin.git" cloned
    install_python >python.log 2>&1 &
    python_job=$!
    install_r >r.log 2>&1 &
    r_job=$!
    failed=0
    wait $python_job || { cat python.log; failed=1; }
    wait $r_job || { cat r.log; failed=1; }
    grep -A3 -E '^Status|NOTE$' scce.Rcheck/00check.log
    rm -rf cloned origin.git scce.Rcheck ./*.tar.gz
    exit $failed
fi

root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet --bare --no-hardlinks "$root" "$work/origin.git"
cp "$0" "$work/check.sh"
become=()
if [[ $(id -u) == 0 ]]; then
    chown -R nobody "$work"
    become=(setpriv --reuid=nobody --regid=nogroup --clear-groups)
fi

# No repository, so that R's check asks no server about packages.
mkdir -p "$work/empty/src/contrib"
touch "$work/empty/src/contrib/PACKAGES"
echo "options(repos = c(CRAN = 'file://$work/empty'))" >"$work/.Rprofile"
"${become[@]}" env -i HOME="$work" PATH=/usr/local/bin:/usr/bin:/bin LANG=C.UTF-8 bash "$work/check.sh" as-user
cd "$root"
SCCE_PACKAGES=$work "$work/built/bin/python" -m pytest -q -n "$(nproc)" --maxprocesses 4 tests/packages_check.py
