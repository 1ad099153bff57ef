# Durations are minutes, or seconds written like 40s.
name: Short turns on Shanghai Line 1
description: The morning peak, with full-length trains and trains that turn short at Shanghai South.
model: short-turn
assumptions:
  - Section times are not published. The paper's 55 and 65 minutes from end to end are split evenly.
  - Each service has its own turnback track at Fujin Road. One track could not turn 30 trains in 2 hours.
  - The other ratios, and the limit of 2 minutes on a headway's deviation, are ours.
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
