# The problem of team.cpp, for kite check and kite view. The built-in unicycle2_v0 has the tug's equations.
rules: {clearance: 0.05}
environment:
  min: [0, 0]
  max: [12, 12]
  obstacles:
    - {type: sphere, center: [4, 4], size: [1]}
    - {type: sphere, center: [4, 8], size: [1]}
    - {type: sphere, center: [8, 4], size: [1]}
    - {type: sphere, center: [8, 8], size: [1]}
robots:
  - &tug
    type: unicycle2_v0
    size: [0.6, 0.4]
    limits: {v: 1, omega: 1, a: 1, alpha: 1}
    start: [1, 6, 0, 0, 0]
    goal: [11, 6]
  - {<<: *tug, start: [11, 6, 3.14, 0, 0], goal: [1, 6]}
  - {<<: *tug, start: [6, 1, 1.57, 0, 0], goal: [6, 11]}
  - {<<: *tug, start: [6, 11, -1.57, 0, 0], goal: [6, 1]}
