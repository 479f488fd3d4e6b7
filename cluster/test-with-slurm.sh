#!/usr/bin/env bash
# Tests ateb-array.sh against a real Slurm of one node, in a network namespace of its own.
# It needs root, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2.
#
#   cluster/test-with-slurm.sh PATH/TO/ateb
set -euo pipefail

if [[ ${1-} != --inside ]]; then
  exec unshare -n "$BASH" "$0" --inside "$(realpath -- "${1:?give the path of the ateb binary}")"
fi
export ATEB=$2
script=$(dirname -- "$(realpath -- "$0")")/ateb-array.sh
work=$(mktemp -d)
declare -r script work node=${HOSTNAME%%.*}
declare -a daemons=()

finish() {
  local -ri status=$?
  ((status == 0)) || tail -n 20 "$work"/*.log "$work"/*/*.log || true
  scancel --user="$(id -un)" 2>/dev/null || true
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf -- "$work"
  exit "$status"
}
trap finish EXIT

# Waits up to two minutes for a command to succeed.
await() {
  local -i tries
  for ((tries = 0; tries < 600; tries++)); do
    if "$@" 2>/dev/null; then return 0; fi
    sleep 0.2
  done
  echo "FAILED to reach: $*" >&2
  return 1
}
node_is_idle() { [[ $(sinfo -h -o %t) == idle ]]; }
queue_is_empty() { local jobs; jobs=$(squeue -h) && [[ -z $jobs ]]; }
is_pending() { [[ $(squeue -h -j "$1" -o %T) == PENDING ]]; }

ip link set lo up
ip address add 127.0.0.2/8 dev lo
cd "$work"
chmod 755 .
mkdir state spool
head -c 1024 /dev/urandom >munge.key
chmod 600 munge.key
export SLURM_CONF=$work/slurm.conf
cat >slurm.conf <<CONF
ClusterName=ateb
SlurmctldHost=$node(127.0.0.2)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/pgid
TaskPlugin=task/none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MpiDefault=none
MailProg=/bin/true
NodeName=$node NodeAddr=127.0.0.2 CPUs=2
PartitionName=all Nodes=ALL Default=YES State=UP
CONF
munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
  --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" >munged.log 2>&1 &
daemons+=($!)
await test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D -N "$node" >slurmd.log 2>&1 &
daemons+=($!)
await node_is_idle

# The towers of powers keep each shard busy long enough to be requeued.
declare -r corpus="my corpus; \$(true).txt"
declare -i block
for ((block = 0; block < 31; block++)); do
  "$ATEB" generate -q --size 30 --closed --typed --count 99 --seed "$block"
  printf '%s\n' '(\1 1 1 1 1 1) (\\2 (2 1))'
done >"$corpus"
declare -ra command=(normalize -c sigma -s random --timeout 0.5 --max-memory 1G "$corpus")

jobs=$("$script" 3 "my run" -- "${command[@]}" -j 1)
array=$(awk '/^array/ { print $3 }' <<<"$jobs")
await test -s "my run/shard-1.jsonl"
sleep 1
scontrol requeue "${array}_1"
await is_pending "${array}_1"
scontrol update JobId="${array}_1" StartTime=now
await queue_is_empty
grep -q 'done before' "my run/shard-1.log"
echo "ok: the requeued shard went on where it stopped"

"$ATEB" "${command[@]}" -q --format jsonl -o single.jsonl || (($? == 3))
cmp single.jsonl "my run/merged.jsonl"
echo "ok: the merged shards are the file of a single run"

"$script" 3 partial --array=1,3 -- normalize -e x -e y -e z >/dev/null
await queue_is_empty
grep -q 'shard 2/3 is missing' partial/merge.log
[[ ! -e partial/merged.jsonl ]]
echo "ok: a missing shard is reported"

"$script" 3 "my run" -- normalize -e x -e y -e z >/dev/null
await queue_is_empty
[[ ! -e "my run/merged.jsonl" ]]
cmp single.jsonl "my run/merged.earlier.jsonl"
echo "ok: other work in a used folder does not pass the old results off as its own"

refusal=$("$script" 1001 many -- normalize -e x 2>&1) && exit 1
[[ $refusal == *"at most 1000 shards"* ]]
refusal=$("$script" 2 'back\slash' -- normalize -e x 2>&1) && exit 1
[[ $refusal == *backslash* ]]
echo "ok: what Slurm cannot run is refused, with the reason"
echo "5 passed, 0 failed"
