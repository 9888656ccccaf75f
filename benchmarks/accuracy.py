"""Hold-out Gini on public data, beside optbinning. Usage: accuracy.py PEER_PYTHON"""

import os
import sys
from pathlib import Path
from statistics import mean

import pandas as pd
from contestants import run_creditmart, run_optbinning, with_split

# The file, its target, the value that means bad, and the columns that must not predict.
DATA = {
    "taiwan": ("taiwan/taiwan_credit.csv", "DEFAULT", 1, ["ID"]),
    "hmeq": ("hmeq/hmeq.csv", "BAD", 1, []),
    "lending_club": ("lending_club/lending_club_loan_data_2007_2014_clean.csv.gz", "loan_status", 1, ["total_pymnt"]),
    "german": ("german/germancredit.csv", "creditability", "bad", []),
}
# The first is the reference split. The others test on other rows, to show how much of a lead is luck.
TURNS = (0, 3, 6)


def main(peer_python: str) -> None:
    folder = os.environ.get("CREDITMART_DATA_DIR")
    if not folder:
        sys.exit("Set CREDITMART_DATA_DIR to the folder of public data that docs/benchmarks.md describes.")
    print("| Data | creditmart (features; wrong signs) | optbinning | Lead | Lead on two other splits |")
    print("|---|---|---|---|---|")
    leads = {}
    for name, (file, target, bad, unused) in DATA.items():
        table = pd.read_csv(Path(folder) / file).drop(columns=unused)
        table["bad"] = (table.pop(target) == bad).astype(int)
        splits = [with_split(table, turn) for turn in TURNS]
        pairs = [(run_creditmart(split), run_optbinning(split, peer_python)) for split in splits]
        leads[name] = [ours.gini - theirs.gini for ours, theirs in pairs]
        cells = [f"{result.gini:.4f} ({len(result.features)}; {result.wrong_signs})" for result in pairs[0]]
        print(f"| {name} | {' | '.join(cells)} | {_leads(leads[name])} |", flush=True)
    means = [mean(turn) for turn in zip(*(lead for name, lead in leads.items() if name != "german"), strict=True)]
    print(f"| Mean, without german | | | {_leads(means)} |")


def _leads(leads: list[float]) -> str:
    return f"{leads[0]:+.4f} | {', '.join(f'{lead:+.4f}' for lead in leads[1:])}"


if __name__ == "__main__":
    main(sys.argv[1])
