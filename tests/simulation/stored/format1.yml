seed: 1
draws: 1000
n_variates: [3]
n_groups: [5]
n_total: [75]
omega2: [0.1, 0.5]
shape: [equal, [3, 1]]
coverage: true
coverage_draws: 100
