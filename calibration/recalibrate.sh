#!/usr/bin/env bash
# Checks a bench, calibrates it, and says what has moved since last time. It suits a weekly job.
#
#   calibration/recalibrate.sh BENCH FOLDER
#
# FOLDER gets calibration.json and its report, and keeps every earlier one. A trims.json in it is applied.
# Exit 1 means that the check failed, or that something moved. Set TESTBED if the program is not on the PATH.
set -euo pipefail

if (($# != 2)); then
  echo "usage: $0 BENCH FOLDER" >&2
  exit 2
fi

testbed=${TESTBED:-testbed}
bench=$1
calibration=$2/calibration.json
trims=$2/trims.json

"$testbed" check "$bench"

options=(--out "$calibration")
if [[ -f $trims ]]; then
  options+=(--trims "$trims")
fi

if [[ ! -f $calibration ]]; then
  exec "$testbed" calibrate "$bench" "${options[@]}"
fi

last=$(mktemp)
trap 'rm -f "$last"' EXIT
cp "$calibration" "$last"
"$testbed" calibrate "$bench" "${options[@]}"
"$testbed" compare "$last" "$calibration"
