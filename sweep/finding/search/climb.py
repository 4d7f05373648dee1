"""Finds the best antennas of one space, without trying all of its millions.

Every build is first screened on a few grounds, matched once by x and once by a capacitor.
Then each fine parameter of the most promising builds is varied, until nothing improves.
"""

from dataclasses import replace

import numpy as np

from sweep.config.axes import Floats
from sweep.config.catalogue import connector_for
from sweep.finding.search.request import HEIGHT, MARGIN, PATTERN, SIZE, YIELD, Goal
from sweep.finding.search.space import Indices, Space, Table, evaluate, joined, row_count, take
from sweep.model.parameters import DIMENSIONS
from sweep.physics.ground import LEAST_SIZE

GROUND_RATIO = 1.12  # between the grounds of the screening
LONG_GROUND = 1.4  # the ratio of the sides of its rectangles
SEEDS = 40  # builds that are climbed at once among those that pass, and as many that do not yet
MOST_ROUNDS = 12
MOST_SAMPLED = 1500  # yields in one round, since each costs as much as thirty designs
MOST_SAMPLED_OF_A_BUILD = 4
HOPELESS_MISS = 1  # such as 3 dB of axial ratio: no fine parameter makes up for so much
NEAR_MISS = 0.1  # a wider miss is given no pattern, which costs as much as ten designs
# How far a fine parameter is moved, in its steps: to each near value, and to ever fewer far ones.
_REACH = np.unique(np.round(1.25 ** np.arange(24)).astype(int))
TURNS = np.concatenate([-_REACH, _REACH])
FLANGE_MARGIN = 1.6  # mm, at both edges together
CAPACITOR = "series_capacitor"
_ANY_X = {"split_factor": 100.0, "x_limit_low": 0.1}  # lifts (11) and (12)
_ALWAYS = (MARGIN, "realized_gain_dbic", "in_model_range", *DIMENSIONS)  # beside the limits
_ADDED = (SIZE, "ground_y", YIELD, *PATTERN)  # to what the first sweep gives


class Climb:
    """Keeps in `tried` the antennas that were in the model's range, or lacked only some ground.

    That table has their `key` and `build`, the quantities of the goals and the limits, and `miss`:
    how far each is from the request, which is 0 or less where it passes.
    """

    def __init__(self, space: Space, goal: Goal) -> None:
        self.space, self.goal = space, goal
        self._seen = self._screening()
        tried = self._measured(self._seen)
        can_be_in_range = np.isin(tried["build"], tried["build"][tried["in_model_range"]])
        self.tried = self._scored(take(tried, can_be_in_range))

    @property
    def count(self) -> int:
        return len(self._seen)

    @property
    def passing(self) -> Table:
        return take(self.tried, self.tried["miss"] <= 0)

    def run(self, is_any_enough: bool = False) -> "Climb":
        """Climbs until nothing improves, or else only until one antenna passes."""
        for _ in range(MOST_ROUNDS):
            if is_any_enough and row_count(self.passing):
                break
            keys = np.setdiff1d(self._neighbours(self._seeds()), self._seen, assume_unique=True)
            if not len(keys):
                break
            self._seen = np.concatenate([self._seen, keys])
            self.tried = joined([self.tried, self._scored(self._measured(keys))])
        return self

    def yields(self, keys: Indices) -> Floats:
        return self._evaluate(self.space.antennas(keys), YIELD)[YIELD]

    def _evaluate(self, antennas: Table, *names: str) -> Table:
        return evaluate(antennas, self.space.fixed, self.space.request.settings, names)

    def _screening(self) -> Indices:
        """Returns the keys of every build on a few grounds, with and without a capacitor."""
        space = self.space
        # The last of the grounds is the largest, and the last of the capacitors is none.
        places = {name: np.array(len(values) - 1) for name, values in space.fine.items()}
        places["build"] = np.arange(row_count(space.builds))
        if "x" in space.fine:
            places["x"] = np.array(abs(space.fine["x"] - 1).argmin())
        grounds = {name: few[:, np.newaxis] for name, few in _few_grounds(space).items()}
        free = [name for name in ("x", CAPACITOR) if len(space.fine.get(name, ())) > 1]
        matches = [{name: self._matching(name, space.keys(places))} for name in free]
        ways = matches if "x" in free else [{}, *matches]
        return _distinct(*(space.keys(places | grounds | match) for match in ways))

    def _matching(self, name: str, keys: Indices) -> Indices:
        """Returns the index of the x, or of the capacitor, that comes nearest to matching each."""
        antennas, settings = self.space.antennas(keys), self.space.request.settings
        del antennas[name]
        settings = replace(settings, optimized=(*settings.optimized, name))
        ideal = evaluate(antennas, self.space.fixed | _ANY_X, settings, [name])[name]
        reactances = -1 / self.space.fine[name]
        return np.searchsorted((reactances[:-1] + reactances[1:]) / 2, -1 / ideal)

    def _measured(self, keys: Indices) -> Table:
        """Designs these antennas, and leaves out those that no turn of the ground could save."""
        antennas = self.space.antennas(keys)
        limits = [
            (limit, bound)
            for limit, bound in self.space.request.limits
            if limit.quantity not in (*antennas, *PATTERN)
        ]
        wanted = [limit.quantity for limit, _ in limits] + [self.goal.quantity, *_ALWAYS]
        found = self._evaluate(antennas, *(n for n in wanted if n not in (*antennas, *_ADDED)))
        found |= {name: antennas[name] for name in (HEIGHT, *self.space.fine)}
        found |= {"key": keys, "build": self.space.places(keys)["build"]}
        found.setdefault("ground_y", found["ground"])
        found[SIZE] = np.maximum(found["ground"], found["ground_y"])

        a, b, feed_x, feed_y = (found.pop(name) for name in DIMENSIONS)
        needed = LEAST_SIZE * np.maximum(a, b)
        if "probe_diameter" in antennas:  # its flange must lie on the ground, about the feed
            pins, which = np.unique(antennas["probe_diameter"], return_inverse=True)
            flanges = np.array([connector_for(pin).flange for pin in pins])[which]
            off_centre = np.maximum(abs(2 * feed_x - a), abs(2 * feed_y - b))
            needed = np.maximum(needed, off_centre + flanges + FLANGE_MARGIN)
        lack_of_ground = needed / np.minimum(found["ground"], found["ground_y"]) - 1
        misses = [limit.excess(found[limit.quantity], bound) for limit, bound in limits]
        found["miss"] = np.max([lack_of_ground, *misses], axis=0)
        is_worth_keeping = found["in_model_range"] | (lack_of_ground > 0)
        return take(found, is_worth_keeping & ~np.isnan(found["miss"]))

    def _scored(self, found: Table) -> Table:
        """Adds the costly quantities that the request needs, where they can matter."""
        return self._with_yield(self._with_pattern(found))

    def _with_pattern(self, found: Table) -> Table:
        """Judges by the pattern too, among the antennas that otherwise pass, or nearly do."""
        limits = [pair for pair in self.space.request.limits if pair[0].quantity in PATTERN]
        wanted = {self.goal.quantity, *(limit.quantity for limit, _ in limits)}
        if not (names := [name for name in PATTERN if name in wanted]):
            return found
        rows = np.flatnonzero(found["miss"] <= NEAR_MISS)
        figures = self._evaluate(self.space.antennas(found["key"][rows]), *names)
        for name in names:
            found[name] = np.full(row_count(found), np.nan)
            found[name][rows] = figures[name]
        misses = [limit.excess(figures[limit.quantity], bound) for limit, bound in limits]
        found["miss"][rows] = np.max([found["miss"][rows], *misses], axis=0)
        return take(found, ~np.isnan(found["miss"]))

    def _with_yield(self, found: Table) -> Table:
        """Adds the yield, if that is the goal, of the widest margins of each build that pass."""
        yields = np.full(row_count(found), np.nan)
        if self.goal.quantity == YIELD:
            rows = worth_sampling(found)
            yields[rows] = self.yields(found["key"][rows])
        return found | {YIELD: yields}

    def _seeds(self) -> Indices:
        """Returns the best antennas that pass, and the nearest misses that would beat them."""
        passing = best_first(self.passing, self.goal)
        is_promising = (self.tried["miss"] > 0) & (self.tried["miss"] < HOPELESS_MISS)
        if row_count(passing):
            # A miss has no yield, so its margin stands in for that.
            guide = MARGIN if self.goal.quantity == YIELD else self.goal.quantity
            is_promising &= self.goal.sign * self.tried[guide] > self.goal.sign * passing[guide][0]
        misses = take(self.tried, is_promising)
        misses = take(misses, np.argsort(misses["miss"], kind="stable"))
        firsts = [each["key"][_earlier_equals(each["build"]) == 0] for each in (passing, misses)]
        return np.concatenate([keys[:SEEDS] for keys in firsts])

    def _neighbours(self, keys: Indices) -> Indices:
        places = self.space.places(keys)
        moves = {(name,) for name in self.space.fine} | {tuple(self.space.sides)}
        turned = [{name: places[name] + TURNS[:, np.newaxis] for name in move} for move in moves]
        return _distinct(*(self.space.keys(places | each) for each in turned))


