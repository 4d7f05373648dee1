# Not an example of the release: it has every output that a config gets by default.
criteria: specification
cases:
  - {laminate: RO4003C, thickness: 1.524 mm, feed: line, price: 40}
  - {laminate: RO3003, thickness: 0.762 mm, feed: probe, price: 30}
parameters: {frequency: 2.4 GHz, band: 2 MHz, ground: 70 x 90 mm, coverage: 60 deg}
tolerances: {etching: 0.02 mm, samples: 10}
define: {area: a_mm * b_mm}
best: {by: gain_dbic, count: 2, show: [q_total]}
