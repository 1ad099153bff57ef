# Beijing-Tianjin intercity railway, both directions.
# Running times, supplements, headway and dwell: Liao (2021), table B-1 and section 5.3.
name: Beijing-Tianjin all day
description:
  en: A whole day, in which every train comes back.
  zh: 全天运行，每列车都有返程。
assumptions:
  - en: The services, the horizon, the times of the Tianjin West link and the km of JCX and BHX are assumed.
    zh: 列车种类、计算时段、天津西联络线的时分，以及 JCX 和 BHX 的里程为假设值。
model: timetable
horizon: ["06:00", "24:00"]
headway: 6
objectives: {by: route}
sweep: {time_limit: 300, points: 100}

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
  - id: tianjin-direct-down
    route: [BJN, YZ, YL, WQ, NC, TJ]
    pair: tianjin-direct-up
    tags: {route: tianjin, pattern: nonstop}
  - id: tianjin-wuqing-down
    route: [BJN, YZ, YL, WQ, NC, TJ]
    stops: {WQ: [2, 12]}
    pair: tianjin-wuqing-up
    tags: {route: tianjin, pattern: one_stop}
  - id: tianjin-local-down
    route: [BJN, YZ, YL, WQ, NC, TJ]
    stops: {YZ: 2, YL: 2, WQ: [2, 12]}
    pair: tianjin-local-up
    tags: {route: tianjin, pattern: multi_stop}
  - id: west-direct-down
    route: [BJN, YZ, YL, WQ, NC, TJX]
    pair: west-direct-up
    tags: {route: tianjin_west, pattern: nonstop}
  - id: west-wuqing-down
    route: [BJN, YZ, YL, WQ, NC, TJX]
    stops: {WQ: [2, 12]}
    pair: west-wuqing-up
    tags: {route: tianjin_west, pattern: one_stop}
  - id: yujiapu-fast-down
    route: [BJN, YZ, YL, WQ, NC, TJ, JCX, JLC, BHX, TG, YJP]
    stops: {TJ: 2}
    pair: yujiapu-fast-up
    tags: {route: yujiapu, pattern: one_stop}
  - id: yujiapu-wuqing-down
    route: [BJN, YZ, YL, WQ, NC, TJ, JCX, JLC, BHX, TG, YJP]
    stops: {WQ: [2, 12], TJ: 2, TG: 2}
    pair: yujiapu-wuqing-up
    tags: {route: yujiapu, pattern: multi_stop}
  - id: yujiapu-coast-down
    route: [BJN, YZ, YL, WQ, NC, TJ, JCX, JLC, BHX, TG, YJP]
    stops: {TJ: 2, JLC: 2, TG: 2}
    pair: yujiapu-coast-up
    tags: {route: yujiapu, pattern: multi_stop}
  - id: tianjin-direct-up
    route: [TJ, NC, WQ, YL, YZ, BJN]
    tags: {route: tianjin, pattern: nonstop}
  - id: tianjin-wuqing-up
    route: [TJ, NC, WQ, YL, YZ, BJN]
    stops: {WQ: [2, 12]}
    tags: {route: tianjin, pattern: one_stop}
  - id: tianjin-local-up
    route: [TJ, NC, WQ, YL, YZ, BJN]
    stops: {YZ: 2, YL: 2, WQ: [2, 12]}
    tags: {route: tianjin, pattern: multi_stop}
  - id: west-direct-up
    route: [TJX, NC, WQ, YL, YZ, BJN]
    tags: {route: tianjin_west, pattern: nonstop}
  - id: west-wuqing-up
    route: [TJX, NC, WQ, YL, YZ, BJN]
    stops: {WQ: [2, 12]}
    tags: {route: tianjin_west, pattern: one_stop}
  - id: yujiapu-fast-up
    route: [YJP, TG, BHX, JLC, JCX, TJ, NC, WQ, YL, YZ, BJN]
    stops: {TJ: 2}
    tags: {route: yujiapu, pattern: one_stop}
  - id: yujiapu-wuqing-up
    route: [YJP, TG, BHX, JLC, JCX, TJ, NC, WQ, YL, YZ, BJN]
    stops: {WQ: [2, 12], TJ: 2, TG: 2}
    tags: {route: yujiapu, pattern: multi_stop}
  - id: yujiapu-coast-up
    route: [YJP, TG, BHX, JLC, JCX, TJ, NC, WQ, YL, YZ, BJN]
    stops: {TJ: 2, JLC: 2, TG: 2}
    tags: {route: yujiapu, pattern: multi_stop}

labels:
  Beijing-Tianjin all day: {zh: 京津城际全日运行图}
  tianjin: {en: Tianjin, zh: 天津方向}
  tianjin_west: {en: Tianjin West, zh: 天津西方向}
  yujiapu: {en: Yujiapu, zh: 于家堡方向}
  tianjin-direct-down: {en: down Tianjin nonstop, zh: 下行天津直达}
  tianjin-wuqing-down: {en: down Tianjin via Wuqing, zh: 下行天津（停武清）}
  tianjin-local-down: {en: down Tianjin local, zh: 下行天津站站停}
  west-direct-down: {en: down Tianjin West nonstop, zh: 下行天津西直达}
  west-wuqing-down: {en: down Tianjin West via Wuqing, zh: 下行天津西（停武清）}
  yujiapu-fast-down: {en: down Yujiapu fast, zh: 下行于家堡快车}
  yujiapu-wuqing-down: {en: down Yujiapu via Wuqing, zh: 下行于家堡（停武清）}
  yujiapu-coast-down: {en: down Yujiapu coastal, zh: 下行于家堡（停滨海各站）}
  tianjin-direct-up: {en: up Tianjin nonstop, zh: 上行天津直达}
  tianjin-wuqing-up: {en: up Tianjin via Wuqing, zh: 上行天津（停武清）}
  tianjin-local-up: {en: up Tianjin local, zh: 上行天津站站停}
  west-direct-up: {en: up Tianjin West nonstop, zh: 上行天津西直达}
  west-wuqing-up: {en: up Tianjin West via Wuqing, zh: 上行天津西（停武清）}
  yujiapu-fast-up: {en: up Yujiapu fast, zh: 上行于家堡快车}
  yujiapu-wuqing-up: {en: up Yujiapu via Wuqing, zh: 上行于家堡（停武清）}
  yujiapu-coast-up: {en: up Yujiapu coastal, zh: 上行于家堡（停滨海各站）}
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
