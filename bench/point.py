"""Measures the server's CPU time for /v1/point, at places that never repeat: point.py ATLAS."""

import random
import sys

from served import Server

ROUNDS = 1000, 2000, 3000  # early answers also prepare the neighbourhoods that give the intervals
PLACES = sum(ROUNDS)
TRIES = 100 * PLACES


def covered_places(atlas, layers):
    """Draws places at which every one of the layers has a value."""
    draw = random.Random(1)
    with Server(atlas) as server:
        boxes = [server.json(f"/v1/layers/{layer}")["bounds"] for layer in layers]
        west, south = (max(box[k] for box in boxes) for k in (0, 1))
        east, north = (min(box[k] for box in boxes) for k in (2, 3))
        places = []
        for _ in range(TRIES):
            place = f"lon={draw.uniform(west, east):.5f}&lat={draw.uniform(south, north):.5f}"
            if all(server.json(f"/v1/layers/{layer}/value?{place}")["value"] is not None for layer in layers):
                places.append(place)
            if len(places) == PLACES:
                return places
    raise SystemExit(f"{', '.join(layers)} have too little ground in common")


def report(name, atlas, layers, query=""):
    places = covered_places(atlas, layers)
    paths = [f"/v1/point?{place}{query}" for place in places]
    with Server(atlas) as server:
        floor, _ = server.measure(["/healthz"] * ROUNDS[0])
        times = []
        for count in ROUNDS:
            ms, bodies = server.measure(paths[:count])
            times.append(ms)
            del paths[:count]
    size = sum(map(len, bodies)) / len(bodies) / 1000
    print(f"{name:<30}" + "".join(f"{ms:>12.3f}" for ms in [*times, floor]) + f"{size:>8.1f}")


headings = [f"first {ROUNDS[0]}", *(f"next {count}" for count in ROUNDS[1:]), "/healthz"]
print(f"{'CPU ms an answer':<30}" + "".join(f"{heading:>12}" for heading in headings) + f"{'kB':>8}")
report("national: rain", sys.argv[1], ["hpdt"])
report("demo: rain, floods, droughts", None, ["hpdt", "flood-index", "drought-count"], "&area_km2=500")
