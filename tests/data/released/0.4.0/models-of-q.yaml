# What does the choice of Q do to the paper's feasible region? (9) is an estimate for thin boards.
# Here it stands beside Jackson's Q and the full-wave Q, each of which (6), (10) and (11) follow.
name: models-of-q

cases:
  - {source: "Q of (9)", which: 1}
  - {source: "Jackson's Q", which: 2}
  - {source: "full-wave Q", which: 3}

parameters:
  frequency: 2.4 GHz
  loss_tangent: 0.001
  ground: infinite
  eps_r: 2.2
  vswr: 1.95
  h_over_lambda0: {start: 0.005, stop: 0.05, num: 46}
  x: {start: 0.8, stop: 1.25, num: 46}

define:
  my_q: where(which == 1, q_paper, where(which == 2, q_jackson, q_fullwave))
q_model: my_q

outputs: [q_total, feasible]

charts:
  - {kind: curves, of: q_total, axes: [h_over_lambda0, case]}
  - {kind: feasibility, axes: [h_over_lambda0, x], facet: case}
