# The high-speed lines around Zhengzhou in 2017: Liao (2021), chapter 6 and tables B-3 to B-6.
# Each `max` is the train pool: four times the trains then timetabled.
# The flow model needs no times. They are here so that `pareto-rail schedule` can timetable a point.
name: Zhengzhou high-speed network
description:
  en: Through, cross-line and originating trains on a whole network, in the flow model.
  zh: 整个路网上的通过、跨线和始发终到列车，采用列车流模型。
assumptions:
  - en: The horizon, the headway and the stops are assumed. The headway is what gives 180 trains in 18 hours.
    zh: 计算时段、追踪间隔和停站为假设值。追踪间隔按 18 小时开行 180 列推算。
  - en: Table B-3 names Matougang between Kaifeng North and the Xulan yard. It is read as Hongbao, as in table 6-3.
    zh: 表 B-3 在开封北与徐兰场之间列有马头岗，这里按表 6-3 取为鸿宝。
  - en: Anyang-Zhengzhou trains are taken to reverse at Zhengzhou West, as no shorter link has published times.
    zh: 安阳至郑州的列车按在郑州西换向处理，因为更短的联络线没有公开时分。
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

labels:
  Zhengzhou high-speed network: {zh: 郑州高速铁路网}
  cross_line: {en: cross-line, zh: 跨线}
  originating: {en: originating, zh: 始发终到}
  through: {en: through, zh: 通过}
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
