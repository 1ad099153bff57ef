name: Trains against buffer time
description:
  en: Each minute of buffer makes the timetable more robust, and leaves room for fewer trains.
  zh: 缓冲时间每多一分钟，运行图就更稳健，能开的列车也更少。
assumptions:
  - en: The line and all its times are invented.
    zh: 线路及其全部时分均为虚构。
model: timetable
cycle: 60
headway: 3
buffer: [0, 1, 2, 3]
objectives: {by: kind}
stations: [{id: A, km: 0}, {id: B, km: 18}, {id: C, km: 30, loop: false}, {id: D, km: 44}]
sections:
  - {from: A, to: B, run: {fast: 7, slow: 11}, start: 1, stop: 1}
  - {from: B, to: C, run: {fast: 5, slow: 7}, start: 1, stop: 1}
  - {from: C, to: D, run: {fast: 6, slow: 8}, start: 1, stop: 1}
services:
  - {id: fast, class: fast, route: [A, B, C, D], frequencies: [1, 2, 3, 4, 5, 6, 10], tags: {kind: fast}}
  - {id: slow, class: slow, route: [A, B, C, D], stops: {B: [1, 10], C: 1}, frequencies: [1, 2, 3, 4, 5, 6, 10], tags: {kind: slow}}
labels:
  Trains against buffer time: {zh: 列车数与缓冲时间的权衡}
  fast: {en: fast, zh: 快车}
  slow: {en: slow, zh: 慢车}
