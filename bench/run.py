"""Run benchmarks beside their peers, and print the tables of docs/performance.md."""

import argparse
import importlib
import re
import tempfile
from pathlib import Path

import chart
from harness import Report

HERE = Path(__file__).parent
PAGE = HERE.parent / "docs" / "performance.md"
FAMILIES = sorted(path.stem.removeprefix("bench_") for path in HERE.glob("bench_*.py"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", help=f"default: all of {', '.join(FAMILIES)}")
    parser.add_argument("--write", action="store_true", help="put the tables in that page")
    args = parser.parse_args()
    for family in args.families or FAMILIES:
        print(f"\n## {family}")
        report = Report()
        importlib.import_module(f"bench_{family}").run(report)
        tables = "\n".join(report.close())
        for name, drawing in report.pictures.items():
            path = (PAGE.parent if args.write else Path(tempfile.gettempdir())) / name
            drawing.savefig(path, dpi=100)
            print(f"\nPicture: {path}")
        if args.write:
            marks = f"<!-- {family} -->", f"<!-- end {family} -->"
            before, after = re.split("(?s)" + ".*".join(marks), PAGE.read_text("utf-8"))
            PAGE.write_text(f"{before}{marks[0]}\n{tables}\n\n{marks[1]}{after}", "utf-8")
    if args.write:
        chart.draw(PAGE.read_text("utf-8")).savefig(PAGE.with_suffix(".png"), dpi=90)


if __name__ == "__main__":
    main()
