#!/bin/bash
# Runs the README's two commands on the last commit in a minimal Debian, which debootstrap makes
# under build/ from this machine's mirror. It needs root, the network, and about ten minutes.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
system=$root/build/fresh

# The mounts are private to this namespace and end with it, before the folder is removed.
enter() {
    mount -t proc proc "$1/proc"
    mount -t sysfs -o ro sysfs "$1/sys"
    mount -t tmpfs tmpfs "$1/dev/shm"
    mount -t devpts -o newinstance,ptmxmode=666 devpts "$1/dev/pts"
    chroot "$1" env PATH=/usr/sbin:/usr/bin:/sbin:/bin \
        sh -c 'cd /scce && scripts/reproduce.sh && scripts/test.sh'
}

mkdir -p "$root/build"
mkdir "$system"
trap 'rm -rf --one-file-system "$system"' EXIT
# shellcheck disable=SC2016
read -r mirror release < <(apt-get indextargets --format '$(REPO_URI) $(CODENAME)' | grep -v -e -security -e -updates)
unshare --mount debootstrap --variant=minbase "$release" "$system" "$mirror" >/dev/null
cp /etc/hosts "$system/etc/hosts"
git clone --quiet --no-hardlinks "$root" "$system/scce"
export -f enter
# shellcheck disable=SC2016
unshare --mount --pid --fork --kill-child bash -ec 'enter "$0"' "$system"
echo "ok: both commands work on a fresh Debian $release"
