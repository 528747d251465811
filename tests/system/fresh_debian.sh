#!/bin/bash
# Runs the README's two commands on the last commit in a minimal Debian, made by debootstrap from
# this machine's mirror. It needs root, the network, and about ten minutes.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
[[ ${1:-} == inside ]] || exec unshare --mount --pid --fork --kill-child "$0" inside

system=$(mktemp -d)
trap 'umount -R -l "$system/proc" "$system/sys" "$system/dev" || true; rm -rf --one-file-system "$system"' EXIT
chmod 755 "$system"
# shellcheck disable=SC2016
read -r mirror release < <(apt-get indextargets --format '$(REPO_URI) $(CODENAME)' | grep -v -e -security -e -updates)
debootstrap --variant=minbase "$release" "$system" "$mirror" >/dev/null
cp /etc/hosts "$system/etc/hosts"
git clone --quiet --no-hardlinks "$root" "$system/scce"
mount -t proc proc "$system/proc"
for folder in sys dev; do mount --rbind "/$folder" "$system/$folder"; done
chroot "$system" env PATH=/usr/sbin:/usr/bin:/sbin:/bin sh -c 'cd /scce && scripts/reproduce.sh && scripts/test.sh'
echo "ok: both commands work on a fresh Debian $release"
