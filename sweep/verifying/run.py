"""Simulates an antenna on one or two meshes, and extrapolates to cells of no size."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import prod, sqrt
from typing import Any

from sweep.antenna.geometry import Geometry
from sweep.antenna.response import Pattern
from sweep.common.caller import Progress
from sweep.common.errors import ConfigError
from sweep.physics import fullwave, metal
from sweep.physics.board import C
from sweep.verifying import launch, scene, spectrum
from sweep.verifying.far_field import Real
from sweep.verifying.scene import meshed_metal
from sweep.verifying.spectrum import Recording, Response

MESHES = (4, 6)  # cells from the ground up to the patch
COARSE = (3,)
MOST_CELLS = 20_000_000


@dataclass(frozen=True)
class Simulation:
    """Holds the finest mesh's response and figures, extrapolated to cells of no size.

    The response is that at the connector. The figures are those of the patch behind its feed's
    capacitances or line. Both include a mask and the metal's thickness.
    """

    response: Response
    figures: spectrum.Figures
    by_mesh: dict[int, float]  # the CP frequency on each mesh
    pattern: Pattern = field(default_factory=dict)  # at the working frequency

    @property
    def stretch(self) -> float:
        """Returns the extrapolated frequency over the finest mesh's."""
        return self.figures.cp_frequency_ghz / self.by_mesh[max(self.by_mesh)]

    @property
    def mesh_error_percent(self) -> float | None:
        """Returns the size of the extrapolation; unknown from one mesh."""
        return 100 * (self.stretch - 1) if len(self.by_mesh) > 1 else None


def record(
    geometry: Geometry, frequency: float, meshes: Sequence[int], progress: Progress
) -> dict[int, Recording]:
    jobs = [scene.describe(geometry, frequency, cells) for cells in meshes]
    if any(prod(map(len, job["lines"])) > MOST_CELLS for job in jobs):
        raise ConfigError(
            "This antenna needs too large a mesh. Check its sides and its probe, and give a very "
            "wide ground as `infinite`."
        )
    signals = launch.run_jobs(jobs, progress)
    return {
        cells: recording_of(geometry, job, recorded)
        for cells, job, recorded in zip(meshes, jobs, signals, strict=True)
    }


def recording_of(geometry: Geometry, job: dict[str, Any], signals: dict[str, Real]) -> Recording:
    endless_layers = geometry.layers if geometry.is_endless else ()
    line = spectrum.Line(job["port"]["line_ohms"], job["port"]["line_mm"])
    ghz = job["frequency"] / 1e9
    return Recording(signals, ghz, scene.mode_angle(geometry), endless_layers, line)


def converge(responses: dict[int, Response], fed_mode: int | None = None) -> Simulation:
    """Extrapolates the meshes, with the error taken as proportional to the size of a cell."""
    measured = {cells: spectrum.measure(each, fed_mode) for cells, each in responses.items()}
    coarse, fine = min(measured), max(measured)
    by_mesh = {cells: figures.cp_frequency_ghz for cells, figures in measured.items()}
    reach = coarse / max(fine - coarse, 1)
    factor = 1 + reach * (1 - by_mesh[coarse] / by_mesh[fine])
    found = measured[fine]
    # On a solid ground the port takes the pin's lowest cell, and so some of its inductance.
    missing = reach * (found.probe_reactance_ohm - measured[coarse].probe_reactance_ohm)
    figures = found._replace(
        cp_frequency_ghz=found.cp_frequency_ghz * factor,
        f10_ghz=found.f10_ghz * factor,
        f01_ghz=found.f01_ghz * factor,
        probe_reactance_ohm=found.probe_reactance_ohm + missing,
        reactance_ohm=found.reactance_ohm + missing,
    )
    finest = responses[fine]
    impedance = finest.impedance + 1j * missing * finest.frequency / by_mesh[fine]
    response = replace(finest, frequency=finest.frequency * factor, impedance=impedance)
    return Simulation(response, figures, by_mesh)


def without_port(response: Response, geometry: Geometry) -> Response:
    """Takes the model's capacitances or line out, which leaves the two modes to be fitted."""
    return response.behind(geometry.feed.chain(response.frequency))


def with_port(response: Response, geometry: Geometry) -> Response:
    """Undoes `without_port`."""
    chain = geometry.feed.chain(response.frequency)
    impedance, ratio = (
        way(response.impedance) for way in (chain.at_connector, chain.current_ratio)
    )
    return Response(response.frequency, impedance, response.ex / ratio, response.ey / ratio)


def mask_shift(geometry: Geometry) -> float:
    """Returns the factor by which a mask lowers the frequency, by the moment method.

    A mask is a tenth of a cell thick. Meshing it takes ten times as long, and spreading it over a
    cell misses nearly half of its effect, which lies in the field at the patch's very edge.
    """
    covered, side = geometry.stack, sqrt(geometry.a * geometry.b)
    bare = covered._replace(mask=0.0)
    return fullwave.resonance(covered, side, side)[0] / fullwave.resonance(bare, side, side)[0]


def metal_shift(geometry: Geometry, frequency: float) -> float:
    """Returns the factor by which metal that is too thin to mesh lowers the frequency."""
    if meshed_metal(geometry, C / frequency):
        return 1.0
    side = sqrt(geometry.a * geometry.b)
    return metal.shift(geometry.board, side + 2 * fullwave.fringe(geometry.stack, side, side))


def simulate(
    geometry: Geometry,
    frequency: float,
    meshes: Sequence[int] = MESHES,
    progress: Progress = lambda *_: None,
    fed_mode: int | None = None,
) -> Simulation:
    """Simulates an antenna about `frequency` in GHz, and adds what the mesh is too coarse for.

    The figures of a linear patch are those of its `fed_mode`, as `spectrum.measure` takes it.
    """
    recordings = record(geometry, frequency, meshes, progress)
    shift = mask_shift(geometry) * metal_shift(geometry, frequency)
    bare = {n: without_port(recording.response(), geometry) for n, recording in recordings.items()}
    shifted = {n: replace(r, frequency=shift * r.frequency) for n, r in bare.items()}
    simulation = converge(shifted, fed_mode)
    return replace(
        simulation,
        response=with_port(simulation.response, geometry),
        pattern=recordings[max(meshes)].pattern(frequency / (shift * simulation.stretch)),
    )
