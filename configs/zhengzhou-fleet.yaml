# High-speed and intercity lines around Zhengzhou in 2017: Liao (2021), chapter 6 and tables B-3 to B-6.
# Each `max` is the train pool: four times the high-speed trains then timetabled, and eight times the intercity.
#
#   pareto-rail solve zhengzhou-fleet --out hsr --vary fleet.hsr.size=10,20,30,40
#   pareto-rail solve zhengzhou-fleet --out intercity --vary fleet.intercity.size=1,2,4,8,10,12,14
name: Zhengzhou network with two fleets
description: A whole day on a network, with high-speed and intercity units from one depot.
assumptions:
  - The horizon, the headway and the stops are assumed. The headway is what gives 180 trains in 18 hours.
  - Table B-3 names Matougang between Kaifeng North and the Xulan yard. It is read as Hongbao, as in table 6-3.
  - Anyang-Zhengzhou trains are taken to reverse at Zhengzhou West, as no shorter link has published times.
  - The turnarounds are assumed. Units turn at the network's edge, and stay in the yard in which they arrive.
  - The depot's units work the trains that start or end at Zhengzhou East. Other depots' work the rest.
  - Five services of one train a day that cross to or from the intercity lines are left out.
  - Intercity trains on their own line are taken to be worth 80, and those across lines 120.
model: timetable
horizon: ["06:00", "24:00"]
headway: 6
objectives: {by: kind}
fleet:
  - {id: hsr, size: 27, turnaround: 18, depots: {ZZJ: 40, ZZX: 40}}
  - {id: intercity, size: 2, turnaround: 15, depots: {ZZC: 14}}
sweep: {time_limit: 90, points: 30}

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
  - {id: SCL, name: Songchenglu}
  - {id: YLH, name: Yunlianghe}
  - {id: LBY, name: Lüboyuan}
  - {id: JLH, name: Jialuhe}
  - {id: WYN, name: Wenyuan South junction}
  - {id: ZZC, name: Zhengzhou East (intercity yard)}
  - {id: NCA, name: Nancao}
  - {id: MZ, name: Mengzhuang}
  - {id: XZA, name: Xinzheng Airport}
  - {id: NYZ, name: Nanyangzhai}
  - {id: HHJ, name: Huanghejingqu}
  - {id: WZ, name: Wuzhi}
  - {id: XWX, name: Xiuwu West}
  - {id: JZ, name: Jiaozuo}

