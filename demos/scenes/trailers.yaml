# kite scene small_cluttered --robots 6 --type car1_v0 --seed 1
rules: {arrive: at_rest, collisions: continuous, bounds: centre, clearance: 0}
environment:
  min: [0, 0]
  max: [17, 17]
  obstacles:
    - {type: box, center: [12.09, 14.9], size: [1.22, 1.16]}
    - {type: box, center: [8.75, 5.67], size: [1.69, 2.39]}
    - {type: box, center: [1.27, 13.58], size: [1.35, 1.61]}
    - {type: box, center: [12.03, 9.43], size: [1.61, 2.23]}
    - {type: box, center: [13.59, 3.63], size: [2.6, 1.46]}
    - {type: box, center: [4.66, 11.16], size: [2.51, 1.31]}
    - {type: box, center: [14.36, 0.87], size: [1.41, 1.63]}
    - {type: box, center: [7.7, 3.42], size: [2.06, 1.14]}
    - {type: sphere, center: [14.52, 11.35], size: [0.51]}
    - {type: box, center: [4.7, 9.44], size: [0.83, 1.32]}
    - {type: sphere, center: [13.96, 8.12], size: [0.98]}
    - {type: box, center: [4.4, 5.71], size: [1.78, 1.77]}
    - {type: box, center: [8.19, 13.13], size: [2.29, 1.42]}
    - {type: box, center: [12.35, 5.65], size: [2.41, 1.49]}
robots:
  - {type: car1_v0, start: [3.34, 13.92, -0.46, -0.46], goal: [2.57, 12.09], goal_radius: 0.5}
  - {type: car1_v0, start: [1.42, 3.19, 1.24, 1.24], goal: [5.84, 16], goal_radius: 0.5}
  - {type: car1_v0, start: [8.33, 10.85, -3.09, -3.09], goal: [4.23, 1.66], goal_radius: 0.5}
  - {type: car1_v0, start: [15.3, 14.39, 2, 2], goal: [7.6, 9.92], goal_radius: 0.5}
  - {type: car1_v0, start: [5.9, 16.13, 2.81, 2.81], goal: [1.17, 8.7], goal_radius: 0.5}
  - {type: car1_v0, start: [12.39, 13.34, -1.8, -1.8], goal: [1.35, 3.01], goal_radius: 0.5}
