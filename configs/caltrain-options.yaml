# San Francisco to San Jose, both directions. Stations, stops and running times: Caltrain's GTFS feed.
name: "Where should Caltrain overtake?"
description:
  en: Four places to overtake and closer signals, and the trains an hour that each budget buys.
  zh: 四处越行站和信号加密可供选择，求每档预算每小时能开多少列车。
assumptions:
  - en: Stations, stop patterns and running times are from the public Caltrain GTFS feed of February 2026.
    zh: 车站、停站方案和运行时分取自 Caltrain 2026 年 2 月公开的 GTFS 数据。
  - en: The headway, the buffer, the dwells, the places to overtake, the options and their costs are assumed.
    zh: 追踪间隔、缓冲时间、停站时间、越行地点、备选项目及其费用均为假设值。
model: timetable
cycle: 60
step: 0.5
headway: 3
buffer: 1
objectives: {by: kind}
stations:
  - {id: san_francisco, name: "San Francisco", km: 0}
  - {id: "22nd_street", name: "22nd Street", km: 2.522, loop: false}
  - {id: bayshore, name: Bayshore, km: 7.941}
  - {id: south_sf, name: "South San Francisco", km: 14.613, loop: false}
  - {id: san_bruno, name: "San Bruno", km: 17.657, loop: false}
  - {id: place_MLBR, name: Millbrae, km: 21.734, loop: false}
  - {id: burlingame, name: Burlingame, km: 26.054, loop: false}
  - {id: san_mateo, name: "San Mateo", km: 28.364, loop: false}
  - {id: hayward_park, name: "Hayward Park", km: 30.513, loop: false}
  - {id: hillsdale, name: Hillsdale, km: 31.88, loop: false}
  - {id: belmont, name: Belmont, km: 35.213, loop: false}
  - {id: san_carlos, name: "San Carlos", km: 37.208, loop: false}
  - {id: redwood_city, name: "Redwood City", km: 40.701}
  - {id: menlo_park, name: "Menlo Park", km: 46.302, loop: false}
  - {id: palo_alto, name: "Palo Alto", km: 48.313, loop: false}
  - {id: california_ave, name: "California Avenue", km: 50.861, loop: false}
  - {id: san_antonio, name: "San Antonio", km: 54.801, loop: false}
  - {id: mountain_view, name: "Mountain View", km: 57.909, loop: false}
  - {id: sunnyvale, name: Sunnyvale, km: 62.222, loop: false}
  - {id: lawrence, name: Lawrence, km: 65.412}
  - {id: santa_clara, name: "Santa Clara", km: 71.302, loop: false}
  - {id: college_park, name: "College Park", km: 73.559, loop: false}
  - {id: sj_diridon, name: "San Jose Diridon", km: 75.459}
