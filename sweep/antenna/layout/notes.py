"""What a drawing cannot show, for whoever makes the antenna. The text is ASCII."""

from math import isinf

from sweep.antenna.layout.artwork import Artwork


def stack(artwork: Artwork) -> list[str]:
    """One sentence each for the layers, the mask, the ground and the capacitor."""
    geometry, laminate = artwork.geometry, artwork.laminate
    if laminate.is_air:
        lines = [f"Sheet metal, with {geometry.height:g} mm of air between it and the ground."]
    else:
        lines = [
            f"Laminate {laminate.thickness:g} mm thick without its copper, "
            f"permittivity {laminate.eps_r:.4g}, loss tangent {laminate.loss_tangent:.3g}."
        ]
        if geometry.has_ground_plate:
            gap = geometry.layers[0].thickness
            lines.append(f"It stands {gap:g} mm above a separate ground plate, patch upward.")
    if geometry.mask:
        lines.append(f"The patch is designed for {1000 * geometry.mask.thickness:g} um of mask.")
    elif not laminate.is_air:
        lines.append("The patch is designed bare: solder mask on it would lower the frequency.")
    if isinf(geometry.ground):
        lines.append(f"The design's ground is endless; {artwork.side:.0f} mm of it is drawn.")
    if geometry.feed.capacitor:
        lines.append(f"Solder {geometry.feed.capacitor:.3g} pF between the pin and the patch.")
    return lines


def order(artwork: Artwork) -> str:
    """For the board house."""
    geometry = artwork.geometry
    lines = [
        f"{artwork.label} patch antenna. All layers are seen from the front; units are mm.",
        "",
        f"Two layers, {artwork.side:.2f} x {artwork.side:.2f} mm.",
        *stack(artwork),
        f"The patch is {geometry.a:.3f} x {geometry.b:.3f} mm after etching. Do not resize it.",
        f"One plated hole, {geometry.feed.drill:g} mm finished. The pin must pass through it.",
        "Add no copper, thieving or order number to the front.",
        "Finish with immersion silver or OSP if you can; the nickel of ENIG adds loss.",
    ]
    if not geometry.has_ground_plate:
        lines.append("The ground may be pulled back from the edge by 0.3 mm.")
    return "\n".join([*lines, ""])
