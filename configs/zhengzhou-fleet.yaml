# High-speed and intercity lines around Zhengzhou in 2017: Liao (2021), chapter 6 and tables B-3 to B-6.
# Each `max` is the train pool: four times the high-speed trains then timetabled, and eight times the intercity.
#
#   pareto-rail solve zhengzhou-fleet --out hsr --vary fleet.hsr.size=10,20,30,40
#   pareto-rail solve zhengzhou-fleet --out intercity --vary fleet.intercity.size=1,2,4,8,10,12,14
name: Zhengzhou network with two fleets
description:
  en: A whole day on a network, with high-speed and intercity units from one depot.
  zh: 路网上的一整天，高速和城际动车组来自同一动车段。
assumptions:
  - en: The horizon, the headway and the stops are assumed. The headway is what gives 180 trains in 18 hours.
    zh: 计算时段、追踪间隔和停站为假设值。追踪间隔按 18 小时开行 180 列推算。
  - en: Table B-3 names Matougang between Kaifeng North and the Xulan yard. It is read as Hongbao, as in table 6-3.
    zh: 表 B-3 在开封北与徐兰场之间列有马头岗，这里按表 6-3 取为鸿宝。
  - en: Anyang-Zhengzhou trains are taken to reverse at Zhengzhou West, as no shorter link has published times.
    zh: 安阳至郑州的列车按在郑州西换向处理，因为更短的联络线没有公开时分。
  - en: The turnarounds are assumed. Units turn at the network's edge, and stay in the yard in which they arrive.
    zh: 折返时间为假设值。动车组在路网边界折返，并留在其到达的车场。
  - en: The depot's units work the trains that start or end at Zhengzhou East. Other depots' work the rest.
    zh: 本段动车组担当在郑州东始发或终到的列车，其余由外段担当。
  - en: Five services of one train a day that cross to or from the intercity lines are left out.
    zh: 与城际线路互通、每天一列的五种跨线列车未计入。
  - en: Intercity trains on their own line are taken to be worth 80, and those across lines 120.
    zh: 城际本线列车的价值取 80，跨线列车取 120。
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

