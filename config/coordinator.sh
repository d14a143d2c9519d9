#!/bin/sh
# Runs a job in a container:  coordinator.sh END_FILE COMMAND...
# A command that is killed is started again, up to three times. Any exit code of its own is final: it goes into
# END_FILE, which lets the workers go, and is this script's too. Docker's restart policies cannot tell the two apart.
end_file=$1
shift
stopped=no
trap 'stopped=yes; kill "$job"' TERM INT

for _ in 1 2 3 4; do
  "$@" &
  job=$!
  wait "$job"
  code=$?
  if [ "$stopped" = yes ]; then
    # The signal ended the wait, and the job is still writing its checkpoint.
    wait "$job"
    exit
  fi
  [ "$code" -gt 128 ] || break
done

echo "$code" >"$end_file"
exit "$code"
