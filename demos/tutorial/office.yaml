# The problem of map.cpp, for kite check and kite view.
rules: {clearance: 0.05}
environment: {map: ../maps/office.yaml}
robots:
  - &tug
    type: unicycle2_v0
    size: [0.6, 0.4]
    limits: {v: 1, omega: 1, a: 1, alpha: 1}
    start: [2, 2.5, 0, 0, 0]
    goal: [16.5, 10]
  - {<<: *tug, start: [14.5, 11, 0, 0, 0], goal: [6.6, 0.8]}
  - {<<: *tug, start: [10.5, 1.5, 0, 0, 0], goal: [2.6, 11.5]}
  - {<<: *tug, start: [2.5, 9, 0, 0, 0], goal: [14.3, 1.5]}
