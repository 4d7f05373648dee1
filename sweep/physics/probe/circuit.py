"""Joins the probe, its holes and any series capacitor to a patch's modes, as a `Circuit`.

Capacitances are in pF: `chip` is the capacitor's (inf for none), and `gap` that of the gap in the
patch that it bridges. `b_per_ghz` is the susceptance across the port over the frequency, in S/GHz.

Source: `pin` and `holes`, whose ranges apply. See "The probe" and "The holes" in docs/method.md.
"""

from math import inf, nan, pi

from sweep.jit.elementary import larger, smaller
from sweep.jit.marks import formula
from sweep.jit.primitives import sqrt
from sweep.physics import modes, response
from sweep.physics.board import Board, turned
from sweep.physics.effect import Effect, changed
from sweep.physics.modes import Drawing, Modes
from sweep.physics.probe import holes, pin
from sweep.physics.probe.holes import Probe
from sweep.physics.response import Circuit

BLOCKING_PICOFARADS = 1000.0  # as good as a wire
LEAST_PICOFARADS = 1e-3
LEAD_NANOHENRIES = 0.4  # of a 0402 or 0603 chip across its gap


@formula
def siemens_per_ghz(picofarads: float) -> float:
    """Returns a capacitance's susceptance over the frequency."""
    return 2 * pi * picofarads / 1000


@formula
def lead_reactance(f: float) -> float:
    """Returns the reactance of the capacitor's series inductance."""
    return 2 * pi * f * LEAD_NANOHENRIES


@formula
def capacitor_ohm_ghz(chip: float, gap: float, f: float) -> float:
    """Returns minus the reactance times the frequency, near f, of a chip in its gap."""
    return 1 / siemens_per_ghz(chip + gap) - lead_reactance(f) * f if chip != inf else 0.0


@formula
def matching_load(z0: float, f: float, b_per_ghz: float) -> tuple[float, float]:
    """Returns the resistance and reactance that the capacitance across the port turns into z0."""
    slope = b_per_ghz * f * z0
    resistance = z0 / (1 + slope * slope)
    return resistance, resistance * slope


@formula
def excess_reactance(xp: float, f: float, xc_ghz: float, wanted: float) -> float:
    """Returns the reactance of the probe and the capacitor, beyond what a match wants."""
    return xp - xc_ghz / f - wanted


@formula
def is_inductive(uncancelled: float, resistance: float, x: float) -> float:
    """Returns 1 if a matched feed at this x leaves a reactance to cancel, and otherwise 0."""
    return 1.0 if uncancelled + resistance * (x - 1 / x) / 2 > 0 else 0.0


@formula
def is_given(picofarads: float) -> float:
    """Returns 1 for a capacitor, and 0 for none."""
    return 1.0 if picofarads < inf else 0.0


@formula
def cancelling_capacitor(reactance: float, f: float, gap: float) -> float:
    """Returns the chip in pF that cancels a reactance together with its gap."""
    chip = larger(1000 / (2 * pi * f * reactance) - gap, LEAST_PICOFARADS)
    return chip if reactance > 0 else (BLOCKING_PICOFARADS if reactance <= 0 else nan)


@formula
def mode(
    board: Board, probe: Probe, length: float, width: float
) -> tuple[float, float, float, float, float]:
    """Returns the first five fields of `modes.mode`, with the resistance that a probe sees.

    There is no mode if the patch is too small for the probe. The frequency still lacks the
    probe's shift, which depends on its place.
    """
    bare = modes.mode(board, length, width)
    least_side = larger(board.thickness + board.air_gap + probe.pin, probe.ground_hole)
    keep = 1.0 if smaller(length, width) > least_side else nan
    edge = bare.edge * pin.edge_factor(board, probe, bare.endless_f)
    return keep * bare.f, keep * bare.q, keep * edge, bare.fringe, keep * bare.radiated


