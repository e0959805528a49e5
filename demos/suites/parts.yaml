# What each part of the default planner gives: it is run whole, and then without one part at a time.
name: Parts of the default planner
time: 2
seeds: 5
scenes:
  - {name: Cars among obstacles, file: ../scenes/cars30.yaml}
  - name: Cars to 1 mm
    generate: {kind: large_cluttered, type: second_order_car, goal_radius: 0.001}
    robots: 10
  - {name: Tumbling quadrotor, file: ../scenes/tumble.yaml}
  - name: Unicycles in aisles
    generate: {kind: aisles, type: unicycle}
    robots: 50
  - {name: Dead end, file: ../scenes/dead_end.yaml}
planners:
  - LNS
  - {name: LNS, label: Random rollouts, set: {extend: random}}
  - {name: LNS, label: No landing or repair, set: {landing: false}}
  - {name: LNS, label: No lattice, set: {roadmap: false}}
  - {name: LNS, label: No LaCAM, set: {lacam: false}}
  - {name: LNS, label: Improved for 0.5 s, set: {improve: 0.5}}
