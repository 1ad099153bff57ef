# Two lines cross in the throat of a terminus with four platform tracks.
#
#   tracks 1, 2 -- west --+            +-- north -- Northgate
#                         +- diamond --+
#   tracks 3, 4 -- east --+            +-- south -- Southport
#
# What sectional release gains:  --vary stations.CITY.sectional_release=false,true
# What a closure costs:          --set "stations.CITY.closed={east: [[06:00, 07:30]]}"
name: A terminus and its throat
description:
  en: Two lines compete for the platform tracks and track circuits of one terminus.
  zh: 两条线路竞争同一终点站的到发线和轨道电路。
assumptions:
  - en: The layout, its times and the fleet are invented.
    zh: 站场布置、时分和动车组均为虚构。
model: timetable
horizon: ["06:00", "07:00"]
headway: 3
objectives: {by: line}
fleet: {size: 8, turnaround: 8}
sweep: {time_limit: 60}

stations:
  - id: CITY
    name: City
    km: 0
    tracks: [1, 2, 3, 4]
    track_gap: 1
    sectional_release: true
    routes:
      - {from: NORTH, track: 1, circuits: [north, diamond, west], run: 3, setup: 1, release: 1}
      - {from: NORTH, track: 2, circuits: [north, diamond, west], run: 3, setup: 1, release: 1}
      - {from: NORTH, track: 3, circuits: [north, diamond, east], run: 3, setup: 1, release: 1}
      - {from: NORTH, track: 4, circuits: [north, diamond, east], run: 3, setup: 1, release: 1}
      - {to: NORTH, track: 1, circuits: [west, diamond, north], run: 3, setup: 1, release: 1}
      - {to: NORTH, track: 2, circuits: [west, diamond, north], run: 3, setup: 1, release: 1}
      - {to: NORTH, track: 3, circuits: [east, diamond, north], run: 3, setup: 1, release: 1}
      - {to: NORTH, track: 4, circuits: [east, diamond, north], run: 3, setup: 1, release: 1}
      - {from: SOUTH, track: 1, circuits: [south, diamond, west], run: 3, setup: 1, release: 1}
      - {from: SOUTH, track: 2, circuits: [south, diamond, west], run: 3, setup: 1, release: 1}
      - {from: SOUTH, track: 3, circuits: [south, diamond, east], run: 3, setup: 1, release: 1}
      - {from: SOUTH, track: 4, circuits: [south, diamond, east], run: 3, setup: 1, release: 1}
      - {to: SOUTH, track: 1, circuits: [west, diamond, south], run: 3, setup: 1, release: 1}
      - {to: SOUTH, track: 2, circuits: [west, diamond, south], run: 3, setup: 1, release: 1}
      - {to: SOUTH, track: 3, circuits: [east, diamond, south], run: 3, setup: 1, release: 1}
      - {to: SOUTH, track: 4, circuits: [east, diamond, south], run: 3, setup: 1, release: 1}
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

labels:
  A terminus and its throat: {zh: 尽头式车站及其咽喉区}
  north: {en: north line, zh: 北线}
  south: {en: south line, zh: 南线}
  north-out: {en: to Northgate, zh: 开往北门}
  north-in: {en: from Northgate, zh: 来自北门}
  south-out: {en: to Southport, zh: 开往南港}
  south-in: {en: from Southport, zh: 来自南港}
  unit: {en: trainset, zh: 动车组}
  City: {zh: 中心站}
  Northgate: {zh: 北门}
  Southport: {zh: 南港}
