"""Run by the Python that has KiCad: pours both sides of a board around a footprint, and reports.

Arguments: the footprint's folder, the board's corners as left,top,right,bottom, and x,y points.
All are in mm from the footprint's origin, with y downward.
"""

import json
import re
import sys
from pathlib import Path

import pcbnew

folder, (left, top, right, bottom) = Path(sys.argv[1]), map(float, sys.argv[2].split(","))
points = [pcbnew.wxPointMM(*map(float, point.split(","))) for point in sys.argv[3:]]
corners = [
    pcbnew.wxPointMM(x, y) for x, y in ((left, top), (right, top), (right, bottom), (left, bottom))
]
LAYERS = {"front": pcbnew.F_Cu, "back": pcbnew.B_Cu}
MASKS = {"front": pcbnew.F_Mask, "back": pcbnew.B_Mask}

file = str(folder / "board.kicad_pcb")
board = pcbnew.NewBoard(file)
nets = {number: pcbnew.NETINFO_ITEM(board, f"net {number}") for number in "123"}
for net in nets.values():
    board.Add(net)
footprint = pcbnew.FootprintLoad(str(folder), "patch")
board.Add(footprint)
for pad in footprint.Pads():
    pad.SetNet(nets[pad.GetNumber()])
for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
    edge = pcbnew.PCB_SHAPE(board)
    edge.SetStart(start)
    edge.SetEnd(end)
    edge.SetLayer(pcbnew.Edge_Cuts)
    board.Add(edge)
for layer in LAYERS.values():
    zone = pcbnew.ZONE(board)
    zone.SetLayer(layer)
    if footprint.FindPadByNumber("2"):
        zone.SetNet(nets["2"])
    zone.SetIslandRemovalMode(pcbnew.ISLAND_REMOVAL_MODE_NEVER if layer == pcbnew.F_Cu else 0)
    zone.AddPolygon(pcbnew.wxPoint_Vector(corners))
    board.Add(zone)
pcbnew.SaveBoard(file, board)

board = pcbnew.LoadBoard(file)
pcbnew.ZONE_FILLER(board).Fill(board.Zones())
report = folder / "rules.txt"
pcbnew.WriteDRCReport(board, str(report), pcbnew.EDA_UNITS_MILLIMETRES, True)
pours = {zone.GetLayer(): zone.GetFilledPolysList(zone.GetLayer()) for zone in board.Zones()}


def copper_at(point, layer):
    """The numbers of the pads that are there, and "pour"."""
    at = pcbnew.VECTOR2I(point)
    pads = [pad for pad in board.GetPads() if pad.IsOnLayer(layer)]
    found = {pad.GetNumber() for pad in pads if pad.GetEffectivePolygon().Contains(at)}
    return sorted(found | ({"pour"} if pours[layer].Contains(at) else set()))


def is_bare(point, mask):
    """Says whether a pad or a drawing opens the mask there."""
    pads = [pad.GetEffectivePolygon() for pad in board.GetPads() if pad.IsOnLayer(mask)]
    (placed,) = board.GetFootprints()
    drawn = [item.GetPolyShape() for item in placed.GraphicalItems() if item.GetLayer() == mask]
    return any(shape.Contains(pcbnew.VECTOR2I(point)) for shape in pads + drawn)


found = {"violations": re.findall(r"(?m)^\[.*", report.read_text())}
for side, layer in LAYERS.items():
    found[f"{side}_pour_mm2"] = pours[layer].Area() / 1e12
    found[side] = [copper_at(point, layer) for point in points]
    found[f"{side}_bare"] = [is_bare(point, MASKS[side]) for point in points]
print(json.dumps(found))
