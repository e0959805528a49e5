# The experiments of Gupta et al. on generated scenes: their robots, rules, team sizes and limit, 100 trials a cell.
# It takes far too long for one machine: see docs/bench.md for shards.
name: The paper's experiments
time: 300
seeds: 100
scenes:
  - name: Corridor, unicycles
    generate: {kind: corridor, type: unicycle, rules: paper}
    robots: 3
  - name: Swap, unicycles
    generate: {kind: swap, type: unicycle, rules: paper}
    robots: [4, 5, 8, 10, 15, 20, 25, 30]
  - name: Small cluttered, unicycles
    generate: {kind: small_cluttered, type: unicycle, rules: paper}
    robots: [3, 4, 5, 6, 7, 8, 10, 12, 15, 18, 20]
  - name: Large cluttered, unicycles
    generate: {kind: large_cluttered, type: unicycle, rules: paper}
    robots: [4, 5, 8, 10, 15, 20, 25, 30]
  - name: Corridor, cars
    generate: {kind: corridor, type: second_order_car, rules: paper}
    robots: 3
  - name: Swap, cars
    generate: {kind: swap, type: second_order_car, rules: paper}
    robots: [4, 5, 8, 10, 15, 20, 25, 30]
  - name: Small cluttered, cars
    generate: {kind: small_cluttered, type: second_order_car, rules: paper}
    robots: [3, 4, 5, 6, 7, 8, 10, 12, 15, 18, 20]
  - name: Large cluttered, cars
    generate: {kind: large_cluttered, type: second_order_car, rules: paper}
    robots: [4, 5, 8, 10, 15, 20, 25, 30]
  - name: Swap, drones
    generate: {kind: swap_3d, type: double_integrator_3d, rules: paper}
    robots: [4, 5, 8, 10, 15, 20, 25, 30]
  - name: Cluttered, drones
    generate: {kind: cluttered_3d, type: double_integrator_3d, rules: paper}
    robots: [2, 3, 4, 5, 6, 8, 10, 15, 20, 25, 30]
planners:
  - {name: JointRRT, set: {extend: [random, kite]}}
  - {name: Prioritized, set: {extend: [random, kite]}}
  - {name: KCBS, label: KCBS, set: {extend: [random, kite], node_order: cost, merge_bound: 0}}
  - LNS
