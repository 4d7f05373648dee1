# The paper's design space: which substrates, VSWR limits and values of x give a CP patch?
# Run it with: sweep run paper.yaml
name: paper

parameters:               # a scalar, a list or a range; lists and ranges are axes, in this order
  eps_r: {start: 1, stop: 12, step: 0.1}
  h_over_lambda0: {start: 0.004, stop: 0.05, step: 0.001}
  vswr: {start: 1.5, stop: 2.5, step: 0.02}
  x: {start: 0.6, stop: 1.6, step: 0.005}

require:                  # your own limits, on any quantity in `sweep list quantities`
  bandwidth_percent: {min: 0.9}

outputs:
  - q_total
  - bandwidth_percent
  - aspect_ratio
  - criterion_11
  - criterion_12
  - feasible
  - acceptable
  - in_model_range

charts:
  # On the paper's own substrate, the informative map is VSWR against x.
  - kind: feasibility
    axes: [vswr, x]
    at: {eps_r: 2.7, h_over_lambda0: 0.008}
    marks: &example       # your own points, each with its label
      Xie's example: {eps_r: 2.7, h_over_lambda0: 0.008, vswr: 2, x: 1.225, aspect_ratio: 1.01367}
  - {kind: influence, of: feasible}
  - {kind: feasibility, axes: [eps_r, h_over_lambda0], at: {vswr: 2, x: 1.225}, marks: *example}
  - {kind: map, of: bandwidth_percent, axes: [eps_r, h_over_lambda0], at: {vswr: 2}, marks: *example}
  # For a paper, add: size: 85 x 65 mm, font_size: 8, format: pdf
  - {kind: map, of: q_total, axes: [eps_r, h_over_lambda0], at: {vswr: 2}, marks: *example}
  - {kind: curves, of: aspect_ratio, axes: [x], at: {eps_r: 2.7, h_over_lambda0: 0.008, vswr: 2}, marks: *example}
  - {kind: feed_locus, x: [0.816, 0.9, 1, 1.1, 1.225]}