def worth_sampling(found: Table) -> Indices:
    """Returns the rows that pass with the widest margins of their build."""
    rows = np.flatnonzero(found["miss"] <= 0)
    rows = rows[np.argsort(-found[MARGIN][rows], kind="stable")]
    place = _earlier_equals(found["build"][rows])  # among those of the same build
    count = min(MOST_SAMPLED, np.count_nonzero(place < MOST_SAMPLED_OF_A_BUILD))
    return rows[np.argsort(place, kind="stable")][:count]


def best_first(antennas: Table, goal: Goal) -> Table:
    """Sorts antennas by their score, and equal ones by their margin. NaN comes last."""
    order = np.lexsort([-antennas[MARGIN], -goal.sign * antennas[goal.quantity]])
    return take(antennas, order)


def _few_grounds(space: Space) -> dict[str, Indices]:
    """Returns grounds from the largest down, in even ratios, as an index into each side's values.

    They are square where their values allow it. A construction that wants them has long ones too.
    """
    sides = {name: space.fine[name] for name in space.sides}
    ends = [end for values in sides.values() if len(values) > 1 for end in values[[0, -1]]] or [1]
    steps = np.arange(np.log(max(ends) / min(ends)) / np.log(GROUND_RATIO) + 1)
    wanted: dict[str, Floats] = dict.fromkeys(sides, max(ends) / GROUND_RATIO**steps)
    if space.construction.wants_long_ground and "ground_y" in sides:
        along = wanted["ground_y"]
        wanted = {"ground": np.append(along, along / LONG_GROUND), "ground_y": np.tile(along, 2)}
    return {name: np.searchsorted(values, wanted[name]) for name, values in sides.items()}


def _distinct(*keys: Indices) -> Indices:
    """Returns each key once, in order. `np.unique` hashes integers, which is many times slower."""
    ordered = np.sort(np.concatenate(keys))
    return ordered[np.diff(ordered, prepend=-1) > 0]


def _earlier_equals(values: Indices) -> Indices:
    """Counts, for each value, how many equal ones come before it."""
    order = np.argsort(values, kind="stable")
    counts = np.empty_like(order)
    counts[order] = np.arange(len(order)) - np.searchsorted(values[order], values[order])
    return counts
