#!/usr/bin/env bash
# Starts a one-node SLURM on 127.0.0.1 from a scratch folder, tries the job scripts on it, and stops it. As root.
# usage: tools/test-slurm.sh [COMMAND...]     A command, such as bash, runs in place of the tests.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

if ((EUID != 0)); then
  echo "slurmd needs root; run: sudo $0" >&2
  exit 1
fi

# In a network of its own no port is taken, and mpirun, which listens on all addresses, has only the loopback.
if [[ -z ${RAPIDIFF_OWN_NETWORK:-} ]]; then
  "$root/tools/install-packages.sh" test slurm
  if unshare --net true 2>/dev/null; then
    RAPIDIFF_OWN_NETWORK=1 exec unshare --net "$root/tools/test-slurm.sh" "$@"
  fi
else
  ip link set lo up
  ip address add 127.0.0.2/8 dev lo # the C library resolves no name while 127.0.0.1 is the only address
fi

scratch=$(mktemp -d -t rapidiff-slurm.XXXXXX)
chmod 755 "$scratch" # munged wants its socket to be within everyone's reach
export SLURM_CONF=$scratch/slurm.conf
daemons=()

# wait_for SECONDS COMMAND...
wait_for() {
  local deadline=$((SECONDS + $1))
  until "${@:2}"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.2
  done
}
node_is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader 2>/dev/null) ]]; }

stop_cluster() {
  local status=$?
  set +e
  if ((${#daemons[@]} == 3)); then
    scancel --partition=test
    wait_for 60 queue_is_empty
  fi
  for pid in "${daemons[@]}"; do
    kill "$pid"
    wait "$pid"
  done
  ((status == 0)) || tail -n 15 "$scratch"/*.log >&2
  rm -rf "$scratch"
}
trap stop_cluster EXIT

# start_daemon COMMAND...     They are stopped in the opposite order.
start_daemon() {
  "$@" >"$scratch/$1.log" 2>&1 </dev/null &
  daemons=("$!" "${daemons[@]}")
}

# The node claims 16 cores, so that the scripts run as shipped. A requeued job waits for cred_expire.
node=$(hostname -s)
cat >"$SLURM_CONF" <<CONFIG
ClusterName=rapidiff
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket,cred_expire=20
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
TmpFS=$scratch
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
MessageTimeout=30
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=$node NodeAddr=127.0.0.1 CPUs=16 RealMemory=64000
PartitionName=test Nodes=$node State=UP
CONFIG
mkdir "$scratch/state" "$scratch/spool"
(umask 077 && head -c 128 /dev/urandom >"$scratch/munge.key")

PATH=$PATH:/usr/sbin
start_daemon munged --foreground --socket="$scratch/munge.socket" --key-file="$scratch/munge.key" \
  --pid-file="$scratch/munged.pid" --seed-file="$scratch/munged.seed" --origin=127.0.0.1
wait_for 60 test -S "$scratch/munge.socket"
start_daemon slurmctld -D
start_daemon slurmd -D
wait_for 120 node_is_idle

export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
if (($# == 0)); then
  set -- env PYTHONPATH="$root/tests/end_to_end" /usr/bin/python3 -B -m pytest -q -p no:cacheprovider "$root/tests/slurm"
fi
"$@"
