# The default planner on teams of one density: the workspace grows with the team.
name: Large teams
time: 60
seeds: 3
threads: 2
scenes:
  - name: Large cluttered, unicycles
    generate: {kind: large_cluttered, type: unicycle}
    robots: [100, 1000]
planners:
  - LNS
