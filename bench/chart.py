"""The chart at the top of docs/performance.md, drawn from that page's own tables."""

import re

from matplotlib.figure import Figure

_SECTION = re.compile(r"(?s)<!-- (\w+) -->(.*?)<!-- end")
_SPEED_UP = re.compile(r"(?m)^\| (?![^|]*memory)([^|]*) \| ([\d.,]+)× \| ≥ ([\d.]+)× \|")


def draw(page: str) -> Figure:
    families = {
        name: rows for name, text in _SECTION.findall(page) if (rows := _SPEED_UP.findall(text))
    }
    jobs = [job.replace("`", "") for rows in families.values() for job, _, _ in rows]
    figure = Figure(figsize=(10, 1.2 + 0.21 * len(jobs)), layout="constrained")
    ax, done = figure.subplots(), 0
    for family, rows in families.items():
        places = range(done, done + len(rows))
        ratios = [float(ratio.replace(",", "")) for _, ratio, _ in rows]
        bars = ax.barh(places, [ratio - 1 for ratio in ratios], left=1, label=family)
        ax.bar_label(bars, [f"{ratio}×" for _, ratio, _ in rows], padding=4, fontsize=8)
        targets = [float(target) for _, _, target in rows]
        ax.plot(targets, places, "k|", ms=9, label=None if done else "target")
        done += len(rows)
    ax.set_yticks(range(done), jobs, fontsize=8)
    ax.set(xscale="log", ylim=(done, -1), xlim=(0.9, None), xlabel="times faster")
    ax.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper right", ncols=8, frameon=False, fontsize=8)
    return figure
