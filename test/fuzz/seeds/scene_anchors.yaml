rules: paper
drone: &drone {type: double_integrator_3d, radius: 0.2, limits: {vx: [-1, 2], az: 1, z: [0.5, 3]}}
environment:
  min: [0, 0, 0]
  max: [4, 4, "4"]
  obstacles: [{type: box, center: [2, 2, 2], size: [1, 1e-3, +2]}, {type: sphere, center: [3, 1, 1], size: 0.3}]
robots:
  - <<: *drone
    start: [1, 1, 1, 0, 0, 0]
    goal: [3, 3, 3]
  - {<<: [*drone], start: [3, 3, 1, 0.1, 0, 0], goal: [1, 1, 3, 0, 0, 0], Goal-Radius: .5}
