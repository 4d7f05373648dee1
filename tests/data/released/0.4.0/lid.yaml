# How far must the lid be? Each point is an RFID patch that is designed for its own lid. A near lid
# makes the frequency hang on the gap, which a moulded case holds only to 2 mm.
name: lid
criteria: specification

parameters:
  band: 865-868 MHz
  laminate: air
  thickness: 12 mm
  metal_thickness: 0.5 mm
  ground: 250 mm
  x: best
  temperature_range: -20 to 60 C
  cover: polycarbonate
  cover_gap: {start: 2 mm, stop: 20 mm, step: 0.5 mm}
  cover_thickness: [2 mm, 3 mm, 5 mm]

tolerances: {cover_gap: 2 mm, thickness: 0.2 mm, etching: 0.2 mm, model: stated}

require:
  yield_percent: {min: 90}

best: {by: cover_gap, goal: min, per: cover_thickness, show: [gain_dbic]}

charts:
  - {kind: curves, of: yield_percent, axes: [cover_gap, cover_thickness]}
