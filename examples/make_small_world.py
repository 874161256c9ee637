"""Write small-world.txt: a ring whose vertices each know their four nearest, plus shortcuts."""

from pathlib import Path

VERTICES = 200


def edge_list() -> str:
    near = {(v, (v + step) % VERTICES) for v in range(VERTICES) for step in (1, 2)}
    # Squares modulo a prime land on few vertices often, which makes those hubs.
    shortcuts = {(v, (v * v % 211) ** 2 % 53 * 3) for v in range(0, VERTICES, 2)}
    edges = sorted({(min(edge), max(edge)) for edge in near | shortcuts if edge[0] != edge[1]})
    return "# Made by make_small_world.py\n" + "".join(f"{u} {v}\n" for u, v in edges)


if __name__ == "__main__":
    Path(__file__).with_name("small-world.txt").write_text(edge_list())
