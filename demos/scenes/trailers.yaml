# kite scene small_cluttered --robots 6 --type car1_v0 --seed 1
rules: {arrive: at_rest, collisions: continuous, bounds: centre, clearance: 0}
environment:
  min: [0, 0]
  max: [17, 17]
  obstacles:
    - {type: box, center: [9.02, 6.09], size: [0.93, 2.15]}
    - {type: box, center: [4.7, 1.32], size: [1.96, 1.13]}
    - {type: box, center: [12.97, 2.14], size: [2.2, 0.86]}
    - {type: box, center: [4.21, 4.44], size: [1.43, 0.97]}
    - {type: box, center: [9.03, 11.56], size: [2.56, 2.53]}
    - {type: sphere, center: [13.26, 11.14], size: [1.13]}
    - {type: box, center: [6.12, 7.69], size: [2.08, 2.36]}
    - {type: sphere, center: [16.07, 4.32], size: [0.62]}
    - {type: box, center: [1.45, 11.88], size: [2.25, 0.85]}
    - {type: box, center: [13.21, 6.32], size: [1.35, 1.44]}
    - {type: box, center: [10.57, 7.06], size: [1.58, 2.18]}
    - {type: box, center: [2.87, 5.08], size: [1.18, 1.36]}
robots:
  - {type: car1_v0, start: [1.37, 7.13, -3.11, -3.11], goal: [12.21, 3.59], goal_radius: 0.5}
  - {type: car1_v0, start: [12.14, 15.22, -0.82, -0.82], goal: [8.36, 15.39], goal_radius: 0.5}
  - {type: car1_v0, start: [14.61, 14.12, 1.82, 1.82], goal: [14.61, 13.93], goal_radius: 0.5}
  - {type: car1_v0, start: [11.14, 3.12, -2.29, -2.29], goal: [2.51, 13.21], goal_radius: 0.5}
  - {type: car1_v0, start: [5.05, 12.52, -0.28, -0.28], goal: [4.9, 15.63], goal_radius: 0.5}
  - {type: car1_v0, start: [5.39, 14.38, 0.22, 0.22], goal: [11.41, 15.41], goal_radius: 0.5}
