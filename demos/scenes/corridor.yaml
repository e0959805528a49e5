# kite scene corridor --robots 4 --seed 1
rules: {arrive: at_rest, collisions: continuous, bounds: centre, clearance: 0}
environment:
  min: [0, 0]
  max: [10.8, 5.44]
  obstacles:
    - {type: box, center: [5.4, 1], size: [4.8, 2]}
    - {type: box, center: [3.69, 4.44], size: [1.38, 2]}
    - {type: box, center: [6.99, 4.44], size: [1.62, 2]}
    - {type: box, center: [5.28, 5.04], size: [1.8, 0.8]}
robots:
  - {type: unicycle, start: [0.9, 1.36, 0], goal: [9.9, 1.36], goal_radius: 0.5}
  - {type: unicycle, start: [9.9, 1.36, -3.14], goal: [0.9, 1.36], goal_radius: 0.5}
  - {type: unicycle, start: [0.9, 4.08, 0], goal: [9.9, 4.08], goal_radius: 0.5}
  - {type: unicycle, start: [9.9, 4.08, -3.14], goal: [0.9, 4.08], goal_radius: 0.5}
