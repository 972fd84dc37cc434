#!/usr/bin/env bash
# Walks through one monitor's zero and span, with a multimeter in series with the rail. Nothing transmits.
#
#   calibration/trim-monitor.sh BENCH RAIL ACCURACY TRIMS
#   calibration/trim-monitor.sh bench.yaml ue1 0.05% lab/trims.json
#
# ACCURACY is the meter's limit of error at these readings. HOLD is how long you get to read it.
set -euo pipefail

if (($# != 4)); then
  echo "usage: $0 BENCH RAIL ACCURACY TRIMS" >&2
  exit 2
fi

testbed=${TESTBED:-testbed}
bench=$1 rail=$2 accuracy=$3 trims=$4

trim_at() {
  local state=$1 current voltage
  shift
  echo "$rail is now $state. Read the current, and the voltage on the radio's side of the shunt."
  "$testbed" trim "$bench" "$rail" --hold "${HOLD:-20s}" "$@"
  read -rp "Current, with its unit: " current
  read -rp "Voltage, with its unit: " voltage
  "$testbed" trim "$bench" "$rail" --current "$current" --voltage "$voltage" --accuracy "$accuracy" --out "$trims" "$@"
}

trim_at "at its least draw"
trim_at "awake" --awake