@formula
def of_rectangle(board: Board, probe: Probe, a: float, b: float) -> Modes:
    """Returns both modes of an a × b patch, before the probe shifts their frequencies."""
    return modes.of_sides(mode(board, probe, a, b), mode(turned(board), probe, b, a))


@formula
def probe_load(
    board: Board, probe: Probe, bare: Modes, a: float, b: float, hole_area: float
) -> float:
    """Returns the share by which the probe and its holes lower a mode, at its greatest current."""
    f = sqrt(bare.f10 * bare.f01) / board.frequency_scale
    patch_area = (a + 2 * bare.fringe_a) * (b + 2 * bare.fringe_b)
    return pin.added_area(board, probe, f, hole_area) / patch_area


@formula
def loaded(f: float, load: float, weight: float) -> float:
    """Returns the frequency of a mode along a side, whose cosine at the probe is `weight`.

    Its current there goes as the sine. With no feed point there is no shift.
    """
    return f / (1 + load * (1 - weight * weight)) if abs(weight) <= 1 else f + 0 * load


@formula
def with_probe(bare: Modes, load: float, weight_x: float, weight_y: float) -> tuple[float, float]:
    """Returns f10 and f01 of a rectangle with its probe."""
    return loaded(bare.f10, load, weight_x), loaded(bare.f01, load, weight_y)


@formula
def at_feed(
    board: Board, probe: Probe, modes: Modes, x: float, y: float
) -> tuple[float, float, float, float, float, float]:
    """Returns the parts of the circuit that depend on the feed, from `r10` to `xp_per_ghz`.

    `x` and `y` are the feed's two cosines.
    """
    f = sqrt(modes.f10 * modes.f01)
    first, second = response.weights(modes, x, y)
    xp_per_ghz = pin.reactance(board, probe, f, x * x + y * y) / f
    c = response.circuit_of(modes, first, second, pin.resistance(board, f), xp_per_ghz)
    return c.r10, c.r01, c.field10, c.field01, c.rp, c.xp_per_ghz


@formula
def probe_reactance(xp_per_ghz: float, f: float) -> float:
    return xp_per_ghz * f


@formula
def best_capacitor(c: Circuit, f: float, wanted: float, gap: float, has_gap: float) -> float:
    """Returns the chip in pF that leaves the `wanted` reactance, for a circuit without one.

    A patch that was drawn without a gap has no capacitor: a wire, or inf.
    """
    excess = response.inner_impedance(c, f)[1] + lead_reactance(f) - wanted
    chip = cancelling_capacitor(excess, f, gap)
    return chip if has_gap else chip * inf


@formula
def hole_area(board: Board, probe: Probe, has_gap: float) -> float:
    """Returns the area in mm² through which the field leaks, in the ground and the patch."""
    in_the_patch = holes.of_capacitor_gap(board, probe)[0] if has_gap else 0.0
    return holes.of_ground_hole(board, probe)[0] + in_the_patch


@formula
def in_range(
    board: Board, probe: Probe, hole_area: float, has_gap: float, a: float, b: float
) -> bool:
    """Says whether the stated accuracy holds for the pin and its holes."""
    return pin.in_range(probe, a, b) & holes.in_range(board, probe, hole_area, has_gap, a, b)


@formula
def modes_and_cosines(
    board: Board, probe: Probe, drawing: Drawing, has_gap: float, outline: Effect
) -> tuple[Modes, float, float]:
    """Returns the two modes, and the feed's cosines along a and b, in one call.

    A sweep takes the same steps as separate rules, so that the engine can share them among points.
    """
    a, b = drawing.a, drawing.b
    bare = Modes(*changed(of_rectangle(board, probe, a, b), outline))
    x, y = response.cosines(bare.fringe_a, bare.fringe_b, drawing)
    load = probe_load(board, probe, bare, a, b, hole_area(board, probe, has_gap))
    f10, f01 = with_probe(bare, load, x, y)
    return modes.cut_modes(board, Modes(f10, f01, *bare[2:]), drawing, x, y), x, y
