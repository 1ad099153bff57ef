# The high-speed lines around Zhengzhou in 2017: Liao (2021), chapter 6 and tables B-3 to B-6.
# Each `max` is the train pool: four times the trains then timetabled.
# The flow model needs no times. They are here so that `pareto-rail schedule` can timetable a point.
name: Zhengzhou high-speed network
description: Through, cross-line and originating trains on a whole network, in the flow model.
assumptions:
  - The horizon, the headway and the stops are assumed. The headway is what gives 180 trains in 18 hours.
  - Table B-3 names Matougang between Kaifeng North and the Xulan yard. It is read as Hongbao, as in table 6-3.
  - Anyang-Zhengzhou trains are taken to reverse at Zhengzhou West, as no shorter link has published times.
model: flow
horizon: ["06:00", "24:00"]
headway: 6
objectives: {by: kind}

stations:
  - {id: AYD, name: Anyang East}
  - {id: HBD, name: Hebi East}
  - {id: XXD, name: Xinxiang East}
  - {id: MTG, name: Matougang junction}
  - {id: ZZJ, name: Zhengzhou East (Jingguang yard)}
  - {id: ELM, name: Erlangmiao junction}
  - {id: XCD, name: Xuchang East}
  - {id: SQ, name: Shangqiu}
  - {id: MQB, name: Minquan North}
  - {id: LKN, name: Lankao South}
  - {id: KFB, name: Kaifeng North}
  - {id: HB, name: Hongbao junction}
  - {id: ZZX, name: Zhengzhou East (Xulan yard)}
  - {id: CGS, name: Caogusi junction}
  - {id: ZZW, name: Zhengzhou West}
  - {id: GYN, name: Gongyi South}
  - {id: LYL, name: Luoyang Longmen}
  - {id: MCN, name: Mianchi South}
  - {id: SMX, name: Sanmenxia}
  - {id: LBX, name: Lingbao West}
  - {id: SJQ, name: Shujiequ junction}
  - {id: ZZ, name: Zhengzhou}
  - {id: ZY, name: Zhongyuan}

sections:
  - {from: AYD, to: HBD, run: 10, start: 3, stop: 3, capacity: 180}
  - {from: HBD, to: AYD, run: 10, start: 3, stop: 3, capacity: 180}
  - {from: HBD, to: XXD, run: 11, start: 3, stop: 3, capacity: 180}
  - {from: XXD, to: HBD, run: 11, start: 3, stop: 3, capacity: 180}
  - {from: XXD, to: MTG, run: 14, start: 3, stop: 3, capacity: 180}
  - {from: MTG, to: XXD, run: 14, start: 3, stop: 3, capacity: 180}
  - {from: MTG, to: ZZJ, run: 2, start: 3, stop: 3, capacity: 180}
  - {from: ZZJ, to: MTG, run: 2, start: 3, stop: 3, capacity: 180}
  - {from: ZZJ, to: ELM, run: 2, start: 3, stop: 3, capacity: 180}
  - {from: ELM, to: ZZJ, run: 2, start: 3, stop: 3, capacity: 180}
  - {from: ELM, to: XCD, run: 16, start: 3, stop: 3, capacity: 180}
  - {from: XCD, to: ELM, run: 16, start: 3, stop: 3, capacity: 180}
  - {from: SQ, to: MQB, run: 10, start: 2, stop: 3, capacity: 180}
  - {from: MQB, to: SQ, run: 10, start: 2, stop: 3, capacity: 180}
  - {from: MQB, to: LKN, run: 7, start: 2, stop: 3, capacity: 180}
  - {from: LKN, to: MQB, run: 7, start: 2, stop: 3, capacity: 180}
  - {from: LKN, to: KFB, run: 11, start: 2, stop: 3, capacity: 180}
  - {from: KFB, to: LKN, run: 11, start: 2, stop: 3, capacity: 180}
  - {from: KFB, to: HB, run: 10, start: 2, stop: 3, capacity: 180}
  - {from: HB, to: KFB, run: 10, start: 2, stop: 3, capacity: 180}
  - {from: HB, to: ZZX, run: 5, start: 2, stop: 3, capacity: 180}
  - {from: ZZX, to: HB, run: 5, start: 2, stop: 3, capacity: 180}
  - {from: ZZX, to: CGS, run: 5, start: 2, stop: 3, capacity: 180}
  - {from: CGS, to: ZZX, run: 4, start: 2, stop: 3, capacity: 180}
  - {from: CGS, to: ZZW, run: 12, start: 2, stop: 3, capacity: 180}
  - {from: ZZW, to: CGS, run: 12, start: 2, stop: 3, capacity: 180}
  - {from: ZZW, to: GYN, run: 11, start: 3, stop: 3, capacity: 180}
  - {from: GYN, to: ZZW, run: 11, start: 3, stop: 3, capacity: 180}
  - {from: GYN, to: LYL, run: 9, start: 3, stop: 3, capacity: 180}
  - {from: LYL, to: GYN, run: 9, start: 3, stop: 3, capacity: 180}
  - {from: LYL, to: MCN, run: 14, start: 3, stop: 3, capacity: 180}
  - {from: MCN, to: LYL, run: 14, start: 3, stop: 3, capacity: 180}
  - {from: MCN, to: SMX, run: 12, start: 3, stop: 3, capacity: 180}
  - {from: SMX, to: MCN, run: 12, start: 3, stop: 3, capacity: 180}
  - {from: SMX, to: LBX, run: 10, start: 3, stop: 3, capacity: 180}
  - {from: LBX, to: SMX, run: 10, start: 3, stop: 3, capacity: 180}
  - {from: ZZJ, to: HB, run: 6, start: 2, stop: 2, capacity: 180}
  - {from: HB, to: ZZJ, run: 6, start: 2, stop: 2, capacity: 180}
  - {from: ZZJ, to: SJQ, run: 3, start: 2, stop: 3, capacity: 180}
  - {from: SJQ, to: ZZJ, run: 3, start: 2, stop: 3, capacity: 180}
  - {from: SJQ, to: ELM, run: 3, start: 2, stop: 3, capacity: 180}
  - {from: ELM, to: SJQ, run: 3, start: 2, stop: 3, capacity: 180}
  - {from: SJQ, to: ZZ, run: 8, start: 2, stop: 3, capacity: 180}
  - {from: ZZ, to: SJQ, run: 8, start: 2, stop: 3, capacity: 180}
  - {from: ZZW, to: ZY, run: 8, start: 2, stop: 2, capacity: 180}
  - {from: ZY, to: ZZW, run: 8, start: 2, stop: 2, capacity: 180}
  - {from: ZY, to: ZZ, run: 4, start: 2, stop: 1, capacity: 180}
  - {from: ZZ, to: ZY, run: 4, start: 2, stop: 1, capacity: 180}
  - {from: MTG, to: ZZX, run: 2, start: 2, stop: 3, capacity: 180}
  - {from: CGS, to: ZZJ, run: 4, start: 2, stop: 2, capacity: 180}

