# What the second release added to scenes. It made plan.json for this one, and shift.yaml by kite simulate.
rules: {clearance: 0.02, delay: 0.2}
environment:
  map: map.yaml
  unknown: free
  obstacles:
    - {type: box, center: [1, 3.5], size: [0.6, 0.2], angle: 0.4}
    - {type: polygon, points: [[5, 0], [6, 0], [6, 0.5]]}
robots:
  - name: tug
    type: kinematic_car
    footprint: "[[-0.1, -0.15], [0.4, -0.15], [0.4, 0.15], [-0.1, 0.15]]"
    wheelbase: 0.3
    start: [1, 2, 0]
    stops: [[2, 2], {goal: [3, 2.5], wait: 0.5, goal_radius: 0.3}]
    goal: [4, 2.5]
  - {name: puck, type: single_integrator_0, start: [4, 1], goal: [3, 1.5]}
