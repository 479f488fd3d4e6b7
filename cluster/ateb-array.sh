#!/usr/bin/env bash
# Runs one ateb command as a Slurm job array, and merges the shards when all have ended.
#
#   ateb-array.sh SHARDS FOLDER [SBATCH OPTION…] -- COMMAND [ARGUMENT…]
#   ateb-array.sh 64 run --time=2:00:00 -- normalize -c sigma corpus.txt.gz
#
# The result is FOLDER/merged.jsonl. A requeued task goes on where it stopped, and so does the whole
# run if it is submitted again. ATEB names the binary, if it is not on the path.
set -euo pipefail

usage() {
  echo "usage: $0 SHARDS FOLDER [SBATCH OPTION...] -- COMMAND [ARGUMENT...]" >&2
  exit 2
}

run_shard() {
  local -r ateb=$1 folder=$2
  local -ri shards=$3
  local -i status=0
  shift 3
  "$ateb" "$@" --format jsonl --shard "$SLURM_ARRAY_TASK_ID/$shards" \
    -o "$folder/shard-$SLURM_ARRAY_TASK_ID.jsonl" --resume </dev/null || status=$?
  # A malformed term (1) and a limit (3) are results, not failures of the task.
  case $status in 1 | 3) return 0 ;; *) return "$status" ;; esac
}

merge_shards() {
  local -r ateb=$1 folder=$2
  local -ri shards=$3
  local -a files=()
  local -i shard
  for ((shard = 1; shard <= shards; shard++)); do
    if [[ -e $folder/shard-$shard.jsonl ]]; then
      files+=("$folder/shard-$shard.jsonl")
    else
      echo "shard $shard/$shards is missing: see its log in $folder" >&2
    fi
  done
  ((${#files[@]} == shards)) || return 1
  "$ateb" merge "${files[@]}" -o "$folder/merged.jsonl" --force
}

submit() {
  [[ ${1-} =~ ^[1-9][0-9]*$ && -n ${2-} ]] || usage
  local -ri shards=$1
  local folder=$2 ateb array
  local -a options=()
  shift 2
  while (($# > 0)) && [[ $1 != -- ]]; do
    options+=("$1")
    shift
  done
  (($# > 1)) || usage
  shift
  ateb=$(command -v "${ATEB:-ateb}") || { echo "ateb is not on the path: set ATEB" >&2; exit 2; }
  mkdir -p -- "$folder"
  ateb=$(realpath -- "$ateb") folder=$(realpath -- "$folder")
  # Slurm expands % in the name of a log.
  local -r logs=${folder//%/%%}
  array=$(sbatch --parsable --job-name=ateb --requeue --open-mode=append --output="$logs/shard-%a.log" \
    --array="1-$shards" "${options[@]}" "$0" --run-shard "$ateb" "$folder" "$shards" "$@")
  array=${array%%;*}
  echo "array job $array"
  echo "merge job $(sbatch --parsable --job-name=ateb-merge --requeue --output="$logs/merge.log" "${options[@]}" \
    --array=0 --dependency="afterany:$array" "$0" --merge-shards "$ateb" "$folder" "$shards")"
}

case ${1-} in
  --run-shard) shift; run_shard "$@" ;;
  --merge-shards) shift; merge_shards "$@" ;;
  *) submit "$@" ;;
esac
