# The tariff kilometres are those of the Beijing-Shanghai high-speed line.
name: A long line all day
description: 23 stations, 18 hours and 10 services.
assumptions:
  - Running times are 300 km/h over the tariff kilometres. The supplements, headway and services are assumed.
model: timetable
horizon: ["06:00", "24:00"]
headway: 5
objectives: {by: kind}
sweep: {time_limit: 120, points: 100}

stations:
  - {id: BJN, km: 0}
  - {id: LF, km: 60}
  - {id: TJN, km: 122}
  - {id: CZX, km: 210}
  - {id: DZD, km: 314}
  - {id: JNX, km: 406}
  - {id: TA, km: 465}
  - {id: QFD, km: 535}
  - {id: TZD, km: 591}
  - {id: ZZ, km: 627}
  - {id: XZD, km: 692}
  - {id: SZD, km: 760}
  - {id: BBN, km: 848}
  - {id: DY, km: 902}
  - {id: CZ, km: 964}
  - {id: NJN, km: 1023}
  - {id: ZJN, km: 1088}
  - {id: DYB, km: 1120}
  - {id: CZB, km: 1153}
  - {id: WXD, km: 1210}
  - {id: SZB, km: 1237}
  - {id: KSN, km: 1268}
  - {id: SHH, km: 1318}

sections:
  - {from: BJN, to: LF, run: 12, start: 2, stop: 3}
  - {from: LF, to: TJN, run: 13, start: 2, stop: 3}
  - {from: TJN, to: CZX, run: 18, start: 2, stop: 3}
  - {from: CZX, to: DZD, run: 21, start: 2, stop: 3}
  - {from: DZD, to: JNX, run: 19, start: 2, stop: 3}
  - {from: JNX, to: TA, run: 12, start: 2, stop: 3}
  - {from: TA, to: QFD, run: 14, start: 2, stop: 3}
  - {from: QFD, to: TZD, run: 12, start: 2, stop: 3}
  - {from: TZD, to: ZZ, run: 8, start: 2, stop: 3}
  - {from: ZZ, to: XZD, run: 13, start: 2, stop: 3}
  - {from: XZD, to: SZD, run: 14, start: 2, stop: 3}
  - {from: SZD, to: BBN, run: 18, start: 2, stop: 3}
  - {from: BBN, to: DY, run: 11, start: 2, stop: 3}
  - {from: DY, to: CZ, run: 13, start: 2, stop: 3}
  - {from: CZ, to: NJN, run: 12, start: 2, stop: 3}
  - {from: NJN, to: ZJN, run: 13, start: 2, stop: 3}
  - {from: ZJN, to: DYB, run: 7, start: 2, stop: 3}
  - {from: DYB, to: CZB, run: 7, start: 2, stop: 3}
  - {from: CZB, to: WXD, run: 12, start: 2, stop: 3}
  - {from: WXD, to: SZB, run: 6, start: 2, stop: 3}
  - {from: SZB, to: KSN, run: 7, start: 2, stop: 3}
  - {from: KSN, to: SHH, run: 10, start: 2, stop: 3}

services:
  - id: express-1
    route: [BJN, LF, TJN, CZX, DZD, JNX, TA, QFD, TZD, ZZ, XZD, SZD, BBN, DY, CZ, NJN, ZJN, DYB, CZB, WXD, SZB, KSN, SHH]
    stops: {NJN: 2}
    tags: {kind: express}
  - id: express-2
    route: [BJN, LF, TJN, CZX, DZD, JNX, TA, QFD, TZD, ZZ, XZD, SZD, BBN, DY, CZ, NJN, ZJN, DYB, CZB, WXD, SZB, KSN, SHH]
    stops: {JNX: 2, NJN: 2}
    tags: {kind: express}
  - id: express-3
    route: [BJN, LF, TJN, CZX, DZD, JNX, TA, QFD, TZD, ZZ, XZD, SZD, BBN, DY, CZ, NJN, ZJN, DYB, CZB, WXD, SZB, KSN, SHH]
    stops: {TJN: 2, JNX: 2, XZD: 2, NJN: 2}
    tags: {kind: express}
  - id: stopping-1
    route: [BJN, LF, TJN, CZX, DZD, JNX, TA, QFD, TZD, ZZ, XZD, SZD, BBN, DY, CZ, NJN, ZJN, DYB, CZB, WXD, SZB, KSN, SHH]
    stops: {LF: 2, CZX: [2, 12], JNX: [2, 12], QFD: 2, XZD: [2, 12], BBN: [2, 12], NJN: [2, 12], CZB: 2, SZB: 2}
    tags: {kind: stopping}
  - id: stopping-2
    route: [BJN, LF, TJN, CZX, DZD, JNX, TA, QFD, TZD, ZZ, XZD, SZD, BBN, DY, CZ, NJN, ZJN, DYB, CZB, WXD, SZB, KSN, SHH]
    stops: {TJN: 2, DZD: 2, JNX: [2, 12], TA: 2, ZZ: 2, XZD: [2, 12], SZD: 2, NJN: [2, 12], ZJN: 2, WXD: 2, KSN: 2}
    tags: {kind: stopping}
  - id: stopping-3
    route: [BJN, LF, TJN, CZX, DZD, JNX, TA, QFD, TZD, ZZ, XZD, SZD, BBN, DY, CZ, NJN]
    stops: {TJN: 2, CZX: [2, 12], JNX: [2, 12], TZD: 2, XZD: [2, 12], DY: 2, CZ: 2}
    tags: {kind: stopping}
  - id: north
    route: [BJN, LF, TJN, CZX, DZD, JNX]
    stops: {LF: 2, TJN: 2, CZX: [2, 12], DZD: 2}
    tags: {kind: regional}
  - id: shandong
    route: [JNX, TA, QFD, TZD, ZZ, XZD]
    stops: {TA: 2, QFD: 2, TZD: 2, ZZ: 2}
    tags: {kind: regional}
  - id: anhui
    route: [XZD, SZD, BBN, DY, CZ, NJN]
    stops: {SZD: 2, BBN: [2, 12], DY: 2, CZ: 2}
    tags: {kind: regional}
  - id: south
    route: [NJN, ZJN, DYB, CZB, WXD, SZB, KSN, SHH]
    stops: {ZJN: 2, DYB: 2, CZB: 2, WXD: 2, SZB: 2, KSN: 2}
    tags: {kind: regional}
