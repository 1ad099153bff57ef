name: A run of format 2
model: timetable
horizon: [06:00, 06:35]
headway: 10
objectives: {by: service}
fleet: {size: 2, turnaround: 10}
stations: [{id: A, km: 0, tracks: 2}, {id: B, km: 9}]
sections: [{from: A, to: B, run: 5}, {from: B, to: A, run: 5}]
services: [{id: down, route: [A, B]}, {id: up, route: [B, A]}]
