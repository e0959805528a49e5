# kite scene large_cluttered --robots 30 --seed 1
rules: {arrive: at_rest, collisions: continuous, bounds: centre, clearance: 0}
environment:
  min: [0, 0]
  max: [40, 40]
  obstacles:
    - {type: box, center: [30.98, 25.05], size: [2.61, 2.3]}
    - {type: box, center: [24.59, 37.11], size: [2.17, 5.03]}
    - {type: box, center: [24.52, 6.35], size: [4.66, 5.42]}
    - {type: box, center: [4.64, 20.01], size: [4.09, 3.1]}
    - {type: box, center: [30.06, 17.8], size: [2.66, 1.99]}
    - {type: sphere, center: [23.83, 28.18], size: [1.85]}
    - {type: box, center: [37.07, 33.85], size: [2.13, 4.4]}
    - {type: box, center: [19.65, 13.78], size: [2.38, 4.23]}
    - {type: sphere, center: [31.07, 37.62], size: [2.2]}
    - {type: box, center: [33.5, 27.88], size: [2.08, 2.43]}
    - {type: box, center: [35.62, 13.38], size: [4.09, 5]}
    - {type: box, center: [5.98, 13.79], size: [5.78, 1.61]}
    - {type: box, center: [15.05, 7.99], size: [5.3, 4.84]}
    - {type: box, center: [18.34, 25.62], size: [5.95, 2.97]}
    - {type: sphere, center: [28.94, 21.28], size: [0.82]}
    - {type: box, center: [32.55, 7.91], size: [1.81, 3.67]}
    - {type: box, center: [9.41, 11.19], size: [1.62, 1.58]}
    - {type: box, center: [31.94, 15.42], size: [3.14, 2.19]}
    - {type: sphere, center: [18.69, 1.14], size: [0.94]}
    - {type: box, center: [9, 31.47], size: [2.96, 2.4]}
    - {type: box, center: [13.68, 19.29], size: [4.6, 3.8]}
    - {type: box, center: [5.56, 7.78], size: [1.71, 3.9]}
    - {type: box, center: [34.74, 3.35], size: [3.64, 4.23]}
    - {type: box, center: [9.57, 21.65], size: [1.9, 1.64]}
    - {type: box, center: [21.23, 18.2], size: [4.89, 2.65]}
    - {type: box, center: [15.5, 35.97], size: [3.99, 1.86]}
    - {type: box, center: [36.73, 19.9], size: [4.34, 1.78]}
    - {type: box, center: [7.93, 25.34], size: [3.56, 3.09]}
robots:
  - {type: second_order_car, start: [27.91, 34.2, 0.22, 0, 0], goal: [10.04, 34.66], goal_radius: 0.5}
  - {type: second_order_car, start: [8.63, 36.52, 1.2, 0, 0], goal: [32.45, 19.79], goal_radius: 0.5}
  - {type: second_order_car, start: [37.25, 24, 0.01, 0, 0], goal: [9.27, 28.26], goal_radius: 0.5}
  - {type: second_order_car, start: [31.81, 30.78, 0.16, 0, 0], goal: [35.4, 36.94], goal_radius: 0.5}
  - {type: second_order_car, start: [32.5, 12.36, -1.32, 0, 0], goal: [2.67, 16.46], goal_radius: 0.5}
  - {type: second_order_car, start: [16.19, 12.07, -1.97, 0, 0], goal: [35.69, 39.13], goal_radius: 0.5}
  - {type: second_order_car, start: [27.55, 28.46, -1.9, 0, 0], goal: [10.9, 26.56], goal_radius: 0.5}
  - {type: second_order_car, start: [27.55, 22.22, 2.49, 0, 0], goal: [13.83, 11.93], goal_radius: 0.5}
  - {type: second_order_car, start: [26.96, 34.87, -0.12, 0, 0], goal: [27.35, 17.63], goal_radius: 0.5}
  - {type: second_order_car, start: [37.44, 1.38, -1.29, 0, 0], goal: [30.51, 7.76], goal_radius: 0.5}
  - {type: second_order_car, start: [27.99, 13.49, 2.39, 0, 0], goal: [25.63, 20.83], goal_radius: 0.5}
  - {type: second_order_car, start: [31.14, 20.81, -1.1, 0, 0], goal: [30.15, 22.1], goal_radius: 0.5}
  - {type: second_order_car, start: [5.86, 28.63, -2.63, 0, 0], goal: [2.04, 23.12], goal_radius: 0.5}
  - {type: second_order_car, start: [32.79, 32.89, -2.92, 0, 0], goal: [3.33, 30], goal_radius: 0.5}
  - {type: second_order_car, start: [15.68, 3.14, -0.05, 0, 0], goal: [38.11, 25.87], goal_radius: 0.5}
  - {type: second_order_car, start: [3.75, 3.73, 0.56, 0, 0], goal: [6, 10.95], goal_radius: 0.5}
  - {type: second_order_car, start: [25.98, 14.49, -1.32, 0, 0], goal: [11.93, 30.81], goal_radius: 0.5}
  - {type: second_order_car, start: [21.17, 9.7, -0.75, 0, 0], goal: [28.97, 27.06], goal_radius: 0.5}
  - {type: second_order_car, start: [8.99, 7.58, -2.5, 0, 0], goal: [20.68, 39.03], goal_radius: 0.5}
  - {type: second_order_car, start: [9.41, 15.56, -2.87, 0, 0], goal: [20.59, 2.84], goal_radius: 0.5}
  - {type: second_order_car, start: [25.09, 18.1, 3.11, 0, 0], goal: [20.92, 10.96], goal_radius: 0.5}
  - {type: second_order_car, start: [29.76, 2.4, 1.42, 0, 0], goal: [26.32, 25.96], goal_radius: 0.5}
  - {type: second_order_car, start: [9.28, 27.49, 1.36, 0, 0], goal: [30.17, 3.49], goal_radius: 0.5}
  - {type: second_order_car, start: [1.19, 10.96, -2.18, 0, 0], goal: [15.79, 12.37], goal_radius: 0.5}
  - {type: second_order_car, start: [30.17, 11.87, 3, 0, 0], goal: [2.05, 14.76], goal_radius: 0.5}
  - {type: second_order_car, start: [18.49, 35.24, 2.31, 0, 0], goal: [17.25, 3.99], goal_radius: 0.5}
  - {type: second_order_car, start: [23.56, 15.68, -0.02, 0, 0], goal: [3.08, 2.87], goal_radius: 0.5}
  - {type: second_order_car, start: [10.79, 9.83, 2.5, 0, 0], goal: [7.13, 3.83], goal_radius: 0.5}
  - {type: second_order_car, start: [29.21, 4.47, 0.78, 0, 0], goal: [27.38, 35.14], goal_radius: 0.5}
  - {type: second_order_car, start: [13.69, 28.69, -0.72, 0, 0], goal: [35.21, 23.4], goal_radius: 0.5}
