# A slice of full.yaml that takes about two minutes on one core.
name: The paper's experiments, in brief
time: 1
seeds: 11
scenes:
  - name: Corridor, unicycles
    generate: {kind: corridor, type: unicycle, rules: paper}
    robots: 3
  - name: Swap, cars
    generate: {kind: swap, type: second_order_car, rules: paper}
    robots: [4, 10]
  - name: Small cluttered, unicycles
    generate: {kind: small_cluttered, type: unicycle, rules: paper}
    robots: [4, 10]
  - name: Large cluttered, cars
    generate: {kind: large_cluttered, type: second_order_car, rules: paper}
    robots: [4, 15]
  - name: Cluttered, drones
    generate: {kind: cluttered_3d, type: double_integrator_3d, rules: paper}
    robots: [4, 15]
planners:
  - {name: JointRRT, set: {extend: [random, kite]}}
  - {name: Prioritized, set: {extend: [random, kite]}}
  - {name: KCBS, label: KCBS, set: {extend: [random, kite], node_order: cost, merge_bound: 0}}
  - LNS
