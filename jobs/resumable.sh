# shellcheck shell=bash
# The part that all job scripts share.
#
# It starts rapidiff on the whole allocation. SLURM warns of the time limit with SIGUSR1; rapidiff then saves
# its tasks, the job goes back into the queue, and its next life resumes. These variables change it:
#   RAPIDIFF               the program; by default the one on the PATH, else build/rapidiff
#   RAPIDIFF_LAUNCHER      srun or mpirun; by default srun, if it can start MPI
#   SLURM_MPI_TYPE         how srun starts MPI; by default as the site has set it
#   RAPIDIFF_MAX_REQUEUES  20 by default, so that a job that gets nowhere does not use up an account

choose_program() {
  program=${RAPIDIFF:-$(command -v rapidiff || echo build/rapidiff)}
  command -v "$program" >/dev/null && return
  echo "rapidiff was not found; put it on the PATH, or submit with RAPIDIFF=/path/to/rapidiff" >&2
  return 2
}

# Prints the value for srun's --mpi, and fails if srun lacks it.
srun_mpi_type() {
  local type=${SLURM_MPI_TYPE:-$(scontrol show config | awk '$1 == "MpiDefault" { print $3 }')}
  case $type in
    none | '(null)' | '')
      # That would leave each rank alone. MPICH and its kin, such as Intel MPI, speak PMI-2; Open MPI speaks PMIx.
      type=pmix
      [[ ! $(ldd "$(command -v "$program")" 2>&1) =~ libmpi(ch|\.so\.12) ]] || type=pmi2
      echo "$type"
      [[ $(srun --mpi=list 2>&1) == *"$type"* ]]
      ;;
    *) echo "$type" ;;
  esac
}

choose_launcher() {
  local usual=srun type
  type=$(srun_mpi_type) || usual=mpirun
  export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}
  case ${RAPIDIFF_LAUNCHER:-$usual} in
    # From SLURM 22.05 on, srun does not inherit --cpus-per-task. Ranks would wait for a dead one for ever.
    srun) launcher=(srun --mpi="$type" --cpus-per-task="$OMP_NUM_THREADS" --kill-on-bad-exit) ;;
    mpirun)
      # Intel's mpirun is a script that SIGUSR1 ends; the mpiexec beside it passes the signal on.
      launcher=("$(dirname "$(command -v mpirun)")/mpiexec")
      [[ -x ${launcher[0]} ]] || launcher=(mpirun)
      # Open MPI would bind all the threads of a rank to one core.
      [[ ! $("${launcher[0]}" --version 2>&1) =~ Open\ MPI|OpenRTE ]] || launcher+=(--bind-to none)
      ;;
    *)
      echo "RAPIDIFF_LAUNCHER is '$RAPIDIFF_LAUNCHER'; it must be srun or mpirun" >&2
      return 2
      ;;
  esac
}

requeue() {
  local requeues=${SLURM_RESTART_COUNT:-0} job=$SLURM_JOB_ID
  # One element of an array has the array's own number, which would requeue them all.
  [[ -z ${SLURM_ARRAY_TASK_ID:-} ]] || job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
  if ((requeues >= ${RAPIDIFF_MAX_REQUEUES:-20})); then
    echo "not finished after $requeues requeues; submit the job again to go on, with a longer --time" >&2
  elif scontrol requeue "$job"; then
    echo "job $job is back in the queue" >&2
  else
    echo "this cluster does not requeue the job; submit it again to go on" >&2
  fi
}

# run_resumable COMMAND CONFIG OUT.h5 [OPTION...]
run_resumable() {
  local command=$1 config=$2 archive=$3
  shift 3
  local program launcher run='' status=75 warned=false
  trap 'warned=true; echo "the time limit is near" >&2; [[ -z $run ]] || kill -USR1 "$run" || true' USR1
  choose_program && choose_launcher || return

  if ! $warned; then
    # The shell takes signals only while it waits, so the run goes into the background.
    "${launcher[@]}" "$program" "$command" "$config" -o "$archive" --resume "$@" &
    run=$!
    while true; do
      status=0
      wait "$run" || status=$?
      kill -0 "$run" 2>/dev/null || break # a signal ends the wait too
    done
  fi
  trap '' USR1

  # scancel also makes rapidiff save and exit 75, but comes without the warning.
  if $warned && ((status != 0 && status != 2)); then
    requeue
    return 75
  fi
  return "$status"
}

# run_job COMMAND USUAL_CONFIG [CONFIG [OUT.h5 [OPTION...]]]
# All elements of an array get the same words. In them %a stands for the index, and the archive's name always has it.
run_job() {
  local config=${3:-$2}
  local archive=${4:-$(basename "${config%.*}").h5}
  local words=("$1" "$config" "$archive" "${@:5}")
  if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
    [[ $archive == *%a* ]] || words[2]=${archive%.h5}-%a.h5
    words=("${words[@]//%a/$SLURM_ARRAY_TASK_ID}")
    echo "element $SLURM_ARRAY_TASK_ID of the array writes ${words[2]}" >&2
  fi
  run_resumable "${words[@]}"
}
