#!/bin/sh
# Made book.zip: a book that release 0.1.0 got wrong. Every person and figure is invented.
# Run it with that release's `policyadmin` on the path, and a new POLICYADMIN_HOME.
set -eu
cd "$(dirname "$0")"
scratch=$(mktemp -d)
export POLICYADMIN_TIME_ZONE=UTC

# Exit status 3 only says that a policy is on hold.
night() {
    policyadmin cycle --through "$1" --workers 1 || [ $? -eq 3 ]
    policyadmin notices --print "$scratch/$1.pdf"
}

# The index stays at 100 and lacks October 2025. The fund stays at 100 until it falls that autumn.
python3 - "$scratch" <<'END'
import sys
months = [f"{y}-{m:02}" for y in range(2015, 2027) for m in range(1, 13)][:-8]
fall = {"2025-10": 85, "2025-11": 70, "2025-12": 60}
with open(f"{sys.argv[1]}/index.csv", "w") as index, open(f"{sys.argv[1]}/prices.csv", "w") as prices:
    print("series,month,value", file=index)
    print("fund,date,price", file=prices)
    for month in months:
        if month != "2025-10":
            print(f"CUUR0000SA0,{month},100", file=index)
        print(f"EQUITY,{month}-01,{fall.get(month, 100 if month < '2026' else 55)}", file=prices)
END
policyadmin load index "$scratch/index.csv"
policyadmin load prices "$scratch/prices.csv"
for kind in policies payments transactions; do policyadmin load $kind $kind.csv; done
night 2025-05-09
night 2025-05-11
night 2025-12-26
night 2026-03-05
policyadmin substitute CUUR0000SA0 2025-10 --value 100
night 2026-03-06
night 2026-03-10
policyadmin backup book.zip
policyadmin stop