sections:
  - {from: AYD, to: HBD, run: 10, start: 3, stop: 3}
  - {from: HBD, to: AYD, run: 10, start: 3, stop: 3}
  - {from: HBD, to: XXD, run: 11, start: 3, stop: 3}
  - {from: XXD, to: HBD, run: 11, start: 3, stop: 3}
  - {from: XXD, to: MTG, run: 14, start: 3, stop: 3}
  - {from: MTG, to: XXD, run: 14, start: 3, stop: 3}
  - {from: MTG, to: ZZJ, run: 2, start: 3, stop: 3}
  - {from: ZZJ, to: MTG, run: 2, start: 3, stop: 3}
  - {from: ZZJ, to: ELM, run: 2, start: 3, stop: 3}
  - {from: ELM, to: ZZJ, run: 2, start: 3, stop: 3}
  - {from: ELM, to: XCD, run: 16, start: 3, stop: 3}
  - {from: XCD, to: ELM, run: 16, start: 3, stop: 3}
  - {from: SQ, to: MQB, run: 10, start: 2, stop: 3}
  - {from: MQB, to: SQ, run: 10, start: 2, stop: 3}
  - {from: MQB, to: LKN, run: 7, start: 2, stop: 3}
  - {from: LKN, to: MQB, run: 7, start: 2, stop: 3}
  - {from: LKN, to: KFB, run: 11, start: 2, stop: 3}
  - {from: KFB, to: LKN, run: 11, start: 2, stop: 3}
  - {from: KFB, to: HB, run: 10, start: 2, stop: 3}
  - {from: HB, to: KFB, run: 10, start: 2, stop: 3}
  - {from: HB, to: ZZX, run: 5, start: 2, stop: 3}
  - {from: ZZX, to: HB, run: 5, start: 2, stop: 3}
  - {from: ZZX, to: CGS, run: 5, start: 2, stop: 3}
  - {from: CGS, to: ZZX, run: 4, start: 2, stop: 3}
  - {from: CGS, to: ZZW, run: 12, start: 2, stop: 3}
  - {from: ZZW, to: CGS, run: 12, start: 2, stop: 3}
  - {from: ZZW, to: GYN, run: 11, start: 3, stop: 3}
  - {from: GYN, to: ZZW, run: 11, start: 3, stop: 3}
  - {from: GYN, to: LYL, run: 9, start: 3, stop: 3}
  - {from: LYL, to: GYN, run: 9, start: 3, stop: 3}
  - {from: LYL, to: MCN, run: 14, start: 3, stop: 3}
  - {from: MCN, to: LYL, run: 14, start: 3, stop: 3}
  - {from: MCN, to: SMX, run: 12, start: 3, stop: 3}
  - {from: SMX, to: MCN, run: 12, start: 3, stop: 3}
  - {from: SMX, to: LBX, run: 10, start: 3, stop: 3}
  - {from: LBX, to: SMX, run: 10, start: 3, stop: 3}
  - {from: ZZJ, to: HB, run: 6, start: 2, stop: 2}
  - {from: HB, to: ZZJ, run: 6, start: 2, stop: 2}
  - {from: ZZJ, to: SJQ, run: 3, start: 2, stop: 3}
  - {from: SJQ, to: ZZJ, run: 3, start: 2, stop: 3}
  - {from: SJQ, to: ELM, run: 3, start: 2, stop: 3}
  - {from: ELM, to: SJQ, run: 3, start: 2, stop: 3}
  - {from: SJQ, to: ZZ, run: 8, start: 2, stop: 3}
  - {from: ZZ, to: SJQ, run: 8, start: 2, stop: 3}
  - {from: ZZW, to: ZY, run: 8, start: 2, stop: 2}
  - {from: ZY, to: ZZW, run: 8, start: 2, stop: 2}
  - {from: ZY, to: ZZ, run: 4, start: 2, stop: 1}
  - {from: ZZ, to: ZY, run: 4, start: 2, stop: 1}
  - {from: SCL, to: YLH, run: 7, start: 2, stop: 2}
  - {from: YLH, to: SCL, run: 7, start: 2, stop: 2}
  - {from: YLH, to: LBY, run: 8, start: 2, stop: 2}
  - {from: LBY, to: YLH, run: 8, start: 2, stop: 2}
  - {from: LBY, to: JLH, run: 3, start: 2, stop: 2}
  - {from: JLH, to: LBY, run: 3, start: 2, stop: 2}
  - {from: JLH, to: WYN, run: 4, start: 2, stop: 2}
  - {from: WYN, to: JLH, run: 4, start: 2, stop: 2}
  - {from: WYN, to: ZZC, run: 3, start: 2, stop: 2}
  - {from: ZZC, to: WYN, run: 3, start: 2, stop: 2}
  - {from: ZZC, to: ELM, run: 2, start: 2, stop: 2}
  - {from: ELM, to: ZZC, run: 2, start: 2, stop: 2}
  - {from: ELM, to: NCA, run: 1, start: 2, stop: 2}
  - {from: NCA, to: ELM, run: 1, start: 2, stop: 2}
  - {from: NCA, to: MZ, run: 4, start: 2, stop: 2}
  - {from: MZ, to: NCA, run: 4, start: 2, stop: 2}
  - {from: MZ, to: XZA, run: 5, start: 2, stop: 2}
  - {from: XZA, to: MZ, run: 5, start: 2, stop: 2}
  - {from: ZZ, to: NYZ, run: 5, start: 2, stop: 2}
  - {from: NYZ, to: ZZ, run: 5, start: 2, stop: 2}
  - {from: NYZ, to: HHJ, run: 6, start: 2, stop: 2}
  - {from: HHJ, to: NYZ, run: 6, start: 2, stop: 2}
  - {from: HHJ, to: WZ, run: 7, start: 2, stop: 2}
  - {from: WZ, to: HHJ, run: 7, start: 2, stop: 2}
  - {from: WZ, to: XWX, run: 5, start: 2, stop: 2}
  - {from: XWX, to: WZ, run: 5, start: 2, stop: 2}
  - {from: XWX, to: JZ, run: 8, start: 2, stop: 2}
  - {from: JZ, to: XWX, run: 8, start: 2, stop: 2}
  - {from: MTG, to: ZZX, run: 2, start: 2, stop: 3}
  - {from: CGS, to: ZZJ, run: 4, start: 2, stop: 2}

