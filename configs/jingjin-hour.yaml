# Beijing-Tianjin intercity railway, both directions.
# Running times, supplements, headway and dwell: Liao (2021), table B-1 and section 5.3.
name: Beijing-Tianjin as a repeating hour
description:
  en: Trains an hour on three routes, each with its return.
  zh: 三条径路每小时的列车数，均成对开行。
assumptions:
  - en: The services, the times of the Tianjin West link and the km of JCX and BHX are assumed.
    zh: 列车种类、天津西联络线的时分，以及 JCX 和 BHX 的里程为假设值。
  - en: The minimums and the delays are assumed.
    zh: 最少开行数量和晚点为假设值。
model: timetable
cycle: 60
headway: 6
delays: {probability: 0.2, mean: 3, recovery: 0.03}
line_type: high-speed
objectives: {by: route}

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
  - {from: YZ, to: BJN, run: 8, start: 2, stop: 2}
  - {from: YL, to: YZ, run: 5, start: 2, stop: 3}
  - {from: WQ, to: YL, run: 8, start: 2, stop: 3}
  - {from: NC, to: WQ, run: 5, start: 2, stop: 3}
  - {from: TJ, to: NC, run: 6, start: 2, stop: 2}
  - {from: JCX, to: TJ, run: 6, start: 2, stop: 2}
  - {from: JLC, to: JCX, run: 1, start: 2, stop: 3}
  - {from: BHX, to: JLC, run: 2, start: 2, stop: 3}
  - {from: TG, to: BHX, run: 4, start: 2, stop: 3}
  - {from: YJP, to: TG, run: 4, start: 2, stop: 1}
  - {from: TJX, to: NC, run: 6, start: 2, stop: 2}

services:
  - id: tianjin-down
    route: [BJN, YZ, YL, WQ, NC, TJ]
    pair: tianjin-up
    min: 1
    tags: {route: tianjin}
  - id: tianjin-up
    route: [TJ, NC, WQ, YL, YZ, BJN]
    tags: {route: tianjin}
  - id: west-down
    route: [BJN, YZ, YL, WQ, NC, TJX]
    stops: {WQ: [2, 12]}
    pair: west-up
    min: 1
    tags: {route: tianjin_west}
  - id: west-up
    route: [TJX, NC, WQ, YL, YZ, BJN]
    stops: {WQ: [2, 12]}
    tags: {route: tianjin_west}
  - id: yujiapu-down
    route: [BJN, YZ, YL, WQ, NC, TJ, JCX, JLC, BHX, TG, YJP]
    stops: {TJ: 2, TG: 2}
    pair: yujiapu-up
    min: 1
    tags: {route: yujiapu}
  - id: yujiapu-up
    route: [YJP, TG, BHX, JLC, JCX, TJ, NC, WQ, YL, YZ, BJN]
    stops: {TG: 2, TJ: 2}
    tags: {route: yujiapu}

labels:
  Beijing-Tianjin as a repeating hour: {zh: 京津城际的一小时周期运行图}
  tianjin: {en: Tianjin, zh: 天津方向}
  tianjin_west: {en: Tianjin West, zh: 天津西方向}
  yujiapu: {en: Yujiapu, zh: 于家堡方向}
  tianjin-down: {en: down Tianjin, zh: 下行天津方向}
  tianjin-up: {en: up Tianjin, zh: 上行天津方向}
  west-down: {en: down Tianjin West, zh: 下行天津西方向}
  west-up: {en: up Tianjin West, zh: 上行天津西方向}
  yujiapu-down: {en: down Yujiapu, zh: 下行于家堡方向}
  yujiapu-up: {en: up Yujiapu, zh: 上行于家堡方向}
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