sections:
  - {from: sj_diridon, to: college_park, run: {local: 2.5, express: 1.5, limited: 2.5}, start: 0.5, stop: 0.5}
  - {from: college_park, to: santa_clara, run: {local: 2.5, express: 1.5, limited: 2.5}, start: 0.5, stop: 0.5}
  - {from: santa_clara, to: lawrence, run: 4, start: 0.5, stop: 0.5}
  - {from: lawrence, to: sunnyvale, run: 2, start: 0.5, stop: 0.5}
  - {from: sunnyvale, to: mountain_view, run: 3, start: 0.5, stop: 0.5}
  - {from: mountain_view, to: san_antonio, run: 2, start: 0.5, stop: 0.5}
  - {from: san_antonio, to: california_ave, run: {local: 2, express: 2.5, limited: 2}, start: 0.5, stop: 0.5}
  - {from: california_ave, to: palo_alto, run: {local: 2, express: 1.5, limited: 2}, start: 0.5, stop: 0.5}
  - {from: palo_alto, to: menlo_park, run: {local: 2, express: 1.5, limited: 2}, start: 0.5, stop: 0.5}
  - {from: menlo_park, to: redwood_city, run: {local: 4, express: 3.5, limited: 4}, start: 0.5, stop: 0.5}
  - {from: redwood_city, to: san_carlos, run: {local: 3, express: 2.5, limited: 2.5}, start: 0.5, stop: 0.5}
  - {from: san_carlos, to: belmont, run: {local: 1, express: 1.5, limited: 1.5}, start: 0.5, stop: 0.5}
  - {from: belmont, to: hillsdale, run: {local: 2, express: 2.5, limited: 2.5}, start: 0.5, stop: 0.5}
  - {from: hillsdale, to: hayward_park, run: {local: 2, express: 1, limited: 1}, start: 0.5, stop: 0.5}
  - {from: hayward_park, to: san_mateo, run: 1, start: 0.5, stop: 0.5}
  - {from: san_mateo, to: burlingame, run: {local: 2, express: 1.5, limited: 1.5}, start: 0.5, stop: 0.5}
  - {from: burlingame, to: place_MLBR, run: {local: 3, express: 2.5, limited: 2.5}, start: 0.5, stop: 0.5}
  - {from: place_MLBR, to: san_bruno, run: {local: 2, express: 2.5, limited: 3}, start: 0.5, stop: 0.5}
  - {from: san_bruno, to: south_sf, run: {local: 2, express: 1.5, limited: 2}, start: 0.5, stop: 0.5}
  - {from: south_sf, to: bayshore, run: {local: 4, express: 3.5, limited: 4}, start: 0.5, stop: 0.5}
  - {from: bayshore, to: "22nd_street", run: {local: 4, express: 2.5, limited: 3}, start: 0.5, stop: 0.5}
  - {from: "22nd_street", to: san_francisco, run: 5, start: 0.5, stop: 0.5}
  - {from: san_francisco, to: "22nd_street", run: {local: 4, express: 3, limited: 4}, start: 0.5, stop: 0.5}
  - {from: "22nd_street", to: bayshore, run: 3, start: 0.5, stop: 0.5}
  - {from: bayshore, to: south_sf, run: {local: 5, express: 4, limited: 4}, start: 0.5, stop: 0.5}
  - {from: south_sf, to: san_bruno, run: 2, start: 0.5, stop: 0.5}
  - {from: san_bruno, to: place_MLBR, run: {local: 2, express: 3, limited: 3}, start: 0.5, stop: 0.5}
  - {from: place_MLBR, to: burlingame, run: {local: 3, express: 2.5, limited: 2.5}, start: 0.5, stop: 0.5}
  - {from: burlingame, to: san_mateo, run: {local: 2, express: 1.5, limited: 1.5}, start: 0.5, stop: 0.5}
  - {from: san_mateo, to: hayward_park, run: 1, start: 0.5, stop: 0.5}
  - {from: hayward_park, to: hillsdale, run: 1, start: 0.5, stop: 0.5}
  - {from: hillsdale, to: belmont, run: {local: 3, express: 2.5, limited: 2.5}, start: 0.5, stop: 0.5}
  - {from: belmont, to: san_carlos, run: {local: 1, express: 1.5, limited: 1.5}, start: 0.5, stop: 0.5}
  - {from: san_carlos, to: redwood_city, run: {local: 3, express: 2.5, limited: 2.5}, start: 0.5, stop: 0.5}
  - {from: redwood_city, to: menlo_park, run: {local: 3, express: 3.5, limited: 3}, start: 0.5, stop: 0.5}
  - {from: menlo_park, to: palo_alto, run: {local: 2, express: 1.5, limited: 2}, start: 0.5, stop: 0.5}
  - {from: palo_alto, to: california_ave, run: {local: 2, express: 1.5, limited: 2}, start: 0.5, stop: 0.5}
  - {from: california_ave, to: san_antonio, run: {local: 3, express: 2.5, limited: 3}, start: 0.5, stop: 0.5}
  - {from: san_antonio, to: mountain_view, run: 2, start: 0.5, stop: 0.5}
  - {from: mountain_view, to: sunnyvale, run: {local: 3, express: 2, limited: 3}, start: 0.5, stop: 0.5}
  - {from: sunnyvale, to: lawrence, run: {local: 2, express: 2.5, limited: 2}, start: 0.5, stop: 0.5}
  - {from: lawrence, to: santa_clara, run: {local: 4, express: 4.5, limited: 4}, start: 0.5, stop: 0.5}
  - {from: santa_clara, to: college_park, run: {local: 2.5, express: 1.5, limited: 3.5}, start: 0.5, stop: 0.5}
  - {from: college_park, to: sj_diridon, run: {local: 2.5, express: 1.5, limited: 2.5}, start: 0.5, stop: 0.5}
