#!/usr/bin/env python3
"""Prints a calibration's measured curves as CSV, beside the straight line, for a plot or a paper's table.

    calibration/curves.py calibration/example.calibration.json > curves.csv
"""

import csv
import json
import math
import sys
from collections.abc import Iterator
from typing import Any


def rows(radio: dict[str, Any]) -> Iterator[list[str]]:
    # A spreadsheet would take a name such as =1+1 for a formula.
    name = f"'{radio['name']}" if radio["name"][:1] in "=+-@\t\r" else radio["name"]
    fixed, efficiency = radio["p_fixed_w"], radio["pa_efficiency"]
    for point in radio["curve"]:
        amplifier_w = point["rf_w"] / efficiency["value"] if efficiency else 0.0
        draws_w = [point["supply_w"], point["u95_w"], fixed["value"] + amplifier_w if fixed else None]
        yield [name, f"{10 * math.log10(point['rf_w']) + 30:.2f}", *("" if w is None else f"{1e3 * w:.2f}" for w in draws_w)]


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with open(sys.argv[1], encoding="utf-8") as file:
        calibration = json.load(file)
    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow(["radio", "rf_dbm", "supply_mw", "u95_mw", "line_mw"])
    for radio in calibration["radios"]:
        table.writerows(rows(radio))


if __name__ == "__main__":
    main()
