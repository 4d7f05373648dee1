# A small satellite's S-band downlink: 10 MHz at 2245 MHz, from a square with cut corners
# no wider than 45 mm, on a 60 mm board.
name: s-band-satellite
criteria: specification   # within `vswr` and an axial ratio of 3 dB, over the band

parameters:
  eps_r: {start: 2, stop: 11, step: 0.05}
  thickness: {start: 0.75 mm, stop: 4.25 mm, step: 0.025 mm}
  loss_tangent: 0.002
  frequency: 2245 MHz
  band: 10 MHz
  ground: 60 mm
  shape: truncated
  vswr: 1.5
  x: best

require:
  b_mm: {max: 45}
  in_model_range: true

best: {by: gain_dbic, count: 5}

charts:
  - {kind: feasibility, axes: [eps_r, thickness]}
  - {kind: map, of: axial_ratio_bandwidth_percent, axes: [eps_r, thickness]}
  - {kind: pareto, of: [b_mm, gain_dbic], goals: [min, max]}
