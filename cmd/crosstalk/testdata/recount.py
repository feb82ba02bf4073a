"""Counts a run's coverage and encounters again, from receptions.csv and metrics.csv.

Usage: recount.py FOLDER. The run has one unit, steps of 0.1 s and a radio in every
vehicle. It prints as JSON how far the two counts are apart.
"""
import itertools
import json
import sys

import numpy as np
import pandas as pd

STEP = 0.1


def read(name: str) -> pd.DataFrame:
    ids = dict.fromkeys(["vehicle", "other", "sender", "receiver", "approach"], str)
    return pd.read_csv(f"{sys.argv[1]}/{name}.csv", dtype=ids)


def coverage(cars: pd.DataFrame, receptions: pd.DataFrame) -> dict[str, float]:
    """Holds each stretch against the moving cars that were in it. The unit sends once a step."""
    stretches = read("coverage")
    spat = receptions.query("sender == 'RSU.1' and ac == 1")
    rows = pd.merge_asof(cars.sort_values("time_s"), spat.assign(vehicle=spat.receiver, last=spat.time_s)[["time_s", "vehicle", "last"]],
                         on="time_s", by="vehicle")
    rows["got"], rows["fresh"] = rows.time_s - rows["last"] <= STEP, rows.time_s - rows["last"] <= 0.5
    rows = rows[(rows.speed_mps > 2) & (rows.time_s > rows.groupby("vehicle").time_s.transform("min") + 0.5)]
    apart = np.hypot(rows.x_m.values[:, None] - stretches.x_m.values, rows.y_m.values[:, None] - stretches.y_m.values)
    rows = rows.assign(stretch=apart.argmin(axis=1))[apart.min(axis=1) < 5.5]
    both = stretches.join(rows.groupby("stretch").agg(got=("got", "mean"), fresh=("fresh", "mean"), count=("got", "size")), how="inner")
    both = both[both["count"] >= 50]
    ends = [abs(own.from_m[own.pdr < 0.9].min() - own.from_m[own.got < 0.9].min()) for _, own in both.groupby("approach")]
    return {
        "stretches": len(both), "weak_stretches": int((both.got < 0.9).sum()),
        "pdr_bias": (both.pdr - both.got).mean(), "pdr_error": (both.pdr - both.got).abs().mean(),
        "window_error": (both.window - both.fresh).abs().mean(), "coverage_error_m": np.nanmax(ends + [0]),
    }


def crossing(a: pd.DataFrame, b: pd.DataFrame) -> tuple[float, float] | None:
    """Tries every move of one vehicle against every move of the other, and returns their times at the crossing."""
    p, q = a.x_m.values + 1j * a.y_m.values, b.x_m.values + 1j * b.y_m.values
    i, j = np.nonzero(np.abs(a.time_s.values[:-1, None] - b.time_s.values[:-1]) < 3.2)
    u, v, w = np.diff(p)[i], np.diff(q)[j], q[j] - p[i]
    with np.errstate(all="ignore"):
        area = (u.conj() * v).imag
        s, t = (w.conj() * v).imag / area, (w.conj() * u).imag / area
    for k in np.nonzero((np.abs(area) > np.sin(np.radians(20)) * np.abs(u * v)) & (s >= 0) & (s <= 1) & (t >= 0) & (t <= 1))[0]:
        times = a.time_s.values[i[k]] + s[k] * STEP, b.time_s.values[j[k]] + t[k] * STEP
        if any(abs(way) > 1.5 * car.speed_mps.values[n:n + 2].max() * STEP + 1 for way, car, n in ((u[k], a, i[k]), (v[k], b, j[k]))):
            continue  # A lane change is a jump.
        driven = [np.interp(time, car.time_s, car.driven) for time, car in zip(times, (a, b))]
        before = [np.interp(own - min(20, *driven), car.driven, at) for own, car, at in zip(driven, (a, b), (p, q))]
        if abs(times[0] - times[1]) <= 3 and abs(before[0] - before[1]) >= 10:
            return times
    return None


def needed(car: pd.DataFrame, time: float) -> float:
    left = np.interp(time, car.time_s, car.driven) - car.driven
    return time - car.time_s[(car.time_s < time) & (left >= car.speed_mps + car.speed_mps**2 / 8)].max()


def warning(heard: np.ndarray, time: float) -> float:
    heard = np.append(heard[heard <= time], time)
    return time - heard[np.diff(heard, prepend=-np.inf) > 10][-1]


def encounters(cars: pd.DataFrame, receptions: pd.DataFrame) -> dict[str, float]:
    moves = np.hypot(cars.groupby("vehicle").x_m.diff(), cars.groupby("vehicle").y_m.diff()).fillna(0)
    cars = cars.assign(driven=moves.groupby(cars.vehicle).cumsum())
    paths, heard = dict(list(cars.groupby("vehicle"))), receptions.groupby(["sender", "receiver"]).time_s
    visits = {name: set(zip(car.x_m // 30, car.y_m // 30, car.time_s // 4)) for name, car in paths.items()}
    around = {name: {(x, y, t + dt) for x, y, t in own for dt in (-1, 0, 1)} for name, own in visits.items()}
    rows = []
    for one, two in itertools.combinations(paths, 2):
        times = crossing(paths[one], paths[two]) if visits[one] & around[two] else None
        if times is None:
            continue
        entered, pair = max(paths[one].time_s.min(), paths[two].time_s.min()), []
        for own, other, time in ((one, two, times[0]), (two, one, times[1])):
            got = heard.get_group((other, own)).values if (other, own) in heard.indices else np.array([])
            pair.append((own, other, warning(got, time), needed(paths[own], time), time))
        if all(row[4] - row[3] >= entered + 1 for row in pair):
            rows += pair
    counted = pd.DataFrame(rows, columns=["vehicle", "other", "warning", "needed", "time"])
    both = read("encounters").drop_duplicates(["vehicle", "other"]).merge(counted, how="outer")
    matched = both.dropna()
    return {
        "encounter_rows": len(both), "unmatched_rows": len(both) - len(matched), "late_rows": int((matched.warning < matched.needed).sum()),
        "other_verdicts": int(((matched.warning < matched.needed) != (matched.warning_s < matched.needed_s)).sum()),
        "warning_error_s": (matched.warning - matched.warning_s).abs().max(), "needed_error_s": (matched.needed - matched.needed_s).abs().max(),
    }


vehicles, all_receptions = read("metrics").query("vehicle != 'RSU.1'"), read("receptions")
print(json.dumps(coverage(vehicles, all_receptions) | encounters(vehicles, all_receptions), default=float))
