environment:
  min: [0, 0]
  max: [9, 9]
  obstacles:
    - {type: box, center: [4, 5], size: [3, 0.2], angle: 0.4}
    - {type: polygon, points: [[5, 0], [8, 0], [8, 3], [7, 3], [7, 1], [6, 1], [6, 3], [5, 3]]}
robots:
  - {name: tug, type: kinematic_car, footprint: "[[-0.1, -0.2], [0.6, -0.2], [0.3, 0], [0.6, 0.2], [-0.1, 0.2]]", start: [1, 3, 0], goal: [8, 8]}
