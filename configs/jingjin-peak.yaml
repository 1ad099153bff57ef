# Beijing-Tianjin intercity railway, down direction.
# Running times, supplements, headway and dwell: Liao (2021), table B-1 and section 5.3.
name: Beijing-Tianjin by period
description:
  en: Trains in the peak hour against those before and after it.
  zh: 高峰小时的列车与其前后时段的列车相互竞争。
assumptions:
  - en: The services, the horizon, the times of the Tianjin West link and the km of JCX and BHX are assumed.
    zh: 列车种类、计算时段、天津西联络线的时分，以及 JCX 和 BHX 的里程为假设值。
  - en: The periods and the minimums are assumed.
    zh: 时段划分和最少开行数量为假设值。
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

labels:
  Beijing-Tianjin by period: {zh: 京津城际：按时段}
  early: {en: early, zh: 高峰前}
  peak: {en: peak, zh: 高峰}
  late: {en: late, zh: 高峰后}
  early-local: {en: early local, zh: 高峰前站站停}
  peak-direct: {en: peak nonstop, zh: 高峰直达}
  peak-yujiapu: {en: peak Yujiapu, zh: 高峰于家堡方向}
  peak-local: {en: peak local, zh: 高峰站站停}
  late-west: {en: late Tianjin West, zh: 高峰后天津西方向}
  Beijing South: {zh: 北京南}
  Yizhuang: {zh: 亦庄}
  Yongle: {zh: 永乐}
  Wuqing: {zh: 武清}
  Nancang junction: {zh: 南仓线路所}
  Tianjin: {zh: 天津}
  Jichangxi junction: {zh: 机场西线路所}
  Junliangcheng North: {zh: 军粮城北}
  Binhaixi junction: {zh: 滨海西线路所}
  Tanggu: {zh: 塘沽}
  Yujiapu: {zh: 于家堡}
  Tianjin West: {zh: 天津西}
