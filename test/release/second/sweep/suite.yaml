# The second release ran the first seed into trials.csv.
time: 600
seeds: 2
scenes:
  - {generate: {kind: aisles, radius: 0.3, goal_radius: 0.1, rules: {delay: 0.2}}, robots: 2}
  - {generate: rooms, robots: 2}
  - {generate: {from: ../map.yaml, unknown: free, type: kinematic_car}, robots: 2}
  - {file: ../scene.yaml}
planners:
  - LNS
  - {name: LNS, set: {landing: false, smoothing: false, lacam: false}}
