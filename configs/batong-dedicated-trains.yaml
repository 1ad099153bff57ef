# Durations are minutes, or seconds written like 40s.
name: Freight trains on the Batong line
description:
  en: An off-peak hour in Beijing in which some metro trains carry only freight. After Di, Zuo and Luo (2024).
  zh: 北京平峰的一小时，部分地铁列车专门运货。参照 Di、Zuo 和 Luo（2024）。
assumptions:
  - en: Running and dwell times are not published. Every section takes 2 minutes and every stop 30 seconds.
    zh: 运行和停站时分未公开。各区间取 2 分钟，每次停站取 30 秒。
  - en: Demand is not published. It is generated, with seed 1, to the counts of the paper's smallest case.
    zh: 需求未公开。按论文最小算例的数量随机生成，种子为 1。
  - en: The paper's 120 units in a freight train are taken as 6 cars of 20.
    zh: 论文中货运列车的 120 个单位取为 6 节车厢，每节 20 个。
model: dedicated-trains
sweep: {time_limit: 90, points: 12}

period: ["10:00", "11:00"]   # trains leave the first station on the minute, 10:01 to 11:00
headway: {min: 3, max: 8}    # between any two trains that follow each other
trains: 11                   # of both kinds together
train_capacity: 1200         # passengers
freight_cars: 6              # or a range like [3, 6], to choose for each freight train
car_capacity: 20             # units of freight
max_wait: {orders: 60, passengers: 10}
costs:
  train: 50000               # for each freight train
  storage: 60                # for each minute that a unit waits
  waiting: 6                 # for each minute that a passenger waits; only `solve` uses it

# In the direction of travel. `run` is the time to the next station. `freight: false` bars freight from one.
stations:
  - {id: 1, name: Tuqiao, dwell: 30s, run: 2}
  - {id: 2, name: Linheli, dwell: 30s, run: 2}
  - {id: 3, name: Liyuan, dwell: 30s, run: 2}
  - {id: 4, name: Jiukeshu, dwell: 30s, run: 2}
  - {id: 5, name: Guoyuan, dwell: 30s, run: 2}
  - {id: 6, name: Tongzhou Beiyuan, dwell: 30s, run: 2}
  - {id: 7, name: Baliqiao, dwell: 30s, run: 2}
  - {id: 8, name: Guanzhuang, dwell: 30s, run: 2}
  - {id: 9, name: Shuangqiao, dwell: 30s, run: 2}
  - {id: 10, name: Communication University, dwell: 30s, run: 2}
  - {id: 11, name: Gaobeidian, dwell: 30s, run: 2}
  - {id: 12, name: Sihui East, dwell: 30s, run: 2}
  - {id: 13, name: Sihui, dwell: 30s}

# CSV or xlsx tables beside this file: from, to, ready, volume; optional id and latest. All must be carried.
orders: batong-orders.csv
passengers: batong-passengers.csv

labels:
  Freight trains on the Batong line: {zh: 八通线货运列车}
  Tuqiao: {zh: 土桥}
  Linheli: {zh: 临河里}
  Liyuan: {zh: 梨园}
  Jiukeshu: {zh: 九棵树}
  Guoyuan: {zh: 果园}
  Tongzhou Beiyuan: {zh: 通州北苑}
  Baliqiao: {zh: 八里桥}
  Guanzhuang: {zh: 管庄}
  Shuangqiao: {zh: 双桥}
  Communication University: {zh: 传媒大学}
  Gaobeidian: {zh: 高碑店}
  Sihui East: {zh: 四惠东}
  Sihui: {zh: 四惠}
