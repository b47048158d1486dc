"""Render benchmark suites: dry sources played in measured rooms. The same call gives the same files."""

import argparse
import zlib
from pathlib import Path

from lab.simulate.suites import SUITES, render
from lab.truth.corpus import Corpus


def main() -> None:
    suites = "\n".join(f"  {name:9} {suite.__doc__}" for name, suite in SUITES.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=f"suites:\n{suites}", formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("out", type=Path, help="gets one folder a suite")
    parser.add_argument("suites", nargs="*", metavar="suite", help="default: all")
    parser.add_argument("--corpus", type=Path, required=True, help="folder with rooms.tsv and sources.tsv")
    parser.add_argument("--split", default="test", choices=("test", "train"))
    args = parser.parse_intermixed_args()
    for name in args.suites or SUITES:
        if name not in SUITES:
            parser.error(f"no suite '{name}'")
        count = render(name, Corpus(args.corpus, args.split, zlib.crc32(name.encode())), args.out / name)
        print(f"{name}: {count} scenes")


if __name__ == "__main__":
    main()
