#!/bin/bash
# Runs a study across two network namespaces over TCP. The second host has its own name, and cannot
# see the folder with the config and the output. It needs root.
set -euo pipefail
self=$(cd "$(dirname "$0")" && pwd)/$(basename "$0")
root=${self%/tests/system/*}
[[ ${1:-} == inside ]] || exec unshare --net --mount --pid --fork --mount-proc --kill-child "$self" inside

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/private"
mount -t tmpfs tmpfs /run
ip netns add second
ip link add near type veth peer name far netns second
ip address add 192.0.2.1/24 dev near
ip -n second address add 192.0.2.2/24 dev far
for link in lo near; do ip link set "$link" up; done
for link in lo far; do ip -n second link set "$link" up; done

# Stands in for ssh.
cat >"$work/agent" <<AGENT
#!/bin/sh
shift
exec ip netns exec second unshare --mount --uts sh -c \
    'hostname second && mount -t tmpfs tmpfs "\$0" && exec sh -c "\$*"' "$work/private" "\$@"
AGENT
chmod +x "$work/agent"

across() {
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 mpirun --bind-to none -wdir / \
        --host 192.0.2.1:1,192.0.2.2:2 -np 3 --mca plm_rsh_agent "$work/agent" --mca pml ob1 \
        --mca btl tcp,self --mca btl_tcp_if_include 192.0.2.0/24 \
        --mca oob_tcp_if_include 192.0.2.0/24 "$@" </dev/null
}

config=$work/private/study.ini
cp "$root/configs/quick.ini" "$config"
# shellcheck disable=SC2016
[[ $(across sh -c 'test -e "$0" || hostname' "$config") == $'second\nsecond' ]]
across "$root/scce_mc" "$config" --output "$work/private/across.h5" --replications 4000
received=$(ip -s link show near | awk '/RX:/ { getline; print $1 }')
"$root/scce_mc" "$config" --output "$work/plain.h5" --replications 4000 --quiet
cmp "$work/plain.h5" "$work/private/across.h5"
((received > 1000000))
echo "ok: the same bytes as on one host, with $received bytes sent by the second"
