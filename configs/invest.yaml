name: Which loops, doubling and signals buy which service
description:
  en: A single-track line with six things that could be built, and the cheapest way to each timetable.
  zh: 一条单线铁路有六项备选项目，求实现每种运行图的最省办法。
assumptions:
  - en: The line and all its times and costs are invented.
    zh: 线路及其全部时分和费用均为虚构。
model: timetable
cycle: 60
headway: 6
clearance: 2
objectives: {by: kind}
stations:
  - {id: A, km: 0}
  - {id: B, km: 8, loop: false}
  - {id: C, km: 19}
  - {id: D, km: 27, loop: false}
  - {id: E, km: 37}
sections:
  - {from: A, to: B, run: {local: 5, freight: 8}, start: 1, single_track: true}
  - {from: B, to: C, run: {local: 7, freight: 10}, start: 1, single_track: true}
  - {from: C, to: D, run: {local: 5, freight: 8}, start: 1, single_track: true}
  - {from: D, to: E, run: {local: 6, freight: 9}, start: 1, single_track: true}
  - {from: E, to: D, run: {local: 6, freight: 9}, start: 1}
  - {from: D, to: C, run: {local: 5, freight: 8}, start: 1}
  - {from: C, to: B, run: {local: 7, freight: 10}, start: 1}
  - {from: B, to: A, run: {local: 5, freight: 8}, start: 1}
services:
  - {id: down, class: local, route: [A, B, C, D, E], stops: {B: [1, 4], C: [1, 4], D: [1, 4]}, frequencies: [1, 2, 3], pair: up, tags: {kind: local}}
  - {id: up, class: local, route: [E, D, C, B, A], stops: {D: [1, 4], C: [1, 4], B: [1, 4]}, frequencies: [1, 2, 3], tags: {kind: local}}
  - {id: loaded, class: freight, route: [A, B, C, D, E], may_wait: {B: [3, 15], C: [3, 15], D: [3, 15]}, max: 3, pair: empty, tags: {kind: freight}}
  - {id: empty, class: freight, route: [E, D, C, B, A], may_wait: {D: [3, 15], C: [3, 15], B: [3, 15]}, max: 3, tags: {kind: freight}}
options:
  - {id: loop-B, cost: 10, set: {stations.B.loop: true}}
  - {id: loop-D, cost: 12, set: {stations.D.loop: true}}
  - {id: double-BC, cost: 45, needs: [loop-B], set: {sections.B-C.single_track: false}}
  - {id: double-CD, cost: 33, needs: [loop-D], set: {sections.C-D.single_track: false}}
  - {id: double-DE, cost: 40, needs: [loop-D], set: {sections.D-E.single_track: false}}
  - {id: signals, cost: 18, set: {headway: 3, clearance: 1}}
labels:
  "Which loops, doubling and signals buy which service": {zh: 会让线、复线和信号各能换来多少列车}
  local: {en: local, zh: 慢车}
  freight: {en: freight, zh: 货车}
  down: {en: down local, zh: 下行慢车}
  up: {en: up local, zh: 上行慢车}
  loaded: {en: loaded freight, zh: 重车货运}
  empty: {en: empty freight, zh: 空车货运}
  loop-B: {en: Loop at B, zh: B 站会让线}
  loop-D: {en: Loop at D, zh: D 站会让线}
  double-BC: {en: Second track B–C, zh: B–C 增建二线}
  double-CD: {en: Second track C–D, zh: C–D 增建二线}
  double-DE: {en: Second track D–E, zh: D–E 增建二线}
  signals: {en: Closer signals, zh: 信号加密}
