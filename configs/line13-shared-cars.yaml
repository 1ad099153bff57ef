# Durations are minutes, or seconds written like 40s.
name: Freight cars on Shanghai Line 13
description:
  en: An off-peak hour in which one car of each metro train carries freight. After Jia and Zhang (2023).
  zh: 平峰的一小时，每列地铁列车用一节车厢运货。参照 Jia 和 Zhang（2023）。
assumptions:
  - en: Section lengths are not published. The line's 15 km are split in proportion to running times.
    zh: 区间长度未公开。全线 15 km 按运行时分的比例分配。
  - en: The passenger matrix is not published. Its 4,675 trips are generated, evenly over all pairs, with seed 1.
    zh: 客流矩阵未公开。4,675 人次随机生成，均匀分布于各站对，种子为 1。
  - en: The paper names 500 yuan for a freight car, but its results leave that out, and so do we. With it, a second car on every train does not pay.
    zh: 论文提到每节货运车厢 500 元，但其结果未计入，这里同样不计。若计入，每列车加用第二节车厢并不划算。
model: shared-cars
sweep: {time_limit: 60, points: 24}

period: ["10:00", "11:00"]   # trains draw into the first station on the minute, 10:01 to 11:00
headway: {min: 5, max: 10}   # make the two equal for a fixed interval
cars: 6
freight_cars: 1              # or a range like [0, 2], to choose for each train
car_capacity: 200            # passengers
unit_space: 6                # one unit of freight takes the place of so many passengers
handling: 2s                 # to load or unload one unit, within the dwell
price: 50                    # for each unit and km
costs:
  train: 800                 # for each train run
  # car: 500                 # for each freight car run
  handling: 50               # for each unit shipped
  storage: 6                 # for each minute that a unit waits

# In the direction of travel. `run` is the time to the next station.
stations:
  - {id: 1, name: Jinyun Road, km: 0, dwell: 40s, run: 80s}
  - {id: 2, name: West Jinshajiang Road, km: 1.034483, dwell: 30s, run: 210s}
  - {id: 3, name: Fengzhuang, km: 3.75, dwell: 30s, run: 150s}
  - {id: 4, name: South Qilianshan Road, km: 5.689655, dwell: 30s, run: 90s}
  - {id: 5, name: Zhenbei Road, km: 6.853448, dwell: 30s, run: 150s}
  - {id: 6, name: Daduhe Road, km: 8.793103, dwell: 30s, run: 210s}
  - {id: 7, name: Jinshajiang Road, km: 11.508621, dwell: 60s, run: 60s}
  - {id: 8, name: Longde Road, km: 12.284483, dwell: 60s, run: 120s}
  - {id: 9, name: Wuning Road, km: 13.836207, dwell: 30s, run: 90s}
  - {id: 10, name: Changshou Road, km: 15, dwell: 60s}

# CSV or xlsx tables beside this file.
orders: line13-orders.csv           # id, from, to, ready, volume; optional latest
passengers: line13-passengers.csv   # from, to, ready, volume; optional until

labels:
  Freight cars on Shanghai Line 13: {zh: 上海地铁 13 号线客货共运}
  Jinyun Road: {zh: 金运路}
  West Jinshajiang Road: {zh: 金沙江西路}
  Fengzhuang: {zh: 丰庄}
  South Qilianshan Road: {zh: 祁连山南路}
  Zhenbei Road: {zh: 真北路}
  Daduhe Road: {zh: 大渡河路}
  Jinshajiang Road: {zh: 金沙江路}
  Longde Road: {zh: 隆德路}
  Wuning Road: {zh: 武宁路}
  Changshou Road: {zh: 长寿路}