services:
  - {id: local-south, class: local, route: [san_francisco, "22nd_street", bayshore, south_sf, san_bruno, place_MLBR, burlingame, san_mateo, hayward_park, hillsdale, belmont, san_carlos, redwood_city, menlo_park, palo_alto, california_ave, san_antonio, mountain_view, sunnyvale, lawrence, santa_clara, college_park, sj_diridon], stops: {"22nd_street": [0.5, 1.5], bayshore: [0.5, 9], south_sf: [0.5, 1.5], san_bruno: [0.5, 1.5], place_MLBR: [0.5, 1.5], burlingame: [0.5, 1.5], san_mateo: [0.5, 1.5], hayward_park: [0.5, 1.5], hillsdale: [0.5, 1.5], belmont: [0.5, 1.5], san_carlos: [0.5, 1.5], redwood_city: [0.5, 9], menlo_park: [0.5, 1.5], palo_alto: [0.5, 1.5], california_ave: [0.5, 1.5], san_antonio: [0.5, 1.5], mountain_view: [0.5, 1.5], sunnyvale: [0.5, 1.5], lawrence: [0.5, 9], santa_clara: [0.5, 1.5]}, frequencies: [1, 2, 3, 4, 6], pair: local-north, tags: {kind: local}}
  - {id: local-north, class: local, route: [sj_diridon, college_park, santa_clara, lawrence, sunnyvale, mountain_view, san_antonio, california_ave, palo_alto, menlo_park, redwood_city, san_carlos, belmont, hillsdale, hayward_park, san_mateo, burlingame, place_MLBR, san_bruno, south_sf, bayshore, "22nd_street", san_francisco], stops: {santa_clara: [0.5, 1.5], lawrence: [0.5, 9], sunnyvale: [0.5, 1.5], mountain_view: [0.5, 1.5], san_antonio: [0.5, 1.5], california_ave: [0.5, 1.5], palo_alto: [0.5, 1.5], menlo_park: [0.5, 1.5], redwood_city: [0.5, 9], san_carlos: [0.5, 1.5], belmont: [0.5, 1.5], hillsdale: [0.5, 1.5], hayward_park: [0.5, 1.5], san_mateo: [0.5, 1.5], burlingame: [0.5, 1.5], place_MLBR: [0.5, 1.5], san_bruno: [0.5, 1.5], south_sf: [0.5, 1.5], bayshore: [0.5, 9], "22nd_street": [0.5, 1.5]}, frequencies: [1, 2, 3, 4, 6], tags: {kind: local}}
  - {id: express-south, class: express, route: [san_francisco, "22nd_street", bayshore, south_sf, san_bruno, place_MLBR, burlingame, san_mateo, hayward_park, hillsdale, belmont, san_carlos, redwood_city, menlo_park, palo_alto, california_ave, san_antonio, mountain_view, sunnyvale, lawrence, santa_clara, college_park, sj_diridon], stops: {"22nd_street": [0.5, 1.5], south_sf: [0.5, 1.5], place_MLBR: [0.5, 1.5], san_mateo: [0.5, 1.5], hillsdale: [0.5, 1.5], redwood_city: [0.5, 1.5], palo_alto: [0.5, 1.5], mountain_view: [0.5, 1.5], sunnyvale: [0.5, 1.5]}, frequencies: [1, 2, 3, 4, 6], pair: express-north, tags: {kind: express}}
  - {id: express-north, class: express, route: [sj_diridon, college_park, santa_clara, lawrence, sunnyvale, mountain_view, san_antonio, california_ave, palo_alto, menlo_park, redwood_city, san_carlos, belmont, hillsdale, hayward_park, san_mateo, burlingame, place_MLBR, san_bruno, south_sf, bayshore, "22nd_street", san_francisco], stops: {sunnyvale: [0.5, 1.5], mountain_view: [0.5, 1.5], palo_alto: [0.5, 1.5], redwood_city: [0.5, 1.5], hillsdale: [0.5, 1.5], san_mateo: [0.5, 1.5], place_MLBR: [0.5, 1.5], south_sf: [0.5, 1.5], "22nd_street": [0.5, 1.5]}, frequencies: [1, 2, 3, 4, 6], tags: {kind: express}}
  - {id: limited-south, class: limited, route: [san_francisco, "22nd_street", bayshore, south_sf, san_bruno, place_MLBR, burlingame, san_mateo, hayward_park, hillsdale, belmont, san_carlos, redwood_city, menlo_park, palo_alto, california_ave, san_antonio, mountain_view, sunnyvale, lawrence, santa_clara, college_park, sj_diridon], stops: {"22nd_street": [0.5, 1.5], south_sf: [0.5, 1.5], place_MLBR: [0.5, 1.5], san_mateo: [0.5, 1.5], hillsdale: [0.5, 1.5], redwood_city: [0.5, 9], menlo_park: [0.5, 1.5], palo_alto: [0.5, 1.5], california_ave: [0.5, 1.5], san_antonio: [0.5, 1.5], mountain_view: [0.5, 1.5], sunnyvale: [0.5, 1.5], lawrence: [0.5, 9], santa_clara: [0.5, 1.5]}, frequencies: [1, 2, 3, 4, 6], pair: limited-north, tags: {kind: limited}}
  - {id: limited-north, class: limited, route: [sj_diridon, college_park, santa_clara, lawrence, sunnyvale, mountain_view, san_antonio, california_ave, palo_alto, menlo_park, redwood_city, san_carlos, belmont, hillsdale, hayward_park, san_mateo, burlingame, place_MLBR, san_bruno, south_sf, bayshore, "22nd_street", san_francisco], stops: {santa_clara: [0.5, 1.5], lawrence: [0.5, 9], sunnyvale: [0.5, 1.5], mountain_view: [0.5, 1.5], san_antonio: [0.5, 1.5], california_ave: [0.5, 1.5], palo_alto: [0.5, 1.5], menlo_park: [0.5, 1.5], redwood_city: [0.5, 9], hillsdale: [0.5, 1.5], san_mateo: [0.5, 1.5], place_MLBR: [0.5, 1.5], south_sf: [0.5, 1.5], "22nd_street": [0.5, 1.5]}, frequencies: [1, 2, 3, 4, 6], tags: {kind: limited}}
