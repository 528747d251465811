#!/bin/bash
# Runs every script in jobs/ under a real one-node SLURM, in a network namespace with only loopback.
# It needs root, and takes a few minutes because SLURM's shortest time limit is one.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
[[ ${1:-} == inside ]] || exec unshare --net --pid --fork --mount-proc --kill-child "$0" inside

work=$(mktemp -d)
trap 'cd /; rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"
ip link set lo up
ip address add 127.0.0.2/8 dev lo
export SLURM_CONF=$work/slurm.conf OMPI_MCA_oob_tcp_if_include=lo
export SCCE_PYTHON=${PYTHON:-/usr/bin/python3}
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

fail() {
    echo "FAILED: $1" >&2
    tail -n 20 ./slurm-*.out ./*.log >&2
    exit 1
}

wait_until() {
    local deadline=$((SECONDS + 600))
    until "$@" >/dev/null 2>&1; do
        ((SECONDS < deadline)) || fail "waited too long for: $*"
        sleep 0.5
    done
}

node_is_idle() { [[ $(sinfo --noheader --format=%t) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

# The daemons end with this process namespace.
start_slurm() {
    mkdir state spool
    (umask 077 && head -c 1024 /dev/urandom >munge.key)
    cat >slurm.conf <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket,cred_expire=5
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=debug Nodes=localhost Default=YES State=UP
CONF
    munged --foreground --force --key-file=munge.key --socket="$work/munge.socket" \
        --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" >munge.log 2>&1 &
    wait_until test -S munge.socket
    slurmctld -D >slurmctld.log 2>&1 &
    slurmd -D -N localhost >slurmd.log 2>&1 &
    wait_until node_is_idle
}

same_as() {
    wait_until queue_is_empty
    cmp "$1" "$2" || fail "$2 is not the same as a run without SLURM"
    echo "ok: $2"
}

start_slurm
# shellcheck source=jobs/site.sh
source "$root/jobs/site.sh"
small=(--nodes=1 --ntasks-per-node=2)
config=$root/configs/quick.ini
"$root/scce_mc" "$config" --output plain.h5 --quiet

sbatch --quiet "${small[@]}" "$root/jobs/node.sbatch" "$config" --output "one node.h5"
same_as plain.h5 "one node.h5"
SCCE_LAUNCHER="mpirun --bind-to none" sbatch --quiet "${small[@]}" "$root/jobs/nodes.sbatch" "$config" --output nodes.h5
same_as plain.h5 nodes.h5
SCCE_SHARD_OPTIONS=--ntasks-per-node=1 "$root/jobs/array.sh" "$config" array.h5 3
same_as plain.h5 array.h5

# A user's functions that draw random numbers.
functions=$root/tests/data/random/study.ini
"$root/scce_mc" "$functions" --output draws.h5 --quiet
sbatch --quiet "${small[@]}" "$root/jobs/nodes.sbatch" "$functions" --output draws-nodes.h5
same_as draws.h5 draws-nodes.h5
SCCE_SHARD_OPTIONS=--ntasks-per-node=1 "$root/jobs/array.sh" "$functions" draws-array.h5 3
same_as draws.h5 draws-array.h5

# SLURM looks at time limits every 30 s, so the study must outlast that on any machine.
config=$root/configs/supplement.ini
started=$SECONDS
mpirun -np 2 --oversubscribe "$root/scce_mc" "$config" --output long.h5 --quiet
replications=$((1000 * 55 / (SECONDS - started) + 1000))
mpirun -np 2 --oversubscribe "$root/scce_mc" "$config" --output long.h5 --quiet --replications $replications

# requeue NAME JOBS LAUNCHER
requeue() {
    local job
    job=$(SCCE_JOBS=$2 SCCE_LAUNCHER=$3 sbatch --parsable "${small[@]}" --time=1 --signal=B:USR1@50 \
        "$2/requeue.sbatch" "$config" --output "$1.h5" --replications $replications --overwrite)
    wait_until queue_is_empty
    h5diff long.h5 "$1.h5" /replications/values || fail "$1.h5 is not the same as a run without SLURM"
    grep -q requeueing "slurm-$job.out" || fail "the job never stopped at its time limit"
    echo "ok: $1 was requeued $(grep -c requeueing "slurm-$job.out") times"
}

requeue open-mpi "$root/jobs" "srun --mpi=pmix"
mkdir mpich
cp -r "$root/jobs" mpich
make -s -C "$root" -j 2 BUILD="$work/mpich/build" BIN="$work/mpich" MPICC=mpicc.mpich >/dev/null
UCX_TLS=self,sm requeue mpich "$work/mpich/jobs" "mpiexec.mpich -launcher fork -n 2"
UCX_TLS=self,sm SCCE_JOBS=$work/mpich/jobs SCCE_LAUNCHER="mpiexec.mpich -launcher fork -n 2" \
    sbatch --quiet "${small[@]}" "$work/mpich/jobs/nodes.sbatch" "$functions" --output draws-mpich.h5
wait_until queue_is_empty
h5diff draws.h5 draws-mpich.h5 /replications/values || fail "a function's draws differ under MPICH"
echo "ok: draws-mpich.h5"

# The last task has the array's own number. One task has finished by the time it starts.
"$root/scce_mc" "$config" --output whole.h5 --quiet
job=$(SCCE_SHARD_OPTIONS=--ntasks-per-node=1 "$root/jobs/array.sh" "$config" signalled.h5 3 | grep -o '[0-9]*;')
job=${job%;}
wait_until test -s signalled.shard-3-of-3.h5.journal
scancel --batch --signal=USR1 "${job}_3"
same_as whole.h5 signalled.h5
for task in 1 2 3; do
    starts=$(grep -c -e "results go to" -e "nothing to do" "slurm-${job}_$task.out")
    ((starts == 1 + (task == 3))) || fail "task $task started $starts times"
done
echo "ok: only the signalled task was requeued"
