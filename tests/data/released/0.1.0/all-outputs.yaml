# Not an example of the release: it has every output that a config gets by default.
cases:
  - {laminate: RO4003C, thickness: 1.524 mm, note: thick}
  - {laminate: RO3003, thickness: 0.762 mm, note: thin}
parameters: {frequency: 2.4 GHz, band: 2 MHz}
tolerances: {etching: 0.02 mm, samples: 10}
best: {by: gain_dbic, count: 2, show: [q_total]}
