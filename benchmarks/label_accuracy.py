"""How many perturbed agents of the five types get their true label.

python -m benchmarks.label_accuracy [--agents 500] [--seed 1]
"""

import argparse
from collections import Counter

from classifier.agents import classify
from classifier.specimens import perturbed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--agents", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    found = Counter(
        (specimen.label, classify(specimen.code, seed=options.seed + number).label)
        for number, specimen in enumerate(perturbed(options.agents, options.seed))
    )
    wrong = {pair: count for pair, count in found.items() if pair[0] != pair[1]}
    print(f"{options.agents - sum(wrong.values())} of {options.agents} got their true label.")
    for (truth, label), count in sorted(wrong.items()):
        print(f"{truth} labelled {label}: {count}")


if __name__ == "__main__":
    main()
