"""Says what a drawing cannot show, for whoever makes the antenna.

The text is ASCII, but for the laminate's name.
"""

from dataclasses import replace

from sweep.fabrication import feeds, parts
from sweep.fabrication.artwork import Artwork

OUNCE = 0.035  # the thickness of one ounce of copper to the square foot, in mm


def stack(artwork: Artwork) -> list[str]:
    """Returns the sentences on the materials, the mask, the ground and the connector."""
    geometry = artwork.geometry
    lines = _sheet_metal(artwork) if geometry.is_sheet_metal else _laminate(artwork)
    if geometry.mask:
        lines.append(f"The patch is designed for {1000 * geometry.mask.thickness:g} um of mask.")
    elif not geometry.is_sheet_metal:
        lines.append("The patch is designed bare: solder mask on it would lower the frequency.")
    if holes := parts.post_holes(geometry):
        size = f"{geometry.posts.diameter:g} mm across"
        held = f"{len(holes)} spacers, {size}" if holes[1:] else f"one spacer, {size}"
        lines.append(f"It stands on {held}, with unplated holes of {holes[0].diameter:g} mm.")
    if geometry.is_endless:
        drawn = f"{artwork.side_x:.0f} x {artwork.side_y:.0f} mm"
        lines.append(f"The design assumes an infinite ground, of which {drawn} is drawn.")
    return lines + feeds.layout_of(artwork).assembly_notes()


def warnings(artwork: Artwork) -> list[str]:
    return [f"Caution: {caution}" for caution in feeds.layout_of(artwork).cautions()]


def _laminate(artwork: Artwork) -> list[str]:
    geometry, thickness = artwork.geometry, artwork.thickness_as_sold
    if "finished" not in thickness:
        thickness += ". That is the core, without the copper"
    lines = [
        *_product("Laminate", artwork),
        f"Thickness: {thickness}.",
    ]
    ounces = round(geometry.board.metal_thickness / OUNCE, 1)
    weight = f" ({ounces:g} oz)" if ounces else ""
    lines.append(f"Copper: {1000 * geometry.board.metal_thickness:g} um{weight}, finished.")
    if geometry.has_ground_plate:
        gap = geometry.board.air_gap
        lines.append(f"The board stands {gap:g} mm above a separate ground plate, patch upward.")
    return lines


def _sheet_metal(artwork: Artwork) -> list[str]:
    geometry, support = artwork.geometry, artwork.geometry.substrate
    name = parts.metal_name(geometry.board.conductivity)
    metal = f"The patch is {name} sheet metal, {geometry.board.metal_thickness:g} mm thick"
    if support.is_air:
        lines = [f"{metal}, with {geometry.height:g} mm of air between it and the ground plate."]
        if artwork.material.is_measured:
            lines.append("Use the same metal and spacers as for the antenna that was measured.")
        return lines
    gap = geometry.board.air_gap
    place = f"{gap:g} mm above" if gap else "on"
    return [
        f"{metal}, on {support.thickness:g} mm of foam {place} the ground plate.",
        "The foam is as large as the ground plate.",
        *_product("Foam", artwork),
    ]


def _product(kind: str, artwork: Artwork) -> list[str]:
    """Says what to buy. A fitted permittivity is left out, as it may be another product's."""
    name, layer = artwork.material.name, artwork.geometry.substrate
    if artwork.material.is_measured:
        return [
            f"{kind}: {name or 'the same product'}, from the same batch as the measured board.",
            "The patch is sized for that batch, so accept no substitute.",
        ]
    figures = f"permittivity {layer.eps_r:.4g}, loss tangent {layer.loss_tangent:.3g}"
    if not name:
        return [f"{kind}: {figures}."]
    return [f"{kind}: {name}.", f"Order it by that name. The design assumes {figures}."]


def order(artwork: Artwork, *others: Artwork) -> str:
    """Returns the text for the board house, for one board or for a panel."""
    geometry, feed = artwork.geometry, feeds.layout_of(artwork)
    label = replace(artwork, variant="").label if others else artwork.label
    lines = [
        f"{label} patch antenna. All layers are seen from the front; units are mm.",
        "",
        f"Two layers, {artwork.side_x:.2f} x {artwork.side_y:.2f} mm.",
        *stack(artwork),
        *(
            f"{f'Patch {each.variant}' if others else 'The patch'} is {each.geometry.a:.3f} x "
            f"{each.geometry.b:.3f} mm after etching. Do not resize it."
            for each in (artwork, *others)
        ),
        *feed.front_notes(),
        "Add no copper, thieving or order number to the front.",
        "Finish with immersion silver or OSP if you can; the nickel of ENIG adds loss.",
    ]
    if others:
        lines.insert(2, f"A panel of {len(others) + 1} boards. V-score it between them. Each has:")
    if not geometry.has_ground_plate:
        lines += ["The ground may be pulled back from the edge by 0.3 mm.", *feed.ground_notes()]
    return "\n".join([*lines, *warnings(artwork), ""])
