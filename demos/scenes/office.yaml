# Six robots with their own outlines, on a ROS map of a made-up office. A pallet and a counter are not on the map.
rules: {clearance: 0.03}
environment:
  map: ../maps/office.yaml
  obstacles:
    - {type: box, center: [18, 5], size: [1.2, 0.8], angle: 0.5}
    - {type: polygon, points: [[17, 0.8], [19.3, 0.8], [19.3, 2.8], [18.7, 2.8], [18.7, 1.4], [17, 1.4]]}
robots:
  - &courier
    name: courier_1
    type: unicycle2_v0
    footprint: [[-0.3, -0.22], [0.2, -0.22], [0.38, 0], [0.2, 0.22], [-0.3, 0.22]]
    limits: {v: [-0.3, 0.8], omega: 1.2, a: 0.8, alpha: 2}
    start: [2, 2.5, 1.57, 0, 0]
    goal: [16.5, 10]
  - {<<: *courier, name: courier_2, start: [14.5, 11, 3.14, 0, 0], goal: [6.6, 0.8]}
  - {<<: *courier, name: courier_3, start: [10.5, 1.5, 1.57, 0, 0], goal: [2.6, 11.5]}
  - {name: sweeper, type: unicycle, radius: 0.25, limits: {omega: 1.5}, start: [2.5, 9, 0], goal: [10.3, 3]}
  - name: forklift
    type: kinematic_car
    footprint: [[-0.2, -0.28], [0.9, -0.28], [0.9, -0.16], [0.5, -0.16], [0.5, 0.16], [0.9, 0.16], [0.9, 0.28], [-0.2, 0.28]]
    wheelbase: 0.5
    start: [17.5, 2.4, 1.57]
    goal: [1, 6, 3.14]
  - {name: cart, type: second_order_car, start: [5.5, 12, 0, 0, 0], goal: [14.3, 1.5]}
