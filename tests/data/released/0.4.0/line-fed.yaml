# A 5.8 GHz video antenna with no drill: which board suits a line to an edge-mounted SMA?
name: line-fed

hand: lhcp
criteria: specification

parameters:
  laminate: [FR-4, RO4003C, RO4350B]
  thickness: stock
  ground: [25 x 35 mm, 30 x 40 mm, 40 x 45 mm]
  feed: line
  frequency: 5.8 GHz
  band: 20 MHz
  x: best

tolerances: {thickness: 5 %, etching: 0.025 mm}

require:
  in_model_range: true

best: {by: yield_percent, per: board, count: 5, show: [realized_gain_dbic, line_loss_db]}

charts:
  - {kind: curves, of: realized_gain_dbic, axes: [board, ground]}
  - {kind: curves, of: transformer_width_mm, axes: [board, ground]}
