# Durations are minutes, or seconds written like 40s.
name: Short turns on Shanghai Line 1
description:
  en: The morning peak, with full-length trains and trains that turn short at Shanghai South.
  zh: 早高峰时段，大交路列车与在上海南站折返的小交路列车套跑。
assumptions:
  - en: Section times are not published. The paper's 55 and 65 minutes from end to end are split evenly.
    zh: 区间时分未公开。论文给出的全程 55 和 65 分钟按区间均分。
  - en: Each service has its own turnback track at Fujin Road. One track could not turn 30 trains in 2 hours.
    zh: 两种交路在富锦路各有一条折返线。一条折返线无法在 2 小时内折返 30 列。
  - en: The other ratios, and the limit of 2 minutes on a headway's deviation, are ours.
    zh: 其他开行比例，以及间隔偏差不超过 2 分钟的限制，为本项目所设。
model: short-turn
sweep: {time_limit: 100}

period: ["07:00", "09:00"]   # trains leave their origins in it
headway: 2                   # between following trains
turnback_gap: 2              # from a train leaving an end of its service to the next one arriving
max_deviation: 2             # of a service's headway from its even one; optional
trains: 30                   # in each direction
full_trains: 10              # of them run the full length; `solve` keeps to this
other_full_trains: [6, 12, 15, 20]   # a sweep may choose these too
short_turn: [1, 24]          # the ends of the short service

# Trains run down in this order, and back up. `run` is the time to the next station.
stations:
  - {id: 1, name: Fujin Road, dwell: 30s, run: 115s, turnback: 130s}
  - {id: 2, name: West Youyi Road, dwell: 30s, run: 115s}
  - {id: 3, name: Bao'an Highway, dwell: 30s, run: 115s}
  - {id: 4, name: Gongfu Xincun, dwell: 30s, run: 115s}
  - {id: 5, name: Hulan Road, dwell: 30s, run: 115s}
  - {id: 6, name: Tonghe Xincun, dwell: 30s, run: 115s}
  - {id: 7, name: Gongkang Road, dwell: 30s, run: 115s}
  - {id: 8, name: Pengpu Xincun, dwell: 30s, run: 115s}
  - {id: 9, name: Wenshui Road, dwell: 30s, run: 115s}
  - {id: 10, name: Shanghai Circus World, dwell: 30s, run: 115s}
  - {id: 11, name: Yanchang Road, dwell: 30s, run: 115s}
  - {id: 12, name: North Zhongshan Road, dwell: 30s, run: 115s}
  - {id: 13, name: Shanghai Railway Station, dwell: 30s, run: 115s}
  - {id: 14, name: Hanzhong Road, dwell: 30s, run: 115s}
  - {id: 15, name: Xinzha Road, dwell: 30s, run: 115s}
  - {id: 16, name: People's Square, dwell: 30s, run: 115s}
  - {id: 17, name: South Huangpi Road, dwell: 30s, run: 115s}
  - {id: 18, name: South Shaanxi Road, dwell: 30s, run: 115s}
  - {id: 19, name: Changshu Road, dwell: 30s, run: 114s}
  - {id: 20, name: Hengshan Road, dwell: 30s, run: 114s}
  - {id: 21, name: Xujiahui, dwell: 30s, run: 114s}
  - {id: 22, name: Shanghai Indoor Stadium, dwell: 30s, run: 114s}
  - {id: 23, name: Caobao Road, dwell: 30s, run: 114s}
  - {id: 24, name: Shanghai South, dwell: 30s, run: 120s, turnback: 120s}
  - {id: 25, name: Jinjiang Park, dwell: 30s, run: 120s}
  - {id: 26, name: Lianhua Road, dwell: 30s, run: 120s}
  - {id: 27, name: Waihuanlu, dwell: 30s, run: 120s}
  - {id: 28, name: Xinzhuang, dwell: 30s, turnback: 130s}

labels:
  Short turns on Shanghai Line 1: {zh: 上海地铁 1 号线大小交路}
  Fujin Road: {zh: 富锦路}
  West Youyi Road: {zh: 友谊西路}
  Bao'an Highway: {zh: 宝安公路}
  Gongfu Xincun: {zh: 共富新村}
  Hulan Road: {zh: 呼兰路}
  Tonghe Xincun: {zh: 通河新村}
  Gongkang Road: {zh: 共康路}
  Pengpu Xincun: {zh: 彭浦新村}
  Wenshui Road: {zh: 汶水路}
  Shanghai Circus World: {zh: 上海马戏城}
  Yanchang Road: {zh: 延长路}
  North Zhongshan Road: {zh: 中山北路}
  Shanghai Railway Station: {zh: 上海火车站}
  Hanzhong Road: {zh: 汉中路}
  Xinzha Road: {zh: 新闸路}
  People's Square: {zh: 人民广场}
  South Huangpi Road: {zh: 黄陂南路}
  South Shaanxi Road: {zh: 陕西南路}
  Changshu Road: {zh: 常熟路}
  Hengshan Road: {zh: 衡山路}
  Xujiahui: {zh: 徐家汇}
  Shanghai Indoor Stadium: {zh: 上海体育馆}
  Caobao Road: {zh: 漕宝路}
  Shanghai South: {zh: 上海南站}
  Jinjiang Park: {zh: 锦江乐园}
  Lianhua Road: {zh: 莲花路}
  Waihuanlu: {zh: 外环路}
  Xinzhuang: {zh: 莘庄}
