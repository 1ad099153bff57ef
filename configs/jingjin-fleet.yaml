# Beijing-Tianjin intercity railway, both directions.
# Running times, supplements, headway and turnaround: Liao (2021), table B-1 and section 3.3.
name: Beijing-Tianjin by fleet size
description:
  en: What each further trainset buys, and where the line takes over as the limit.
  zh: 每增加一组动车组能多开多少列车，线路又从何时起成为限制。
assumptions:
  - en: The services, the horizon, the platform tracks and the demand for a stopping train every hour are assumed.
    zh: 列车种类、计算时段、到发线，以及每小时一列停站列车的要求为假设值。
model: timetable
horizon: ["06:00", "09:00"]
headway: 6
objectives: [{name: trains}]
fleet: {size: 22, turnaround: 12, minimise: true}
sweep: {time_limit: 60}

stations:
  - {id: BJN, name: Beijing South, km: 0, tracks: 3, track_gap: 2}
  - {id: YZ, name: Yizhuang, km: 21.3}
  - {id: YL, name: Yongle, km: 45.6}
  - {id: WQ, name: Wuqing, km: 83.2, tracks: {down: 1, up: 1}}
  - {id: NC, name: Nancang junction, km: 106.9}
  - {id: TJ, name: Tianjin, km: 116.9, tracks: 3, track_gap: 2}

sections:
  - {from: BJN, to: YZ, run: 7, start: 2, stop: 3}
  - {from: YZ, to: YL, run: 5, start: 2, stop: 3}
  - {from: YL, to: WQ, run: 8, start: 2, stop: 3}
  - {from: WQ, to: NC, run: 5, start: 2, stop: 3}
  - {from: NC, to: TJ, run: 7, start: 2, stop: 2}
  - {from: YZ, to: BJN, run: 8, start: 2, stop: 2}
  - {from: YL, to: YZ, run: 5, start: 2, stop: 3}
  - {from: WQ, to: YL, run: 8, start: 2, stop: 3}
  - {from: NC, to: WQ, run: 5, start: 2, stop: 3}
  - {from: TJ, to: NC, run: 6, start: 2, stop: 2}

services:
  - {id: direct-down, route: [BJN, YZ, YL, WQ, NC, TJ]}
  - {id: direct-up, route: [TJ, NC, WQ, YL, YZ, BJN]}
  - {id: wuqing-down, route: [BJN, YZ, YL, WQ, NC, TJ], stops: {WQ: 2}, every: 60}
  - {id: wuqing-up, route: [TJ, NC, WQ, YL, YZ, BJN], stops: {WQ: 2}, every: 60}

labels:
  Beijing-Tianjin by fleet size: {zh: 京津城际：动车组数量}
  direct-down: {en: down nonstop, zh: 下行直达}
  direct-up: {en: up nonstop, zh: 上行直达}
  wuqing-down: {en: down stopping, zh: 下行停武清}
  wuqing-up: {en: up stopping, zh: 上行停武清}
  unit: {en: trainset, zh: 动车组}
  Beijing South: {zh: 北京南}
  Yizhuang: {zh: 亦庄}
  Yongle: {zh: 永乐}
  Wuqing: {zh: 武清}
  Nancang junction: {zh: 南仓线路所}
  Tianjin: {zh: 天津}
