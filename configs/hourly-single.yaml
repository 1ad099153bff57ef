name: A single-track branch with two loops and a halt, in a repeating two hours
description:
  en: Passenger and freight trains must cross at the loops, and each has a return.
  zh: 客车和货车须在会让站交会，且都成对开行。
assumptions:
  - en: The line and all its times are invented.
    zh: 线路及其全部时分均为虚构。
model: timetable
cycle: 120
headway: 8
clearance: 1
objectives: {by: kind}
stations: [{id: A, km: 0}, {id: B, km: 9}, {id: H, km: 15, loop: false}, {id: C, km: 22}, {id: D, km: 32}]
sections:
  - {from: A, to: B, run: {local: 7, freight: 13}, start: 1, single_track: true}
  - {from: B, to: H, run: {local: 4, freight: 6}, start: 1, single_track: true}
  - {from: H, to: C, run: {local: 5, freight: 7}, start: 1, single_track: true}
  - {from: C, to: D, run: {local: 8, freight: 15}, start: 1, single_track: true}
  - {from: D, to: C, run: {local: 8, freight: 15}, start: 1}
  - {from: C, to: H, run: {local: 5, freight: 7}, start: 1}
  - {from: H, to: B, run: {local: 4, freight: 6}, start: 1}
  - {from: B, to: A, run: {local: 7, freight: 13}, start: 1}
services:
  - {id: down, class: local, route: [A, B, H, C, D], stops: {B: [1, 4], H: 1, C: [1, 4]}, frequencies: [1, 2, 3, 4], pair: up, tags: {kind: local}}
  - {id: up, class: local, route: [D, C, H, B, A], stops: {C: [1, 4], H: 1, B: [1, 4]}, frequencies: [1, 2, 3, 4], tags: {kind: local}}
  - {id: loaded, class: freight, route: [A, B, H, C, D], may_wait: {B: [2, 12], C: [2, 12]}, max: 6, pair: empty, tags: {kind: freight}}
  - {id: empty, class: freight, route: [D, C, H, B, A], may_wait: {C: [2, 12], B: [2, 12]}, max: 6, tags: {kind: freight}}

labels:
  "A single-track branch with two loops and a halt, in a repeating two hours": {zh: 两小时周期的单线支线：两个会让站和一个乘降所}
  freight: {en: freight, zh: 货车}
  local: {en: local, zh: 客车}
  down: {en: down local, zh: 下行客车}
  up: {en: up local, zh: 上行客车}
  loaded: {en: loaded freight, zh: 重车}
  empty: {en: empty freight, zh: 空车}
