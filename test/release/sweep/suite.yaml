# The first release ran the first seed into trials.csv.
time: 600
seeds: 2
scenes:
  - {generate: {kind: swap, type: [unicycle, second_order_car], rules: paper}, robots: 2}
  - {generate: corridor, robots: 2}
  - {generate: small_cluttered, robots: 2}
  - {generate: large_cluttered, robots: 2}
  - {generate: swap_3d, robots: 2}
  - {generate: cluttered_3d, robots: 2}
  - {generate: warehouse, robots: 2}
  - {file: ../../files/format1/scene.yaml}
planners:
  - LNS
  - {name: KCBS, set: {low_level: guided}}
