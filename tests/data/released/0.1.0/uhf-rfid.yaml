# A reader antenna for the European UHF RFID band, 865 to 868 MHz.
name: uhf-rfid

laminates:                # your own materials, beside the catalogue's
  - {name: foam, eps_r: 1.07, eps_r_tolerance: 0.01, loss_tangent: 0.001}

parameters:
  thickness: {start: 1.5 mm, stop: 12 mm, step: 0.25 mm}
  laminate: [foam, RO4003C, FR-4]
  frequency: 866.5 MHz
  band: 3 MHz
  x: best

require:
  band_axial_ratio_db: {max: 3}
  band_vswr: {max: 2}
  gain_dbic: {min: 4}

best: {by: realized_gain_dbic, count: 5}

charts:
  - {kind: curves, of: gain_dbic, axes: [thickness, laminate]}
  - {kind: curves, of: band_axial_ratio_db, axes: [thickness, laminate]}
  - {kind: feasibility, axes: [thickness, laminate]}
