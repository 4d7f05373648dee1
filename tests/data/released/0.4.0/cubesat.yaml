# An S-band downlink on a CubeSat's 82 × 98 mm face. The satellite does not point at the station,
# so the antenna must cover a cone. Which stock board gives the most gain at the cone's edge?
name: cubesat
criteria: specification   # a VSWR within 2 and an axial ratio within 3 dB, over the band

parameters:
  laminate: [RT/duroid 5880, RO4003C, RO3006]
  thickness: stock
  air_gap: [0 mm, 1 mm, 2 mm, 3 mm]
  band: 2240-2250 MHz
  ground: 82 x 98 mm      # along x, and along y
  coverage: 60 deg        # from broadside to the edge of the cone
  x: best

require:
  coverage_gain_dbic: {min: -1.5}     # everywhere in the cone, at the centre of the band
  coverage_axial_ratio_db: {max: 6}
  in_model_range: true

best: {by: coverage_gain_dbic, count: 5, show: [gain_dbic, beamwidth_deg, margin_percent]}

charts:
  - {kind: curves, of: coverage_gain_dbic, axes: [board, air_gap]}
  - {kind: curves, of: coverage_axial_ratio_db, axes: [board, air_gap]}
