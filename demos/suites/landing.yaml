# What a tight goal costs with and without landing, and what smoothing adds to a second of improving.
name: Landing and smoothing
time: 2
seeds: 5
scenes:
  - name: Cars to 0.5 m
    generate: {kind: large_cluttered, type: second_order_car, goal_radius: 0.5}
    robots: 10
  - name: Cars to 1 mm
    generate: {kind: large_cluttered, type: second_order_car, goal_radius: 0.001}
    robots: 10
planners:
  - LNS
  - {name: LNS, label: LNS without landing, set: {landing: false}}
  - KCBS
  - {name: KCBS, label: KCBS without landing, set: {landing: false}}
  - {name: LNS, label: LNS improved for 1 s, set: {improve: 1}}
  - {name: LNS, label: LNS improved for 1 s without smoothing, set: {improve: 1, smoothing: false}}
