# What does a patch that is already drawn do, and how does an error in εr move it?
name: existing-patch

parameters:
  frequency: {start: 2.3 GHz, stop: 2.5 GHz, step: 0.5 MHz}
  eps_r: [4.3, 4.4, 4.5]
  loss_tangent: 0.02
  thickness: 1.6 mm
  ground: 60 mm
  solder_mask: 25 um
  a_mm: 28.52             # along x
  b_mm: 29.59             # along y
  feed_x_mm: 9.28         # from the lower left corner, seen from above
  feed_y_mm: 9.64

require:
  axial_ratio_db: {max: 3}

outputs: [axial_ratio_db, s11_db, cp_frequency_ghz, hand, acceptable]
