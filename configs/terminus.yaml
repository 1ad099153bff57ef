# Two lines share the throat of a terminus with four platform tracks.
#
#   tracks 1, 2 -- p12 -- inner -- north-in / north-out -- NORTH
#                           |
#                        crossing
#                           |
#   tracks 3, 4 -- p34 -- outer -- south-in / south-out -- SOUTH
#
# Try: --vary stations.CITY.sectional_release=false,true
#      --set "stations.CITY.closed={crossing: [[06:00, 07:30]]}"
name: A terminus and its throat
description: Two lines compete for the platform tracks and track circuits of one terminus.
assumptions:
  - The layout, its times and the fleet are invented.
model: timetable
horizon: ["06:00", "07:30"]
headway: 3
objectives: {by: line}
fleet: {size: 14, turnaround: 5}
sweep: {time_limit: 90}

stations:
  - id: CITY
    name: City
    km: 0
    tracks: [1, 2, 3, 4]
    track_gap: 1
    sectional_release: true
    routes:
      - {from: NORTH, track: 1, circuits: [north-in, inner, p12], run: 3, setup: 1}
      - {from: NORTH, track: 2, circuits: [north-in, inner, p12], run: 3, setup: 1}
      - {from: NORTH, track: 3, circuits: [north-in, inner, crossing, outer, p34], run: 4, setup: 1}
      - {to: NORTH, track: 1, circuits: [p12, inner, north-out], run: 3, setup: 1}
      - {to: NORTH, track: 2, circuits: [p12, inner, north-out], run: 3, setup: 1}
      - {to: NORTH, track: 3, circuits: [p34, outer, crossing, inner, north-out], run: 4, setup: 1}
      - {from: SOUTH, track: 2, circuits: [south-in, outer, crossing, inner, p12], run: 4, setup: 1}
      - {from: SOUTH, track: 3, circuits: [south-in, outer, p34], run: 3, setup: 1}
      - {from: SOUTH, track: 4, circuits: [south-in, outer, p34], run: 3, setup: 1}
      - {to: SOUTH, track: 2, circuits: [p12, inner, crossing, outer, south-out], run: 4, setup: 1}
      - {to: SOUTH, track: 3, circuits: [p34, outer, south-out], run: 3, setup: 1}
      - {to: SOUTH, track: 4, circuits: [p34, outer, south-out], run: 3, setup: 1}
  - {id: NORTH, name: Northgate, km: 18}
  - {id: SOUTH, name: Southport, km: 24}

sections:
  - {from: CITY, to: NORTH, run: 12}
  - {from: NORTH, to: CITY, run: 12}
  - {from: CITY, to: SOUTH, run: 15}
  - {from: SOUTH, to: CITY, run: 15}

services:
  - {id: north-out, route: [CITY, NORTH], tags: {line: north}}
  - {id: north-in, route: [NORTH, CITY], tags: {line: north}}
  - {id: south-out, route: [CITY, SOUTH], tags: {line: south}}
  - {id: south-in, route: [SOUTH, CITY], tags: {line: south}}
