# Durations are minutes, or seconds written like 40s.
name: Freight trains on the Batong line
description: An off-peak hour in Beijing in which some metro trains carry only freight. After Di, Zuo and Luo (2024).
model: dedicated-trains
assumptions:
  - Running and dwell times are not published. Every section takes 2 minutes and every stop 30 seconds.
  - Demand is not published. It is generated, with seed 1, to the counts of the paper's smallest case.
  - The paper's 120 units in a freight train are taken as 6 cars of 20.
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
