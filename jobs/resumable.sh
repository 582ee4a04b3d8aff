# shellcheck shell=bash
# The part that all job scripts share: run_resumable COMMAND CONFIG OUT.h5 [OPTION...]
#
# It starts rapidiff on the whole allocation. SLURM warns of the time limit with SIGUSR1; rapidiff then saves
# its tasks, the job goes back into the queue, and its next life resumes. These variables change it:
#   RAPIDIFF               the program; by default the one on the PATH, else build/rapidiff
#   RAPIDIFF_LAUNCHER      srun or mpirun; by default srun if it has PMIx
#   RAPIDIFF_MAX_REQUEUES  20 by default, so that a job that gets nowhere does not use up an account

choose_program() {
  program=${RAPIDIFF:-$(command -v rapidiff || echo build/rapidiff)}
  command -v "$program" >/dev/null && return
  echo "rapidiff was not found; put it on the PATH, or submit with RAPIDIFF=/path/to/rapidiff" >&2
  return 2
}

choose_launcher() {
  local usual=mpirun
  [[ $(srun --mpi=list 2>&1) != *pmix* ]] || usual=srun
  export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}
  case ${RAPIDIFF_LAUNCHER:-$usual} in
    # From SLURM 22.05 on, srun does not inherit --cpus-per-task. Ranks would wait for a dead one for ever.
    srun) launcher=(srun --mpi=pmix --cpus-per-task="$OMP_NUM_THREADS" --kill-on-bad-exit) ;;
    # Open MPI would bind all the threads of a rank to one core.
    mpirun) launcher=(mpirun --bind-to none) ;;
    *)
      echo "RAPIDIFF_LAUNCHER is '$RAPIDIFF_LAUNCHER'; it must be srun or mpirun" >&2
      return 2
      ;;
  esac
}

requeue() {
  local requeues=${SLURM_RESTART_COUNT:-0}
  if ((requeues >= ${RAPIDIFF_MAX_REQUEUES:-20})); then
    echo "not finished after $requeues requeues; submit the job again to go on, with a longer --time" >&2
  elif scontrol requeue "$SLURM_JOB_ID"; then
    echo "job $SLURM_JOB_ID is back in the queue" >&2
  else
    echo "this cluster does not requeue the job; submit it again to go on" >&2
  fi
}

run_resumable() {
  local command=$1 config=$2 archive=$3
  shift 3
  local program launcher run status warned=false
  choose_program && choose_launcher || return

  # The shell takes signals only while it waits, so the run goes into the background.
  "${launcher[@]}" "$program" "$command" "$config" -o "$archive" --resume "$@" &
  run=$!
  trap 'warned=true; echo "the time limit is near" >&2; kill -USR1 "$run"' USR1
  while true; do
    status=0
    wait "$run" || status=$?
    kill -0 "$run" 2>/dev/null || break # a signal ends the wait too
  done
  trap '' USR1

  # scancel also makes rapidiff save and exit 75, but comes without the warning.
  if $warned && ((status != 0 && status != 2)); then
    requeue
    return 75
  fi
  return "$status"
}
