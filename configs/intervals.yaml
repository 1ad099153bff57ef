name: High-speed headways that depend on who halts and who passes
description:
  en: Three stop patterns, with a longer headway where a passing train follows one that starts.
  zh: 三种停站方案；通过列车跟随起车列车时，追踪间隔较长。
assumptions:
  - en: The line and all its times are invented.
    zh: 线路及其全部时分均为虚构。
model: timetable
horizon: ["06:00", "07:10"]
headway: 3
headways:
  - {at: entry, moves: [pass, halt], minutes: 2}
  - {at: entry, moves: [halt, pass], minutes: 5}
  - {at: entry, moves: [halt, halt], minutes: 4}
  - {at: exit, moves: [pass, halt], minutes: 5}
  - {at: exit, moves: [halt, pass], minutes: 2}
  - {at: exit, moves: [halt, halt], minutes: 4}
objectives: {by: kind}
stations: [{id: A, km: 0}, {id: B, km: 50}, {id: C, km: 95, loop: false}, {id: D, km: 140}]
sections:
  - {from: A, to: B, run: 10, start: 2, stop: 3}
  - {from: B, to: C, run: 9, start: 2, stop: 3}
  - {from: C, to: D, run: 9, start: 2, stop: 3}
services:
  - {id: nonstop, route: [A, B, C, D], max: 12, tags: {kind: nonstop}}
  - {id: limited, route: [A, B, C, D], stops: {B: [2, 6]}, max: 12, tags: {kind: limited}}
  - {id: stopping, route: [A, B, C, D], stops: {B: [2, 6], C: 2}, max: 12, tags: {kind: stopping}}

labels:
  High-speed headways that depend on who halts and who passes: {zh: 随停站和通过而变的高铁追踪间隔}
  limited: {en: limited, zh: 大站快车}
  nonstop: {en: nonstop, zh: 直达}
  stopping: {en: stopping, zh: 站站停}