options:
  - id: loop-place_MLBR
    cost: 30
    set:
      stations.place_MLBR.loop: true
      services.local-south.stops.place_MLBR: [0.5, 9]
      services.local-north.stops.place_MLBR: [0.5, 9]
      services.limited-south.stops.place_MLBR: [0.5, 9]
      services.limited-north.stops.place_MLBR: [0.5, 9]
  - id: loop-hillsdale
    cost: 22
    set:
      stations.hillsdale.loop: true
      services.local-south.stops.hillsdale: [0.5, 9]
      services.local-north.stops.hillsdale: [0.5, 9]
      services.limited-south.stops.hillsdale: [0.5, 9]
      services.limited-north.stops.hillsdale: [0.5, 9]
  - id: loop-california_ave
    cost: 26
    set:
      stations.california_ave.loop: true
      services.local-south.stops.california_ave: [0.5, 9]
      services.local-north.stops.california_ave: [0.5, 9]
      services.limited-south.stops.california_ave: [0.5, 9]
      services.limited-north.stops.california_ave: [0.5, 9]
  - id: loop-mountain_view
    cost: 24
    set:
      stations.mountain_view.loop: true
      services.local-south.stops.mountain_view: [0.5, 9]
      services.local-north.stops.mountain_view: [0.5, 9]
      services.limited-south.stops.mountain_view: [0.5, 9]
      services.limited-north.stops.mountain_view: [0.5, 9]
  - {id: signals, cost: 60, set: {headway: 2}}
labels:
  "Where should Caltrain overtake?": {zh: Caltrain 应在哪里越行？}
  express: {en: express, zh: 直快}
  limited: {en: limited, zh: 大站快车}
  local: {en: local, zh: 站站停}
  local-south: {en: southbound local, zh: 南行站站停}
  local-north: {en: northbound local, zh: 北行站站停}
  express-south: {en: southbound express, zh: 南行直快}
  express-north: {en: northbound express, zh: 北行直快}
  limited-south: {en: southbound limited, zh: 南行大站快车}
  limited-north: {en: northbound limited, zh: 北行大站快车}
  loop-place_MLBR: {en: Overtaking at Millbrae, zh: Millbrae 越行线}
  loop-hillsdale: {en: Overtaking at Hillsdale, zh: Hillsdale 越行线}
  loop-california_ave: {en: Overtaking at California Avenue, zh: California Avenue 越行线}
  loop-mountain_view: {en: Overtaking at Mountain View, zh: Mountain View 越行线}
  signals: {en: Closer signals, zh: 信号加密}
