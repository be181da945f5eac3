#!/bin/bash
# Runs one job of a study. JobScripts puts the job_ variables before this text.
#
# A recording is finished when its trace exists, and an analysis when $job_state.done does. A job
# that fails says why in $job_state.failed. With --until-input-ends, the job stops as soon as its
# standard input is closed.
#
# shellcheck disable=SC2154

job_child='' job_watcher='' job_scratch=''

fail() {
  printf '%s\n' "$1" >"$job_state.failed"
  printf 'faultline batch: %s\n' "$1"
  exit 1
}

# timeout leads a process group, which holds whatever the program has left running.
stop_child() {
  if [[ -n $job_child ]]; then
    kill -TERM "$job_child" 2>/dev/null && wait "$job_child"
    kill -KILL -- "-$job_child" 2>/dev/null
    job_child=''
  fi
}

tidy_up() {
  trap '' TERM INT HUP
  stop_child
  [[ -z $job_watcher ]] || kill "$job_watcher" 2>/dev/null
  [[ -z $job_scratch ]] || rm -rf -- "$job_scratch"
}

is_finished() {
  [[ -e $job_trace ]] && [[ $job_kind == record || -e $job_state.done ]]
}

run_faultline() {
  local job_started=$SECONDS job_status job_timeout
  job_timeout=$(type -P timeout)
  printf '$ faultline %s\n' "${*@Q}"
  (
    cd -- "$job_directory" || exit 125
    ((${#job_environment[@]} == 0)) || export "${job_environment[@]}"
    exec "$job_timeout" --kill-after=5 "$job_seconds" "$job_launcher" "$@" <"$job_stdin" 9>&-
  ) &
  job_child=$!
  wait "$job_child"
  job_status=$?
  stop_child
  if ((job_status != 0 && job_seconds > 0 && SECONDS - job_started >= job_seconds)); then
    fail "it timed out after $job_seconds s"
  elif ((job_status != 0)); then
    fail "it ended with status $job_status"
  fi
}

# The study's folder may be on NFS, where a trace cannot be written while it is recorded.
record() {
  local job_root=${job_scratch_root:-${TMPDIR:-/tmp}}
  [[ $job_root == /* ]] || job_root=$PWD/$job_root
  job_scratch=$(mktemp -d "$job_root/faultline-job.XXXXXX") ||
    fail "it cannot make a folder in $job_root"
  run_faultline record -o "$job_scratch/trace" "${job_arguments[@]}"
  # Its analyses would find nothing, and look like those of a clean program.
  if "$job_launcher" info --json "$job_scratch/trace" | grep -Eq '^  "accesses" *: 0,'; then
    fail "the program never reached its window; check the workload's roi and skip"
  fi
  # What was found in an earlier recording says nothing of this one.
  rm -rf -- "$job_trace.part" "${job_state%/*}"/{*.done,plans}
  if ! mv -T -- "$job_scratch/trace" "$job_trace.part" ||
    ! mv -T -- "$job_trace.part" "$job_trace"; then
    rm -rf -- "$job_trace.part"
    fail "it cannot move the trace to $job_trace"
  fi
}

analyze() {
  [[ -e $job_trace ]] || fail "its trace is missing"
  run_faultline analyze "${job_arguments[@]}" "$job_trace"
  : >"$job_state.done"
}

# An earlier attempt may not have ended yet. On a file system without locks, go on without one.
exec 9>"$job_state.lock"
flock 9 2>/dev/null
is_finished && exit 0

exec >"$job_log" 2>&1
trap tidy_up EXIT
trap 'fail "it was stopped by a signal"' TERM INT HUP
if [[ ${1-} == --until-input-ends ]]; then
  (
    read -r
    kill -TERM $$
  ) <&0 9>&- &
  job_watcher=$!
fi
if [[ $job_kind == record ]]; then
  record
else
  analyze
fi
