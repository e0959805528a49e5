# kite scene swap --robots 10 --seed 1
rules: {arrive: at_rest, collisions: continuous, bounds: centre, clearance: 0}
environment:
  min: [0, 0]
  max: [12, 12]
  obstacles: []
robots:
  - {type: unicycle, start: [3.3, 8.95, -0.83], goal: [8.7, 3.05], goal_radius: 0.5}
  - {type: unicycle, start: [2.08, 6.79, -0.2], goal: [9.92, 5.21], goal_radius: 0.5}
  - {type: unicycle, start: [2.36, 4.34, 0.43], goal: [9.64, 7.66], goal_radius: 0.5}
  - {type: unicycle, start: [4.03, 2.52, 1.06], goal: [7.97, 9.48], goal_radius: 0.5}
  - {type: unicycle, start: [6.46, 2.03, 1.69], goal: [5.54, 9.97], goal_radius: 0.5}
  - {type: unicycle, start: [8.7, 3.05, 2.31], goal: [3.3, 8.95], goal_radius: 0.5}
  - {type: unicycle, start: [9.92, 5.21, 2.94], goal: [2.08, 6.79], goal_radius: 0.5}
  - {type: unicycle, start: [9.64, 7.66, -2.71], goal: [2.36, 4.34], goal_radius: 0.5}
  - {type: unicycle, start: [7.97, 9.48, -2.08], goal: [4.03, 2.52], goal_radius: 0.5}
  - {type: unicycle, start: [5.54, 9.97, -1.46], goal: [6.46, 2.03], goal_radius: 0.5}