services:
  - id: anyang-xuchang
    route: [AYD, HBD, XXD, MTG, ZZJ, ELM, XCD]
    stops: {ZZJ: 2}
    max: 208
    value: 180
    unit: none
    tags: {kind: through}
  - id: xuchang-anyang
    route: [XCD, ELM, ZZJ, MTG, XXD, HBD, AYD]
    stops: {ZZJ: 2}
    max: 208
    value: 180
    unit: none
    tags: {kind: through}
  - id: shangqiu-lingbao
    route: [SQ, MQB, LKN, KFB, HB, ZZX, CGS, ZZW, GYN, LYL, MCN, SMX, LBX]
    stops: {ZZX: 2}
    max: 104
    value: 180
    unit: none
    tags: {kind: through}
  - id: lingbao-shangqiu
    route: [LBX, SMX, MCN, LYL, GYN, ZZW, CGS, ZZX, HB, KFB, LKN, MQB, SQ]
    stops: {ZZX: 2}
    max: 108
    value: 180
    unit: none
    tags: {kind: through}
  - id: anyang-shangqiu
    route: [AYD, HBD, XXD, MTG, ZZX, HB, KFB, LKN, MQB, SQ]
    stops: {ZZX: 18}
    max: 20
    value: 180
    unit: none
    tags: {kind: cross_line}
  - id: shangqiu-anyang
    route: [SQ, MQB, LKN, KFB, HB, ZZJ, MTG, XXD, HBD, AYD]
    stops: {ZZJ: 18}
    max: 16
    value: 180
    unit: none
    tags: {kind: cross_line}
  - id: anyang-lingbao
    route: [AYD, HBD, XXD, MTG, ZZX, CGS, ZZW, GYN, LYL, MCN, SMX, LBX]
    stops: {ZZX: 2}
    max: 84
    value: 180
    unit: none
    tags: {kind: cross_line}
  - id: lingbao-anyang
    route: [LBX, SMX, MCN, LYL, GYN, ZZW, CGS, ZZJ, MTG, XXD, HBD, AYD]
    stops: {ZZJ: 2}
    max: 84
    value: 180
    unit: none
    tags: {kind: cross_line}
  - id: xuchang-shangqiu
    route: [XCD, ELM, ZZJ, HB, KFB, LKN, MQB, SQ]
    stops: {ZZJ: 2}
    max: 48
    value: 180
    unit: none
    tags: {kind: cross_line}
  - id: shangqiu-xuchang
    route: [SQ, MQB, LKN, KFB, HB, ZZJ, ELM, XCD]
    stops: {ZZJ: 2}
    max: 48
    value: 180
    unit: none
    tags: {kind: cross_line}
  - id: xuchang-lingbao
    route: [XCD, ELM, SJQ, ZZ, ZY, ZZW, GYN, LYL, MCN, SMX, LBX]
    stops: {ZZ: 2}
    max: 60
    value: 180
    unit: none
    tags: {kind: cross_line}
  - id: lingbao-xuchang
    route: [LBX, SMX, MCN, LYL, GYN, ZZW, ZY, ZZ, SJQ, ELM, XCD]
    stops: {ZZ: 2}
    max: 60
    value: 180
    unit: none
    tags: {kind: cross_line}
  - id: luoyang-anyang
    route: [LYL, GYN, ZZW, CGS, ZZJ, MTG, XXD, HBD, AYD]
    stops: {ZZJ: 2}
    max: 4
    value: 180
    unit: none
    tags: {kind: cross_line}
  - id: luoyang-xuchang
    route: [LYL, GYN, ZZW, ZY, ZZ, SJQ, ELM, XCD]
    stops: {ZZ: 2}
    max: 4
    value: 180
    unit: none
    tags: {kind: cross_line}
  - id: east-anyang
    route: [ZZJ, MTG, XXD, HBD, AYD]
    max: 36
    value: 100
    unit: hsr
    tags: {kind: originating}
  - id: anyang-east
    route: [AYD, HBD, XXD, MTG, ZZJ]
    max: 36
    value: 100
    unit: hsr
    tags: {kind: originating}
  - id: east-xuchang
    route: [ZZJ, ELM, XCD]
    max: 48
    value: 100
    unit: hsr
    tags: {kind: originating}
  - id: xuchang-east
    route: [XCD, ELM, ZZJ]
    max: 52
    value: 100
    unit: hsr
    tags: {kind: originating}
  - id: zhengzhou-anyang
    route: [ZZ, SJQ, ZZJ, MTG, XXD, HBD, AYD]
    stops: {ZZJ: 2}
    max: 16
    value: 100
    unit: none
    tags: {kind: originating}
  - id: anyang-zhengzhou
    route: [AYD, HBD, XXD, MTG, ZZX, CGS, ZZW, ZY, ZZ]
    stops: {ZZX: 2, ZZW: 18}
    max: 16
    value: 100
    unit: none
    tags: {kind: originating}
  - id: xuchang-zhengzhou
    route: [XCD, ELM, SJQ, ZZ]
    max: 8
    value: 100
    unit: none
    tags: {kind: originating}
  - id: zhengzhou-xuchang
    route: [ZZ, SJQ, ELM, XCD]
    max: 8
    value: 100
    unit: none
    tags: {kind: originating}
  - id: shangqiu-luoyang
    route: [SQ, MQB, LKN, KFB, HB, ZZX, CGS, ZZW, GYN, LYL]
    stops: {ZZX: 2}
    max: 4
    value: 120
    unit: none
    tags: {kind: originating}
  - id: luoyang-shangqiu
    route: [LYL, GYN, ZZW, CGS, ZZX, HB, KFB, LKN, MQB, SQ]
    stops: {ZZX: 2}
    max: 4
    value: 120
    unit: none
    tags: {kind: originating}
  - id: east-luoyang
    route: [ZZX, CGS, ZZW, GYN, LYL]
    max: 4
    value: 80
    unit: hsr
    tags: {kind: originating}
  - id: luoyang-east
    route: [LYL, GYN, ZZW, CGS, ZZX]
    max: 4
    value: 80
    unit: hsr
    tags: {kind: originating}
  - id: east-shangqiu
    route: [ZZX, HB, KFB, LKN, MQB, SQ]
    max: 56
    value: 100
    unit: hsr
    tags: {kind: originating}
  - id: shangqiu-east
    route: [SQ, MQB, LKN, KFB, HB, ZZX]
    max: 64
    value: 100
    unit: hsr
    tags: {kind: originating}
  - id: zhengzhou-lingbao
    route: [ZZ, ZY, ZZW, GYN, LYL, MCN, SMX, LBX]
    max: 16
    value: 100
    unit: none
    tags: {kind: originating}
  - id: lingbao-zhengzhou
    route: [LBX, SMX, MCN, LYL, GYN, ZZW, ZY, ZZ]
    max: 12
    value: 100
    unit: none
    tags: {kind: originating}
  - id: zhengzhou-shangqiu
    route: [ZZ, SJQ, ZZJ, HB, KFB, LKN, MQB, SQ]
    stops: {ZZJ: 2}
    max: 4
    value: 100
    unit: none
    tags: {kind: originating}
  - id: shangqiu-zhengzhou
    route: [SQ, MQB, LKN, KFB, HB, ZZJ, SJQ, ZZ]
    stops: {ZZJ: 2}
    max: 4
    value: 100
    unit: none
    tags: {kind: originating}
  - id: east-airport
    route: [ZZC, ELM, NCA, MZ, XZA]
    max: 136
    value: 80
    unit: intercity
    tags: {kind: zhengji}
  - id: airport-east
    route: [XZA, MZ, NCA, ELM, ZZC]
    max: 136
    value: 80
    unit: intercity
    tags: {kind: zhengji}
  - id: zhengzhou-airport
    route: [ZZ, SJQ, ELM, NCA, MZ, XZA]
    max: 16
    value: 120
    unit: intercity
    tags: {kind: zhengji}
  - id: airport-zhengzhou
    route: [XZA, MZ, NCA, ELM, SJQ, ZZ]
    max: 16
    value: 120
    unit: intercity
    tags: {kind: zhengji}
  - id: zhengzhou-jiaozuo
    route: [ZZ, NYZ, HHJ, WZ, XWX, JZ]
    max: 88
    value: 80
    unit: none
    tags: {kind: zhengjiao}
  - id: jiaozuo-zhengzhou
    route: [JZ, XWX, WZ, HHJ, NYZ, ZZ]
    max: 88
    value: 80
    unit: none
    tags: {kind: zhengjiao}
  - id: east-songchenglu
    route: [ZZC, WYN, JLH, LBY, YLH, SCL]
    max: 64
    value: 80
    unit: intercity
    tags: {kind: zhengkai}
  - id: songchenglu-east
    route: [SCL, YLH, LBY, JLH, WYN, ZZC]
    max: 64
    value: 80
    unit: intercity
    tags: {kind: zhengkai}
  - id: airport-songchenglu
    route: [XZA, MZ, NCA, ELM, ZZC, WYN, JLH, LBY, YLH, SCL]
    stops: {ZZC: 2}
    max: 16
    value: 120
    unit: intercity
    tags: {kind: zhengkai}
  - id: songchenglu-airport
    route: [SCL, YLH, LBY, JLH, WYN, ZZC, ELM, NCA, MZ, XZA]
    stops: {ZZC: 2}
    max: 16
    value: 120
    unit: intercity
    tags: {kind: zhengkai}
