# How small can the board be? A 2.44 GHz patch on FR-4, flat on its ground or raised on spacers.
name: small-ground
criteria: specification   # a VSWR within 2 and an axial ratio within 3 dB, over the band

parameters:
  ground: {start: 40 mm, stop: 200 mm, step: 1 mm}
  air_gap: [0 mm, 1 mm, 2 mm, 4 mm]
  laminate: FR-4
  thickness: 1.6 mm
  solder_mask: 25 um
  frequency: 2.44 GHz
  band: 20 MHz
  series_capacitor: best
  x: best

require:
  in_model_range: true
  gain_dbic: {min: 6}

best: {by: ground, goal: min, per: air_gap, refine: true}

charts:
  - {kind: curves, of: gain_dbic, axes: [ground, air_gap]}
  - {kind: curves, of: q_total, axes: [ground, air_gap]}
