# A reader antenna for the European UHF RFID band, 865 to 868 MHz: sheet metal over a 250 mm ground.
name: uhf-rfid
criteria: specification   # within `vswr` and `axial_ratio_limit_db`, over the band

laminates:                # your own materials, beside the catalogue's
  - {name: foam, eps_r: 1.07, eps_r_tolerance: 0.01, loss_tangent: 0.001}

parameters:
  thickness: {start: 1.5 mm, stop: 20 mm, step: 0.25 mm}
  laminate: [air, foam, FR-4]
  frequency: 866.5 MHz
  band: 3 MHz
  vswr: 1.2
  axial_ratio_limit_db: 1
  ground: 250 mm
  probe_diameter: 3 mm
  metal_thickness: 0.5 mm
  series_capacitor: best  # a long probe is too inductive to match without one
  x: best

require:
  gain_dbic: {min: 8}
  in_model_range: true
  margin_percent: {min: 0.2}  # for errors in frequency; `sweep verify --tune` trims the rest

best: {by: thickness, goal: min, count: 5}

charts:
  - {kind: curves, of: gain_dbic, axes: [thickness, laminate]}
  - {kind: curves, of: band_axial_ratio_db, axes: [thickness, laminate]}
  - {kind: feasibility, axes: [thickness, laminate]}
