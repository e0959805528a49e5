# Eight robots of two kinds share five stations in a small store, and may each run a second late.
rules: {clearance: 0.05, delay: 1}
environment:
  min: [0, 0]
  max: [20, 12]
  obstacles:
    - {type: box, center: [6.5, 4], size: [5, 1]}
    - {type: box, center: [6.5, 8], size: [5, 1]}
    - {type: box, center: [13.5, 4], size: [5, 1]}
    - {type: box, center: [13.5, 8], size: [5, 1]}
robots:
  - &courier
    type: unicycle2_v0
    footprint: [[-0.3, -0.22], [0.2, -0.22], [0.38, 0], [0.2, 0.22], [-0.3, 0.22]]
    limits: {v: [-0.3, 0.8], omega: 1.2, a: 0.8, alpha: 2}
    start: [1, 1, 0, 0, 0]
    goal: [1, 1]
    stops:
      - &bolts {goal: [6.5, 5.2, 0, 0, 0], wait: 3}
      - &packing {goal: [19, 6, 0, 0, 0], wait: 4}
      - &paint {goal: [13.5, 9.2, 3.14, 0, 0], wait: 3}
      - &scales {goal: [10, 0.8], wait: 2}
      - &wire {goal: [6.5, 9.2], wait: 3}
  - {<<: *courier, start: [1, 4, 0, 0, 0], goal: [1, 4], stops: [*paint, *packing, *bolts, *packing]}
  - {<<: *courier, start: [1, 8, 0, 0, 0], goal: [1, 8], stops: [*wire, *scales, *packing, *paint]}
  - {<<: *courier, start: [1, 11, 0, 0, 0], goal: [1, 11], stops: [*bolts, *wire, *packing, *scales]}
  - &tug
    type: unicycle2_v0
    radius: 0.25
    limits: {v: 0.6, omega: 1.9, a: 1, alpha: 3}
    start: [19, 1, 3.14, 0, 0]
    goal: [19, 1]
    stops: [*packing, *bolts, *scales, *wire]
  - {<<: *tug, start: [17, 1, 3.14, 0, 0], goal: [17, 1], stops: [*scales, *paint, *packing, *bolts]}
  - {<<: *tug, start: [19, 11, 3.14, 0, 0], goal: [19, 11], stops: [*packing, *wire, *paint, *scales]}
  - {<<: *tug, start: [17, 11, 3.14, 0, 0], goal: [17, 11], stops: [*paint, *bolts, *scales, *packing]}
stations: [*bolts, *packing, *paint, *scales, *wire]
