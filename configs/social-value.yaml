name: Earnings against public service
description:
  en: Weighted outputs on a freight line that also carries slow trains for its villages.
  zh: 一条货运线路的加权产出，该线还开行服务沿线村镇的慢车。
assumptions:
  - en: The line, its times and the trains' values are invented.
    zh: 线路、时分和列车价值均为虚构。
model: timetable
horizon: ["06:00", "09:00"]
headway: 8
# Each objective sums the `value` of its trains instead of counting them.
objectives: {by: benefit, measure: output}

stations:
  - {id: MINE, name: Mine Junction, km: 0}
  - {id: FORD, name: Ford, km: 17}
  - {id: MILL, name: Millbrook, km: 33}
  - {id: PORT, name: Port, km: 58}

sections:
  - {from: MINE, to: FORD, run: {heavy: 17, light: 12}, start: {heavy: 3, light: 1}, stop: {heavy: 2, light: 1}}
  - {from: FORD, to: MILL, run: {heavy: 16, light: 11}, start: {heavy: 3, light: 1}, stop: {heavy: 2, light: 1}}
  - {from: MILL, to: PORT, run: {heavy: 25, light: 17}, start: {heavy: 3, light: 1}, stop: {heavy: 2, light: 1}}

services:
  - id: ore
    class: heavy
    route: [MINE, FORD, MILL, PORT]
    may_wait: {MILL: [5, 20]}
    value: 5
    max: 8
    passengers: false
    tags: {benefit: economic}
  - id: container
    class: light
    route: [MINE, FORD, MILL, PORT]
    value: 3
    passengers: false
    tags: {benefit: economic}
  - id: village
    class: light
    route: [MINE, FORD, MILL, PORT]
    stops: {FORD: 2, MILL: [2, 18]}
    value: 4
    min: 1
    max: 6
    tags: {benefit: social}
  - id: market
    class: light
    route: [MILL, PORT]
    value: 1.5
    max: 6
    tags: {benefit: social}

labels:
  Earnings against public service: {zh: 经济效益与公共服务}
  economic: {en: earnings, zh: 经济效益}
  social: {en: public service, zh: 公共服务}
  ore: {en: ore, zh: 矿石列车}
  container: {en: container, zh: 集装箱列车}
  village: {en: village, zh: 乡村慢车}
  market: {en: market, zh: 赶集列车}
  Mine Junction: {zh: 矿区站}
  Ford: {zh: 渡口}
  Millbrook: {zh: 磨溪}
  Port: {zh: 港口}
