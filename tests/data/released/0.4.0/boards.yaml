# Your own list of boards, each crossed with a few values of x.
name: boards
cases: boards.csv         # CSV, TSV or xlsx, beside this file
criteria: specification

parameters:
  x: [0.816, 1, 1.225]

outputs: [q_total, a_mm, b_mm, feed_x_mm, feed_y_mm, input_vswr, gain_dbic, feasible]

charts:
  - {kind: map, of: input_vswr, axes: [x, case]}
