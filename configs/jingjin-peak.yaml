# Beijing-Tianjin intercity railway, down direction.
# Running times, supplements, headway and dwell: Liao (2021), table B-1 and section 5.3.
name: Beijing-Tianjin by period
description: Trains in the peak hour against those before and after it.
assumptions:
  - The services, the horizon, the times of the Tianjin West link and the km of JCX and BHX are assumed.
  - The periods and the minimums are assumed.
model: timetable
horizon: ["06:00", "09:30"]
headway: 6
objectives: {by: period}
periods:
  early: ["06:00", "07:00"]
  peak: ["07:00", "08:00"]
  late: ["08:00", "09:30"]

stations:
  - {id: BJN, name: Beijing South, km: 0}
  - {id: YZ, name: Yizhuang, km: 21.3}
  - {id: YL, name: Yongle, km: 45.6}
  - {id: WQ, name: Wuqing, km: 83.2}
  - {id: NC, name: Nancang junction, km: 106.9}
  - {id: TJ, name: Tianjin, km: 116.9}
  - {id: JCX, name: Jichangxi junction, km: 131}
  - {id: JLC, name: Junliangcheng North, km: 137.4}
  - {id: BHX, name: Binhaixi junction, km: 145}
  - {id: TG, name: Tanggu, km: 156.5}
  - {id: YJP, name: Yujiapu, km: 161.4}
  - {id: TJX, name: Tianjin West, km: 115.9}

sections:
  - {from: BJN, to: YZ, run: 7, start: 2, stop: 3}
  - {from: YZ, to: YL, run: 5, start: 2, stop: 3}
  - {from: YL, to: WQ, run: 8, start: 2, stop: 3}
  - {from: WQ, to: NC, run: 5, start: 2, stop: 3}
  - {from: NC, to: TJ, run: 7, start: 2, stop: 2}
  - {from: TJ, to: JCX, run: 7, start: 2, stop: 3}
  - {from: JCX, to: JLC, run: 2, start: 2, stop: 3}
  - {from: JLC, to: BHX, run: 2, start: 2, stop: 3}
  - {from: BHX, to: TG, run: 4, start: 2, stop: 3}
  - {from: TG, to: YJP, run: 6, start: 2, stop: 1}
  - {from: NC, to: TJX, run: 6, start: 2, stop: 2}

services:
  # The peak is served by fast trains, and the hours around it by stopping trains, which are in their way.
  - id: early-local
    route: [BJN, YZ, YL, WQ, NC, TJ]
    stops: {YZ: 2, YL: 2, WQ: [2, 12]}
    window: ["06:00", "06:59"]
  - id: peak-direct
    route: [BJN, YZ, YL, WQ, NC, TJ]
    window: ["07:00", "07:59"]
  - id: peak-yujiapu
    route: [BJN, YZ, YL, WQ, NC, TJ, JCX, JLC, BHX, TG, YJP]
    stops: {TJ: 2}
    window: ["07:00", "07:59"]
    min: 2
  - id: peak-local
    route: [BJN, YZ, YL, WQ, NC, TJ]
    stops: {YZ: 2, YL: 2, WQ: [2, 12]}
    window: ["07:00", "07:59"]
    min: 1
  - id: late-west
    route: [BJN, YZ, YL, WQ, NC, TJX]
    window: ["08:00", "09:30"]
