name: Express, stopping and freight trains in a repeating hour
description:
  en: Three speeds share a double line that has one place to overtake.
  zh: 三种速度的列车共用一条双线，沿线只有一处可以越行。
assumptions:
  - en: The line, its times and its delays are invented.
    zh: 线路、时分和晚点均为虚构。
model: timetable
cycle: 60
headway: 3
headways:
  - {leader: freight, minutes: 4}
buffer: 1
delays:
  probability: 0.5
  mean: {express: 5, local: 3, freight: 10}
  recovery: 0.05
objectives: {by: kind}
stations:
  - {id: A, km: 0}
  - {id: B, km: 12, loop: false, track_gap: 1}
  - {id: C, km: 27}
  - {id: D, km: 39, loop: false, track_gap: 1}
  - {id: E, km: 55}
sections:
  - {from: A, to: B, run: {express: 5, local: 6, freight: 9}, start: 1, stop: 1}
  - {from: B, to: C, run: {express: 6, local: 8, freight: 11}, start: 1, stop: 1}
  - {from: C, to: D, run: {express: 5, local: 6, freight: 9}, start: 1, stop: 1}
  - {from: D, to: E, run: {express: 6, local: 8, freight: 12}, start: 1, stop: 1}
services:
  - {id: express, class: express, route: [A, B, C, D, E], frequencies: [1, 2, 3, 4], tags: {kind: express}}
  - {id: local, class: local, route: [A, B, C, D, E], stops: {B: 1, C: [1, 9], D: 1}, frequencies: [1, 2, 3, 4, 6], tags: {kind: local}}
  - {id: goods, class: freight, route: [A, B, C, D, E], may_wait: {C: [6, 14]}, max: 8, tags: {kind: freight}}

labels:
  "Express, stopping and freight trains in a repeating hour": {zh: 一小时周期内的快车、慢车和货车}
  express: {en: express, zh: 快车}
  freight: {en: freight, zh: 货车}
  local: {en: local, zh: 慢车}
  goods: {en: freight, zh: 货车}
