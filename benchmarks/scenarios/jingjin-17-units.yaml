# Beijing South to Tianjin and back: Liao (2021), section 3.2.3.
# Hours, headway, supplements and turnaround are from table 3-1, and running times from table B-1.
name: Beijing-Tianjin with 17 units
description: The most trains that pass Wuqing in a day, after table 3-2 of Liao (2021).
assumptions:
  - The thesis adds trains to 154 existing ones, whose times it does not publish. Here every train is free.
  - Units may start and end their day at either end of the line.
model: timetable
horizon: ["06:00", "24:00"]
headway: 6
objectives: [{name: trains}]
fleet: {size: 17, turnaround: 16}

stations:
  - {id: BJN, name: Beijing South, km: 0}
  - {id: YZ, name: Yizhuang, km: 21.3}
  - {id: YL, name: Yongle, km: 45.6}
  - {id: WQ, name: Wuqing, km: 83.2}
  - {id: NC, name: Nancang junction, km: 106.9}
  - {id: TJ, name: Tianjin, km: 116.9}

sections:
  - {from: BJN, to: YZ, run: 7, start: 2, stop: 3}
  - {from: YZ, to: YL, run: 5, start: 2, stop: 3}
  - {from: YL, to: WQ, run: 8, start: 2, stop: 3}
  - {from: WQ, to: NC, run: 5, start: 2, stop: 3}
  - {from: NC, to: TJ, run: 7, start: 2, stop: 3}
  - {from: YZ, to: BJN, run: 8, start: 2, stop: 3}
  - {from: YL, to: YZ, run: 5, start: 2, stop: 3}
  - {from: WQ, to: YL, run: 8, start: 2, stop: 3}
  - {from: NC, to: WQ, run: 5, start: 2, stop: 3}
  - {from: TJ, to: NC, run: 6, start: 2, stop: 3}

services:
  - {id: down, route: [BJN, YZ, YL, WQ, NC, TJ]}
  - {id: up, route: [TJ, NC, WQ, YL, YZ, BJN]}