services:
  - id: anyang-xuchang
    route: [AYD, HBD, XXD, MTG, ZZJ, ELM, XCD]
    stops: {ZZJ: 2}
    max: 208
    value: 180
    tags: {kind: through}
  - id: xuchang-anyang
    route: [XCD, ELM, ZZJ, MTG, XXD, HBD, AYD]
    stops: {ZZJ: 2}
    max: 208
    value: 180
    tags: {kind: through}
  - id: shangqiu-lingbao
    route: [SQ, MQB, LKN, KFB, HB, ZZX, CGS, ZZW, GYN, LYL, MCN, SMX, LBX]
    stops: {ZZX: 2}
    max: 104
    value: 180
    tags: {kind: through}
  - id: lingbao-shangqiu
    route: [LBX, SMX, MCN, LYL, GYN, ZZW, CGS, ZZX, HB, KFB, LKN, MQB, SQ]
    stops: {ZZX: 2}
    max: 108
    value: 180
    tags: {kind: through}
  - id: anyang-shangqiu
    route: [AYD, HBD, XXD, MTG, ZZX, HB, KFB, LKN, MQB, SQ]
    stops: {ZZX: 18}
    max: 20
    value: 180
    tags: {kind: cross_line}
  - id: shangqiu-anyang
    route: [SQ, MQB, LKN, KFB, HB, ZZJ, MTG, XXD, HBD, AYD]
    stops: {ZZJ: 18}
    max: 16
    value: 180
    tags: {kind: cross_line}
  - id: anyang-lingbao
    route: [AYD, HBD, XXD, MTG, ZZX, CGS, ZZW, GYN, LYL, MCN, SMX, LBX]
    stops: {ZZX: 2}
    max: 84
    value: 180
    tags: {kind: cross_line}
  - id: lingbao-anyang
    route: [LBX, SMX, MCN, LYL, GYN, ZZW, CGS, ZZJ, MTG, XXD, HBD, AYD]
    stops: {ZZJ: 2}
    max: 84
    value: 180
    tags: {kind: cross_line}
  - id: xuchang-shangqiu
    route: [XCD, ELM, ZZJ, HB, KFB, LKN, MQB, SQ]
    stops: {ZZJ: 2}
    max: 48
    value: 180
    tags: {kind: cross_line}
  - id: shangqiu-xuchang
    route: [SQ, MQB, LKN, KFB, HB, ZZJ, ELM, XCD]
    stops: {ZZJ: 2}
    max: 48
    value: 180
    tags: {kind: cross_line}
  - id: xuchang-lingbao
    route: [XCD, ELM, SJQ, ZZ, ZY, ZZW, GYN, LYL, MCN, SMX, LBX]
    stops: {ZZ: 2}
    max: 60
    value: 180
    tags: {kind: cross_line}
  - id: lingbao-xuchang
    route: [LBX, SMX, MCN, LYL, GYN, ZZW, ZY, ZZ, SJQ, ELM, XCD]
    stops: {ZZ: 2}
    max: 60
    value: 180
    tags: {kind: cross_line}
  - id: luoyang-anyang
    route: [LYL, GYN, ZZW, CGS, ZZJ, MTG, XXD, HBD, AYD]
    stops: {ZZJ: 2}
    max: 4
    value: 180
    tags: {kind: cross_line}
  - id: luoyang-xuchang
    route: [LYL, GYN, ZZW, ZY, ZZ, SJQ, ELM, XCD]
    stops: {ZZ: 2}
    max: 4
    value: 180
    tags: {kind: cross_line}
  - id: east-anyang
    route: [ZZJ, MTG, XXD, HBD, AYD]
    max: 36
    value: 100
    tags: {kind: originating}
  - id: anyang-east
    route: [AYD, HBD, XXD, MTG, ZZJ]
    max: 36
    value: 100
    tags: {kind: originating}
  - id: east-xuchang
    route: [ZZJ, ELM, XCD]
    max: 48
    value: 100
    tags: {kind: originating}
  - id: xuchang-east
    route: [XCD, ELM, ZZJ]
    max: 52
    value: 100
    tags: {kind: originating}
  - id: zhengzhou-anyang
    route: [ZZ, SJQ, ZZJ, MTG, XXD, HBD, AYD]
    stops: {ZZJ: 2}
    max: 16
    value: 100
    tags: {kind: originating}
  - id: anyang-zhengzhou
    route: [AYD, HBD, XXD, MTG, ZZX, CGS, ZZW, ZY, ZZ]
    stops: {ZZX: 2, ZZW: 18}
    max: 16
    value: 100
    tags: {kind: originating}
  - id: xuchang-zhengzhou
    route: [XCD, ELM, SJQ, ZZ]
    max: 8
    value: 100
    tags: {kind: originating}
  - id: zhengzhou-xuchang
    route: [ZZ, SJQ, ELM, XCD]
    max: 8
    value: 100
    tags: {kind: originating}
  - id: shangqiu-luoyang
    route: [SQ, MQB, LKN, KFB, HB, ZZX, CGS, ZZW, GYN, LYL]
    stops: {ZZX: 2}
    max: 4
    value: 120
    tags: {kind: originating}
  - id: luoyang-shangqiu
    route: [LYL, GYN, ZZW, CGS, ZZX, HB, KFB, LKN, MQB, SQ]
    stops: {ZZX: 2}
    max: 4
    value: 120
    tags: {kind: originating}
  - id: east-luoyang
    route: [ZZX, CGS, ZZW, GYN, LYL]
    max: 4
    value: 80
    tags: {kind: originating}
  - id: luoyang-east
    route: [LYL, GYN, ZZW, CGS, ZZX]
    max: 4
    value: 80
    tags: {kind: originating}
  - id: east-shangqiu
    route: [ZZX, HB, KFB, LKN, MQB, SQ]
    max: 56
    value: 100
    tags: {kind: originating}
  - id: shangqiu-east
    route: [SQ, MQB, LKN, KFB, HB, ZZX]
    max: 64
    value: 100
    tags: {kind: originating}
  - id: zhengzhou-lingbao
    route: [ZZ, ZY, ZZW, GYN, LYL, MCN, SMX, LBX]
    max: 16
    value: 100
    tags: {kind: originating}
  - id: lingbao-zhengzhou
    route: [LBX, SMX, MCN, LYL, GYN, ZZW, ZY, ZZ]
    max: 12
    value: 100
    tags: {kind: originating}
  - id: zhengzhou-shangqiu
    route: [ZZ, SJQ, ZZJ, HB, KFB, LKN, MQB, SQ]
    stops: {ZZJ: 2}
    max: 4
    value: 100
    tags: {kind: originating}
  - id: shangqiu-zhengzhou
    route: [SQ, MQB, LKN, KFB, HB, ZZJ, SJQ, ZZ]
    stops: {ZZJ: 2}
    max: 4
    value: 100
    tags: {kind: originating}
