# A quadrotor is thrown upside down and spinning. It recovers, and flies through a window to a hover.
environment:
  min: [0, 0, 0]
  max: [9, 6, 5]
  obstacles:
    - {type: box, center: [5, 1.75, 2.5], size: [0.2, 3.5, 5]}
    - {type: box, center: [5, 5.25, 2.5], size: [0.2, 1.5, 5]}
    - {type: box, center: [5, 4, 1], size: [0.2, 1, 2]}
    - {type: box, center: [5, 4, 3.95], size: [0.2, 1, 2.1]}
robots:
  - type: quad3d_v0
    start: [1.5, 2, 3.8, 0.9, 0.3, 0, 0.2, 0.5, -0.5, 1, 4, -3, 2]
    goal: [8, 2, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0]
