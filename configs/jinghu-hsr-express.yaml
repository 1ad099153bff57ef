# Durations are minutes, or seconds written like 40s.
name: Express boxes on the Beijing-Shanghai line
description:
  en: 5,000 boxes on a day's 115 southbound high-speed trains, which may be retimed. After Mi and others (2025).
  zh: 用一天 115 列下行高速列车运送 5,000 箱货物，列车时刻可以调整。参照 Mi 等（2025）。
assumptions:
  - en: The line plan and running times are the paper's. Stops, departures and passenger cars are generated, with seed 1.
    zh: 开行方案和运行时分取自论文。停站、始发时刻和载客车厢数为随机生成，种子为 1。
  - en: The boxes on each section are the paper's. Their orders, with windows of 3 hours, are generated with seed 1.
    zh: 各区间的箱数取自论文。订单为随机生成，时间窗 3 小时，种子为 1。
model: hsr-express
sweep: {time_limit: 100, points: 12}

headway: 4          # between departures and between arrivals
retime: true        # false keeps the timetable as it is
shift: 15           # a train's first departure may move so far, earlier or later
dwell: [2, 15]      # at each stop on the way
handling: 0.1       # to load or unload one box, within the dwell
car_capacity: 40    # boxes
max_cars: 16        # in one train
spare_cars: 10      # over all trains
costs:
  car: 1200         # for each spare car added
  unserved: 50      # for each box left behind
  dwell: 80         # for each minute of dwell; only `solve` uses it
freight_weight: 0.9 # in `solve`, the weight of cars and unserved boxes; dwell has the rest

# In the direction of travel.
stations:
  - {id: 1, name: Beijing South}
  - {id: 2, name: Langfang}
  - {id: 3, name: Tianjin South}
  - {id: 4, name: Cangzhou West}
  - {id: 5, name: Dezhou East}
  - {id: 6, name: Jinan West}
  - {id: 7, name: Tai'an}
  - {id: 8, name: Qufu East}
  - {id: 9, name: Tengzhou East}
  - {id: 10, name: Zaozhuang}
  - {id: 11, name: Xuzhou East}
  - {id: 12, name: Suzhou East}
  - {id: 13, name: Bengbu South}
  - {id: 14, name: Dingyuan}
  - {id: 15, name: Chuzhou}
  - {id: 16, name: Nanjing South}
  - {id: 17, name: Zhenjiang South}
  - {id: 18, name: Danyang North}
  - {id: 19, name: Changzhou North}
  - {id: 20, name: Wuxi East}
  - {id: 21, name: Suzhou North}
  - {id: 22, name: Kunshan South}
  - {id: 23, name: Shanghai Hongqiao}

# CSV or xlsx tables beside this file.
base: jinghu-timetable.csv   # train, station, arrival, departure, cars, passenger_cars; a row for every station passed
orders: jinghu-boxes.csv     # from, to, ready, volume; optional id and latest

labels:
  Express boxes on the Beijing-Shanghai line: {zh: 京沪高铁快运}
  Beijing South: {zh: 北京南}
  Langfang: {zh: 廊坊}
  Tianjin South: {zh: 天津南}
  Cangzhou West: {zh: 沧州西}
  Dezhou East: {zh: 德州东}
  Jinan West: {zh: 济南西}
  Tai'an: {zh: 泰安}
  Qufu East: {zh: 曲阜东}
  Tengzhou East: {zh: 滕州东}
  Zaozhuang: {zh: 枣庄}
  Xuzhou East: {zh: 徐州东}
  Suzhou East: {zh: 宿州东}
  Bengbu South: {zh: 蚌埠南}
  Dingyuan: {zh: 定远}
  Chuzhou: {zh: 滁州}
  Nanjing South: {zh: 南京南}
  Zhenjiang South: {zh: 镇江南}
  Danyang North: {zh: 丹阳北}
  Changzhou North: {zh: 常州北}
  Wuxi East: {zh: 无锡东}
  Suzhou North: {zh: 苏州北}
  Kunshan South: {zh: 昆山南}
  Shanghai Hongqiao: {zh: 上海虹桥}
