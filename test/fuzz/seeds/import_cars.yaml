agents:
  - {start: [5, 5, 1.57], name: a, goal: [20, 5, 0]}
  - {start: [5, 15, 0], name: b, goal: [20, 15, -1]}
map:
  dimensions: [30, 20]
  obstacles: [[-1, -1], [12, 10, 0.5]]
