# kite scene small_cluttered --robots 1 --seed 3
rules: {arrive: at_rest, collisions: continuous, bounds: centre, clearance: 0}
environment:
  min: [0, 0]
  max: [15, 15]
  obstacles:
    - {type: box, center: [11.06, 8.9], size: [1.94, 2.23]}
    - {type: sphere, center: [1.75, 4.01], size: [1.09]}
    - {type: sphere, center: [10.18, 13.69], size: [0.4]}
    - {type: sphere, center: [3.09, 7.19], size: [1.07]}
    - {type: box, center: [4.96, 5.45], size: [1.7, 2.02]}
    - {type: sphere, center: [13.74, 6.06], size: [0.54]}
    - {type: sphere, center: [14.21, 3.05], size: [0.51]}
    - {type: box, center: [11.1, 3.19], size: [1.19, 1.18]}
    - {type: box, center: [13.02, 10.57], size: [0.97, 2.02]}
    - {type: box, center: [8.85, 4.07], size: [2.57, 1.87]}
    - {type: box, center: [9.84, 11.88], size: [2.39, 2.23]}
    - {type: box, center: [5.75, 1.97], size: [1.59, 1.48]}
robots:
  - {type: second_order_car, start: [12.31, 4.1, 2.86, 0, 0], goal: [7.26, 8.06], goal_radius: 0.5}
