# The ablations of Gupta et al. on generated scenes: K-CBS's pruning, the bundle's size, and the skip factor.
name: The paper's ablations
time: 10
seeds: 20
scenes:
  - name: Small cluttered, cars
    generate: {kind: small_cluttered, type: second_order_car, rules: paper}
    robots: 15
planners:
  - name: KCBS
    label: KCBS
    set: {extend: [random, kite], pruning: [false, true], node_order: cost, merge_bound: 0}
  - {name: Prioritized, label: Prioritized, set: {bundle_size: [25000, 50000, 75000], radius: 0.1, skip: 10}}
  - {name: Prioritized, label: Prioritized, set: {skip: [1, 5, 10, 20, 50], bundle_size: 50000, radius: 0.1}}
