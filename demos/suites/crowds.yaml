# The default planner where ways are one robot wide: whole, without LaCAM, and by tree searches alone.
name: Crowds in aisles and rooms
time: 3
seeds: 3
scenes:
  - name: Aisles, unicycles
    generate: {kind: aisles, type: unicycle}
    robots: [10, 50, 200]
  - name: Rooms, unicycles
    generate: {kind: rooms, type: unicycle}
    robots: [10, 50, 200]
  - name: Rooms, long robots with inertia
    generate: {kind: rooms, type: unicycle2_v0}
    robots: 50
planners:
  - LNS
  - {name: LNS, label: LNS without LaCAM, set: {lacam: false}}
  - {name: LNS, label: LNS without the lattice, set: {roadmap: false}}
