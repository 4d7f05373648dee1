# Which stock board gives a GPS L1 patch on a 70 mm ground that still works after manufacture?
name: gps-l1
hand: rhcp
criteria: specification   # a VSWR within 2 and an axial ratio within 3 dB, over the band

parameters:
  laminate: [FR-4, RO4003C, RO4350B, RO3035, RO3006, RO3010, 6010]   # or `all`
  thickness: stock        # each laminate in the thicknesses that it is sold in
  frequency: 1575.42 MHz
  band: 2.046 MHz         # the main lobe of the C/A code
  ground: 70 mm           # patches on boards of low εr do not fit, and are NaN
  x: best                 # the feasible x that matches best

tolerances:               # εr's comes from the laminate
  thickness: 5 %
  etching: 0.025 mm
  feed_position: 0.1 mm

require:
  gain_dbic: {min: 0}
  in_model_range: true    # which needs a ground of 1.3 times the patch

best: {by: yield_percent, count: 5, show: [worst_tolerance]}

charts:
  - {kind: pareto, of: [a_mm, yield_percent], goals: [min, max]}
  - {kind: pareto, of: [a_mm, gain_dbic], goals: [min, max]}