labels:
  Zhengzhou network with two fleets: {zh: 郑州路网：两种动车组}
  cross_line: {en: cross-line, zh: 跨线}
  originating: {en: originating, zh: 始发终到}
  through: {en: through, zh: 通过}
  zhengji: {en: airport intercity, zh: 郑机城际}
  zhengjiao: {en: Jiaozuo intercity, zh: 郑焦城际}
  zhengkai: {en: Kaifeng intercity, zh: 郑开城际}
  anyang-xuchang: {en: Anyang East → Xuchang East, zh: 安阳东→许昌东}
  xuchang-anyang: {en: Xuchang East → Anyang East, zh: 许昌东→安阳东}
  shangqiu-lingbao: {en: Shangqiu → Lingbao West, zh: 商丘→灵宝西}
  lingbao-shangqiu: {en: Lingbao West → Shangqiu, zh: 灵宝西→商丘}
  anyang-shangqiu: {en: Anyang East → Shangqiu, zh: 安阳东→商丘}
  shangqiu-anyang: {en: Shangqiu → Anyang East, zh: 商丘→安阳东}
  anyang-lingbao: {en: Anyang East → Lingbao West, zh: 安阳东→灵宝西}
  lingbao-anyang: {en: Lingbao West → Anyang East, zh: 灵宝西→安阳东}
  xuchang-shangqiu: {en: Xuchang East → Shangqiu, zh: 许昌东→商丘}
  shangqiu-xuchang: {en: Shangqiu → Xuchang East, zh: 商丘→许昌东}
  xuchang-lingbao: {en: Xuchang East → Lingbao West, zh: 许昌东→灵宝西}
  lingbao-xuchang: {en: Lingbao West → Xuchang East, zh: 灵宝西→许昌东}
  luoyang-anyang: {en: Luoyang Longmen → Anyang East, zh: 洛阳龙门→安阳东}
  luoyang-xuchang: {en: Luoyang Longmen → Xuchang East, zh: 洛阳龙门→许昌东}
  east-anyang: {en: Zhengzhou East → Anyang East, zh: 郑州东→安阳东}
  anyang-east: {en: Anyang East → Zhengzhou East, zh: 安阳东→郑州东}
  east-xuchang: {en: Zhengzhou East → Xuchang East, zh: 郑州东→许昌东}
  xuchang-east: {en: Xuchang East → Zhengzhou East, zh: 许昌东→郑州东}
  zhengzhou-anyang: {en: Zhengzhou → Anyang East, zh: 郑州→安阳东}
  anyang-zhengzhou: {en: Anyang East → Zhengzhou, zh: 安阳东→郑州}
  xuchang-zhengzhou: {en: Xuchang East → Zhengzhou, zh: 许昌东→郑州}
  zhengzhou-xuchang: {en: Zhengzhou → Xuchang East, zh: 郑州→许昌东}
  shangqiu-luoyang: {en: Shangqiu → Luoyang Longmen, zh: 商丘→洛阳龙门}
  luoyang-shangqiu: {en: Luoyang Longmen → Shangqiu, zh: 洛阳龙门→商丘}
  east-luoyang: {en: Zhengzhou East → Luoyang Longmen, zh: 郑州东→洛阳龙门}
  luoyang-east: {en: Luoyang Longmen → Zhengzhou East, zh: 洛阳龙门→郑州东}
  east-shangqiu: {en: Zhengzhou East → Shangqiu, zh: 郑州东→商丘}
  shangqiu-east: {en: Shangqiu → Zhengzhou East, zh: 商丘→郑州东}
  zhengzhou-lingbao: {en: Zhengzhou → Lingbao West, zh: 郑州→灵宝西}
  lingbao-zhengzhou: {en: Lingbao West → Zhengzhou, zh: 灵宝西→郑州}
  zhengzhou-shangqiu: {en: Zhengzhou → Shangqiu, zh: 郑州→商丘}
  shangqiu-zhengzhou: {en: Shangqiu → Zhengzhou, zh: 商丘→郑州}
  east-airport: {en: Zhengzhou East → Xinzheng Airport, zh: 郑州东→新郑机场}
  airport-east: {en: Xinzheng Airport → Zhengzhou East, zh: 新郑机场→郑州东}
  zhengzhou-airport: {en: Zhengzhou → Xinzheng Airport, zh: 郑州→新郑机场}
  airport-zhengzhou: {en: Xinzheng Airport → Zhengzhou, zh: 新郑机场→郑州}
  zhengzhou-jiaozuo: {en: Zhengzhou → Jiaozuo, zh: 郑州→焦作}
  jiaozuo-zhengzhou: {en: Jiaozuo → Zhengzhou, zh: 焦作→郑州}
  east-songchenglu: {en: Zhengzhou East → Songchenglu, zh: 郑州东→宋城路}
  songchenglu-east: {en: Songchenglu → Zhengzhou East, zh: 宋城路→郑州东}
  airport-songchenglu: {en: Xinzheng Airport → Songchenglu, zh: 新郑机场→宋城路}
  songchenglu-airport: {en: Songchenglu → Xinzheng Airport, zh: 宋城路→新郑机场}
  hsr: {en: high-speed trainset, zh: 高速动车组}
  intercity: {en: intercity trainset, zh: 城际动车组}
  Anyang East: {zh: 安阳东}
  Hebi East: {zh: 鹤壁东}
  Xinxiang East: {zh: 新乡东}
  Matougang junction: {zh: 马头岗线路所}
  Zhengzhou East (Jingguang yard): {zh: 郑州东（京广场）}
  Erlangmiao junction: {zh: 二郎庙线路所}
  Xuchang East: {zh: 许昌东}
  Shangqiu: {zh: 商丘}
  Minquan North: {zh: 民权北}
  Lankao South: {zh: 兰考南}
  Kaifeng North: {zh: 开封北}
  Hongbao junction: {zh: 鸿宝线路所}
  Zhengzhou East (Xulan yard): {zh: 郑州东（徐兰场）}
  Caogusi junction: {zh: 曹古寺线路所}
  Zhengzhou West: {zh: 郑州西}
  Gongyi South: {zh: 巩义南}
  Luoyang Longmen: {zh: 洛阳龙门}
  Mianchi South: {zh: 渑池南}
  Sanmenxia: {zh: 三门峡}
  Lingbao West: {zh: 灵宝西}
  Shujiequ junction: {zh: 疏解区线路所}
  Zhengzhou: {zh: 郑州}
  Zhongyuan: {zh: 中原}
  Songchenglu: {zh: 宋城路}
  Yunlianghe: {zh: 运粮河}
  Lüboyuan: {zh: 绿博园}
  Jialuhe: {zh: 贾鲁河}
  Wenyuan South junction: {zh: 文苑南线路所}
  Zhengzhou East (intercity yard): {zh: 郑州东（城际场）}
  Nancao: {zh: 南曹}
  Mengzhuang: {zh: 孟庄}
  Xinzheng Airport: {zh: 新郑机场}
  Nanyangzhai: {zh: 南阳寨}
  Huanghejingqu: {zh: 黄河景区}
  Wuzhi: {zh: 武陟}
  Xiuwu West: {zh: 修武西}
  Jiaozuo: {zh: 焦作}
