# A trillion points, answered as a share. Only the reductions are stored.
name: trillion

parameters:
  eps_r: {start: 1, stop: 12, num: 1000}
  h_over_lambda0: {start: 0.004, stop: 0.05, num: 1000, scale: log}
  vswr: {start: 1.5, stop: 3, num: 100}
  x: {start: 0.5, stop: 2, num: 10000}

reduce:
  # Over x, the exact feasible interval is counted, so no point along it is visited.
  share: {of: feasible, op: mean, over: [vswr, x]}
