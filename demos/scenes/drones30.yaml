# kite scene cluttered_3d --robots 30 --seed 1
rules: {arrive: at_rest, collisions: continuous, bounds: centre, clearance: 0}
environment:
  min: [0, 0, 0]
  max: [14, 14, 8]
  obstacles:
    - {type: box, center: [11.18, 6.78, 1.79], size: [2.03, 1.12, 3.58]}
    - {type: box, center: [7, 8.06, 2.85], size: [1.47, 1.97, 1.05]}
    - {type: box, center: [6.87, 10.52, 3.56], size: [1.32, 1.02, 1.44]}
    - {type: box, center: [6.83, 7.81, 1.05], size: [1.94, 2.25, 2.09]}
    - {type: box, center: [2.52, 5.45, 2.36], size: [1.78, 1.49, 1.19]}
    - {type: box, center: [10.07, 1.4, 3.78], size: [2.79, 2.59, 0.82]}
    - {type: box, center: [8.22, 11, 2.29], size: [0.95, 0.81, 4.58]}
    - {type: box, center: [10.41, 10.2, 2.07], size: [1.48, 1.76, 4.14]}
    - {type: box, center: [2.5, 8.99, 6.83], size: [0.92, 1.35, 1.76]}
    - {type: sphere, center: [9.77, 3.88, 4.38], size: [0.65]}
    - {type: box, center: [2.6, 11.56, 2.89], size: [1.73, 1.18, 1.42]}
    - {type: box, center: [2.77, 8.87, 3.67], size: [1.51, 2.17, 2.2]}
    - {type: box, center: [6.5, 3.52, 6.93], size: [1.87, 2.59, 1.05]}
    - {type: box, center: [4.33, 0.94, 3.29], size: [1.38, 1.61, 1.4]}
    - {type: box, center: [12.1, 12.76, 2.46], size: [1.96, 0.96, 4.92]}
    - {type: box, center: [6.9, 1.31, 2.08], size: [1.1, 1.35, 4.16]}
    - {type: sphere, center: [11.02, 3.34, 2.41], size: [0.45]}
    - {type: sphere, center: [1.54, 2.48, 3.06], size: [0.85]}
    - {type: box, center: [7.55, 11.18, 6.53], size: [0.95, 2.68, 2.43]}
    - {type: box, center: [13.19, 5.97, 5.24], size: [0.92, 2.15, 1.15]}
    - {type: sphere, center: [11.13, 2.17, 6.7], size: [0.53]}
    - {type: box, center: [3.31, 3.9, 2.65], size: [2.32, 1.6, 2.79]}
    - {type: box, center: [0.58, 6.12, 2.42], size: [0.82, 2.01, 2.5]}
    - {type: box, center: [4.85, 5.33, 2.82], size: [1.48, 1.02, 1.05]}
robots:
  - {type: double_integrator_3d, start: [5.99, 3.55, 3.18, 0, 0, 0], goal: [8.33, 5.09, 3.25], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [2.88, 11.27, 1.76, 0, 0, 0], goal: [5.36, 4.33, 5.72], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [7.28, 12.54, 3.63, 0, 0, 0], goal: [3.98, 9.69, 5.58], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [3.99, 9.37, 2.43, 0, 0, 0], goal: [6.11, 9.83, 7.03], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [5.87, 4.6, 5.23, 0, 0, 0], goal: [7.75, 7.92, 5.62], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [8.89, 13.14, 3.15, 0, 0, 0], goal: [13.33, 7.97, 1.62], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [1.68, 8.48, 5.04, 0, 0, 0], goal: [0.69, 11.55, 0.91], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [7.68, 4.55, 1.49, 0, 0, 0], goal: [5.17, 4.77, 1.48], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [4.91, 12.04, 4.16, 0, 0, 0], goal: [4.5, 12.85, 0.57], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [10.47, 6.7, 4.75, 0, 0, 0], goal: [5.09, 7.34, 6.75], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [10.19, 2.8, 6.36, 0, 0, 0], goal: [12.89, 11.03, 5.88], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [13.11, 5.89, 1.46, 0, 0, 0], goal: [8.96, 4.51, 0.37], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [2.59, 5.35, 0.7, 0, 0, 0], goal: [0.65, 12.93, 1.8], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [4.39, 3.24, 0.81, 0, 0, 0], goal: [1.93, 5.68, 3.47], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [10.2, 10.23, 6.5, 0, 0, 0], goal: [8.33, 5.65, 0.41], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [7.24, 6.24, 4.56, 0, 0, 0], goal: [11.16, 0.54, 7.29], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [8.34, 8.46, 5.6, 0, 0, 0], goal: [6.69, 7.12, 4.12], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [6.99, 9.64, 1.73, 0, 0, 0], goal: [8.4, 7.98, 2.6], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [7.22, 5.33, 1.92, 0, 0, 0], goal: [4.41, 10.96, 6.86], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [11.96, 11.49, 3.36, 0, 0, 0], goal: [6.64, 8.6, 5.24], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [6.41, 2.74, 3.75, 0, 0, 0], goal: [4.98, 5.88, 6.49], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [4.12, 9.11, 6.85, 0, 0, 0], goal: [8.31, 12.51, 3.21], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [2.73, 10.59, 6.9, 0, 0, 0], goal: [6.58, 12.69, 2.35], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [3.42, 2.64, 1.46, 0, 0, 0], goal: [11.29, 11.09, 6.56], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [4.92, 4.72, 4.15, 0, 0, 0], goal: [6.32, 13.64, 3.5], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [8.96, 6.25, 1.91, 0, 0, 0], goal: [0.34, 5.6, 6.66], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [8.61, 12.64, 5.14, 0, 0, 0], goal: [12.81, 8.92, 6.63], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [10.97, 4.31, 7.37, 0, 0, 0], goal: [10.4, 12.91, 3.41], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [4.18, 5.47, 1.65, 0, 0, 0], goal: [3.08, 1.69, 3.84], goal_radius: 0.3}
  - {type: double_integrator_3d, start: [0.81, 12.92, 1.91, 0, 0, 0], goal: [6.28, 1.96, 5.71], goal_radius: 0.3}
