# Five robots in a dead end reverse their order. They must all drive out into the room, and back in.
rules: {bounds: body}
environment:
  min: [0, 0]
  max: [10, 5]
  obstacles:
    - {type: box, center: [3, 0.95], size: [6, 1.9]}
    - {type: box, center: [3, 4.05], size: [6, 1.9]}
robots:
  - {type: unicycle, start: [0.6, 2.5, 0], goal: [5.4, 2.5]}
  - {type: unicycle, start: [1.8, 2.5, 0], goal: [4.2, 2.5]}
  - {type: unicycle, start: [3.0, 2.5, 0], goal: [3.0, 2.5]}
  - {type: unicycle, start: [4.2, 2.5, 0], goal: [1.8, 2.5]}
  - {type: unicycle, start: [5.4, 2.5, 0], goal: [0.6, 2.5]}
