"""Evaluates a graph of formulas over a grid. It knows no antennas.

docs/engine.md follows one sweep through it. Its words:

grid       all combinations of the positions along some named axes; a `dim` is an axis's name
node       a value at every point of the axes that it depends on (graph.py)
term       one of the masks that must all hold for a point to count
fold       values combined over some axes, at the points where its terms hold (folds.py)
state      the arrays in which a fold collects
reduction  one or two folds, and how their states become variables (reductions.py)
scan       outputs and reductions that are computed in one walk over the grid (scan.py)
schedule   all the scans of a sweep (schedule.py), which execute.py runs
window     a box in the grid (grid.py)
block      a window that is one task, and one chunk on disk (layout.py)
tile       a window of a block whose arrays fit the processor's cache (tile.py)
chain      a generated loop that does several costly calls in one go (chains.py)
nest       generated loops that do a fold and its cheap nodes in one go (nests.py)
row        the points of a nest's innermost loop
gate       the points at which a costly node can still matter (tactics.py)
"""
