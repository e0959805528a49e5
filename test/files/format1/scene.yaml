# With plan.yaml, a pair that every later version must read as this one does. Never change them.
rules: {arrive: at_rest, collisions: continuous, bounds: body, clearance: 0.05}
environment:
  min: [0, 0]
  max: [6, 4]
  obstacles:
    - {type: box, center: [2, 2], size: [2, 0.5]}
    - {type: sphere, center: [5, 3], size: [0.4]}
robots:
  - type: second_order_car
    start: [1, 1, 0, 0, 0]
    goal: [1.3, 1]
    goal_radius: 0.3
    size: [0.6, 0.3]
    wheelbase: 0.5
    limits: {v: [-0.2, 1], a: 1}
  - type: unicycle
    start: [1, 3, 0]
    goal: [1.3, 3, 0.1]
    radius: 0.25
