"""Sums the results of a test run, and fails if a test was skipped for anything but absent reference data."""

import os
import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def main(folder: Path) -> int:
    outcomes: Counter[str] = Counter()
    unexcused = 0
    for path in sorted(folder.glob("*.trx")):
        for result in ElementTree.parse(path).iterfind(".//{*}UnitTestResult"):
            outcome = result.get("outcome", "")
            outcomes[outcome] += 1
            reason = result.findtext(".//{*}Message", "")
            excused = "TESTBED_REFERENCE_DATA" in reason and not os.environ.get("TESTBED_REFERENCE_DATA")
            if outcome != "Passed" and not excused:
                unexcused += 1
                print(f"{outcome}: {result.get('testName')}: {reason}")

    passed, failed = outcomes["Passed"], outcomes["Failed"]
    print(f"{passed} passed, {failed} failed, {outcomes.total() - passed - failed} skipped")
    return 1 if unexcused or not passed else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
