# The ablations of Gupta et al. on generated scenes, and this project's departures from their method.
name: The paper's ablations
time: 2
seeds: 20
scenes:
  - name: Small cluttered, cars
    generate: {kind: small_cluttered, type: second_order_car, rules: paper}
    robots: 12
planners:
  - {name: KCBS, set: {extend: [kite, random], pruning: [true, false]}}
  - {name: KCBS, label: KCBS by cost, set: {node_order: cost, merge_bound: 0, pruning: [true, false]}}
  - {name: KCBS, set: {bundle_size: [2500, 25000, 75000]}}
  - {name: KCBS, set: {skip: [5, 10, 20, 50]}}
  - {name: KCBS, label: KCBS without ranking, set: {ranking: false}}
  - {name: KCBS, label: KCBS without rotation, set: {rotation: false}}
  - {name: KCBS, label: KCBS to the letter, set: {exact: true, shaped: false}}
  - {name: KCBS, label: KCBS guided, set: {low_level: guided}}
